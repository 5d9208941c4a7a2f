//! The standard render features. Their shaders are in `shaders/`.

mod decals;
mod light;
mod meshes;
mod ribbon;
mod sprites;
mod view;

mote_plugin_api::export_plugin!("render-features");

/// The WGSL that makes the records of particles on the GPU.
const RECORDS: &str = include_str!("../../../shaders/features/records.wgsl");

/// The bound of lengths, which keeps their products finite.
const FAR: f64 = 1e6;

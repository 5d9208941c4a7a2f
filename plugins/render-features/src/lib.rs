//! The standard render features. Their shaders are in `shaders/`.

mod decals;
mod light;
mod meshes;
mod ribbon;
mod sprites;

mote_plugin_api::export_plugin!("render-features");

/// The bound of lengths, which keeps their products finite.
const FAR: f64 = 1e6;

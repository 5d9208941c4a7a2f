//! Draws particles with wgpu, in linear HDR light and without a window.
//!
//! A [`Look`] is all that drawing an effect takes, and needs no GPU. A [`Renderer`] makes pipelines and
//! textures of it, and turns a simulation's state into a [`Picture`].
//!
//! Internal to mote: no part of this crate is a stable API.

mod builtin;
mod camera;
mod framing;
mod gpu;
mod image;
mod instances;
mod look;
mod material;
mod picture;
mod pipeline;
mod renderer;
mod shader;
mod target;

pub use camera::Camera;
pub use framing::Framing;
pub use look::Look;
pub use picture::{Background, Picture};
pub use renderer::Renderer;
pub use shader::validate_shader;

//! Decoded assets: images, SVG, fonts, meshes, and the built-in sprites and shapes.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

#[cfg(feature = "images")]
mod builtin;
#[cfg(feature = "images")]
pub mod font;
#[cfg(feature = "images")]
pub mod image;
pub mod mesh;

//! Levels: their triangles and entities, rays against them, and navigation.
//!
//! Internal to mote: no part of this crate is a stable API.

mod geometry;
mod level;
mod mesh;
mod navigation;
mod placement;

pub use level::Level;
pub use mesh::load as load_mesh;

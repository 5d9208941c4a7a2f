//! Levels: their triangles and entities, rays against them, and navigation.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod geometry;
mod level;
mod navigation;
mod placement;

pub use level::Level;
pub use placement::scene_shape;

//! Levels: their triangles and entities, rays against them, and navigation.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod geometry;
mod level;
mod mesh;
mod navigation;
mod placement;

pub use level::Level;
pub use mesh::{Material, Model, Part, Piece, Texture, Vertex};
pub use mesh::{builtin_model, builtin_models, load_model};
pub use placement::scene_shape;

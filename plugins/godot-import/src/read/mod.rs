//! Godot's text formats, `.tscn` and `.tres`.

mod project;
mod scene;
mod syntax;
mod variant;

pub use project::Project;
pub use scene::{Node, Scene};
pub use variant::{Object, Variant};

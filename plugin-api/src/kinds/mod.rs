//! The kinds of factory.
//!
//! Each kind is a trait to implement, and a function that wraps the implementation in its ABI table.
//! The first word of `#[factory(…)]` names that function. For a kind of your own, give the path of a
//! function with the same signature.

mod editor_tool;
mod evaluator;
mod function;
mod generator;
mod importer;
mod item;
mod particle_feature;
mod record;
mod render_feature;
mod tessellator;

pub use editor_tool::{EditorTool, editor_tool};
pub use evaluator::{Evaluation, Evaluator, Transform, Verdict, evaluator, transform};
pub use function::{Function, function};
pub use generator::{Generator, Items, generator, relay};
pub use importer::{Import, Importer, importer};
pub use item::{Item, item};
pub use particle_feature::{NewPass, ParticleFeature, Plan, Pulse, particle_feature};
pub use record::Record;
pub use render_feature::{Draw, RenderFeature, ShaderValue, render_feature};
pub use tessellator::{Instance, Triangles, Vertex};

//! Draws particles and scenes with wgpu, in linear HDR light.
//!
//! A [`Look`] is all that drawing an effect takes, and needs no GPU. For each camera, `cast` gathers, culls and
//! sorts the particles into runs of instances, and the `painter` records those into passes. A [`Renderer`] has
//! its own targets, with a G-buffer; an [`Overlay`] draws into a game's.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod atlas;
mod cast;
mod compute;
mod decal;
mod drawable;
mod finish;
mod framing;
mod glue;
mod layouts;
mod look;
mod overlay;
mod paint;
mod painter;
mod picture;
mod pipelines;
mod renderer;
pub mod resources;
mod scenery;
mod settings;
mod shader;
mod sunlight;
mod targets;
mod view;

pub use compute::Compute;
pub(crate) use compute::validate_compute;
pub use decal::check_material;
pub use framing::Framing;
pub use look::{Library, Look};
pub use overlay::Overlay;
pub use picture::{Background, Capture, Picture};
pub use renderer::Renderer;
pub use scenery::Scenery;
pub use settings::{DebugView, Settings, Statistics};
pub use shader::validate_shader;
pub use view::{Camera, Frustum, Lens, Projection, Ray};
pub use wgpu;

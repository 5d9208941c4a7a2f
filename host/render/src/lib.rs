//! Draws a [`DrawList`](mote_draw::DrawList) with wgpu, in linear HDR light. It never sees a simulation.
//!
//! An [`Offscreen`] renderer has targets of its own, with a G-buffer. An [`OverlayRenderer`] draws into a game's. Both
//! keep the list's resources in a `cache`, and have a `recorder` turn batches into the draw calls of the `passes`.
//! [`Compute`] runs the shaders of particles that are simulated on the device.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod atlas;
mod attachments;
mod blend;
mod cache;
mod compute;
mod layouts;
mod offscreen;
mod overlay;
mod passes;
mod picture;
mod pipelines;
mod recorder;
pub mod resources;

pub use compute::Compute;
pub use offscreen::Offscreen;
pub use overlay::OverlayRenderer;
pub use picture::{Capture, Picture};
pub use recorder::PassRecorder;
pub use wgpu;

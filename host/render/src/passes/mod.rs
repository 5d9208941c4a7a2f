//! The passes of one camera's picture: shadows, the G-buffer, decals, lighting, blended surfaces and post-processing.

mod decals;
mod forward;
mod g_buffer;
mod lighting;
mod post_process;
pub(crate) mod shadow;
mod targets;

pub(crate) use post_process::PostProcess;
pub(crate) use targets::Targets;

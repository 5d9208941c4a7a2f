//! Turns scenes and query answers into files: pictures, animations, video, flipbooks and heat maps.
//!
//! A [`RenderJob`] or a [`BakeJob`] chooses the times of a frame sequence, draws it through `mote-runtime`, and hands
//! the frames to an encoder on another thread. No job writes to a file that it reads.
//!
//! Internal to mote: no part of this crate is a stable API.

mod alpha;
mod animation;
mod destination;
mod encoders;
mod error;
mod flipbook;
pub mod heatmap;
mod observer;
mod pipeline;
mod playback;
mod sequence;
mod view;

pub use alpha::Alpha;
pub use animation::{RenderJob, Timing};
pub use destination::Destination;
pub use error::{ExportError, Refusal};
pub use flipbook::BakeJob;
pub use observer::{Observer, Warning};
pub use playback::{Backend, PlaybackSpec};
pub use view::ViewSpec;

/// The most pixels along a side of a picture or a sheet.
pub const MAX_SIDE: u32 = 8192;

//! The standard particle features, one family to a file.

mod appearance;
mod children;
mod collision;
mod directions;
mod flight;
mod forces;
mod letters;
mod life;
mod location;
mod motion;
mod rotation;
mod shared;
mod sheet;
mod space;
mod spawn;
mod timing;
mod velocity;

mote_plugin_api::export_plugin!("particle-features");

/// The bound of lengths, speeds and accelerations, which keeps their products finite.
const HUGE: f64 = 1e9;
/// A mask has sixteen bits.
const MAX_MASK: i32 = 0xffff;

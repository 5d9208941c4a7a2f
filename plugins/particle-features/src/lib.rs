//! The standard particle features, one family to a file.

mod appearance;
mod directions;
mod life;
mod location;
mod motion;
mod spawn;
mod velocity;

mote_plugin_api::export_plugin!("particle-features");

/// The bound of lengths, speeds and accelerations, which keeps their products finite.
const HUGE: f64 = 1e9;

//! The standard particle features, one family to a file.

mod appearance;
mod children;
mod collision;
mod damping;
mod directions;
mod forces;
mod life;
mod location;
mod motion;
mod rotation;
mod shared;
mod sheet;
mod space;
mod spawn;
mod text;
mod timing;
mod velocity;

mote_plugin_api::export_plugin!("particle-features");

/// The GPU code of all features.
const WGSL: &str = concat!(
    include_str!("../../../shaders/features/birth.wgsl"),
    include_str!("../../../shaders/features/motion.wgsl"),
    include_str!("../../../shaders/features/forces.wgsl"),
    include_str!("../../../shaders/features/collision.wgsl"),
    include_str!("../../../shaders/features/response.wgsl"),
);

/// The bound of lengths, speeds and accelerations, which keeps their products finite.
const HUGE: f64 = 1e9;
/// The mask with all sixteen bits set.
const MAX_MASK: i32 = 0xffff;

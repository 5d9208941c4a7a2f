//! The bounds of an emitter, as far as they follow from its parameters.

mod padding;
mod predicted;

pub use padding::ImageAspects;
pub(crate) use padding::{BoundsPadding, footprint_margin};
pub(crate) use predicted::predict_bounds;

//! Sprite images: what they are made from, how they are cut into frames, and where those lie on the device.

mod atlas;
mod flat;
mod lettering;
mod source;
mod spatial;
mod sprite;
mod svg;
mod texels;

pub(crate) use atlas::{Allocation, Atlas};
pub use flat::{FlatImage, builtin_sprites};
pub(crate) use lettering::{Digits, Lettering};
pub(crate) use mote_document::material::Encoding;
pub(crate) use source::ImageSource;
pub(crate) use sprite::{Cut, SpriteImage};

/// Every adapter takes textures of this size.
const MAX_SIDE: u32 = 8192;

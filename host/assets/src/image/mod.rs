//! Sprite images: what they are made from, and how they are cut into frames.

mod flat;
mod lettering;
mod raster;
mod source;
mod spatial;
mod sprite;
mod svg;
mod texels;

pub use flat::{FlatImage, builtin_sprites};
pub use lettering::{Digits, Lettering};
pub use mote_document::material::Encoding;
pub use source::{ImageSource, find_linked_images};
pub use sprite::{Cut, Frames, SpriteImage};
pub use texels::Texels;

/// Every adapter takes textures of this size.
const MAX_SIDE: u32 = 8192;

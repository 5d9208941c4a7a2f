//! Sprite images: what they are made from, and how they are cut into frames.

mod flat;
mod frames;
mod lettering;
mod raster;
mod source;
mod spatial;
mod sprite;
mod svg;
mod texels;

pub use flat::{FlatImage, builtin_sprites};
pub use frames::{Digits, Frames};
pub use lettering::Lettering;
pub use mote_document::material::Encoding;
pub use source::{ImageSource, find_linked_images};
pub use sprite::{Cut, SpriteImage};
pub use texels::Texels;

/// The greatest side of a texture, which every adapter takes.
const MAX_SIDE: u32 = 8192;

//! Sprite images for a user interface.

use mote_document::{SourceFile, srgb_from_linear};
use mote_plugin_api::{Error, Result};

use super::{Encoding, ImageSource, SpriteImage};
use crate::builtin::SPRITES;

/// The names of the built-in sprites, without `builtin:`.
pub fn builtin_sprites() -> impl Iterator<Item = &'static str> {
    SPRITES.iter().map(|sprite| sprite.name)
}

/// An image in 8-bit sRGB with straight alpha.
pub struct FlatImage {
    /// The image's width and height at a scale of one.
    pub own_size: [f32; 2],
    /// The width and height of `pixels`.
    pub size: [usize; 2],
    /// RGBA bytes, row by row from the top.
    pub pixels: Vec<u8>,
}

impl FlatImage {
    /// The image that `file` names as `written`, rasterised or reduced for drawing it `height` pixels high.
    pub fn load(written: &str, file: &SourceFile, height: Option<u32>) -> Result<Self> {
        const MAX_SIDE: u32 = 2048;
        let sprite = SpriteImage::whole(ImageSource::find(written, file)?, Encoding::Straight);
        let mut levels = std::iter::successors(sprite.frames(height)?.frames.pop(), |level| level.halved());
        let level = levels.find(|level| {
            level.width.max(level.height) <= MAX_SIDE
                && height.is_none_or(|height| level.height < 2 * height.max(1))
        });
        let level = level.ok_or_else(|| Error::internal("an image has no frame"))?;
        let encode = |texel: &glam::Vec4| {
            let [red, green, blue] = (texel.truncate() / texel.w.max(1e-6)).to_array().map(srgb_from_linear);
            [red, green, blue, texel.w].map(|share| (255.0 * share).round() as u8)
        };
        Ok(Self {
            own_size: sprite.size()?.into(),
            size: [level.width as usize, level.height as usize],
            pixels: level.texels.iter().flat_map(encode).collect(),
        })
    }
}

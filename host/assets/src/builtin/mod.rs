//! The built-in sprites, each a pure function from a point of the image to its colour.
//!
//! All are white or grey, because particles tint them, and all but `beam` and `square` are fully transparent in their
//! outermost texels, so that the quad they are drawn on never shows.

mod debris;
mod fire;
mod light;
mod noise;
mod shaping;
mod smoke;
#[cfg(test)]
mod tests;

/// A procedural image and the resolution it is designed for.
pub(crate) struct Sprite {
    /// The name by which effects refer to it.
    pub(crate) name: &'static str,
    /// Width in texels.
    pub(crate) width: u32,
    /// Height in texels.
    pub(crate) height: u32,
    /// Linear-light RGB and straight alpha, all within `0..=1`, at a point of the image.
    /// `x` and `y` run from -1 to 1 across it, with `y` up.
    pub(crate) texel: fn(x: f32, y: f32) -> [f32; 4],
}

/// Every built-in sprite.
pub(crate) const SPRITES: &[Sprite] = &[
    Sprite { name: "dot", width: 64, height: 64, texel: light::dot },
    Sprite { name: "glow", width: 256, height: 256, texel: light::glow },
    Sprite { name: "smoke", width: 256, height: 256, texel: smoke::smoke },
    Sprite { name: "flame", width: 256, height: 256, texel: fire::flame },
    Sprite { name: "spark", width: 64, height: 256, texel: light::spark },
    Sprite { name: "star", width: 256, height: 256, texel: light::star },
    Sprite { name: "ring", width: 256, height: 256, texel: light::ring },
    Sprite { name: "scorch", width: 256, height: 256, texel: fire::scorch },
    Sprite { name: "log", width: 64, height: 320, texel: debris::log },
    Sprite { name: "rock", width: 128, height: 128, texel: debris::rock },
    Sprite { name: "beam", width: 64, height: 64, texel: |x, _| light::dot(x, 0.0) },
    Sprite { name: "square", width: 4, height: 4, texel: |_, _| [1.0; 4] },
];

//! A finished picture.

use std::str::FromStr;
use std::sync::LazyLock;

use half::f16;
use mote_document::{parse_hex_color, srgb_from_linear};
use mote_plugin_api::{Error, Result};

use crate::resources::Readback;

/// What is behind the particles.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// Nothing.
    #[default]
    Transparent,
    /// A colour, in linear light.
    Color([f32; 3]),
}

impl Background {
    pub(crate) fn premultiplied(self) -> [f32; 4] {
        match self {
            Self::Transparent => [0.0; 4],
            Self::Color([red, green, blue]) => [red, green, blue, 1.0],
        }
    }
}

impl FromStr for Background {
    type Err = Error;

    /// Reads `transparent`, or `#rrggbb` in sRGB.
    fn from_str(text: &str) -> Result<Self, Error> {
        match parse_hex_color(text) {
            Some([red, green, blue, 1.0]) => Ok(Self::Color([red, green, blue])),
            _ if text.eq_ignore_ascii_case("transparent") => Ok(Self::Transparent),
            _ => Err(Error::invalid_input("expected '#rrggbb' or transparent")),
        }
    }
}

/// A picture in linear light, which may be brighter than white.
#[derive(Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    /// The light, and how much of the background it covers.
    pixels: Vec<[f16; 4]>,
}

/// The sRGB byte of every half float.
static ENCODED: LazyLock<Vec<u8>> = LazyLock::new(|| {
    (0..=u16::MAX).map(|bits| to_byte(srgb_from_linear(f16::from_bits(bits).into()))).collect()
});

fn to_byte(fraction: f32) -> u8 {
    (fraction * 255.0).round() as u8
}

/// A picture on its way back from the graphics device.
pub struct Capture(pub(crate) Readback);

impl Capture {
    /// Whether [`wait`](Self::wait) would return at once. It never blocks.
    pub fn is_ready(&mut self) -> bool {
        self.0.is_ready()
    }

    /// The picture.
    pub fn wait(self) -> Result<Picture> {
        let [width, height] = self.0.size();
        let bytes = self.0.wait_bytes()?;
        Ok(Picture {
            width,
            height,
            pixels: bytes.as_chunks::<8>().0.iter().map(|&pixel| bytemuck::cast(pixel)).collect(),
        })
    }
}

impl Picture {
    /// Rows from the top, of linear light with premultiplied alpha.
    pub fn light(&self) -> impl Iterator<Item = [f32; 4]> {
        self.pixels.iter().map(|pixel| pixel.map(f32::from))
    }

    /// The width and height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.width, self.height]
    }

    /// Rows from the top, of 8-bit sRGB with straight alpha. Light above 1 is clipped.
    ///
    /// Added light covers nothing, so alpha is raised until it can carry the colour. Laid over black
    /// in sRGB, as image editors do, the result is the picture on a black background.
    pub fn to_srgb8(&self) -> Vec<u8> {
        let encoded = ENCODED.as_slice();
        let convert = |&[red, green, blue, coverage]: &[f16; 4]| {
            let on_black = [red, green, blue].map(|channel| encoded[usize::from(channel.to_bits())]);
            let alpha = on_black.into_iter().fold(to_byte(coverage.into()), u8::max);
            let straight = |channel: u8| to_byte(f32::from(channel) / f32::from(alpha.max(1)));
            let [red, green, blue] = if alpha == u8::MAX { on_black } else { on_black.map(straight) };
            [red, green, blue, alpha]
        };
        self.pixels.iter().flat_map(convert).collect()
    }
}

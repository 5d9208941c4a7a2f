//! A finished picture.

use std::sync::LazyLock;

use glam::Vec4;
use half::f16;
use mote_document::srgb_from_linear;
use mote_draw::Background;
use mote_plugin_api::Result;

use crate::resources::Readback;

/// A picture in linear light, which may be brighter than white.
#[derive(Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    /// Each pixel's light, and how much of the background it covers.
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

    /// Waits for the picture.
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
    /// A picture that shows nothing but `background`.
    #[doc(hidden)]
    pub fn blank([width, height]: [u32; 2], background: Background) -> Self {
        let pixel = background.premultiplied().map(f16::from_f32);
        Self { width, height, pixels: vec![pixel; width as usize * height as usize] }
    }

    /// Copies `other` to where its top left pixel is this column and row. What does not fit is left out.
    #[doc(hidden)]
    pub fn paste(&mut self, other: &Self, [left, top]: [u32; 2]) {
        let rows = self.pixels.chunks_mut(self.width.max(1) as usize).skip(top as usize);
        for (own, other) in rows.zip(other.pixels.chunks(other.width.max(1) as usize)) {
            own.iter_mut().skip(left as usize).zip(other).for_each(|(own, other)| *own = *other);
        }
    }

    /// The picture in which each pixel is the mean light of `factor` × `factor` pixels of this one.
    #[must_use]
    pub fn reduced(&self, factor: u32) -> Self {
        let factor = factor.max(1);
        let (width, height) = (self.width / factor, self.height / factor);
        let mean = |index: u32| {
            let (left, top) = (index % width * factor, index / width * factor);
            let rows = (top..top + factor)
                .flat_map(|row| &self.pixels[(row * self.width + left) as usize..][..factor as usize]);
            let sum: Vec4 = rows.map(|pixel| Vec4::from(pixel.map(f32::from))).sum();
            (sum / (factor * factor) as f32).to_array().map(f16::from_f32)
        };
        Self { width, height, pixels: (0..width * height).map(mean).collect() }
    }

    /// Rows from the top, of 8-bit sRGB whose colours were multiplied by alpha in linear light.
    ///
    /// Added light has colour and no alpha, so an engine draws all of it with the blend factors one and one minus
    /// alpha. Light above 1 is clipped.
    pub fn to_premultiplied_srgb8(&self) -> Vec<u8> {
        let encoded = ENCODED.as_slice();
        let convert = |&[red, green, blue, coverage]: &[f16; 4]| {
            let [red, green, blue] =
                [red, green, blue].map(|channel| encoded[usize::from(channel.to_bits())]);
            [red, green, blue, to_byte(coverage.into())]
        };
        self.pixels.iter().flat_map(convert).collect()
    }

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

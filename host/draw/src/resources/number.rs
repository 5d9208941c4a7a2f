//! Numbers that are set from the frames of a texture.

use mote_assets::image::Digits;

/// The frames that follow the ten digits.
const MINUS: u32 = 10;
const PREFIX: u32 = 11;
const SUFFIX: u32 = 12;

/// How a material sets a particle's number from the glyphs in its texture, as `shaders/surface.wgsl` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberLayout {
    /// How far each frame moves the pen, in frames' widths.
    advances: [f32; 16],
    /// The distance from a frame's left edge to where its text starts.
    margin: f32,
    span: f32,
    max_digits: u32,
}

impl NumberLayout {
    pub(super) fn new(digits: Digits) -> Self {
        Self { advances: digits.advances, margin: digits.margin, span: digits.span, max_digits: digits.most }
    }

    /// The width of a particle, in frames' widths.
    pub fn span(&self) -> f32 {
        self.span
    }

    /// The glyphs of a number, from the left, each as a frame and an offset.
    ///
    /// At the texture coordinate u, a glyph shows its frame at u × [`span`](Self::span) − offset, if that is between 0
    /// and 1. Where glyphs overlap, the greater value of each channel counts.
    pub fn glyphs(&self, number: f32) -> impl Iterator<Item = (u32, f32)> {
        let whole = number.abs() as u32;
        let powers = (0..self.max_digits).rev().filter_map(|exponent| 10_u32.checked_pow(exponent));
        let digits =
            powers.filter(move |&power| whole >= power || power == 1).map(move |power| whole / power % 10);
        let sign = (number < 0.0).then_some(MINUS);
        let frames = [PREFIX].into_iter().chain(sign).chain(digits).chain([SUFFIX]);
        let width: f32 = frames.clone().map(|frame| self.advances[frame as usize]).sum();
        frames.scan(0.5 * (self.span - width) - self.margin, |pen, frame| {
            Some((frame, std::mem::replace(pen, *pen + self.advances[frame as usize])))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_centred_and_has_no_leading_zeros() {
        let mut advances = [0.5; 16];
        advances[PREFIX as usize..].fill(0.0);
        let layout = NumberLayout { advances, margin: 0.25, span: 4.0, max_digits: 4 };
        let glyphs = |number| layout.glyphs(number).collect::<Vec<_>>();
        // Four glyphs of 0.5 leave 1 on each side.
        assert_eq!(
            glyphs(-205.7),
            [(PREFIX, 0.75), (MINUS, 0.75), (2, 1.25), (0, 1.75), (5, 2.25), (SUFFIX, 2.75)]
        );
        assert_eq!(glyphs(0.0), [(PREFIX, 1.5), (0, 1.5), (SUFFIX, 2.0)]);
    }
}

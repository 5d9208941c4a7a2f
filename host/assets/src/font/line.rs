//! Measures and composes one line of text, from left to right.

use mote_plugin_api::{Error, Result};

use super::{Bitmap, Font};

pub(crate) const MAX_CHARACTERS: usize = 256;
const MAX_TEXELS: i64 = 8192 * 8192;
/// How many pairs' kerning is remembered.
const MAX_PAIRS: usize = 1 << 16;

/// A line of text as one picture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// How far the pen moves, in pixels.
    pub advance: f32,
    /// Pixels from the pen's start to the bitmap's left edge.
    pub left: i32,
    /// Pixels from the baseline up to the bitmap's top edge.
    pub top: i32,
    /// The line's pixels, of which a blank text has none.
    pub bitmap: Bitmap,
}

impl Font {
    /// How far `text` moves the pen, in pixels and with kerning. Renders nothing.
    pub fn advance(&self, text: &str, points: f32) -> f32 {
        self.lay_out(text, |_, _| {}) * self.pixels_per_em(points)
    }

    /// Composes up to 256 characters, each on the nearest whole pixel. A line break counts as a space.
    pub fn line(&self, text: &str, points: f32) -> Result<Line> {
        let em = self.checked_em(points)?;
        let count = text.chars().count();
        if count > MAX_CHARACTERS {
            let message = format!("the line has {count} characters, and may have {MAX_CHARACTERS}. Split it");
            return Err(Error::invalid_input(message));
        }
        let mut pens = Vec::new();
        let advance = em * self.lay_out(text, |character, pen| pens.push((character, pen * em)));
        let mut placed = Vec::new();
        let [mut left, mut right, mut bottom, mut top] = [i32::MAX, i32::MIN, i32::MAX, i32::MIN];
        for (character, pen) in pens {
            let glyph = self.glyph(character, points)?;
            if glyph.bitmap.texels.is_empty() {
                continue;
            }
            let start = pen.round() as i32 + glyph.left;
            (left, right) = (left.min(start), right.max(start + glyph.bitmap.width as i32));
            (bottom, top) = (bottom.min(glyph.top - glyph.bitmap.height as i32), top.max(glyph.top));
            let (width, height) = (right - left, top - bottom);
            if i64::from(width) * i64::from(height) > MAX_TEXELS {
                let message =
                    "the line would have more pixels than 8192×8192. Shorten it, or use a smaller size";
                return Err(Error::invalid_input(message));
            }
            placed.push((start, glyph));
        }
        if placed.is_empty() {
            return Ok(Line { advance, ..Line::default() });
        }
        let (width, height) = ((right - left) as usize, (top - bottom) as usize);
        let mut texels = vec![[0; 2]; width * height];
        for (start, glyph) in placed {
            let corner = (top - glyph.top) as usize * width + (start - left) as usize;
            let rows = glyph.bitmap.texels.chunks(glyph.bitmap.width as usize);
            for (target, row) in texels[corner..].chunks_mut(width).zip(rows) {
                // Each channel merges apart, so no outline hides a neighbour's fill.
                for (target, source) in target.iter_mut().zip(row) {
                    *target = [source[0].max(target[0]), source[1].max(target[1])];
                }
            }
        }
        Ok(Line { advance, left, top, bitmap: Bitmap { width: width as u32, height: height as u32, texels } })
    }

    /// Gives `place` each character and its pen position, and returns the last position. All are in ems.
    fn lay_out(&self, text: &str, mut place: impl FnMut(char, f32)) -> f32 {
        let state = &mut *self.state();
        if state.kerning.len() > MAX_PAIRS {
            state.kerning.clear();
        }
        let (mut pen, mut previous) = (0.0, None);
        for character in text.chars() {
            let advance = self.advance_in_ems(character);
            // Accents and joiners do not part a pair.
            if advance > 0.0
                && let Some(previous) = previous.replace(character)
            {
                let pair = [previous, character];
                pen +=
                    *state.kerning.entry(pair).or_insert_with(|| self.face.kerning(&mut state.shaper, pair));
            }
            place(character, pen);
            pen += advance;
        }
        pen
    }
}

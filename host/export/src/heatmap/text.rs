//! Sets text in one monospaced face, and words numbers.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glam::{IVec2, Vec2};

use super::canvas::{Canvas, Colour, DARK, MUTED};

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).expect("the embedded font is valid")
});

pub(super) const HEADING: Style = Style { size: 23.0, colour: DARK };
pub(super) const BODY: Style = Style { size: 16.0, colour: DARK };
pub(super) const NOTE: Style = Style { size: 14.0, colour: MUTED };

/// Which part of a line of text is at its anchor.
#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
}

/// How text looks.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The height of a line, in pixels.
    pub size: f32,
    pub colour: Colour,
}

impl Style {
    /// The width of any character, in whole pixels so that all are equally sharp.
    pub fn advance(self) -> f32 {
        FONT.as_scaled(self.size).h_advance(FONT.glyph_id('0')).round()
    }

    pub fn width(self, text: &str) -> f32 {
        text.chars().count() as f32 * self.advance()
    }

    /// Writes one line, vertically centred on the anchor. What the face lacks appears as a box.
    pub fn write(self, canvas: &mut Canvas, text: &str, anchor: Vec2, align: Align) {
        let indent = match align {
            Align::Left => 0.0,
            Align::Centre => self.width(text) / 2.0,
            Align::Right => self.width(text),
        };
        let half_capital_height = self.size * 0.31;
        let mut pen = (anchor + Vec2::new(-indent, half_capital_height)).round();
        for character in text.chars() {
            let glyph = FONT.glyph_id(character).with_scale_and_position(self.size, point(pen.x, pen.y));
            if let Some(outline) = FONT.outline_glyph(glyph) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, coverage| {
                    let at = IVec2::new(corner.x as i32 + x as i32, corner.y as i32 + y as i32);
                    canvas.blend(at, self.colour, coverage.min(1.0));
                });
            }
            pen.x += self.advance();
        }
    }
}

/// The text on one line of at most `limit` characters, with an ellipsis if it was cut.
pub(super) fn shorten(text: &str, limit: usize) -> String {
    let characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    if text.chars().nth(limit).is_none() {
        return characters.collect();
    }
    characters.take(limit.saturating_sub(1)).chain(['…']).collect()
}

/// Breaks text into at most two lines, between words or parts of a path where it can.
pub(super) fn wrap(text: &str, columns: usize) -> Vec<String> {
    let Some((overflow, _)) = text.char_indices().nth(columns) else {
        return vec![shorten(text, columns)];
    };
    let split = text[..overflow].rfind([' ', '/', '_', '-']).map_or(overflow, |separator| separator + 1);
    let (first, second) = text.split_at(split);
    vec![shorten(first, columns), shorten(second, columns)]
}

/// A number with just the decimals that show a difference of `precision`.
pub(super) fn number(value: f64, precision: f64) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    // The allowance keeps a power of ten that is slightly off from gaining a decimal.
    let decimals = (-precision.log10() - 1e-6).ceil().max(0.0) as usize;
    if value.abs() >= 1e7 || decimals > 7 { format!("{value:.1e}") } else { format!("{value:.decimals$}") }
}

/// A count with its thousands separated.
pub(super) fn count(count: usize) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

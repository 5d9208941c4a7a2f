//! Glyphs and lines of text as the frames of a sprite image. They are white, with a black outline.

use std::hash::{Hash, Hasher};

use glam::{IVec2, Vec2, Vec4};
use mote_cache::Cache;
use mote_document::SourceFile;
use mote_plugin_api::{Error, Param, Result, Value};
use mote_source::Location;

use super::MAX_SIDE;
use super::frames::{Digits, Frames};
use super::texels::Texels;
use crate::font::{Font, FontOptions, Line, MAX_CHARACTERS, RenderMode};

/// The size that scalable letters are measured at.
const USUAL_POINTS: f32 = 48.0;
/// The greatest em that scalable letters are rasterised at, in pixels.
const MAX_EM: f32 = 512.0;
/// How far a glyph may reach to either side of its advance, in ems.
const OVERHANG: f32 = 0.2;
/// The frames of a number, before its prefix and its suffix. `shaders/surface.wgsl` knows this order.
const NUMERALS: &str = "0123456789-";
const MAX_FRAMES: usize = 256;

/// The text frames that [`properties::LETTERS`](mote_plugin_api::properties::LETTERS) describes.
pub struct Lettering {
    /// The font file and the settings, which decide equality.
    identity: (Option<Location>, String),
    font: Font,
    /// The font size. Without one, the text is rasterised at the size that is needed.
    points: Option<f32>,
    outline: f32,
    texts: Vec<String>,
    /// The most digits, if the frames make up a number.
    digits: Option<u32>,
}

impl PartialEq for Lettering {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl Eq for Lettering {}

impl Hash for Lettering {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity.hash(state);
    }
}

impl Lettering {
    /// The lettering that `record` describes. `file` is the document that names the font.
    pub fn new(record: &Value, file: &SourceFile, cache: Option<Cache>) -> Result<Self> {
        fn read<T: Param>(record: &Value, key: &str) -> Result<Option<T>> {
            Option::<T>::from_value(record.get(key).unwrap_or(&Value::None))
        }
        let mode = match read::<String>(record, "mode")?.as_deref() {
            None | Some("smooth") => RenderMode::Smooth,
            Some("raster") => RenderMode::Raster,
            Some("hinted_smooth") => RenderMode::HintedSmooth,
            Some("hinted_raster") => RenderMode::HintedRaster,
            Some(other) => return Err(Error::invalid_input(format!("there is no render mode `{other}`"))),
        };
        let outline = read(record, "outline")?.unwrap_or(0.0);
        let options = FontOptions {
            dpi: read(record, "dpi")?.unwrap_or(96.0),
            is_bold: read(record, "bold")?.unwrap_or(false),
            is_italic: read(record, "italic")?.unwrap_or(false),
            mode,
            outline,
            ..FontOptions::default()
        };
        let font = read::<String>(record, "font")?.map(|written| file.find(&written)).transpose()?;
        let (mut texts, digits) =
            (read::<Vec<String>>(record, "texts")?.unwrap_or_default(), read::<i32>(record, "digits")?);
        if !(1..=MAX_FRAMES).contains(&texts.len()) || digits.is_some() && texts.len() != 2 {
            return Err(Error::invalid_input(format!(
                "it may choose from 1 to {MAX_FRAMES} characters or texts, but has {}",
                texts.len()
            )));
        }
        if let Some(count) =
            texts.iter().map(|text| text.chars().count()).find(|&count| count > MAX_CHARACTERS)
        {
            return Err(Error::invalid_input(format!(
                "the text has {count} characters, and may have {MAX_CHARACTERS}; shorten it"
            )));
        }
        if digits.is_some() {
            texts.splice(..0, NUMERALS.chars().map(String::from));
        }
        let lettering = Self {
            identity: (font.clone(), format!("{record:?}")),
            font: Font::open(font.as_ref(), options, cache)?,
            points: read(record, "points")?,
            outline,
            texts,
            digits: digits.map(|digits| digits.clamp(1, 7).cast_unsigned()),
        };
        lettering.points.map(|points| lettering.font.checked_em(points)).transpose()?;
        if lettering.points.is_some() && lettering.size().max_element() > MAX_SIDE as f32 {
            return Err(Error::invalid_input(format!(
                "the text is more than {MAX_SIDE} pixels wide; lower `points`, or leave it out"
            )));
        }
        Ok(lettering)
    }

    /// The characters that are drawn as a box.
    pub fn missing(&self) -> Vec<char> {
        self.font.missing(&self.texts.concat())
    }

    /// Whether the frames are digits, from which a shader sets a number.
    pub fn is_number(&self) -> bool {
        self.digits.is_some()
    }

    pub(super) fn is_scalable(&self) -> bool {
        self.points.is_none()
    }

    pub(super) fn count(&self) -> u32 {
        self.texts.len() as u32
    }

    pub(super) fn size(&self) -> Vec2 {
        self.layout(self.points.unwrap_or(USUAL_POINTS)).size
    }

    /// The width of a particle, in frames' widths.
    pub(super) fn span(&self) -> f32 {
        self.digits(&self.layout(self.points.unwrap_or(USUAL_POINTS))).map_or(1.0, |digits| digits.span)
    }

    fn layout(&self, points: f32) -> Layout {
        let (metrics, em) = (self.font.line_metrics(points), self.font.pixels_per_em(points));
        let advances: Vec<_> = self.texts.iter().map(|text| self.font.advance(text, points)).collect();
        let margin = Vec2::new(OVERHANG + self.outline, self.outline) * em;
        let size = Vec2::new(advances.iter().copied().fold(0.0, f32::max), metrics.ascent + metrics.descent)
            + 2.0 * margin;
        Layout {
            size: size.round().max(Vec2::ONE),
            origin: (margin + Vec2::Y * metrics.ascent).round(),
            advances,
        }
    }

    fn digits(&self, layout: &Layout) -> Option<Digits> {
        let (most, mut advances) = (self.digits?, [0.0; 16]);
        advances.iter_mut().zip(&layout.advances).for_each(|(share, pixels)| *share = pixels / layout.size.x);
        let (widest, margin) =
            (advances[..10].iter().copied().fold(0.0, f32::max), layout.origin.x / layout.size.x);
        let span = widest * most as f32 + advances[10..].iter().sum::<f32>() + 2.0 * margin;
        Some(Digits { advances, margin, span, most, _padding: 0 })
    }

    pub(super) fn frames(&self, scale: f32) -> Result<Frames> {
        let points = self.points.unwrap_or((USUAL_POINTS * scale).min(MAX_EM / self.font.pixels_per_em(1.0)));
        self.font.render_glyphs(points, self.texts.iter().flat_map(|text| text.chars()), true)?;
        let layout = self.layout(points);
        let size = layout.size.as_uvec2().min(glam::UVec2::splat(MAX_SIDE));
        let frame = |(text, advance): (&String, &f32)| {
            let Line { left, top, bitmap, .. } = self.font.line(text, points)?;
            let start =
                if self.is_number() { layout.origin.x } else { (0.5 * (layout.size.x - advance)).round() };
            let corner = IVec2::new(start as i32 + left, layout.origin.y as i32 - top);
            Ok(Texels::from_fn(size.x, size.y, |column, row| {
                let (x, y) = (
                    column.wrapping_sub(corner.x.cast_unsigned()),
                    row.wrapping_sub(corner.y.cast_unsigned()),
                );
                let texel = (x < bitmap.width && y < bitmap.height)
                    .then(|| bitmap.texels[(y * bitmap.width + x) as usize]);
                let [fill, cover] = texel.unwrap_or_default().map(|level| f32::from(level) / 255.0);
                Vec4::new(fill, fill, fill, cover)
            }))
        };
        let frames = self.texts.iter().zip(&layout.advances).map(frame).collect::<Result<_>>()?;
        Ok(Frames { frames, digits: self.digits(&layout) })
    }
}

/// Where the texts lie in their frames, in pixels.
struct Layout {
    /// The size of a frame.
    size: Vec2,
    /// Where the widest text's baseline starts.
    origin: Vec2,
    advances: Vec<f32>,
}

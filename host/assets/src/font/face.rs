//! A font file: checking it, and what it says about each character. Lengths are shares of the em.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use mote_plugin_api::{Error, Result};
use mote_source::Location;
use swash::scale::ScaleContext;
use swash::shape::ShapeContext;
use swash::text::{Codepoint, Script};
use swash::{CacheKey, FontRef, GlyphId, Metrics, tag_from_bytes};

const MAX_FILE_MIB: u64 = 128;
/// The advance of the box that stands for a missing character.
pub(super) const MISSING_ADVANCE: f32 = 0.6;

/// What a character is drawn as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Blank,
    Missing,
    Outline(GlyphId),
}

/// The content of a font file, which all styles of the font in one load share.
#[derive(Default)]
struct FontBytes(OnceLock<Result<Arc<Cow<'static, [u8]>>>>);

pub(super) struct Face {
    pub bytes: Arc<Cow<'static, [u8]>>,
    /// The font's metrics for an em of 1.
    pub metrics: Metrics,
    offset: u32,
    key: CacheKey,
}

impl Face {
    pub fn open(file: Option<&Location>) -> Result<Self> {
        let bytes = match file {
            Some(file) => {
                let read = || Ok(Arc::new(file.read(MAX_FILE_MIB, "Use a subset of it")?.into()));
                file.shared::<FontBytes>().0.get_or_init(read).clone()?
            }
            None => Arc::new(epaint_default_fonts::UBUNTU_LIGHT.into()),
        };
        if bytes.starts_with(b"wOF") {
            return Err(Error::invalid_input("it is a WOFF web font. Convert it to TTF or OTF"));
        }
        let (metrics, offset, key) = guarded(|| {
            let unknown = || Error::invalid_input("it is not a font that mote reads. Use a TTF or OTF file");
            let font = FontRef::from_index(&bytes, 0).ok_or_else(unknown)?;
            check(font)?;
            Ok((font.metrics(&[]).scale(1.0), font.offset, font.key))
        })?;
        Ok(Self { bytes, metrics, offset, key })
    }

    pub fn font(&self) -> FontRef<'_> {
        FontRef { data: &self.bytes, offset: self.offset, key: self.key }
    }

    fn id(&self, character: char) -> Option<GlyphId> {
        let id = guarded(|| Ok(self.font().charmap().map(character))).ok()?;
        (1..self.metrics.glyph_count).contains(&id).then_some(id)
    }

    pub fn shape(&self, character: char) -> Shape {
        if character.is_whitespace() || is_zero_width(character) {
            return Shape::Blank;
        }
        self.id(character).map_or(Shape::Missing, Shape::Outline)
    }

    pub fn advance(&self, character: char) -> f32 {
        if is_zero_width(character) {
            return 0.0;
        }
        // Fonts give tabs and line breaks any width, or none.
        match self.id(character).filter(|_| !character.is_control()) {
            Some(id) => self.font().glyph_metrics(&[]).scale(1.0).advance_width(id),
            None if character == ' ' => 0.25,
            None if character.is_whitespace() => self.advance(' '),
            None => MISSING_ADVANCE,
        }
    }

    /// What to add between two characters. A pair that the font would replace by other glyphs has none.
    pub fn kerning(&self, context: &mut ShapeContext, pair: [char; 2]) -> f32 {
        let ids = pair.map(|character| self.id(character));
        if ids.contains(&None) || pair.iter().any(|character| character.is_control()) {
            return 0.0;
        }
        let mut scripts = pair.into_iter().map(Codepoint::script);
        let script = scripts
            .find(|script| !matches!(script, Script::Common | Script::Inherited))
            .unwrap_or(Script::Latin);
        let shaped = guarded(|| {
            let plain = [("liga", 0), ("clig", 0), ("calt", 0), ("locl", 0)];
            let mut shaper = context.builder(self.font()).script(script).size(1.0).features(plain).build();
            shaper.add_str(&String::from_iter(pair));
            let mut glyphs = Vec::new();
            shaper.shape_with(|cluster| glyphs.extend_from_slice(cluster.glyphs));
            Ok(glyphs)
        });
        match shaped.as_deref() {
            Ok([first, second]) if [Some(first.id), Some(second.id)] == ids => {
                first.advance + second.advance - self.advance(pair[0]) - self.advance(pair[1])
            }
            _ => 0.0,
        }
    }
}

/// Runs swash, whose arithmetic trusts a font's tables and can panic on damaged ones.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(damaged()))
}

pub(super) fn damaged() -> Error {
    Error::invalid_input("the file is damaged or cut short. Copy or export it again")
}

/// Refuses a truncated font. swash takes a table that is cut off for an absent one, which would show as blank text.
fn check(font: FontRef) -> Result<()> {
    let number = |at: usize, length: usize| {
        let bytes = font.data.get(at..at + length).ok_or_else(damaged)?;
        Ok::<_, Error>(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    };
    let start = font.offset as usize;
    for table in 0..number(start + 4, 2)? as usize {
        let record = start + 12 + 16 * table;
        if number(record + 8, 4)? + number(record + 12, 4)? > font.data.len() as u64 {
            return Err(damaged());
        }
    }
    let table = |tag| font.table(tag_from_bytes(tag));
    let advance_count = table(b"hhea").and_then(|table| table.get(34..36));
    if [b"head", b"maxp", b"cmap", b"hmtx"].into_iter().any(|tag| table(tag).is_none())
        || advance_count.is_none_or(|count| count == [0, 0])
        || font.metrics(&[]).units_per_em < 16
    {
        return Err(damaged());
    }
    if !ScaleContext::new().builder(font).build().has_outlines() {
        return Err(Error::invalid_input("it has no outlines. Use a scalable font, not one of bitmaps"));
    }
    Ok(())
}

/// Control codes, and what Unicode says to leave undrawn: joiners, direction marks, selectors and tags.
fn is_zero_width(character: char) -> bool {
    (character.is_control() && !character.is_whitespace())
        || matches!(
            u32::from(character),
            0xad | 0x34f | 0x61c | 0x115f..=0x1160 | 0x17b4..=0x17b5 | 0x180b..=0x180f | 0x200b..=0x200f
                | 0x202a..=0x202e | 0x2060..=0x206f | 0x3164 | 0xfe00..=0xfe0f | 0xfeff | 0xffa0
                | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff
        )
}

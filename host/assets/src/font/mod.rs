//! Fonts: glyphs and lines of text as coverage bitmaps, rendered on the CPU.
//!
//! Each character has one glyph. There is kerning, but no ligatures, joining or right-to-left order.

mod baked;
mod face;
mod line;
mod options;
mod outline;
mod raster;
mod store;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use baked::Baked;
use face::{Face, Shape};
pub use line::Line;
pub(crate) use line::MAX_CHARACTERS;
use mote_cache::Cache;
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;
pub use options::{FontOptions, RenderMode};
use store::Store;
use swash::scale::ScaleContext;
use swash::shape::ShapeContext;

const MAX_PIXELS_PER_EM: f32 = 1024.0;

/// How much of each pixel text covers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bitmap {
    /// The width, in pixels.
    pub width: u32,
    /// The height, in pixels.
    pub height: u32,
    /// Coverage by the fill, and by the fill or the outline. Row by row, from the top.
    pub texels: Vec<[u8; 2]>,
}

/// One character at one size.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// How far the pen moves, in pixels. It is not rounded, and an outline adds nothing.
    pub advance: f32,
    /// Pixels from the pen to the bitmap's left edge.
    pub left: i32,
    /// Pixels from the baseline up to the bitmap's top edge.
    pub top: i32,
    /// The glyph's pixels, of which white space and zero-width characters have none.
    pub bitmap: Bitmap,
}

/// What setting lines takes, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineMetrics {
    /// The room above the baseline.
    pub ascent: f32,
    /// The room below the baseline, which is positive too.
    pub descent: f32,
    /// From one baseline to the next.
    pub line_height: f32,
    /// The advance of a space.
    pub space_width: f32,
}

/// Which glyphs to drop from memory.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Clear {
    /// The glyphs that were neither baked nor rendered ahead.
    Dynamic,
    /// Every glyph.
    All,
    /// Every glyph of this size in points.
    Size(f32),
}

/// A typeface in one style, with up to 256 MiB of the glyphs that were rendered from it.
pub struct Font {
    /// The font's name in errors.
    name: String,
    face: Face,
    options: FontOptions,
    baked: Option<Baked>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    store: Store,
    kerning: HashMap<[char; 2], f32>,
    scaler: ScaleContext,
    shaper: ShapeContext,
}

impl Font {
    /// Reads a TTF or OTF file of up to 128 MiB, or the first face of a collection. No file means the
    /// built-in Ubuntu Light. Baked glyphs are looked for in `cache`, and stored there.
    #[doc(hidden)]
    pub fn open(file: Option<&Location>, options: FontOptions, cache: Option<Cache>) -> Result<Self> {
        let name = file.map_or("the default font".to_owned(), |file| format!("the font {file}"));
        options.check().context(|| format!("cannot use {name}"))?;
        let face = Face::open(file).context(|| format!("cannot read {name}"))?;
        let baked = cache.map(|cache| Baked::new(cache, &face.bytes, &options));
        let font = Self { name, face, options, baked, state: Mutex::default() };
        for &points in &font.options.sizes {
            let characters = font.options.ranges.iter().cloned().flatten();
            let present = characters.filter(|&character| font.face.shape(character) != Shape::Missing);
            let state = &mut *font.state();
            if font.render_all(state, points, present, true).map_err(|error| error.at_parameter("sizes"))? {
                // A cache that takes no writes only makes the next start slower.
                let _ = font.save(state, points);
            }
        }
        Ok(font)
    }

    /// The em in pixels. Rendering refuses more than 1024.
    pub fn pixels_per_em(&self, points: f32) -> f32 {
        points * self.options.dpi / 72.0
    }

    /// The font's own spacing at a size.
    pub fn line_metrics(&self, points: f32) -> LineMetrics {
        let (em, metrics) = (self.pixels_per_em(points), &self.face.metrics);
        // Some fonts get the descent's sign wrong, and some state neither number.
        let (ascent, descent) = match (metrics.ascent.abs(), metrics.descent.abs()) {
            (0.0, 0.0) => (0.8, 0.2),
            stated => stated,
        };
        LineMetrics {
            ascent: ascent * em,
            descent: descent * em,
            line_height: (ascent + descent + metrics.leading.max(0.0)) * em,
            space_width: self.advance_in_ems(' ') * em,
        }
    }

    /// The glyph from memory or the cache, or else rendered and kept. A character that the font lacks is a
    /// hollow box. When memory is full, dynamic glyphs are dropped.
    pub fn glyph(&self, character: char, points: f32) -> Result<Arc<Glyph>> {
        let em = self.checked_em(points)?;
        let state = &mut *self.state();
        if !state.store.has_size(points) {
            self.load(state, points);
        }
        let glyph = self.find_or_render(state, character, points, em)?;
        if !state.store.keep(character, points, glyph.clone(), false) {
            state.store.clear(Clear::Dynamic);
            state.store.keep(character, points, glyph.clone(), false);
        }
        Ok(glyph)
    }

    /// Renders characters ahead of their use. Baked ones outlast [`Clear::Dynamic`], and go into the cache.
    pub fn render_glyphs(
        &self,
        points: f32,
        chars: impl IntoIterator<Item = char>,
        bake: bool,
    ) -> Result<()> {
        // Before locking, as the iterator may call this font.
        let characters: HashSet<_> = chars.into_iter().collect();
        let state = &mut *self.state();
        if self.render_all(state, points, characters.into_iter(), bake)? && bake {
            self.save(state, points).context(|| format!("cannot bake the glyphs of {}", self.name))?;
        }
        Ok(())
    }

    /// The closest size that has glyphs in memory. Of two, the larger, which scales better.
    pub fn nearest_size(&self, points: f32) -> Option<f32> {
        let distance = |size: &f32| (size - points).abs();
        self.state().store.sizes().rev().min_by(|one, other| distance(one).total_cmp(&distance(other)))
    }

    /// Frees memory. The cache keeps what was baked, and gives it back when its size is next used.
    pub fn clear(&self, which: Clear) {
        self.state().store.clear(which);
    }

    /// How many glyphs are in memory, over all sizes.
    pub fn glyph_count(&self) -> usize {
        self.state().store.count()
    }

    /// The characters of `text` that would be boxes: each once, in order of appearance.
    pub fn missing(&self, text: &str) -> Vec<char> {
        let mut seen = HashSet::new();
        text.chars()
            .filter(|&letter| seen.insert(letter) && self.face.shape(letter) == Shape::Missing)
            .collect()
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn checked_em(&self, points: f32) -> Result<f32> {
        let em = self.pixels_per_em(points);
        if em > 0.0 && em <= MAX_PIXELS_PER_EM {
            return Ok(em);
        }
        let (dpi, name) = (self.options.dpi, &self.name);
        Err(Error::invalid_input(format!(
            "cannot render {name}: {points} points at {dpi} dpi are {em} pixels, and the limit is \
             {MAX_PIXELS_PER_EM}. Use a size above 0 and up to {} points",
            MAX_PIXELS_PER_EM * 72.0 / dpi
        )))
    }

    fn advance_in_ems(&self, character: char) -> f32 {
        let advance = self.face.advance(character);
        if advance > 0.0 { advance + self.options.thickening() } else { 0.0 }
    }

    fn find_or_render(&self, state: &mut State, character: char, points: f32, em: f32) -> Result<Arc<Glyph>> {
        if let Some(glyph) = state.store.get(character, points) {
            return Ok(glyph);
        }
        let advance = self.advance_in_ems(character) * em;
        let glyph = raster::render(&self.face, &mut state.scaler, &self.options, character, em);
        let glyph = glyph.context(|| format!("cannot render {character:?} in {}", self.name))?;
        Ok(Arc::new(Glyph { advance, ..glyph }))
    }

    /// Renders and keeps the characters, and returns whether any of them is not in the cache.
    fn render_all(
        &self,
        state: &mut State,
        points: f32,
        characters: impl Iterator<Item = char>,
        bake: bool,
    ) -> Result<bool> {
        let em = self.checked_em(points)?;
        // Reading the entry anew keeps what other processes have baked since.
        let cached = self.load(state, points);
        let mut has_news = false;
        for character in characters {
            let glyph = self.find_or_render(state, character, points, em)?;
            if !state.store.keep(character, points, glyph, bake) {
                return Err(Error::invalid_input(format!(
                    "the glyphs of {} would take more than the limit of 256 MiB. Render fewer characters \
                     or sizes ahead",
                    self.name
                )));
            }
            has_news |= !cached.contains(&character);
        }
        Ok(has_news)
    }

    /// Brings a size's baked glyphs into memory, and returns their characters.
    fn load(&self, state: &mut State, points: f32) -> HashSet<char> {
        let mut characters = HashSet::new();
        for (character, glyph) in self.baked.iter().flat_map(|baked| baked.load(points)) {
            state.store.keep(character, points, Arc::new(glyph), true);
            characters.insert(character);
        }
        characters
    }

    fn save(&self, state: &State, points: f32) -> Result<()> {
        self.baked.as_ref().map_or(Ok(()), |baked| baked.store(points, state.store.baked(points)))
    }
}

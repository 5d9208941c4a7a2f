//! How a font is to be rendered.

use std::ops::RangeInclusive;

use mote_plugin_api::{Error, Result};

/// Whether edges are antialiased, and whether shapes are fitted to the rows of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RenderMode {
    /// Antialiased, and true to the design.
    Smooth,
    /// Aliased: each pixel is full or empty.
    Raster,
    /// Antialiased and fitted, which is the sharpest for small text.
    #[default]
    HintedSmooth,
    /// Fitted, and each pixel is full or empty.
    HintedRaster,
}

impl RenderMode {
    pub(super) fn is_hinted(self) -> bool {
        matches!(self, Self::HintedSmooth | Self::HintedRaster)
    }

    pub(super) fn is_smooth(self) -> bool {
        matches!(self, Self::Smooth | Self::HintedSmooth)
    }
}

/// The style of a [`Font`](super::Font), and what to render when it is opened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FontOptions {
    /// Pixels per inch, of 72 points.
    pub dpi: f32,
    /// Thickens strokes, and widens each advance, by 1/24 of the em.
    pub is_bold: bool,
    /// Leans glyphs to the right by 12°.
    pub is_italic: bool,
    /// How shapes become pixels.
    pub mode: RenderMode,
    /// How far an outline reaches beyond the fill, as a share of the em: 0 (none) to 0.5.
    pub outline: f32,
    /// The sizes, in points, to render and bake ahead.
    pub sizes: Vec<f32>,
    /// The characters to render at each of `sizes`. Those that the font lacks are left out.
    pub ranges: Vec<RangeInclusive<char>>,
}

impl Default for FontOptions {
    fn default() -> Self {
        Self {
            dpi: 96.0,
            is_bold: false,
            is_italic: false,
            mode: RenderMode::default(),
            outline: 0.0,
            sizes: Vec::new(),
            ranges: vec![' '..='~'],
        }
    }
}

impl FontOptions {
    pub(super) fn check(&self) -> Result<()> {
        let Self { dpi, outline, .. } = *self;
        let (parameter, message) = if !(dpi.is_finite() && dpi > 0.0) {
            ("dpi", format!("`dpi` is {dpi}, and must be above 0; most monitors have 96"))
        } else if !(0.0..=0.5).contains(&outline) {
            ("outline", format!("`outline` is {outline}, and may be 0 to 0.5; it is a share of the em"))
        } else if let Some(range) = self.ranges.iter().find(|range| range.is_empty()) {
            ("ranges", format!("the range {range:?} is empty; put the lower end first"))
        } else {
            return Ok(());
        };
        Err(Error::invalid_input(message).at_parameter(parameter))
    }

    /// What bold adds to a stroke and to an advance, as a share of the em.
    pub(super) fn thickening(&self) -> f32 {
        if self.is_bold { 1.0 / 24.0 } else { 0.0 }
    }
}

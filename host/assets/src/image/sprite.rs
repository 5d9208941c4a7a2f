//! A sprite image: one or more frames of one size.

use std::sync::Arc;

use glam::{UVec2, Vec2};
use mote_document::material::TextureShape;
use mote_plugin_api::{Error, Result};

use super::source::Area;
use super::{Encoding, Frames, ImageSource, Lettering, MAX_SIDE, spatial};

/// The heights at which a scalable image is rasterised are the powers of two between these.
const HEIGHTS: [u32; 2] = [16, 2048];
/// The most texels in all frames of a scalable image, which is rasterised smaller to fit.
const MAX_SCALED_TEXELS: f32 = (1 << 24) as f32;

/// Which parts of an image are the frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cut {
    /// The region's left, top, width and height in the image's pixels; or `None` for the whole image.
    pub region: Option<[u32; 4]>,
    /// The columns and rows that the region is divided into.
    pub grid: UVec2,
    /// How many of the grid's cells are frames, row by row.
    pub count: u32,
}

impl Default for Cut {
    fn default() -> Self {
        Self { region: None, grid: UVec2::ONE, count: 1 }
    }
}

impl Cut {
    fn area(&self, full: Vec2) -> Result<Area> {
        let Some([left, top, width, height]) = self.region else {
            return Ok(Area { corner: Vec2::ZERO, size: full });
        };
        let (corner, size) = (UVec2::new(left, top).as_vec2(), UVec2::new(width, height).as_vec2());
        if (corner + size).cmpgt(full.ceil()).any() {
            return Err(Error::invalid_input(format!(
                "the region of {width}×{height} pixels at {left}, {top} reaches past this image of {}×{}; it counts from the top left",
                full.x, full.y
            )));
        }
        Ok(Area { corner, size })
    }
}

/// A description of one or more frames. Equal descriptions give equal texels.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum SpriteImage {
    /// Cells of an image.
    Cells(ImageSource, Encoding, Cut),
    /// Glyphs or lines of text.
    Letters(Arc<Lettering>),
    /// The six faces of a cube.
    Cube(ImageSource, Encoding),
    /// The slices of a volume.
    Volume(ImageSource, Encoding),
}

impl SpriteImage {
    /// A whole image as one frame.
    pub fn whole(source: ImageSource, encoding: Encoding) -> Self {
        Self::Cells(source, encoding, Cut::default())
    }

    /// A whole image as a flat texture, a cube or a volume.
    pub fn shaped(source: ImageSource, encoding: Encoding, shape: TextureShape) -> Self {
        match shape {
            TextureShape::Flat => Self::whole(source, encoding),
            TextureShape::Cube => Self::Cube(source, encoding),
            TextureShape::Volume => Self::Volume(source, encoding),
        }
    }

    /// The kind of texture that the frames make up.
    pub fn shape(&self) -> TextureShape {
        match self {
            Self::Cells(..) | Self::Letters(_) => TextureShape::Flat,
            Self::Cube(..) => TextureShape::Cube,
            Self::Volume(..) => TextureShape::Volume,
        }
    }

    /// Whether the frames can be rasterised at any size.
    pub fn is_scalable(&self) -> bool {
        match self {
            Self::Cells(source, ..) => source.is_scalable(),
            Self::Letters(lettering) => lettering.is_scalable(),
            Self::Cube(..) | Self::Volume(..) => false,
        }
    }

    /// The width and height of a frame at a scale of one, in pixels.
    pub fn size(&self) -> Result<Vec2> {
        let (source, cut) = match self {
            Self::Cells(source, _, cut) => (source, cut),
            Self::Letters(lettering) => return Ok(lettering.size()),
            Self::Cube(source, _) | Self::Volume(source, _) => {
                return Ok(Vec2::splat(source.size()?.min_element()));
            }
        };
        let whole = cut.area(source.size()?)?.size;
        let cell = whole / cut.grid.as_vec2();
        if source.is_scalable() {
            Ok(cell)
        } else if cell.min_element() < 1.0 {
            let message = format!(
                "{}×{} pixels cannot hold {} columns and {} rows; lower those",
                whole.x, whole.y, cut.grid.x, cut.grid.y
            );
            Err(Error::invalid_input(message))
        } else {
            Ok(cell.floor())
        }
    }

    /// The width of what a particle shows, divided by its height.
    pub fn aspect(&self) -> Result<f32> {
        let span = if let Self::Letters(lettering) = self { lettering.span() } else { 1.0 };
        self.size().map(|size| span * size.x / size.y)
    }

    /// The height at which to rasterise a scalable image that is drawn so many pixels high. Near sizes share one.
    pub fn height_for(pixels: f32) -> u32 {
        (pixels.ceil() as u32).clamp(HEIGHTS[0], HEIGHTS[1]).next_power_of_two()
    }

    /// Decodes the image, to see that it can be.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Cells(source, ..) if !source.is_scalable() => self.size().and_then(|_| source.check()),
            _ => self.frames(Some(HEIGHTS[0])).map(drop),
        }
    }

    /// Decodes the frames. A scalable image is rasterised `height` texels high within the limits, or else at a scale of one.
    pub fn frames(&self, height: Option<u32>) -> Result<Frames> {
        let own = self.size()?;
        let scale_for = |count: u32| {
            let most = (MAX_SIDE as f32 / own.max_element())
                .min((MAX_SCALED_TEXELS / (own.x * own.y * count as f32)).sqrt());
            if self.is_scalable() {
                height.map_or(1.0, |height| height as f32 / own.y).min(most)
            } else {
                1.0
            }
        };
        let plain = |frames| Frames { frames, digits: None };
        let (source, encoding, cut) = match self {
            Self::Cells(source, encoding, cut) => (source, *encoding, cut),
            Self::Letters(lettering) => return lettering.frames(scale_for(lettering.count())),
            Self::Cube(source, encoding) => return spatial::cube_faces(source, *encoding).map(plain),
            Self::Volume(source, encoding) => return spatial::volume_slices(source, *encoding).map(plain),
        };
        let (whole, grid) = (cut.area(source.size()?)?, cut.grid);
        let cell = |index: u32| Area {
            corner: whole.corner
                + UVec2::new(index % grid.x, index / grid.x).as_vec2() * whole.size / grid.as_vec2(),
            size: own,
        };
        let cells: Vec<_> = (0..cut.count).map(cell).collect();
        let size = (own * scale_for(cut.count)).round().as_uvec2().clamp(UVec2::ONE, UVec2::splat(MAX_SIDE));
        source.load(&cells, size, encoding).map(plain)
    }
}

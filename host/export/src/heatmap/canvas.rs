//! An opaque image, and the few shapes that the map is made of.

use glam::{IVec2, UVec2, Vec2};
use tiny_skia::{FillRule, LineCap, Paint, Path, PathBuilder, PixmapMut, Stroke, Transform};

use super::Image;

/// Red, green and blue, in sRGB.
pub(super) type Colour = [u8; 3];

/// The colour of the background.
pub(super) const WHITE: Colour = [255, 255, 255];
/// The colour of text and rings.
pub(super) const DARK: Colour = [24, 27, 34];
/// The colour of axes and notes.
pub(super) const MUTED: Colour = [108, 113, 123];

/// Pixels to draw on. Whatever falls outside is clipped.
pub(super) struct Canvas {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Canvas {
    /// A white canvas.
    pub fn new(size: UVec2) -> Self {
        let [red, green, blue] = WHITE;
        Self { size, pixels: vec![[red, green, blue, u8::MAX]; size.element_product() as usize] }
    }

    pub fn into_image(self) -> Image {
        Image { size: self.size.to_array(), pixels: self.pixels.into_flattened() }
    }

    /// Copies in another canvas, which must fit.
    pub fn paste(&mut self, other: &Self, corner: UVec2) {
        for (y, row) in (corner.y..).zip(other.pixels.chunks_exact(other.size.x as usize)) {
            let start = (y * self.size.x + corner.x) as usize;
            self.pixels[start..start + row.len()].copy_from_slice(row);
        }
    }

    /// Lays a colour over one pixel, with an opacity from 0 to 1.
    pub fn blend(&mut self, at: IVec2, colour: Colour, opacity: f32) {
        if at.min_element() >= 0 && at.as_uvec2().cmplt(self.size).all() {
            let pixel = &mut self.pixels[at.y as usize * self.size.x as usize + at.x as usize];
            for (old, new) in pixel.iter_mut().zip(colour) {
                *old = (f32::from(*old) * (1.0 - opacity) + f32::from(new) * opacity).round() as u8;
            }
        }
    }

    /// Fills a rectangle, snapped to whole pixels so that it is crisp.
    pub fn rectangle(&mut self, corner: Vec2, size: Vec2, colour: Colour) {
        let (min, max) = (corner.round().as_ivec2(), (corner + size).round().as_ivec2());
        for y in min.y..max.y {
            for x in min.x..max.x {
                self.blend(IVec2::new(x, y), colour, 1.0);
            }
        }
    }

    pub fn disc(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        self.fill(PathBuilder::from_circle(centre.x, centre.y, radius), colour);
    }

    pub fn circle(&mut self, centre: Vec2, radius: f32, width: f32, colour: Colour) {
        self.stroke(PathBuilder::from_circle(centre.x, centre.y, radius), width, colour);
    }

    pub fn polygon(&mut self, corners: &[Vec2], colour: Colour) {
        self.fill(path_through(corners), colour);
    }

    pub fn line(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        self.stroke(path_through(&[from, to]), width, colour);
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour) {
        if let (Some(path), Some(mut pixmap)) = (path, self.pixmap()) {
            pixmap.fill_path(&path, &solid(colour), FillRule::Winding, Transform::identity(), None);
        }
    }

    fn stroke(&mut self, path: Option<Path>, width: f32, colour: Colour) {
        if let (Some(path), Some(mut pixmap)) = (path, self.pixmap()) {
            let stroke = Stroke { width, line_cap: LineCap::Round, ..Stroke::default() };
            pixmap.stroke_path(&path, &solid(colour), &stroke, Transform::identity(), None);
        }
    }

    fn pixmap(&mut self) -> Option<PixmapMut<'_>> {
        PixmapMut::from_bytes(self.pixels.as_flattened_mut(), self.size.x, self.size.y)
    }
}

fn path_through(points: &[Vec2]) -> Option<Path> {
    let (first, rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(first.x, first.y);
    for point in rest {
        path.line_to(point.x, point.y);
    }
    path.finish()
}

fn solid([red, green, blue]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

//! Turns one character into pixels.

use mote_plugin_api::{Error, Result};
use swash::scale::ScaleContext;
use swash::zeno::{Bounds, Command, Mask, PathData, Point, Style, Transform};

use super::face::{Face, MISSING_ADVANCE, Shape, damaged, guarded};
use super::outline::grow;
use super::{Bitmap, FontOptions, Glyph};

/// The tangent of 12°.
const SLANT: f32 = 0.212_556_56;
/// The limit of a glyph's reach from its origin, in pixels, which no sound glyph comes near.
pub(super) const MAX_REACH: f32 = 8192.0;

/// Rasterises a glyph, and leaves its advance at 0.
pub(super) fn render(
    face: &Face,
    context: &mut ScaleContext,
    options: &FontOptions,
    character: char,
    em: f32,
) -> Result<Glyph> {
    let thickening = options.thickening() * em;
    let path = match face.shape(character) {
        Shape::Blank => Vec::new(),
        Shape::Missing => hollow_box(em, thickening),
        Shape::Outline(id) => guarded(|| {
            let mut scale = |hint| context.builder(face.font()).size(em).hint(hint).build().scale_outline(id);
            let is_hinted = options.mode.is_hinted();
            // Faulty hints need not cost the glyph.
            let mut outline = scale(is_hinted).or_else(|| scale(false)).ok_or_else(damaged)?;
            if options.is_bold {
                // Growing by part of a pixel would undo the hinting.
                let upward = if is_hinted { thickening.round() } else { thickening };
                outline.embolden(thickening / 2.0, upward / 2.0);
            }
            Ok(outline.path().commands().collect())
        })?,
    };
    let slant = if options.is_italic { SLANT } else { 0.0 };
    // From here on, y runs down.
    let lean = Transform::new(1.0, 0.0, slant, -1.0, 0.0, 0.0);
    let path: Vec<_> = path.iter().map(|command| command.transform(&lean)).collect();
    if path.is_empty() {
        return Ok(Glyph::default());
    }
    guarded(|| cover(&path, options.outline * em, options.mode.is_smooth()))
}

/// The hollow box of a missing character, in whole pixels so that it has walls and a hole at any size.
fn hollow_box(em: f32, thickening: f32) -> Vec<Command> {
    let wall = (em / 16.0 + thickening).round().max(1.0);
    let left = (0.08 * em).round();
    let [width, height] = [MISSING_ADVANCE * em + thickening - 2.0 * left, 0.7 * em]
        .map(|side| side.round().max(2.0 * wall + 1.0));
    let ring = |left: f32, right: f32, bottom: f32, top: f32| {
        [
            Command::MoveTo(Point::new(left, bottom)),
            Command::LineTo(Point::new(left, top)),
            Command::LineTo(Point::new(right, top)),
            Command::LineTo(Point::new(right, bottom)),
            Command::Close,
        ]
    };
    // The inner ring winds the other way.
    [ring(left, left + width, 0.0, height), ring(left + width - wall, left + wall, wall, height - wall)]
        .concat()
}

fn cover(path: &[Command], outline: f32, is_smooth: bool) -> Result<Glyph> {
    let Bounds { min, max } = swash::zeno::bounds(path, Style::default(), None);
    let margin = Point::new(outline, outline);
    let (min, max) = ((min - margin).floor(), (max + margin).ceil());
    if ![min.x, min.y, max.x, max.y].iter().all(|edge| edge.abs() <= MAX_REACH) {
        let message = format!("it reaches over {MAX_REACH} pixels from its origin. Use a smaller size");
        return Err(Error::invalid_input(message));
    }
    let (width, height) = ((max.x - min.x) as u32, (max.y - min.y) as u32);
    if width == 0 || height == 0 {
        return Ok(Glyph::default());
    }
    let shift = Transform::translation(-min.x, -min.y);
    let path: Vec<_> = path.iter().map(|command| command.transform(&shift)).collect();
    let mut fill = Mask::new(&path).size(width, height).render().0;
    let mut whole = if outline > 0.0 { grow(&path, &fill, width as usize, outline)? } else { fill.clone() };
    if !is_smooth {
        [fill, whole] = [fill, whole].map(|coverage| harden(&coverage, width as usize));
    }
    let texels = fill.into_iter().zip(whole).map(|(fill, whole)| [fill, whole.max(fill)]).collect();
    let bitmap = Bitmap { width, height, texels };
    Ok(Glyph { advance: 0.0, left: min.x as i32, top: -min.y as i32, bitmap })
}

/// Fills the pixels that are half covered. A stroke that is too thin for that keeps its strongest pixels.
fn harden(coverage: &[u8], width: usize) -> Vec<u8> {
    let at =
        |index: Option<usize>| index.and_then(|index| coverage.get(index)).map_or(0, |&own| u32::from(own));
    let pixel = |index: usize| {
        let (own, column) = (at(Some(index)), index % width);
        let is_ridge = |before: u32, after: u32| {
            // Along a faint edge both neighbours are nearly as strong, and a pixel there would be a spur.
            own > before && own >= after && 2 * before.min(after) < own && own + before.max(after) >= 96
        };
        let is_set = own >= 128
            || is_ridge(at((column > 0).then(|| index - 1)), at((column + 1 < width).then_some(index + 1)))
            || is_ridge(at(index.checked_sub(width)), at(Some(index + width)));
        if is_set { u8::MAX } else { 0 }
    };
    (0..coverage.len()).map(pixel).collect()
}

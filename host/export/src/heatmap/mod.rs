//! Draws a level from above, with the items of a query coloured by score.

mod answer;
mod axes;
mod canvas;
mod height_field;
mod labels;
mod legend;
mod markers;
mod shading;
mod summary;
mod symbols;
#[cfg(test)]
mod tests;
mod text;
mod transform;

use std::path::{Path, PathBuf};

use glam::{UVec2, Vec3};
use mote_document::overwrite;

pub use self::answer::{items, landmarks};
use self::canvas::Canvas;
use self::height_field::HeightField;
use self::markers::Markers;
use self::shading::ShadedLevel;
use self::summary::Summary;
use self::transform::PlotTransform;
use crate::encoders::write_png;
use crate::error::Result;

/// The size of the whole picture, in pixels.
const PICTURE_SIZE: UVec2 = UVec2::new(1200, 900);
/// The top left corner of the plot: the square that shows the level.
const PLOT_CORNER: UVec2 = UVec2::new(76, 28);
/// The side of the plot, in pixels.
const PLOT_SIDE: u32 = 828;
/// How far above the highest item the level is cut away, in metres, so that roofs do not hide rooms.
const HEADROOM: f32 = 2.5;

/// What to draw. Space is Z-up and in metres; in the picture, +X is right and +Y is up.
///
/// Anything with a position that is not finite is left out.
pub struct Map<'a> {
    /// The heading of the legend.
    pub title: &'a str,
    /// The level, which may be empty.
    pub triangles: &'a [[Vec3; 3]],
    /// Everything that the query considered.
    pub items: &'a [Item],
    /// Named points, such as "enemy".
    pub landmarks: &'a [(String, Vec3)],
}

/// A place that a query considered.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// The item's position.
    pub position: Vec3,
    /// What the query made of the item.
    pub outcome: Outcome,
}

/// What a query made of an item.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// A test removed the item.
    Dropped,
    /// The item has this score, but is not among the results.
    Scored(f32),
    /// The item is among the results.
    Winner {
        /// The item's place among the results, from 1.
        rank: usize,
        /// The item's score.
        score: f32,
    },
}

impl Outcome {
    fn score(self) -> Option<f32> {
        match self {
            Self::Dropped => None,
            Self::Scored(score) | Self::Winner { score, .. } => Some(score),
        }
    }
}

/// A finished heat map.
struct Image {
    /// The width and the height.
    size: [u32; 2],
    /// Opaque RGBA8, row by row from the top.
    pixels: Vec<u8>,
}

impl Map<'_> {
    fn finite_items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.position.is_finite())
    }

    fn finite_landmarks(&self) -> impl Iterator<Item = &(String, Vec3)> {
        self.landmarks.iter().filter(|(_, position)| position.is_finite())
    }

    fn finite_triangles(&self) -> impl Iterator<Item = &[Vec3; 3]> {
        self.triangles.iter().filter(|corners| corners.iter().all(|corner| corner.is_finite()))
    }

    /// The height above which the level is not drawn.
    fn ceiling(&self) -> f32 {
        let highest = self.finite_items().map(|item| item.position.z).reduce(f32::max);
        highest.map_or(f32::INFINITY, |height| height + HEADROOM)
    }
}

/// Draws the map into a PNG file, unless that would replace a file that `inputs` lists.
pub fn write(map: &Map<'_>, path: &Path, inputs: impl FnOnce() -> Vec<PathBuf>) -> Result<()> {
    overwrite::check("query", [path], inputs)?;
    let image = draw(map);
    Ok(write_png(path, image.size, image.pixels)?)
}

/// Draws the map with its axes and legend, in time that is linear in the items and triangles.
fn draw(map: &Map<'_>) -> Image {
    let transform = PlotTransform::framing(map);
    let level = ShadedLevel::of(&HeightField::of(map, &transform));
    let markers = Markers::gather(map, &transform);
    let summary = Summary::of(map, markers.are_dense());

    let mut plot = Canvas::new(UVec2::splat(PLOT_SIDE));
    level.paint_surfaces(&mut plot);
    markers.paint(&mut plot, &summary);
    // The edges go on top, since a row of items would hide a wall that runs along it.
    level.paint_edges(&mut plot);
    labels::paint(&mut plot, map, &transform, &summary, markers.radius());

    let mut page = Canvas::new(PICTURE_SIZE);
    page.paste(&plot, PLOT_CORNER);
    axes::paint(&mut page, &transform);
    legend::paint(&mut page, map, &transform, &summary, &markers, &level);
    page.into_image()
}

//! Draws a level from above, with the items of a query coloured by score.

mod axes;
mod canvas;
mod labels;
mod legend;
mod plan;
mod relief;
mod spots;
mod symbols;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod view;

use glam::{UVec2, Vec3};

use self::canvas::Canvas;
use self::plan::Plan;
use self::relief::Relief;
use self::spots::Spots;
use self::tally::Tally;
use self::view::View;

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
    /// Where it is.
    pub position: Vec3,
    /// What the query made of it.
    pub fate: Fate,
}

/// What a query made of an item.
#[derive(Clone, Copy, Debug)]
pub enum Fate {
    /// A filter removed it.
    Dropped,
    /// It has this score, but is not among the results.
    Scored(f32),
    /// It is among the results.
    Winner {
        /// Its place, from 1.
        rank: usize,
        /// Its score.
        score: f32,
    },
}

impl Fate {
    fn score(self) -> Option<f32> {
        match self {
            Self::Dropped => None,
            Self::Scored(score) | Self::Winner { score, .. } => Some(score),
        }
    }
}

/// A finished heat map.
pub struct Picture {
    /// The width and the height.
    pub size: [u32; 2],
    /// Opaque RGBA8, row by row from the top.
    pub pixels: Vec<u8>,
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

/// Draws the map with its axes and legend, in time that is linear in the items and triangles.
pub fn draw(map: &Map<'_>) -> Picture {
    let view = View::framing(map);
    let plan = Plan::of(&Relief::of(map, &view));
    let spots = Spots::gather(map, &view);
    let tally = Tally::of(map, spots.are_dense());

    let mut plot = Canvas::new(UVec2::splat(PLOT_SIDE));
    plan.paint_surfaces(&mut plot);
    spots.paint(&mut plot, &tally);
    // The edges go on top, since a row of items would hide a wall that runs along it.
    plan.paint_edges(&mut plot);
    labels::paint(&mut plot, map, &view, &tally, spots.radius());

    let mut page = Canvas::new(PICTURE_SIZE);
    page.paste(&plot, PLOT_CORNER);
    axes::paint(&mut page, &view);
    legend::paint(&mut page, map, &view, &tally, &spots, &plan);
    page.into_picture()
}

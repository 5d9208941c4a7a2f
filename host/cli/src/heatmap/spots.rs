//! Reduces any number of items to the spots that the plot has room for, and paints them.

use std::collections::BTreeMap;

use glam::{IVec2, Vec2};

use super::canvas::Canvas;
use super::tally::Tally;
use super::view::View;
use super::{Item, Map, PLOT_SIDE, symbols};

const SIDE: i32 = PLOT_SIDE as i32;
/// The least difference in height between two floors, in metres.
const FLOOR_GAP: f32 = 1.0;
/// The steepest rise over run at which neighbouring items are still on one floor.
const STEEPEST_FLOOR: f32 = 2.0;
/// The spacing in pixels below which dots merge into a field of colour.
const DENSE_SPACING: f32 = 5.0;
/// The spacing in pixels below which crosses and diamonds are too small to make out.
const ROOMY_SPACING: f32 = 8.0;
/// The spacing in pixels beyond which dots grow no larger.
const WIDEST_SPACING: i32 = 24;
/// About how many spots are asked for their nearest neighbour to estimate the spacing.
const SPACING_PROBES: usize = 500;

/// An item as it appears in the plot.
#[derive(Clone, Copy)]
struct Spot {
    at: Vec2,
    height: f32,
    /// None if it was dropped, which orders below every score.
    score: Option<f32>,
}

impl Spot {
    fn of(item: &Item, view: &View) -> Self {
        Self { at: view.project(item.position).as_vec2(), height: item.position.z, score: item.fate.score() }
    }

    /// Takes the place unless a better spot has it, so that a peak never vanishes in a crowd.
    fn compete_for(self, place: &mut Option<Self>) {
        if place.is_none_or(|holder| self.score > holder.score || holder.score.is_some_and(f32::is_nan)) {
            *place = Some(self);
        }
    }
}

/// The items to paint, on two layers.
pub(super) struct Spots {
    lower: Vec<Spot>,
    /// Those that would hide a spot on a floor beneath.
    upper: Vec<Spot>,
    /// The usual distance between neighbours, in pixels.
    spacing: f32,
}

impl Spots {
    pub fn gather(map: &Map<'_>, view: &View) -> Self {
        let rise_per_pixel = STEEPEST_FLOOR / view.pixels_per_metre as f32;
        let [ground, above] = best_by_pixel(map, view, FLOOR_GAP.max(rise_per_pixel));
        let upper = above.into_iter().flatten().collect();
        let mut spots = Self { lower: Vec::new(), upper, spacing: median_spacing(&ground) };

        // Items on different floors may overlap without sharing a pixel.
        let reach = if spots.are_dense() { 0.0 } else { spots.radius() };
        let gap = FLOOR_GAP.max(rise_per_pixel * reach);
        for spot in ground.iter().flatten() {
            let covers =
                |other: &Spot| spot.height - other.height > gap && spot.at.distance(other.at) < reach;
            let is_upper = around(&ground, spot.at, reach.ceil() as i32).any(covers);
            if is_upper { &mut spots.upper } else { &mut spots.lower }.push(*spot);
        }
        // Where dots overlap, the better one shows.
        let merit = |spot: &Spot| spot.score.unwrap_or(f32::NEG_INFINITY);
        spots.lower.sort_by(|a, b| merit(a).total_cmp(&merit(b)));
        spots
    }

    /// Whether the items form a field of colour, with no gaps between them.
    pub fn are_dense(&self) -> bool {
        self.spacing < DENSE_SPACING
    }

    /// Whether dropped items are crosses rather than specks.
    pub fn have_crosses(&self) -> bool {
        self.spacing >= ROOMY_SPACING
    }

    pub fn have_floors(&self) -> bool {
        !self.upper.is_empty()
    }

    /// The radius of a dot, in pixels.
    pub fn radius(&self) -> f32 {
        self.spacing * 0.4
    }

    pub fn paint(&self, plot: &mut Canvas, tally: &Tally) {
        self.paint_dropped(plot);
        self.paint_scored(plot, tally);
        self.paint_upper(plot, tally);
    }

    fn paint_dropped(&self, plot: &mut Canvas) {
        let dropped = self.lower.iter().filter(|spot| spot.score.is_none()).copied();
        if self.have_crosses() {
            dropped.for_each(|spot| symbols::cross(plot, spot.at, (self.radius() * 0.5).min(4.0)));
        } else if self.are_dense() {
            thin(dropped, DENSE_SPACING).for_each(|spot| symbols::speck(plot, spot.at));
        } else {
            dropped.for_each(|spot| symbols::speck(plot, spot.at));
        }
    }

    fn paint_scored(&self, plot: &mut Canvas, tally: &Tally) {
        // Squares that are rounded up tile without gaps, where tiny discs would make a moiré.
        let tile = Vec2::splat(self.spacing.ceil().max(2.0));
        for spot in &self.lower {
            match spot.score.map(|score| tally.colour(score)) {
                Some(colour) if self.are_dense() => plot.rectangle(spot.at - tile / 2.0, tile, colour),
                Some(colour) => symbols::dot(plot, spot.at, self.radius(), colour),
                None => {}
            }
        }
    }

    fn paint_upper(&self, plot: &mut Canvas, tally: &Tally) {
        let radius = (self.radius() * 0.6).max(2.6);
        let paint = |spot: Spot| {
            let colour = spot.score.map_or(symbols::DROPPED, |score| tally.colour(score));
            symbols::diamond(plot, spot.at, radius, colour);
        };
        if self.spacing >= ROOMY_SPACING {
            self.upper.iter().copied().for_each(paint);
        } else {
            // A diamond for every item would bury the floor beneath.
            thin(self.upper.iter().copied(), 1.5 * ROOMY_SPACING).for_each(paint);
        }
    }
}

/// The best item of each pixel on its lowest floor, and the best one more than `gap` above that.
fn best_by_pixel(map: &Map<'_>, view: &View, gap: f32) -> [Vec<Option<Spot>>; 2] {
    let spots = || {
        let spots = map.finite_items().map(|item| Spot::of(item, view));
        spots.filter_map(|spot| Some((index_of(spot.at.as_ivec2())?, spot)))
    };
    let mut lowest = vec![f32::INFINITY; PLOT_SIDE.pow(2) as usize];
    for (pixel, spot) in spots() {
        lowest[pixel] = lowest[pixel].min(spot.height);
    }
    let mut layers = [vec![None; lowest.len()], vec![None; lowest.len()]];
    for (pixel, spot) in spots() {
        spot.compete_for(&mut layers[usize::from(spot.height - lowest[pixel] > gap)][pixel]);
    }
    layers
}

/// The median distance in pixels from a spot to the nearest other.
fn median_spacing(grid: &[Option<Spot>]) -> f32 {
    let widest = WIDEST_SPACING as f32;
    let nearest = |spot: &Spot| {
        let distances = around(grid, spot.at, WIDEST_SPACING).map(|other| spot.at.distance(other.at));
        distances.filter(|&distance| distance > 0.0).fold(widest, f32::min)
    };
    let stride = grid.iter().flatten().count() / SPACING_PROBES + 1;
    let mut distances: Vec<f32> = grid.iter().flatten().step_by(stride).map(nearest).collect();
    distances.sort_by(f32::total_cmp);
    distances.get(distances.len() / 2).copied().unwrap_or(widest)
}

/// The spots in the square of pixels that reaches this far from a point.
fn around(grid: &[Option<Spot>], at: Vec2, reach: i32) -> impl Iterator<Item = &Spot> {
    (-reach..=reach)
        .flat_map(move |y| (-reach..=reach).map(move |x| at.as_ivec2() + IVec2::new(x, y)))
        .filter_map(|pixel| grid[index_of(pixel)?].as_ref())
}

/// The best spot in each cell of a lattice, moved to the cell's centre.
fn thin(spots: impl Iterator<Item = Spot>, pitch: f32) -> impl Iterator<Item = Spot> {
    let mut cells = BTreeMap::new();
    for spot in spots {
        let cell = (spot.at / pitch).floor();
        let centred = Spot { at: (cell + 0.5) * pitch, ..spot };
        centred.compete_for(cells.entry(cell.as_ivec2().to_array()).or_default());
    }
    cells.into_values().flatten()
}

fn index_of(pixel: IVec2) -> Option<usize> {
    (pixel.min_element() >= 0 && pixel.max_element() < SIDE).then(|| (pixel.y * SIDE + pixel.x) as usize)
}

//! Reduces any number of items to the markers that the plot has room for, and paints them.

use std::collections::BTreeMap;

use glam::{IVec2, Vec2};

use super::canvas::Canvas;
use super::summary::Summary;
use super::transform::PlotTransform;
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
/// About how many markers are asked for their nearest neighbour to estimate the spacing.
const SPACING_PROBES: usize = 500;

/// An item as it appears in the plot.
#[derive(Clone, Copy)]
struct Marker {
    at: Vec2,
    height: f32,
    /// The score, or `None` for a dropped item, which orders below every score.
    score: Option<f32>,
}

impl Marker {
    fn of(item: &Item, transform: &PlotTransform) -> Self {
        Self {
            at: transform.project(item.position).as_vec2(),
            height: item.position.z,
            score: item.outcome.score(),
        }
    }

    /// Stores the marker in `place` unless a better one is there, so that a peak never vanishes in a crowd.
    fn keep_if_better(self, place: &mut Option<Self>) {
        if place.is_none_or(|old| self.score > old.score || old.score.is_some_and(f32::is_nan)) {
            *place = Some(self);
        }
    }
}

/// The items to paint, on two layers.
pub(super) struct Markers {
    lower: Vec<Marker>,
    /// The markers that would hide one on a floor beneath.
    upper: Vec<Marker>,
    /// The usual distance between neighbours, in pixels.
    spacing: f32,
}

impl Markers {
    pub fn gather(map: &Map<'_>, transform: &PlotTransform) -> Self {
        let rise_per_pixel = STEEPEST_FLOOR / transform.pixels_per_metre as f32;
        let [ground, above] = best_by_pixel(map, transform, FLOOR_GAP.max(rise_per_pixel));
        let upper = above.into_iter().flatten().collect();
        let mut markers = Self { lower: Vec::new(), upper, spacing: median_spacing(&ground) };

        // Items on different floors may overlap without sharing a pixel.
        let reach = if markers.are_dense() { 0.0 } else { markers.radius() };
        let gap = FLOOR_GAP.max(rise_per_pixel * reach);
        for marker in ground.iter().flatten() {
            let covers =
                |other: &Marker| marker.height - other.height > gap && marker.at.distance(other.at) < reach;
            let is_upper = around(&ground, marker.at, reach.ceil() as i32).any(covers);
            if is_upper { &mut markers.upper } else { &mut markers.lower }.push(*marker);
        }
        // Where dots overlap, the better one shows.
        let score = |marker: &Marker| marker.score.unwrap_or(f32::NEG_INFINITY);
        markers.lower.sort_by(|a, b| score(a).total_cmp(&score(b)));
        markers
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

    pub fn paint(&self, plot: &mut Canvas, summary: &Summary) {
        self.paint_dropped(plot);
        self.paint_scored(plot, summary);
        self.paint_upper(plot, summary);
    }

    fn paint_dropped(&self, plot: &mut Canvas) {
        let dropped = self.lower.iter().filter(|marker| marker.score.is_none()).copied();
        if self.have_crosses() {
            dropped.for_each(|marker| symbols::cross(plot, marker.at, (self.radius() * 0.5).min(4.0)));
        } else if self.are_dense() {
            thin(dropped, DENSE_SPACING).for_each(|marker| symbols::speck(plot, marker.at));
        } else {
            dropped.for_each(|marker| symbols::speck(plot, marker.at));
        }
    }

    fn paint_scored(&self, plot: &mut Canvas, summary: &Summary) {
        // Squares that are rounded up tile without gaps, where tiny discs would make a moiré.
        let tile = Vec2::splat(self.spacing.ceil().max(2.0));
        for marker in &self.lower {
            match marker.score.map(|score| summary.colour(score)) {
                Some(colour) if self.are_dense() => plot.rectangle(marker.at - tile / 2.0, tile, colour),
                Some(colour) => symbols::dot(plot, marker.at, self.radius(), colour),
                None => {}
            }
        }
    }

    fn paint_upper(&self, plot: &mut Canvas, summary: &Summary) {
        let radius = (self.radius() * 0.6).max(2.6);
        let paint = |marker: Marker| {
            let colour = marker.score.map_or(symbols::DROPPED, |score| summary.colour(score));
            symbols::diamond(plot, marker.at, radius, colour);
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
fn best_by_pixel(map: &Map<'_>, transform: &PlotTransform, gap: f32) -> [Vec<Option<Marker>>; 2] {
    let markers = || {
        let markers = map.finite_items().map(|item| Marker::of(item, transform));
        markers.filter_map(|marker| Some((index_of(marker.at.as_ivec2())?, marker)))
    };
    let mut lowest = vec![f32::INFINITY; PLOT_SIDE.pow(2) as usize];
    for (pixel, marker) in markers() {
        lowest[pixel] = lowest[pixel].min(marker.height);
    }
    let mut layers = [vec![None; lowest.len()], vec![None; lowest.len()]];
    for (pixel, marker) in markers() {
        marker.keep_if_better(&mut layers[usize::from(marker.height - lowest[pixel] > gap)][pixel]);
    }
    layers
}

/// The median distance in pixels from a marker to the nearest other.
fn median_spacing(grid: &[Option<Marker>]) -> f32 {
    let widest = WIDEST_SPACING as f32;
    let nearest = |marker: &Marker| {
        let distances = around(grid, marker.at, WIDEST_SPACING).map(|other| marker.at.distance(other.at));
        distances.filter(|&distance| distance > 0.0).fold(widest, f32::min)
    };
    let stride = grid.iter().flatten().count() / SPACING_PROBES + 1;
    let mut distances: Vec<f32> = grid.iter().flatten().step_by(stride).map(nearest).collect();
    distances.sort_by(f32::total_cmp);
    distances.get(distances.len() / 2).copied().unwrap_or(widest)
}

/// The markers in the square of pixels that reaches this far from a point.
fn around(grid: &[Option<Marker>], at: Vec2, reach: i32) -> impl Iterator<Item = &Marker> {
    (-reach..=reach)
        .flat_map(move |y| (-reach..=reach).map(move |x| at.as_ivec2() + IVec2::new(x, y)))
        .filter_map(|pixel| grid[index_of(pixel)?].as_ref())
}

/// The best marker in each cell of a lattice, moved to the cell's centre.
fn thin(markers: impl Iterator<Item = Marker>, pitch: f32) -> impl Iterator<Item = Marker> {
    let mut cells = BTreeMap::new();
    for marker in markers {
        let cell = (marker.at / pitch).floor();
        let centred = Marker { at: (cell + 0.5) * pitch, ..marker };
        centred.keep_if_better(cells.entry(cell.as_ivec2().to_array()).or_default());
    }
    cells.into_values().flatten()
}

fn index_of(pixel: IVec2) -> Option<usize> {
    (pixel.min_element() >= 0 && pixel.max_element() < SIDE).then(|| (pixel.y * SIDE + pixel.x) as usize)
}

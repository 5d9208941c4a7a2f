//! Shades the height field in grey, and finds the edges where the height jumps.

use glam::{FloatExt, IVec2};

use super::PLOT_SIDE;
use super::canvas::{Canvas, Colour};
use super::height_field::{HeightField, OVERSAMPLING, SIDE, Sample};

const EDGE: Colour = [44, 48, 58];
/// The grey of the lowest and of the highest ground in view.
const GROUND_GREYS: [f32; 2] = [212.0, 240.0];
/// The grey where there is no level.
const VOID_GREY: f32 = 252.0;
/// How much a slope can lighten or darken the ground.
const SHADING: f32 = 55.0;
/// The least range of heights in metres that uses all the greys, so that a flat level stays even.
const LEAST_RANGE: f32 = 3.0;
/// The jumps in metres at which an edge starts to show, and at which it is darkest.
const JUMPS: [f32; 2] = [0.03, 1.5];

/// The level as it is drawn, with the edges apart so that they can go over the items.
pub(super) struct ShadedLevel {
    /// The grey of each of the plot's pixels, row by row.
    greys: Vec<f32>,
    /// The opacity of the edge lines in each pixel.
    edges: Vec<f32>,
    /// Whether any of the level in view was cut away.
    pub is_cut: bool,
}

impl ShadedLevel {
    pub fn of(field: &HeightField) -> Self {
        let samples = &field.samples;
        let heights = samples.iter().map(|sample| sample.height).filter(|height| height.is_finite());
        let (low, high) = heights.fold((f32::MAX, f32::MIN), |(low, high), h| (low.min(h), high.max(h)));
        let (middle, range) = (low.midpoint(high), (high - low).max(LEAST_RANGE));

        let pixels = vec![0.0; PLOT_SIDE.pow(2) as usize];
        let mut level = Self { greys: pixels.clone(), edges: pixels, is_cut: samples.iter().any(|s| s.cut) };
        let weight = 1.0 / OVERSAMPLING.pow(2) as f32;
        for (index, sample) in samples.iter().enumerate() {
            let (x, y) = (index % SIDE, index / SIDE);
            let grey = if sample.height.is_finite() {
                let altitude = 0.5 + (sample.height - middle) / range;
                GROUND_GREYS[0].lerp(GROUND_GREYS[1], altitude) + SHADING * sample.light
            } else if sample.cut && (x + y) % 16 < 3 {
                // Hatching tells a hill that was cut away from a hole.
                GROUND_GREYS[0]
            } else {
                VOID_GREY
            };
            let neighbours = [
                (x.saturating_sub(1), y),
                ((x + 1).min(SIDE - 1), y),
                (x, y.saturating_sub(1)),
                (x, (y + 1).min(SIDE - 1)),
            ];
            let edge = neighbours.map(|(x, y)| edge_between(sample, &samples[y * SIDE + x]));
            let pixel = y / OVERSAMPLING * PLOT_SIDE as usize + x / OVERSAMPLING;
            level.greys[pixel] += weight * grey;
            level.edges[pixel] += weight * edge.into_iter().fold(0.0, f32::max);
        }
        level
    }

    pub fn paint_surfaces(&self, plot: &mut Canvas) {
        for (at, grey) in plot_pixels().zip(&self.greys) {
            plot.blend(at, [grey - 2.0, *grey, grey + 3.0].map(|channel| channel as u8), 1.0);
        }
    }

    pub fn paint_edges(&self, plot: &mut Canvas) {
        for (at, &opacity) in plot_pixels().zip(&self.edges).filter(|(_, opacity)| **opacity > 0.0) {
            plot.blend(at, EDGE, opacity);
        }
    }
}

/// The opacity of the line between two neighbouring samples: faint for a step, and full for a wall.
fn edge_between(a: &Sample, b: &Sample) -> f32 {
    if a.height == b.height {
        return 0.0;
    }
    // What the slopes account for is no jump.
    let jump = (a.height - b.height).abs() - a.rise.max(b.rise);
    ((jump - JUMPS[0]) / (JUMPS[1] - JUMPS[0])).clamp(0.0, 1.0).sqrt()
}

fn plot_pixels() -> impl Iterator<Item = IVec2> {
    let side = PLOT_SIDE as i32;
    (0..side).flat_map(move |y| (0..side).map(move |x| IVec2::new(x, y)))
}

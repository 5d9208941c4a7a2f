//! Opaque objects, with their lighting baked in.

use std::f32::consts::TAU;

use super::noise;
use super::shaping::{bell, grey, length, mix, ramp, smoothstep};

/// Height over width of the log's image. Distances on the log are in half-widths of the image.
const LOG_ASPECT: f32 = 5.0;
/// The width of one texel of the log, which is also the height of one.
const LOG_TEXEL: f32 = 2.0 / 64.0;
/// How round the cut end appears: 0 would be edge-on and 1 face-on.
const CUT_FORESHORTENING: f32 = 0.62;

/// A piece of firewood along y: furrowed bark, a pale cut end at -y and charcoal toward +y.
pub(super) fn log(x: f32, y: f32) -> [f32; 4] {
    const CUT_CENTRE: f32 = -4.3;

    let along = y * LOG_ASPECT;
    let axis = 0.05 * noise::smooth(0.35 * along, 0.5, 60);
    let unevenness = 0.05 * noise::fractal(1.3 * along, 2.0 * x, 3, 61);
    let half_width = 0.84 + unevenness - 0.16 * ramp(2.0, LOG_ASPECT, along).powi(2);
    let across = (x - axis) / half_width;

    let from_cut_centre = (along - CUT_CENTRE) / (CUT_FORESHORTENING * half_width);
    let cut_radius = length(across, from_cut_centre);
    let burnt_end = 4.82 + 0.12 * noise::fractal(3.5 * x, 0.5, 2, 62);
    let into_burnt_end = ramp(4.2, burnt_end, along);
    // Between the ends this is just the distance from the axis; each end adds to it to round itself off.
    let outline = length(across, from_cut_centre.min(0.0) + into_burnt_end.powi(2));
    let alpha = smoothstep(1.0, 1.0 - 2.0 * LOG_TEXEL, outline);

    let on_cut = smoothstep(0.92, 0.84, cut_radius);
    grey(mix(log_side(across.clamp(-1.0, 1.0), along), log_cut(across, from_cut_centre), on_cut), alpha)
}

/// The brightness of the round side, where `across` runs from -1 to 1 between its edges.
fn log_side(across: f32, along: f32) -> f32 {
    // Laying the pattern out by angle crowds it toward the edges, as on a real cylinder.
    let angle = across.asin();
    let around = angle + 0.09 * noise::fractal(2.0 * angle, 1.5 * along, 3, 63);
    let grain = noise::fractal(9.0 * around, 2.5 * along, 3, 64);

    let (ridge, ridge_tone) = plates(3.4 * around, 0.55 * along, 65);
    let bark = mix(0.07, mix(0.36, 0.6, ridge_tone), smoothstep(0.0, 0.36, ridge));
    let (block, block_tone) = plates(2.4 * around, 1.9 * along, 66);
    let charcoal = mix(0.008, mix(0.04, 0.1, block_tone), smoothstep(0.0, 0.22, block));
    let charring = smoothstep(-0.6, 3.0, along + 1.2 * noise::fractal(2.5 * around, 0.7 * along, 2, 67));

    // The light is almost frontal, since a log may be drawn at any rotation.
    let lighting = 0.1 + 0.9 * (angle + 0.25).cos().max(0.0).powi(2);
    mix(bark, charcoal, charring) * (1.0 + 0.55 * grain) * lighting
}

/// The brightness of the cut end, taken as the unit disc: growth rings, pith and drying cracks.
fn log_cut(x: f32, y: f32) -> f32 {
    let (x, y) = (x - 0.08, y + 0.05);
    let from_pith = length(x, y).max(1e-3);
    let rings = (TAU * (4.2 * from_pith + 0.25 * noise::smooth(2.0 * x, 2.0 * y, 68))).cos();
    let cracks = bell(from_pith * noise::smooth(0.8 * x / from_pith, 0.8 * y / from_pith, 69), 0.022);
    let saw_marks = noise::smooth(9.0 * x, 5.0 * y, 70);
    (0.68 + 0.14 * rings + 0.07 * saw_marks) * (1.0 - 0.6 * cracks)
}

/// Splits the plane into plates about one unit wide. Returns a measure of the distance to the nearest
/// crack, 0 on the crack itself, and a random value for the plate.
fn plates(x: f32, y: f32, seed: u32) -> (f32, f32) {
    let (mut nearest, mut second_nearest, mut variation) = (f32::MAX, f32::MAX, 0.0);
    for site in noise::sites(x, y, seed) {
        if site.distance < nearest {
            (second_nearest, nearest, variation) = (nearest, site.distance, site.variation);
        } else {
            second_nearest = second_nearest.min(site.distance);
        }
    }
    (second_nearest - nearest, variation)
}

/// The straight sides of the rock's outline, as `(outward normal, distance from the middle)`.
const ROCK_SIDES: [([f32; 2], f32); 9] = [
    ([0.99, 0.16], 0.84),
    ([0.71, 0.70], 0.86),
    ([-0.1, 0.99], 0.72),
    ([-0.62, 0.78], 0.82),
    ([-0.97, 0.24], 0.83),
    ([-0.85, -0.53], 0.92),
    ([-0.24, -0.97], 0.72),
    ([0.41, -0.91], 0.82),
    ([0.87, -0.5], 0.86),
];

/// The planes that the rock's visible side is cut from, as `(downhill slope, height over the middle)`.
const ROCK_FACETS: [([f32; 2], f32); 11] = [
    ([-0.25, -0.2], 0.56),
    ([-0.1, 1.1], 0.78),
    ([-0.55, 0.3], 0.62),
    ([1.0, 0.15], 0.86),
    ([0.6, -0.6], 0.7),
    ([-0.2, -1.7], 1.25),
    ([-1.7, 1.5], 1.72),
    ([1.0, 1.5], 1.3),
    ([2.0, -1.3], 1.85),
    ([-1.7, -0.6], 1.28),
    ([0.15, 0.2], 0.58),
];

/// A chunky, faceted stone, lit from above.
pub(super) fn rock(x: f32, y: f32) -> [f32; 4] {
    const TEXEL: f32 = 2.0 / 128.0;

    // Jittering the plane chips every straight edge.
    let chipped_x = x + 0.028 * noise::fractal(4.0 * x, 4.0 * y, 3, 80);
    let chipped_y = y + 0.028 * noise::fractal(4.0 * x, 4.0 * y, 3, 81);
    let below =
        |([toward_x, toward_y], limit): ([f32; 2], f32)| limit - toward_x * chipped_x - toward_y * chipped_y;
    let inside = ROCK_SIDES.into_iter().map(below).fold(f32::MAX, f32::min);
    let surface = ROCK_FACETS.into_iter().map(below).fold(f32::MAX, f32::min);

    // Blending the planes near the surface bevels the edges, which also anti-aliases them.
    let (mut slope_x, mut slope_y, mut total_weight) = (0.0, 0.0, 0.0);
    for facet @ ([facet_x, facet_y], _) in ROCK_FACETS {
        let weight = smoothstep(0.035, 0.0, below(facet) - surface);
        slope_x += weight * facet_x;
        slope_y += weight * facet_y;
        total_weight += weight;
    }
    let relief = |y: f32| noise::fractal(4.5 * x, 4.5 * y, 4, 82);
    let bumps = 1.1 * (relief(y) - relief(y + TEXEL));
    let lighting = overhead_light(slope_x / total_weight, slope_y / total_weight + bumps);

    let worn_edges = 0.12 * (total_weight - 1.0).min(1.0);
    let stains = 0.2 * noise::fractal(2.5 * x, 2.5 * y, 3, 83) + 0.14 * noise::smooth(34.0 * x, 34.0 * y, 84);
    grey(0.75 * lighting * (1.0 + worn_edges + stains), smoothstep(0.0, 1.8 * TEXEL, inside))
}

/// The light on a surface with this downhill slope, from a sun above and a little to the left, and
/// from the sky, which keeps the facets in shadow distinct.
fn overhead_light(slope_x: f32, slope_y: f32) -> f32 {
    let normal_length = length(length(slope_x, slope_y), 1.0);
    let facing_sun = (-0.3 * slope_x + 0.8 * slope_y + 0.52) / normal_length;
    0.85 * facing_sun.max(0.0).powf(1.5) + 0.1 + 0.07 * facing_sun
}

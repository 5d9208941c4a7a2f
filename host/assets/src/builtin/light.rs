//! Sprites of pure light: white, with their whole shape in alpha.

use std::f32::consts::FRAC_1_SQRT_2;

use super::shaping::{REACH, bell, falloff, length, mix, ramp, smoothstep, white};

/// A soft round dot that fills the quad.
pub(super) fn dot(x: f32, y: f32) -> [f32; 4] {
    white(falloff(length(x, y), REACH))
}

/// A hot core in a long, soft halo.
pub(super) fn glow(x: f32, y: f32) -> [f32; 4] {
    white(halo(length(x, y), 0.17, REACH))
}

/// A thin streak with a hot head toward +y and a tail that narrows as it fades.
pub(super) fn spark(x: f32, y: f32) -> [f32; 4] {
    const HEAD_Y: f32 = 0.62;
    /// Height over width of the image: measuring in widths keeps the head round.
    const ASPECT: f32 = 4.0;

    let heat = ramp(-REACH, HEAD_Y, y);
    let ahead = (y - HEAD_Y).max(0.0) * ASPECT;
    let core = falloff(length(x, 0.45 * ahead), mix(0.11, 0.34, heat));
    let aura = halo(length(x, 0.7 * ahead), 0.35, mix(0.5, REACH, heat));
    let brightness = heat.powi(2) * smoothstep(0.0, 0.5, heat);
    white(screen(core, 0.2 * aura) * brightness * falloff(ahead, (REACH - HEAD_Y) * ASPECT))
}

/// A four-pointed twinkle with fainter diagonal rays and a small glow.
pub(super) fn star(x: f32, y: f32) -> [f32; 4] {
    let upright = screen(ray(x, y, REACH), ray(y, x, REACH));
    let (rising, falling) = ((x + y) * FRAC_1_SQRT_2, (x - y) * FRAC_1_SQRT_2);
    let diagonal = screen(ray(rising, falling, 0.58), ray(falling, rising, 0.58));
    white(screen(screen(upright, 0.45 * diagonal), halo(length(x, y), 0.12, 0.7)))
}

/// A shock wave: a crisp front, and a wake that fades toward the middle.
pub(super) fn ring(x: f32, y: f32) -> [f32; 4] {
    const FRONT_RADIUS: f32 = 0.93;

    let radius = length(x, y);
    let front = bell((FRONT_RADIUS - radius).max(0.0), 0.035);
    let wake = ramp(0.4, FRONT_RADIUS, radius).powi(5);
    let outer_edge = falloff((radius - FRONT_RADIUS).max(0.0), 0.028);
    white(screen(front, 0.6 * wake) * outer_edge)
}

/// Glare around a point: 1 at the middle, thinning out beyond `core_radius` and gone at `extent`.
fn halo(radius: f32, core_radius: f32, extent: f32) -> f32 {
    falloff(radius, extent) / (1.0 + (radius / core_radius).powf(2.4))
}

/// A pair of opposite spikes that flare at the middle and taper to points at `extent`.
fn ray(along: f32, across: f32, extent: f32) -> f32 {
    let remaining = ramp(extent, 0.0, along.abs());
    let width = extent * (0.008 + 0.02 * remaining + 0.06 * remaining.powi(5));
    bell(across, width) * smoothstep(0.0, 1.0, remaining) * remaining.sqrt()
}

/// Adds two lights so that the result approaches 1 without clipping.
fn screen(first: f32, second: f32) -> f32 {
    first + second - first * second
}

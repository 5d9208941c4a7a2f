//! The smoke puff: a heap of round lobes, shaded as a relief.

use super::noise;
use super::shaping::{REACH, grey, length, mix, smoothstep};

/// The size and relative height of each generation of lobes, as `(lobes per unit, height)`.
const GENERATIONS: [(f32, f32); 3] = [(1.8, 0.66), (4.1, 0.25), (9.0, 0.09)];

/// The brightness of smoke that is too thin to shade itself.
const THIN_BRIGHTNESS: f32 = 0.6;

/// A billowing puff with shaded folds and soft, ragged edges.
///
/// Most of the shading is darkness in the creases rather than light from one side, so that copies
/// at different rotations do not contradict each other.
pub(super) fn smoke(x: f32, y: f32) -> [f32; 4] {
    let radius = length(x, y);
    if radius >= REACH {
        return grey(THIN_BRIGHTNESS, 0.0);
    }
    // Stirring the plane keeps the lobes from looking like bubbles.
    let stirred_x = x + 0.03 * noise::fractal(4.0 * x, 4.0 * y, 2, 1);
    let stirred_y = y + 0.03 * noise::fractal(4.0 * x, 4.0 * y, 2, 2);

    let (mut height, mut lighting) = (0.0, 0.0);
    for (seed, (frequency, weight)) in (3..).zip(GENERATIONS) {
        let lobes = lobes(stirred_x * frequency, stirred_y * frequency, seed);
        height += weight * lobes.height;
        lighting += weight * lobes.facing_up;
    }

    let wisps = noise::fractal(7.0 * x, 7.0 * y, 3, 9);
    let thickness = 0.44 + 0.58 * height + 0.06 * wisps - radius;
    let density = smoothstep(-0.12, 0.5, thickness).powf(1.6);
    let alpha = 0.92 * density * smoothstep(REACH, 0.8, radius);

    let exposed = smoothstep(0.15, 1.05, height + 0.75 * lighting + 0.04 * wisps + 0.08 * y);
    // Light passes through thin smoke, so the shadows fade toward the edge.
    grey(mix(THIN_BRIGHTNESS, mix(0.22, 1.0, exposed), density.sqrt()), alpha)
}

/// The surface of one generation of lobes at a point.
struct Relief {
    /// Near 1 on the top of a lobe and near 0 in the deepest creases.
    height: f32,
    /// Positive on the side of a lobe toward +y, negative on the other.
    facing_up: f32,
}

/// Domes about one unit wide, merged with a soft maximum that rounds the creases between them.
fn lobes(x: f32, y: f32, seed: u32) -> Relief {
    let (mut height, mut facing_up, mut total_weight) = (0.0, 0.0, 1e-9);
    for site in noise::sites(x, y, seed) {
        let dome = (1.0 - site.distance.powi(2)).max(0.0) * mix(0.8, 1.0, site.variation);
        let weight = dome.powi(6);
        height += weight * dome * dome;
        facing_up += weight * site.offset[1];
        total_weight += weight;
    }
    Relief { height: height / total_weight, facing_up: facing_up / total_weight }
}

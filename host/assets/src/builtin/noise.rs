//! Deterministic two-dimensional noise. Each `seed` selects an unrelated pattern.

use super::shaping::{length, mix};

/// Smooth gradient noise with features about one unit wide, within about `-1..=1`.
pub(super) fn smooth(x: f32, y: f32, seed: u32) -> f32 {
    let (column, row) = (cell_of(x), cell_of(y));
    let (inside_x, inside_y) = (x - column as f32, y - row as f32);
    let corner = |right: i32, up: i32| {
        let [slope_x, slope_y, _] = random(column + right, row + up, seed);
        (slope_x - 0.5) * (inside_x - right as f32) + (slope_y - 0.5) * (inside_y - up as f32)
    };
    let ease = |t: f32| t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let below = mix(corner(0, 0), corner(1, 0), ease(inside_x));
    let above = mix(corner(0, 1), corner(1, 1), ease(inside_x));
    3.0 * mix(below, above, ease(inside_y))
}

/// The sum of `octaves` layers of [`smooth`] noise, each twice as fine and about half as strong as
/// the one before. It mostly stays within `-1..=1`.
pub(super) fn fractal(mut x: f32, mut y: f32, octaves: u32, seed: u32) -> f32 {
    let mut sum = 0.0;
    let mut strength = 0.8;
    for _ in 0..octaves {
        sum += strength * smooth(x, y, seed);
        // Turning and shifting each layer keeps their lattices from lining up.
        (x, y) = (1.6 * x - 1.2 * y + 5.3, 1.2 * x + 1.6 * y + 1.7);
        strength *= 0.55;
    }
    sum
}

/// One of a set of points scattered one to a unit square, as seen from a sample position.
pub(super) struct Site {
    /// The vector from the site to the sample position.
    pub(super) offset: [f32; 2],
    /// The length of `offset`.
    pub(super) distance: f32,
    /// A random value in `0..1` that belongs to the site.
    pub(super) variation: f32,
}

/// The sites in the nine squares around a point, which include all within one unit of it.
pub(super) fn sites(x: f32, y: f32, seed: u32) -> impl Iterator<Item = Site> {
    let (left, bottom) = (cell_of(x) - 1, cell_of(y) - 1);
    (0..9).map(move |index| {
        let (column, row) = (left + index % 3, bottom + index / 3);
        let [inside_x, inside_y, variation] = random(column, row, seed);
        let offset = [x - column as f32 - inside_x, y - row as f32 - inside_y];
        Site { offset, distance: length(offset[0], offset[1]), variation }
    })
}

/// Three independent values in `0..1` for a lattice point.
pub(super) fn random(column: i32, row: i32, seed: u32) -> [f32; 3] {
    let mut bits = column.cast_unsigned().wrapping_mul(0x9e37_79b1)
        ^ row.cast_unsigned().wrapping_mul(0x85eb_ca77)
        ^ seed.wrapping_mul(0xc2b2_ae3d);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x2c1b_3c6d);
    bits = (bits ^ (bits >> 13)).wrapping_mul(0x297a_2d39);
    bits ^= bits >> 16;
    [0, 10, 20].map(|shift| ((bits >> shift) & 1023) as f32 / 1024.0)
}

/// Rounds down without `f32::floor`, which is a library call on baseline x86-64.
fn cell_of(coordinate: f32) -> i32 {
    let truncated = coordinate as i32;
    truncated - i32::from(coordinate < truncated as f32)
}

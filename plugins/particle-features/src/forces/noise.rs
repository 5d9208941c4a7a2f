//! Curl noise: a smooth, random flow that neither gathers nor spreads.
//!
//! The flow is the curl of a potential that sums a bump w(r) · (g · r) · h for each corner of a simplex grid,
//! where r is the vector from the corner, w = (½ − r²)⁴, and g and h are random vectors.

use mote_plugin_api::prelude::*;

/// The factor that gives the noise a root mean square length of one.
const GAIN: f32 = 43.9;
/// An upper bound on the length of the noise.
pub const MAX_LENGTH: f32 = 10.0;

/// The flow at a point. Its whirls are about one unit wide.
#[inline(always)]
pub fn curl(point: Vec3, seed: u32) -> Vec3 {
    let skewed = point + point.element_sum() * (1.0 / 3.0);
    let ((x, i), (y, j), (z, k)) = (math::floor(skewed.x), math::floor(skewed.y), math::floor(skewed.z));
    let within = skewed - Vec3::new(x, y, z);
    let cell = [i, j, k].map(i32::cast_unsigned);

    // The simplex's corners step along the axes in the order of the point's coordinates.
    let (xy, yz, zx) = (within.x >= within.y, within.y >= within.z, within.z > within.x);
    bump(within, cell, [false; 3], seed)
        + bump(within, cell, [xy & !zx, yz & !xy, zx & !yz], seed)
        + bump(within, cell, [xy | !zx, yz | !xy, zx | !yz], seed)
        + bump(within, cell, [true; 3], seed)
}

/// The curl of one corner's bump.
#[inline(always)]
fn bump(within: Vec3, [i, j, k]: [u32; 3], [x, y, z]: [bool; 3], seed: u32) -> Vec3 {
    let skewed = within - Vec3::new(f32::from(x), f32::from(y), f32::from(z));
    let way = skewed - skewed.element_sum() * (1.0 / 6.0);
    let corner = i.wrapping_add(x.into()).wrapping_mul(0x8da6_b343)
        ^ j.wrapping_add(y.into()).wrapping_mul(0xd816_3841)
        ^ k.wrapping_add(z.into()).wrapping_mul(0xcb1a_b31f);
    let word = math::hash(corner.wrapping_add(seed));
    let (slope, axis) = (random_vector(word), random_vector(math::hash(word)));
    let room = math::max(0.5 - way.length_squared(), 0.0);
    let gradient = (slope * room - way * (8.0 * slope.dot(way))) * (room * room * room);
    gradient.cross(axis) * GAIN
}

/// A uniform vector in the cube from −1 to 1, from ten bits for each axis.
#[inline(always)]
fn random_vector(word: u32) -> Vec3 {
    let [x, y, z] = [word & 1023, word >> 10 & 1023, word >> 20 & 1023];
    Vec3::new(x.cast_signed() as f32, y.cast_signed() as f32, z.cast_signed() as f32) * (2.0 / 1023.0) - 1.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points() -> impl Iterator<Item = Vec3> {
        let number = |index: u32| math::unit_float(math::hash(index)) * 40.0 - 20.0;
        (0..200_000).map(move |index| Vec3::from([0, 1, 2].map(|axis| number(3 * index + axis))))
    }

    #[test]
    fn it_has_no_mean_and_a_mean_square_of_one() {
        let count = points().count() as f32;
        let values = || points().map(|point| curl(point, 7));
        assert!(values().sum::<Vec3>().length() / count < 0.02);
        let mean_square = values().map(Vec3::length_squared).sum::<f32>() / count;
        assert!((mean_square - 1.0).abs() < 0.03, "{mean_square}");
    }

    #[test]
    fn it_is_smooth_and_has_no_divergence() {
        const STEP: f32 = 1.0 / 256.0;
        for point in points().take(20_000) {
            let slopes = Vec3::AXES
                .map(|axis| (curl(point + axis * STEP, 7) - curl(point - axis * STEP, 7)) / (2.0 * STEP));
            assert!(slopes.iter().all(|slope| slope.length() < 40.0), "it jumps at {point}");
            assert!((slopes[0].x + slopes[1].y + slopes[2].z).abs() < 0.03, "it diverges at {point}");
        }
    }

    /// A bump's gradient is g times a matrix whose eigenvalues are w and w − 8r²(½ − r²)³, and |g||h| ≤ 3.
    #[test]
    fn no_choice_of_random_vectors_passes_the_bound() {
        let norm = |square: f32| {
            let room = (0.5 - square).max(0.0);
            room.powi(3) * room.max((room - 8.0 * square).abs())
        };
        let corners = (0..8).map(|bits| Vec3::from([1, 2, 4].map(|bit| f32::from(bits & bit != 0))));
        for within in points().map(|point| point / 40.0 + 0.5) {
            let ways = corners.clone().map(|corner| within - corner).map(|way| way - way.element_sum() / 6.0);
            assert!(3.0 * GAIN * ways.map(|way| norm(way.length_squared())).sum::<f32>() < MAX_LENGTH);
        }
    }
}

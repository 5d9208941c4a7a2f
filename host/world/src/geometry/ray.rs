//! One ray against one box or triangle. The tests have no branches, so that loops over rays vectorize.

use glam::{DVec3, Vec3};

use super::TriangleHit;
use super::tree::{Bounds, ROUND_UP};

/// A ray, prepared for tests against boxes.
pub(super) struct SlabRay {
    pub start: Vec3,
    /// The reciprocal of the way along each axis.
    pub inverse_way: Vec3,
}

impl SlabRay {
    /// The ray between two points.
    #[inline(always)]
    pub fn new(from: Vec3, to: Vec3) -> Self {
        // An infinity would give NaN for a ray that runs along the side of a box.
        const LIMIT: Vec3 = Vec3::splat(1e30);
        Self { start: from, inverse_way: (to - from).recip().min(LIMIT).max(-LIMIT) }
    }

    /// Whether the ray may come within `radius` of the box in the first share `reach` of its way.
    #[inline(always)]
    pub fn meets(&self, bounds: &Bounds, radius: f32, reach: f32) -> bool {
        let low = (bounds.min - self.start - radius * ROUND_UP) * self.inverse_way;
        let high = (bounds.max - self.start + radius * ROUND_UP) * self.inverse_way;
        let (near, far) = (low.min(high), low.max(high));
        let enters = larger(larger(near.x, near.y), larger(near.z, 0.0));
        let leaves = smaller(smaller(far.x, far.y), smaller(far.z, reach));
        enters <= leaves * ROUND_UP
    }
}

/// The greater number, in one instruction, unlike `f32::max` with its care for NaN.
#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The lesser number, in one instruction, unlike `f32::min` with its care for NaN.
#[inline(always)]
fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// A triangle, prepared for precise tests.
pub(super) struct Face {
    pub corners: [DVec3; 3],
    /// The normal, whose length is twice the area.
    pub normal: DVec3,
    /// An upper bound on the length of every side.
    size: f64,
}

impl Face {
    /// Widens the corners to `f64`.
    #[inline(always)]
    pub fn new([a, b, c]: [Vec3; 3]) -> Self {
        let [a, b, c] = [a.as_dvec3(), b.as_dvec3(), c.as_dvec3()];
        let size = taxicab_length(b - a) + taxicab_length(c - a);
        Self { corners: [a, b, c], normal: (b - a).cross(c - a), size }
    }

    /// Whether the line from `start` along `way` crosses the triangle, and after what share of the way.
    ///
    /// This is the Möller–Trumbore test with each edge moved out by more than its rounding error, so that
    /// neighbours overlap and leave no crack. A line in the triangle's plane does not cross it.
    #[inline(always)]
    pub fn crossing(&self, start: DVec3, way: DVec3) -> (bool, f64) {
        const ROUNDING: f64 = 1e-14;
        const PARALLEL: f64 = 1e-11;
        let [a, b, c] = self.corners;
        let to_corner = a - start;
        let approach = self.normal.dot(way);
        let moment = to_corner.cross(way);
        let side = 1.0_f64.copysign(approach);
        // Barycentric coordinates, times `total`.
        let (weight_b, weight_c) = (moment.dot(c - a) * side, moment.dot(a - b) * side);
        let total = approach.abs();

        let scale = self.size * taxicab_length(way);
        let slack = ROUNDING * scale * (taxicab_length(to_corner) + self.size);
        let inside = (weight_b >= -slack) & (weight_c >= -slack) & (weight_b + weight_c <= total + slack);
        (inside & (total > PARALLEL * scale * self.size), self.normal.dot(to_corner) / approach)
    }

    /// Where a ray touches the triangle, its two ends included.
    pub fn touch(&self, start: DVec3, way: DVec3) -> Option<TriangleHit> {
        // Keeps a surface from slipping between one ray and the next that starts at its end.
        const OVERLAP: f64 = 1e-12;
        let (crosses, share) = self.crossing(start, way);
        (crosses && (-OVERLAP..=1.0 + OVERLAP).contains(&share)).then(|| TriangleHit {
            share: share.clamp(0.0, 1.0).abs(),
            depth: 0.0,
            normal: self.normal_against(way),
        })
    }

    /// The unit normal of the side that is met along `way`, or up if the triangle has no area.
    pub fn normal_against(&self, way: DVec3) -> DVec3 {
        let normal = self.normal.normalize_or(DVec3::Z);
        if normal.dot(way) > 0.0 { -normal } else { normal }
    }
}

#[inline(always)]
fn taxicab_length(vector: DVec3) -> f64 {
    vector.abs().element_sum()
}

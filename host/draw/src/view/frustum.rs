//! The volume that a camera sees, for culling.

use glam::{DMat4, Vec3, Vec4};

/// How much of the size of its terms a distance may be wrong by.
const ROUNDING: f32 = 4.0 * f32::EPSILON;

/// The planes around what a camera sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frustum {
    planes: [Vec4; 6],
    count: usize,
    /// The x, y, z and w of four planes at a time. The first plane fills the places that are left.
    transposed: [[Vec4; 4]; 2],
}

impl Frustum {
    /// The volume that `to_clip` takes into NDC, in the space that it starts from.
    pub(super) fn new(to_clip: DMat4) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| to_clip.row(row));
        let mut frustum = Self { planes: [Vec4::ZERO; 6], count: 0, transposed: [[Vec4::ZERO; 4]; 2] };
        for plane in [w + x, w - x, w + y, w - y, z, w - z] {
            let plane = (plane / plane.truncate().length()).as_vec4();
            // A plane at infinity has no normal to divide by.
            if plane.is_finite() {
                frustum.planes[frustum.count] = plane;
                frustum.count += 1;
            }
        }
        let plane = |index: usize| frustum.planes[if index < frustum.count { index } else { 0 }];
        frustum.transposed = [0, 4].map(|first| {
            [0, 1, 2, 3].map(|axis| Vec4::from_array([0, 1, 2, 3].map(|index| plane(first + index)[axis])))
        });
        frustum
    }

    /// Each has a unit normal pointing inward, so `plane.dot(point.extend(1.0))` is a distance inside.
    /// An infinite far plane is left out.
    pub fn planes(&self) -> &[Vec4] {
        &self.planes[..self.count]
    }

    /// Whether `point` is seen.
    pub fn contains(&self, point: Vec3) -> bool {
        self.planes().iter().all(|plane| plane.dot(point.extend(1.0)) >= 0.0)
    }

    /// Whether an axis-aligned box may be seen: never false if it is, but sometimes true just off an edge.
    pub fn touches_box(&self, min: Vec3, max: Vec3) -> bool {
        !self.planes().iter().any(|&plane| {
            let innermost_corner = Vec3::select(plane.truncate().cmpge(Vec3::ZERO), max, min);
            is_surely_outside(plane, innermost_corner)
        })
    }

    /// Whether a sphere may be seen: never false if it is, but sometimes true just off an edge.
    #[inline]
    pub fn touches_sphere(&self, center: Vec3, radius: f32) -> bool {
        let [first, second] = self.transposed.map(|[x, y, z, w]| {
            let (x, y, z) = (x * center.x, y * center.y, z * center.z);
            let error = ROUNDING * ((x.abs() + z.abs()) + (y.abs() + w.abs()));
            ((x + z) + (y + w) + error).cmplt(Vec4::splat(-radius))
        });
        !(first | second).any()
    }
}

/// Whether `point` is outside `plane`. Neither rounding nor a NaN may hide anything.
fn is_surely_outside(plane: Vec4, point: Vec3) -> bool {
    let point = point.extend(1.0);
    plane.dot(point) + ROUNDING * plane.abs().dot(point.abs()) < 0.0
}

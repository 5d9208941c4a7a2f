//! Axis-aligned bounding boxes.

use glam::Vec3;
use mote_plugin_api::Quaternion;
use mote_plugin_api::abi::Extent;

/// An axis-aligned bounding box, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(alias = "Aabb")]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    pub(crate) fn around_sphere(center: Vec3, radius: f32) -> Self {
        Self { min: center - radius, max: center + radius }
    }

    /// The smallest box that contains both boxes.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box of all sums of one point from each box.
    pub(crate) fn minkowski_sum(self, other: Self) -> Self {
        Self { min: self.min + other.min, max: self.max + other.max }
    }

    pub(crate) fn expanded(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The eight corners. Bit 0 of a corner's index chooses its x, bit 1 its y and bit 2 its z.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), self.max, self.min)
        })
    }

    pub(crate) fn of(extent: Extent) -> Self {
        let [min, max] = extent.corners();
        Self { min, max }
    }

    pub(crate) fn radius(self) -> f32 {
        Extent::new(self.min, self.max).radius()
    }

    /// The box around every point multiplied by any number from zero to `factor`, which may be infinite.
    pub(crate) fn swept(self, factor: f32) -> Self {
        Self {
            min: self.min.map(|end| mul_or_zero(end.min(0.0), factor)),
            max: self.max.map(|end| mul_or_zero(end.max(0.0), factor)),
        }
    }

    /// The box around this box after scaling and rotation. A `rotation` of `None` stands for any rotation.
    pub(crate) fn transformed(self, rotation: Option<Quaternion>, scale: f32) -> Self {
        let Some(rotation) = rotation else { return Self::around_sphere(Vec3::ZERO, self.radius() * scale) };
        Self::of(Extent::around(self.corners().map(|corner| rotation * corner * scale)))
    }
}

/// A product in which zero times infinity is zero.
pub(crate) fn mul_or_zero(amount: f32, factor: f32) -> f32 {
    if amount == 0.0 { 0.0 } else { amount * factor }
}

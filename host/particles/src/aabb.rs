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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn sweeping_for_ever_stays_finite_where_nothing_moves() {
        let swept =
            Bounds { min: Vec3::new(1.0, -2.0, 0.0), max: Vec3::new(3.0, -1.0, 0.0) }.swept(f32::INFINITY);
        assert_eq!(
            (swept.min, swept.max),
            (Vec3::new(0.0, f32::NEG_INFINITY, 0.0), Vec3::new(f32::INFINITY, 0.0, 0.0))
        );
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_transformed_box_contains_its_transformed_points(
            shares in [0.0..1.0_f32, 0.0..1.0_f32, 0.0..1.0_f32],
            angles in [0.0..360.0_f32, 0.0..360.0_f32, 0.0..360.0_f32],
            scale in 0.1..5.0_f32,
        ) {
            let bounds = Bounds { min: Vec3::new(-1.0, 2.0, -5.0), max: Vec3::new(4.0, 3.0, -2.0) };
            let rotation = Quaternion::from_angles(angles.into());
            let point = rotation * (bounds.min + (bounds.max - bounds.min) * Vec3::from(shares)) * scale;
            for known in [Some(rotation), None] {
                let Bounds { min, max } = bounds.transformed(known, scale).expanded(1e-4);
                prop_assert_eq!(point.clamp(min, max), point);
            }
        }
    }
}

//! Rotations and frames that vectorise. glam's own are vectors already, one to a register.

use std::ops::Mul;

use glam::{Quat, Vec3};

use crate::{Element, math};

/// A rotation, as a quaternion of unit length.
#[derive(Clone, Copy, Debug, PartialEq, Element)]
pub struct Quaternion {
    /// The axis, times the sine of half the angle.
    pub vector: Vec3,
    /// The cosine of half the angle.
    pub scalar: f32,
}

impl Quaternion {
    /// No rotation.
    pub const IDENTITY: Self = Self { vector: Vec3::ZERO, scalar: 1.0 };

    /// A rotation by so many degrees anticlockwise about a unit axis.
    #[inline(always)]
    pub fn about(axis: Vec3, degrees: f32) -> Self {
        let (sin, cos) = math::sin_cos(0.5 * degrees);
        Self { vector: axis * sin, scalar: cos }
    }

    /// A rotation from Euler angles, in degrees about X, then Y, then Z.
    #[inline(always)]
    pub fn from_angles(degrees: Vec3) -> Self {
        Self::about(Vec3::Z, degrees.z) * Self::about(Vec3::Y, degrees.y) * Self::about(Vec3::X, degrees.x)
    }

    /// The shortest rotation that takes +Z to a unit direction. A zero direction gives none.
    #[inline(always)]
    pub fn from_z_to(direction: Vec3) -> Self {
        let axis = Vec3::new(-direction.y, direction.x, 0.0);
        // Near −Z, 1 + z would cancel.
        let scalar =
            if direction.z >= 0.0 { 1.0 + direction.z } else { axis.length_squared() / (1.0 - direction.z) };
        let is_opposite = scalar < 1e-20;
        Self { vector: Vec3::new(if is_opposite { 1.0 } else { axis.x }, axis.y, 0.0), scalar }.normalized()
    }

    /// The inverse rotation.
    #[inline(always)]
    #[must_use]
    pub fn inverse(self) -> Self {
        Self { vector: -self.vector, ..self }
    }

    /// The quaternion scaled to unit length, which undoes the drift of many products.
    #[inline(always)]
    #[must_use]
    pub fn normalized(self) -> Self {
        let length = (self.vector.length_squared() + self.scalar * self.scalar).sqrt();
        Self { vector: self.vector / length, scalar: self.scalar / length }
    }
}

impl Mul for Quaternion {
    type Output = Self;

    /// The rotation by `first`, and then by `self`.
    #[inline(always)]
    fn mul(self, first: Self) -> Self {
        Self {
            vector: first.vector * self.scalar + self.vector * first.scalar + self.vector.cross(first.vector),
            scalar: self.scalar * first.scalar - self.vector.dot(first.vector),
        }
    }
}

impl Mul<Vec3> for Quaternion {
    type Output = Vec3;

    #[inline(always)]
    fn mul(self, vector: Vec3) -> Vec3 {
        let across = self.vector.cross(vector) * 2.0;
        vector + across * self.scalar + self.vector.cross(across)
    }
}

impl From<Quat> for Quaternion {
    fn from(rotation: Quat) -> Self {
        Self { vector: rotation.xyz(), scalar: rotation.w }
    }
}

impl From<Quaternion> for Quat {
    fn from(Quaternion { vector, scalar }: Quaternion) -> Self {
        Self::from_xyzw(vector.x, vector.y, vector.z, scalar)
    }
}

/// A transform that scales uniformly, then rotates, then translates.
#[doc(alias("Transform", "Pose", "Similarity"))]
#[derive(Clone, Copy, Debug, PartialEq, Element)]
pub struct Frame {
    /// The translation.
    pub position: Vec3,
    /// The rotation.
    pub rotation: Quaternion,
    /// The uniform scale, above zero.
    pub scale: f32,
}

impl Frame {
    /// The identity transform.
    pub const IDENTITY: Self = Self::at(Vec3::ZERO);

    /// A pure translation.
    pub const fn at(position: Vec3) -> Self {
        Self { position, rotation: Quaternion::IDENTITY, scale: 1.0 }
    }

    /// Transforms a point from local space to the parent's space.
    #[doc(alias = "transform_point")]
    #[inline(always)]
    pub fn point(self, local: Vec3) -> Vec3 {
        self.position + self.vector(local)
    }

    /// Transforms a vector from local space to the parent's space.
    #[doc(alias = "transform_vector")]
    #[inline(always)]
    pub fn vector(self, local: Vec3) -> Vec3 {
        self.rotation * (local * self.scale)
    }

    /// Transforms a point from the parent's space to local space.
    #[doc(alias = "inverse_transform_point")]
    #[inline(always)]
    pub fn local_point(self, point: Vec3) -> Vec3 {
        self.rotation.inverse() * (point - self.position) / self.scale
    }

    /// How far a point moves with a frame that goes from `before` to this; exactly zero if they are equal.
    #[inline(always)]
    pub fn shift(self, before: Self, point: Vec3) -> Vec3 {
        let local = before.local_point(point);
        (self.position - before.position) + (self.vector(local) - before.vector(local))
    }

    /// The frame that is `share` of the way to `other`. It turns evenly only over small angles.
    #[must_use]
    pub fn lerp(self, other: Self, share: f32) -> Self {
        let (from, to) = (self.rotation, other.rotation);
        let sign = (from.vector.dot(to.vector) + from.scalar * to.scalar).signum();
        let between = Quaternion {
            vector: from.vector + (to.vector * sign - from.vector) * share,
            scalar: from.scalar + (to.scalar * sign - from.scalar) * share,
        };
        Self {
            position: self.position + (other.position - self.position) * share,
            rotation: if from == to { from } else { between.normalized() },
            scale: self.scale + (other.scale - self.scale) * share,
        }
    }
}

impl From<Vec3> for Frame {
    fn from(position: Vec3) -> Self {
        Self::at(position)
    }
}

impl Mul for Frame {
    type Output = Self;

    /// The transform that applies `inner`, and then `self`.
    #[inline(always)]
    fn mul(self, inner: Self) -> Self {
        Self {
            position: self.point(inner.position),
            rotation: self.rotation * inner.rotation,
            scale: self.scale * inner.scale,
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{Affine3A, EulerRot};

    use super::*;

    fn vectors(seed: u32) -> impl Iterator<Item = Vec3> {
        let number = move |index: u32| math::unit_float(math::hash(seed * 1000 + index)) * 2.0 - 1.0;
        (0..300).map(move |index| Vec3::from([0, 1, 2].map(|axis| number(3 * index + axis))))
    }

    #[test]
    fn frames_agree_with_matrices() {
        for ((angles, position), point) in vectors(1).zip(vectors(2)).zip(vectors(3)) {
            let radians = (angles * 400.0).map(f32::to_radians);
            let rotation = Quat::from_euler(EulerRot::ZYX, radians.z, radians.y, radians.x);
            let matrix = Affine3A::from_scale_rotation_translation(Vec3::splat(2.0), rotation, position);
            let frame = Frame { position, rotation: Quaternion::from_angles(angles * 400.0), scale: 2.0 };
            assert!(frame.point(point).abs_diff_eq(matrix.transform_point3(point), 1e-5));
            assert!(frame.local_point(point).abs_diff_eq(matrix.inverse().transform_point3(point), 1e-5));
            assert!(
                (frame * frame).point(point).abs_diff_eq((matrix * matrix).transform_point3(point), 1e-4)
            );
            assert_eq!((frame.shift(frame, point), frame.lerp(frame, 0.3)), (Vec3::ZERO, frame));
        }
    }

    #[test]
    fn z_turns_to_any_direction() {
        let nearly_down = vectors(4).map(|vector| vector * 1e-4 - Vec3::Z);
        for direction in vectors(5).chain(nearly_down).chain([Vec3::Z, -Vec3::Z]).map(Vec3::normalize) {
            assert!((Quaternion::from_z_to(direction) * Vec3::Z).abs_diff_eq(direction, 1e-6), "{direction}");
        }
        assert_eq!(Quaternion::from_z_to(Vec3::ZERO), Quaternion::IDENTITY);
    }
}

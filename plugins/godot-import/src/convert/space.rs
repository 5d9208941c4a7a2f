//! From Godot's axes to mote's.

use mote_plugin_api::glam::{Affine3A, EulerRot, Mat3, Quat, Vec3};

use super::properties::{self, MAX_NUMBER};
use crate::read::{Object, Scene};

/// The starts of the names of the properties that place a node.
pub const PLACING: &[&str] = &["transform", "position", "rotation", "quaternion", "top_level"];

/// The kind of world that a node is in.
#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    /// 3D space, where Y is up.
    ThreeD,
    /// 2D space, in pixels, where Y is down. It becomes the x–z plane.
    TwoD,
}

impl Space {
    pub fn of(object: &Object) -> Self {
        if object.class.ends_with("2D") { Self::TwoD } else { Self::ThreeD }
    }

    /// The space's unit of length, in metres.
    pub fn metres(self) -> f32 {
        if self == Self::TwoD { 0.01 } else { 1.0 }
    }

    pub fn direction(self, Vec3 { x, y, z }: Vec3) -> Vec3 {
        if self == Self::TwoD { Vec3::new(x, 0.0, -y) } else { Vec3::new(x, -z, y) }
    }

    pub fn point(self, point: Vec3) -> Vec3 {
        self.direction(point) * self.metres()
    }

    /// The lengths of a box's edges.
    pub fn size(self, size: Vec3) -> Vec3 {
        self.point(size).abs()
    }
}

/// Where a node stands in the scene, in mote's axes.
#[derive(Clone, Copy)]
pub struct Placement {
    pub position: Vec3,
    pub rotation: Quat,
    /// The scale along the node's own axes. A mirror makes X negative.
    pub stretch: Vec3,
}

impl Placement {
    pub fn of(scene: &Scene, node: usize) -> Self {
        let mut whole = Affine3A::IDENTITY;
        for object in scene.ancestors(node).map(|node| &scene.nodes[node].object) {
            // A node that is not in space passes no transform on.
            if object.class == "Node" {
                break;
            }
            whole = local(object) * whole;
            if matches!(object.get("top_level"), crate::read::Variant::Bool(true)) {
                break;
            }
        }
        let limited = |vector: Vec3| {
            vector.map(|part| if part.is_nan() { 0.0 } else { part.clamp(-MAX_NUMBER, MAX_NUMBER) })
        };
        let position = limited(whole.translation.into());
        // An animation often grows a node from a scale of zero.
        if !whole.matrix3.determinant().is_normal() {
            return Self { position, rotation: Quat::IDENTITY, stretch: Vec3::ONE };
        }
        let (stretch, rotation, _) = whole.to_scale_rotation_translation();
        let stretch = limited(stretch)
            .map(|factor| if (factor.abs() - 1.0).abs() < 1e-4 { factor.signum() } else { factor });
        Self {
            position,
            rotation: if rotation.is_finite() { rotation.normalize() } else { Quat::IDENTITY },
            stretch,
        }
    }

    /// The mean scale, as one factor for all axes.
    pub fn scale(&self, space: Space) -> f32 {
        let Vec3 { x, y, z } = self.stretch.abs();
        if space == Space::TwoD { x.midpoint(z) } else { (x + y + z) / 3.0 }
    }

    pub fn point(&self, local: Vec3) -> Vec3 {
        self.position + self.rotation * (local * self.stretch)
    }

    /// The least and the greatest corner of the world-space bounds of a box in the node's space.
    pub fn bounds(&self, center: Vec3, size: Vec3) -> [Vec3; 2] {
        let half = Mat3::from_quat(self.rotation).abs() * (size * self.stretch).abs() * 0.5;
        [self.point(center) - half, self.point(center) + half]
    }
}

/// A node's transform to its parent. An instance has no class here, so the values tell whether it is 2D.
fn local(node: &Object) -> Affine3A {
    let (vector, number) = (|key| properties::vector(node.get(key)), |key| node.get(key).number());
    let has_two = |key| node.get(key).numbers().is_some_and(|numbers| numbers.len() == 2);
    let corner = [number("offset_left"), number("offset_top")];
    if has_two("position") || has_two("scale") || number("rotation").is_some() || corner != [None; 2] {
        let position =
            vector("position").unwrap_or(Vec3::new(corner[0].unwrap_or(0.0), corner[1].unwrap_or(0.0), 0.0));
        let Vec3 { x, y, .. } = vector("scale").unwrap_or(Vec3::ONE);
        let rotation = Quat::from_rotation_y(number("rotation").unwrap_or(0.0));
        return Affine3A::from_scale_rotation_translation(
            Vec3::new(x, 1.0, y),
            rotation,
            Space::TwoD.point(position),
        );
    }
    let own = match node.get("transform").numbers().and_then(|numbers| numbers.split_first_chunk()) {
        Some((rows, &[x, y, z])) => {
            Affine3A::from_mat3_translation(Mat3::from_cols_array(rows).transpose(), Vec3::new(x, y, z))
        }
        _ => {
            let angles = vector("rotation")
                .or(vector("rotation_degrees").map(|degrees| degrees.map(f32::to_radians)))
                .unwrap_or_default();
            let rotation = match node.get("quaternion").numbers() {
                Some(&[x, y, z, w]) => Quat::from_xyzw(x, y, z, w),
                _ => Quat::from_euler(EulerRot::YXZ, angles.y, angles.x, angles.z),
            };
            Affine3A::from_scale_rotation_translation(
                vector("scale").unwrap_or(Vec3::ONE),
                rotation,
                vector("position").unwrap_or_default(),
            )
        }
    };
    let turn = Affine3A::from_mat3(Mat3::from_cols(Vec3::X, Vec3::Z, Vec3::NEG_Y));
    turn * own * turn.inverse()
}

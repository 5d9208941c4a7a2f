//! A position, rotation and scale, as files write them.

use mote_plugin_api::{Frame, Quaternion, Vec3};

use crate::keys::pose::{POSITION, ROTATION, SCALE};
use crate::node::Node;
use crate::reader::Reader;

/// A transform with Euler angles, as files write it.
#[doc(alias = "Transform")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The translation, in metres.
    pub position: Vec3,
    /// The rotation, in degrees about X, then Y, then Z.
    pub rotation: Vec3,
    /// The factor of all lengths.
    pub scale: f32,
}

impl Default for Pose {
    fn default() -> Self {
        Self { position: POSITION.default, rotation: ROTATION.default, scale: SCALE.default }
    }
}

impl From<Pose> for Frame {
    fn from(Pose { position, rotation, scale }: Pose) -> Self {
        Self { position, rotation: Quaternion::from_angles(rotation), scale }
    }
}

impl Reader<'_> {
    /// The pose in `table`, which takes what it leaves out from `base`.
    pub(crate) fn pose(&mut self, table: &Node, base: Pose) -> Pose {
        Pose {
            position: self.given(table, POSITION).unwrap_or(base.position),
            rotation: self.given(table, ROTATION).unwrap_or(base.rotation),
            scale: self.given(table, SCALE).unwrap_or(base.scale),
        }
    }
}

//! Where a camera stands and which way it faces.

use glam::camera::rh::view::look_to_mat4;
use glam::{Mat3, Mat4, Vec3, Vec4};
use mote_plugin_api::{Error, Result};

/// How far a game's view matrix may have drifted from a rigid one through rounding.
const DRIFT: f32 = 1e-3;

/// A view matrix, with the points it stands for so that they read back exactly as given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pose {
    pub(super) position: Vec3,
    pub(super) target: Vec3,
    pub(super) view: Mat4,
}

impl Pose {
    /// Upright at `position`, facing `target`.
    pub(super) fn looking(position: Vec3, target: Vec3) -> Result<Self> {
        let Some(forward) = (target - position).try_normalize() else {
            return Err(Error::invalid_input("a camera cannot look at the point where it is"));
        };
        let (_, up) = screen_axes(forward);
        Ok(Self { position, target, view: look_to_mat4(position, forward, up) })
    }

    /// A matrix names no target, so one is put `distance` ahead.
    pub(super) fn from_view(view: Mat4, distance: f32) -> Result<Self> {
        if !keeps_lengths(view) {
            return Err(Error::invalid_input("a view matrix can only turn, mirror and move the world"));
        }
        let position = view.as_dmat4().inverse().w_axis.truncate().as_vec3();
        let forward = -view.row(2).truncate();
        Ok(Self { position, target: position + forward * distance, view })
    }

    /// How far away the target is, which hints at the size of the scene.
    pub(super) fn distance(&self) -> f32 {
        self.position.distance(self.target)
    }
}

/// Sizes and depths in view space are only metres if this holds.
fn keeps_lengths(view: Mat4) -> bool {
    let turn = Mat3::from_mat4(view);
    view.is_finite()
        && view.row(3).abs_diff_eq(Vec4::W, DRIFT)
        && (turn * turn.transpose()).abs_diff_eq(Mat3::IDENTITY, DRIFT)
}

/// The screen's right and up for a unit `forward`. Seen from straight above or below, +X is to the right.
pub fn screen_axes(forward: Vec3) -> (Vec3, Vec3) {
    let right = forward.cross(Vec3::Z).normalize_or(Vec3::X);
    (right, right.cross(forward))
}

//! A perspective camera.

use bytemuck::{Pod, Zeroable};
use glam::camera::rh::{proj::directx, view};
use glam::{Vec3, Vec4};
use mote_plugin_api::abi::View;
use mote_plugin_api::{Error, Result};

/// A perspective view, with +Z up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    position: Vec3,
    target: Vec3,
    fov: f32,
}

/// `Camera` in `shaders/host.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct CameraUniform {
    clip_from_world: [[f32; 4]; 4],
    position_right_up_forward: [[f32; 4]; 4],
}

impl Camera {
    /// A camera at `position` that looks at `target`, with a horizontal field of view of `fov` degrees.
    pub fn new(position: Vec3, target: Vec3, fov: f32) -> Result<Self> {
        if (target - position).try_normalize().is_none() {
            return Err(Error::invalid_input("a camera cannot look at the point where it is"));
        }
        if !(fov > 0.0 && fov < 180.0) {
            return Err(Error::invalid_input("a field of view is between 0 and 180 degrees"));
        }
        Ok(Self { position, target, fov })
    }

    /// Where it is.
    pub fn position(&self) -> Vec3 {
        self.position
    }

    /// What it looks at.
    pub fn target(&self) -> Vec3 {
        self.target
    }

    fn forward(&self) -> Vec3 {
        (self.target - self.position).normalize()
    }

    pub(crate) fn view(&self) -> View {
        View { position: self.position.into(), forward: self.forward().into() }
    }

    /// `aspect` is the picture's width divided by its height.
    pub(crate) fn uniform(&self, aspect: f32) -> CameraUniform {
        let forward = self.forward();
        let (right, up) = screen_axes(forward);
        let vertical_fov = 2.0 * (half_extent(self.fov) / aspect).atan();
        let near = self.position.distance(self.target).min(100.0) * 1e-3;
        // Reversed depth keeps its precision all the way to infinity.
        let projection = directx::perspective_infinite_reverse(vertical_fov, aspect, near);
        CameraUniform {
            clip_from_world: (projection * view::look_to_mat4(self.position, forward, up)).to_cols_array_2d(),
            position_right_up_forward: [self.position, right, up, forward]
                .map(|axis| Vec4::from((axis, 0.0)).into()),
        }
    }
}

/// The screen's right and up. Seen from straight above or below, +X is to the right.
pub(crate) fn screen_axes(forward: Vec3) -> (Vec3, Vec3) {
    let right = forward.cross(Vec3::Z).normalize_or(Vec3::X);
    (right, right.cross(forward))
}

/// How far a field of view reaches to each side, at a distance of one.
pub(crate) fn half_extent(fov: f32) -> f32 {
    (0.5 * fov).to_radians().tan()
}

//! The quad of a sprite, as `shaders/sprites.wgsl` makes it.

use mote_plugin_api::abi::Tessellation;
use mote_plugin_api::glam::{Mat2, Mat3, Vec2, Vec4};
use mote_plugin_api::kinds::{Instance, Triangles, Vertex};
use mote_plugin_api::prelude::*;

use super::{Facing, Sprites};
use crate::view::{direction_or, toward_eye};

impl Sprites {
    pub(super) fn tessellate(
        &self,
        camera: &Tessellation<'_>,
        sprite: Instance<'_, 4>,
        triangles: &mut Triangles<'_>,
    ) {
        let [place, color, heading, flips] = sprite.vectors.map(Vec4::from);
        let (center, angle, heading) = (place.truncate(), heading.w, heading.truncate());
        let (is_free, eye) = (self.facing == Facing::Free, toward_eye(&camera.view, center));
        let (spherical, flattening) = (sprite.value(self.spherical), sprite.value(self.flattening));

        let mut size = place.w;
        if !is_free && spherical > 0.0 && !camera.view.is_orthographic {
            // The cone from the eye that touches the ball is this much wider than the ball, at its centre.
            let sine = (0.5 * size / center.distance(camera.view.position.into())).min(0.999);
            size *= 1.0 + spherical * ((1.0 - sine * sine).sqrt().recip() - 1.0);
        }

        let toward_camera = if self.facing == Facing::Screen { spherical } else { 1.0 };
        let upright = (-Vec3::from(camera.view.forward)).lerp(eye, toward_camera);
        let front = direction_or(upright.lerp(Vec3::Z, flattening), upright);
        // A particle at rest, or heading straight for the camera, has no direction to show.
        let shows_heading = self.facing == Facing::Velocity && heading.cross(front).length_squared() > 1e-20;
        let axes = if is_free {
            free_axes(heading)
        } else if shows_heading {
            axes_along(heading, front, flattening)
        } else {
            self.billboard_axes(front, camera.right.into())
        };

        let speed = if shows_heading { heading.length() } else { 0.0 };
        let extent = Vec2::new(
            size * sprite.value(self.aspect) * camera.image_aspect,
            size + speed * (sprite.value(self.axis_scale) + sprite.value(self.stretch) * size),
        );
        let (sin, cos) = math::sin_cos(angle);
        let (turn, pivot) = (Mat2::from_cols_array(&[cos, sin, -sin, cos]), sprite.value(self.pivot));
        let origin = center - eye * sprite.value(self.camera_offset);
        // A free sprite is lit as the flat thing that it is, and any other as a bulge.
        let bulge = if is_free { 0.0 } else { 2.0 };
        let side = if axes.z_axis.dot(eye) < 0.0 { -1.0 } else { 1.0 };

        triangles.strip([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| {
            let outward = Vec2::new(corner.x - 0.5, 0.5 - corner.y);
            let offset = (turn * ((outward - pivot.truncate()) * extent)).extend(-pivot.z * size);
            let normal = axes * (turn * outward * bulge).extend(side);
            let uv = Vec2::select(Vec2::new(flips.x, flips.y).cmpne(Vec2::ZERO), 1.0 - corner, corner);
            Vertex::new(origin + axes * offset, direction_or(normal, eye), uv, color.into()).frame(flips.z)
        }));
    }

    /// The image's right, top and front. A sprite that faces the camera keeps the world's up, so that it does not
    /// turn when the camera does.
    fn billboard_axes(&self, front: Vec3, screen_right: Vec3) -> Mat3 {
        let level = direction_or(Vec3::Z.cross(front), screen_right);
        let right = match self.facing {
            Facing::Screen => direction_or(screen_right - front * screen_right.dot(front), level),
            _ => level,
        };
        Mat3::from_cols(right, front.cross(right), front)
    }
}

/// The axes of the quaternion with this vector part and a scalar that is not negative.
fn free_axes(vector: Vec3) -> Mat3 {
    let rotation = Quaternion { vector, scalar: (1.0 - vector.length_squared()).max(0.0).sqrt() };
    Mat3::from_cols(rotation * Vec3::X, rotation * Vec3::Y, rotation * Vec3::Z)
}

/// The axes of an image whose top follows `velocity`.
fn axes_along(velocity: Vec3, front: Vec3, flattening: f32) -> Mat3 {
    let right = velocity.cross(front).normalize();
    let top = velocity.normalize().lerp(front.cross(right), flattening).normalize_or_zero();
    Mat3::from_cols(right, top, right.cross(top))
}

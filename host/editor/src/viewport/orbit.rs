//! A camera that circles a point.

use glam::{Vec2, Vec3};
use mote_plugin_api::Result;
use mote_runtime::{Camera, Lens};

/// The field of view across the shorter side, in degrees.
const FOV: f32 = 40.0;
const MAX_PITCH: f32 = 1.56;

#[derive(Clone, Copy, PartialEq)]
pub struct Orbit {
    target: Vec3,
    pub distance: f32,
    /// The angle about Z from the front, which is −Y, in radians.
    yaw: f32,
    /// The elevation above the horizon, in radians.
    pitch: f32,
}

impl Default for Orbit {
    fn default() -> Self {
        Self { target: Vec3::Z, distance: 8.0, yaw: 0.35, pitch: 0.3 }
    }
}

impl Orbit {
    pub fn camera(&self, size: Vec2) -> Result<Camera> {
        let across = 2.0 * ((0.5 * FOV).to_radians().tan() * size.x / size.min_element()).atan();
        Camera::new(self.target + self.back() * self.distance, self.target, across.to_degrees().min(170.0))
    }

    pub fn target(&self) -> Vec3 {
        self.target
    }

    fn back(&self) -> Vec3 {
        Vec3::new(self.yaw.sin() * self.pitch.cos(), -self.yaw.cos() * self.pitch.cos(), self.pitch.sin())
    }

    /// Tilts the camera down, so that a floor reads like a map.
    pub fn look_down(&mut self) {
        self.pitch = 0.95;
    }

    /// Orbits by a movement of the pointer, in points.
    pub fn turn(&mut self, by: Vec2) {
        self.yaw -= 0.008 * by.x;
        self.pitch = (self.pitch + 0.008 * by.y).clamp(-MAX_PITCH, MAX_PITCH);
    }

    /// Moves the target so that it follows the pointer.
    pub fn pan(&mut self, by: Vec2, lens: &Lens) {
        let [right, up, _] = lens.axes();
        self.target += (up * by.y - right * by.x) * self.distance / lens.pixels_per_metre();
    }

    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(0.01, 1e5);
    }

    /// Fits the spheres into the view, and keeps the camera's direction.
    pub fn frame(&mut self, spheres: &[(Vec3, f32)]) {
        let spheres = || {
            spheres.iter().filter(|(center, radius)| {
                center.extend(*radius).abs().max_element() < 1e6 && center.is_finite()
            })
        };
        let Some((low, high)) = spheres()
            .map(|&(center, radius)| (center - radius, center + radius))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        else {
            return;
        };
        self.target = low.midpoint(high);
        let radius =
            spheres().map(|(center, radius)| center.distance(self.target) + radius).fold(0.05, f32::max);
        self.distance = radius / (0.5 * FOV).to_radians().tan();
    }

    /// Takes over a camera's position and target.
    pub fn adopt(&mut self, camera: &Camera) {
        let back = camera.position() - camera.look_at();
        let pitch = (back.z / back.length()).asin().clamp(-MAX_PITCH, MAX_PITCH);
        *self = Self { target: camera.look_at(), distance: back.length(), yaw: back.x.atan2(-back.y), pitch };
    }
}

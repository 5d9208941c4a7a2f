//! The viewport's camera, recovered from what is painted.

use eframe::egui::{self, Pos2};
use glam::{Mat3, Vec2, Vec3};

use super::TestEditor;

impl TestEditor {
    /// The viewport's camera, from the marks of the fixture `probe`.
    pub fn view(&self) -> PinholeCamera {
        let marks: Vec<_> = (self.probe_shapes().into_iter().filter(|(red, ..)| *red >= 200))
            .map(|(.., shape)| Vec2::from_array(shape.visual_bounding_rect().center().into()))
            .collect();
        assert_eq!(marks.len(), 7, "a mark is behind the camera");
        // At t metres along an axis, a mark is at (origin + t·a) / (1 + t·c).
        let [x, y, z] = [1, 3, 5].map(|index| {
            let (one, two) = (marks[index], marks[index + 1]);
            let c = (2.0 * one - two - marks[0]).dot(two - one) / (2.0 * one.distance_squared(two));
            (one * (1.0 + c) - marks[0]).extend(c)
        });
        let matrix = Mat3::from_cols(x, y, z);
        PinholeCamera { matrix, eye: -(matrix.inverse() * marks[0].extend(1.0)) }
    }
}

/// A pinhole camera.
pub struct PinholeCamera {
    matrix: Mat3,
    pub eye: Vec3,
}

impl PinholeCamera {
    pub fn project(&self, point: Vec3) -> Pos2 {
        let place = self.matrix * (point - self.eye);
        egui::pos2(place.x / place.z, place.y / place.z)
    }

    /// The point of a plane that shows at `place`.
    pub fn on_plane(&self, place: Pos2, origin: Vec3, normal: Vec3) -> Vec3 {
        let ray = self.matrix.inverse() * Vec3::new(place.x, place.y, 1.0);
        self.eye + ray * (origin - self.eye).dot(normal) / ray.dot(normal)
    }

    /// The point of a line that shows at `place`.
    pub fn on_line(&self, place: Pos2, origin: Vec3, along: Vec3) -> Vec3 {
        self.on_plane(place, origin, (self.eye - origin).reject_from(along))
    }
}

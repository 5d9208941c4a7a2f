//! Chooses the point lights that shine.

use glam::Vec3;
use mote_document::setup::PointLight;

use super::cull::CullView;

/// Keeps the lights that are in view, and of those the `budget` that are brightest as the camera sees them.
pub(super) fn keep_brightest(lights: &mut Vec<PointLight>, camera: &CullView, budget: usize) {
    lights.retain(|light| {
        light.radius > 0.0
            && light.color.max_element() > 0.0
            && camera.frustum.touches_sphere(light.position, light.radius)
    });
    let weight = |light: &PointLight| {
        let distance = light.position.distance(Vec3::from(camera.view.position)).max(light.radius);
        light.color.element_sum() * (light.radius / distance).powi(2)
    };
    if lights.len() > budget {
        lights.select_nth_unstable_by(budget, |a, b| weight(b).total_cmp(&weight(a)));
        lights.truncate(budget);
    }
}

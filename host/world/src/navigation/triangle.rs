//! The geometry of one triangle of the ground.

use glam::{Vec2, Vec3};

/// How far outside a triangle a point still counts as over it. Covers rounding up to 16 km from the origin.
pub(super) const EDGE_TOLERANCE: f32 = 1e-3;

/// Three corners, in either order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Triangle(pub [Vec3; 3]);

impl Triangle {
    /// The start and the end of each edge.
    pub fn edges(&self) -> [(Vec3, Vec3); 3] {
        let [a, b, c] = self.0;
        [(a, b), (b, c), (c, a)]
    }

    /// The point of the triangle that is nearest to `point`.
    pub fn nearest(&self, point: Vec3) -> Vec3 {
        let [a, b, c] = self.0;
        let normal = (b - a).cross(c - a);
        let is_within = |(start, end): (Vec3, Vec3)| (end - start).cross(point - start).dot(normal) > 0.0;
        if self.edges().into_iter().all(is_within) {
            return point - normal * ((point - a).dot(normal) / normal.length_squared());
        }
        let [first, second, third] =
            self.edges().map(|(start, end)| start + (end - start) * share_along(end - start, point - start));
        let nearer = |one: Vec3, other: Vec3| {
            if one.distance_squared(point) <= other.distance_squared(point) { one } else { other }
        };
        nearer(nearer(first, second), third)
    }

    /// The height of the triangle, if it is above or below `point`.
    pub fn height_at(&self, point: Vec2) -> Option<f32> {
        // Each edge gives the weight of the corner that is opposite to it.
        let weight = |(start, end): (Vec3, Vec3)| (end - start).truncate().perp_dot(point - start.truncate());
        let weights = Vec3::from(self.edges().map(weight));
        if weights.min_element() > 0.0 || weights.max_element() < 0.0 {
            let [a, b, c] = self.0;
            return Some(weights.dot(Vec3::new(c.z, a.z, b.z)) / weights.element_sum());
        }
        self.edges().into_iter().find_map(|(start, end)| {
            let edge = end - start;
            let on_edge = start + edge * share_along(edge.with_z(0.0), point.extend(0.0) - start);
            let is_near = on_edge.truncate().distance_squared(point) <= EDGE_TOLERANCE * EDGE_TOLERANCE;
            is_near.then_some(on_edge.z)
        })
    }
}

/// How far along `edge`, from 0 to 1, it comes nearest to `offset`.
fn share_along(edge: Vec3, offset: Vec3) -> f32 {
    (offset.dot(edge) / edge.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0)
}

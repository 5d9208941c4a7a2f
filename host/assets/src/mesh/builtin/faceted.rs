//! Gives bare triangles flat normals and texture coordinates.

use glam::{Vec2, Vec3};

use super::{Triangle, bounds};
use crate::mesh::Model;
use crate::mesh::builder::{Builder, Corner};

/// A flat-shaded model of one piece.
pub fn faceted_model(name: &str, triangles: &[Triangle]) -> Model {
    let (centre, _) = bounds(triangles);
    let mut builder = Builder::new();
    builder.piece(name, Vec3::ZERO);
    add_facets(triangles, centre, &mut builder);
    builder.finish()
}

/// Adds triangles that take their texture from the side of a unit cube around `centre` that they face.
pub(super) fn add_facets(triangles: &[Triangle], centre: Vec3, builder: &mut Builder) {
    for &[a, b, c] in triangles {
        let normal = (b - a).cross(c - a);
        let axis = normal.abs().max_position();
        let side = Vec3::AXES[axis] * normal[axis].signum();
        let up = if axis == 2 { Vec3::Y } else { Vec3::Z };
        let uv = |offset: Vec3| Vec2::new(offset.dot(up.cross(side)), -offset.dot(up)) + 0.5;
        let corners = [a, b, c].map(|position| Corner { uv: uv(position - centre), ..Corner::at(position) });
        builder.triangle(corners, Builder::PLAIN);
    }
}

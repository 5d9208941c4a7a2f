//! Irregular flat-shaded models, for debris.

use glam::{Vec3, vec3};

use super::faceted::faceted_model;
use super::{Triangle, bounds, noise};
use crate::mesh::Model;

pub(super) fn shard(name: &str) -> Model {
    let rim = [
        vec3(0.6, 0.05, 0.02),
        vec3(0.05, 0.26, -0.02),
        vec3(-0.33, 0.17, 0.03),
        vec3(-0.4, -0.12, -0.02),
        vec3(-0.08, -0.27, 0.01),
    ];
    fitted(name, double_pyramid(&rim, vec3(-0.12, 0.04, 0.12), vec3(0.03, -0.05, -0.09)))
}

pub(super) fn rock(name: &str) -> Model {
    let octahedron = double_pyramid(&[Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y], Vec3::Z, Vec3::NEG_Z);
    // Keyed by the place, so that triangles which share a corner move it alike.
    let lump = |point: Vec3| {
        let radius = 1.0 + 0.16 * noise((point * 4.0 + 4.0).as_uvec3().to_array());
        point.normalize() * radius * vec3(1.0, 0.85, 0.7)
    };
    let triangles = octahedron.into_iter().flat_map(quarters).flat_map(quarters);
    fitted(name, triangles.map(|triangle| triangle.map(lump)).collect())
}

/// Joins a counter-clockwise rim to a point above it and to one below.
fn double_pyramid(rim: &[Vec3], top: Vec3, bottom: Vec3) -> Vec<Triangle> {
    let edges = rim.iter().zip(rim.iter().cycle().skip(1));
    edges.flat_map(|(&a, &b)| [[a, b, top], [b, a, bottom]]).collect()
}

fn quarters([a, b, c]: Triangle) -> [Triangle; 4] {
    let [ab, bc, ca] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
    [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
}

/// The model of the triangles, centred and scaled to 1 m.
fn fitted(name: &str, mut triangles: Vec<Triangle>) -> Model {
    let (centre, size) = bounds(&triangles);
    for corner in triangles.as_flattened_mut() {
        *corner = (*corner - centre) / size.max_element();
    }
    faceted_model(name, &triangles)
}

//! Models made of the cells of a grid: the plane, the box and the broken crate.

use glam::{UVec3, Vec3, vec3};

use super::faceted::{add_facets, faceted_model};
use super::{Triangle, halves, noise};
use crate::mesh::Model;
use crate::mesh::builder::Builder;

/// The pieces along each edge of the crate.
const CELLS: u32 = 3;
/// How far a point of the crate's grid strays, in cells. Much more would fold a piece over its origin.
const JITTER: f32 = 0.3;

pub(super) fn plane(name: &str) -> Model {
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|(x, y)| vec3(x, y, 0.0));
    faceted_model(name, &halves(corners))
}

pub(super) fn cube(name: &str) -> Model {
    faceted_model(name, &cell(|corner| corner.as_vec3() - 0.5))
}

pub(super) fn broken_cube(name: &str) -> Model {
    let mut builder = Builder::new();
    for index in 0..CELLS.pow(3) {
        let first = UVec3::new(index, index / CELLS, index / CELLS / CELLS) % CELLS;
        let triangles = cell(|corner| jittered(first + corner));
        let corners = triangles.as_flattened();
        builder.piece(&format!("{name} {}", index + 1), corners.iter().sum::<Vec3>() / corners.len() as f32);
        add_facets(&triangles, Vec3::ZERO, &mut builder);
    }
    builder.finish()
}

/// A point of the crate's grid. A point on a face only slides along it, so that the cube stays whole.
fn jittered(point: UVec3) -> Vec3 {
    Vec3::from([0, 1, 2].map(|axis| {
        let is_outside = point[axis].is_multiple_of(CELLS);
        let shift = if is_outside { 0.0 } else { JITTER * noise([point.x, point.y, point.z, axis as u32]) };
        (point[axis] as f32 + shift) / CELLS as f32 - 0.5
    }))
}

/// The sides of a unit cell whose corners are put in `place`.
///
/// Opposite sides are cut along the same diagonal, so neighbours fit even where a side is bent.
fn cell(place: impl Fn(UVec3) -> Vec3) -> Vec<Triangle> {
    let sides = (0..3).flat_map(|axis| {
        let [out, u, v] = [0, 1, 2].map(|turn| UVec3::AXES[(axis + turn) % 3]);
        [[UVec3::ZERO, v, u + v, u], [out, out + u, out + u + v, out + v]]
    });
    sides.flat_map(|side| halves(side.map(&place))).collect()
}

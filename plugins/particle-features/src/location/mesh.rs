//! Births on a mesh.

use std::collections::HashMap;

use mote_plugin_api::Mesh;
use mote_plugin_api::prelude::*;

use super::lists::{Pick, fine_share, plan_points};
use super::within;
use crate::WGSL;

#[derive(Clone, Copy, PartialEq, Choice)]
enum Part {
    /// Particles are born uniformly by area, with the normal of their triangle.
    Surface,
    /// Particles are born at any vertex with the same chance, with the area-weighted mean normal of its triangles.
    Vertices,
}

/// Gives birth on a mesh.
///
/// position += a point of the mesh. `VelocityNormal` launches particles from its outside.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationMesh", guid = "379fb947-674b-447c-a4ef-9883f4144f73")]
struct LocationMesh {
    /// An OBJ or glTF file, or a built-in mesh. Without one, the mesh that the emitter is attached to.
    #[param(id = "MESH")]
    mesh: Mesh,
    /// Where on the mesh particles are born.
    #[param(id = "FROM", default = Part::Surface)]
    from: Part,
}

impl ParticleFeature for LocationMesh {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        match self.from {
            Part::Surface => plan_surface(plan, self.mesh),
            Part::Vertices => plan_points(plan, vertices(&self.mesh), Pick::Random),
        }
        Ok(())
    }
}

/// The normal, as long as twice the area.
#[inline(always)]
fn area_vector([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

fn plan_surface(plan: &mut Plan, mesh: Mesh) {
    let extent = Extent::around(mesh.triangles().as_flattened().iter().copied());
    plan.reach(move |_| within(extent));

    let mut total = 0.0;
    let add = |&triangle| {
        total += area_vector(triangle).as_dvec3().length();
        total
    };
    let running_areas: Vec<f64> = mesh.triangles().iter().map(add).collect();
    let shares = running_areas.iter().map(|area| (area / total.max(f64::MIN_POSITIVE)) as f32);
    let (count, data) = (
        running_areas.len() as f32,
        shares.chain(mesh.triangles().as_flattened().iter().flat_map(Vec3::to_array)).collect(),
    );
    plan.batches(Stage::Locate, (Mut(POSITION), Mut(NORMAL), Random), move |particles| {
        particles.in_order(|_, (position, normal, [coarse, fine, u, v])| {
            let area = fine_share([coarse, fine]) * total;
            let index = running_areas.partition_point(|&running| running <= area);
            let Some(&[a, b, c]) = mesh.triangles().get(index) else { return };
            // The far half of the parallelogram folds back onto the triangle.
            let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
            *position += a + (b - a) * u + (c - a) * v;
            *normal = math::direction(area_vector([a, b, c]));
        });
        Ok(())
    })
    .on_gpu_with_data(WGSL, "std_surface", &[count], data);
}

/// The distinct vertices, each with its normal.
fn vertices(mesh: &Mesh) -> Vec<(Vec3, Vec3)> {
    let (mut indices, mut vertices) = (HashMap::new(), Vec::new());
    for &triangle in mesh.triangles() {
        for corner in triangle {
            // Adding zero makes −0 and 0 the same corner.
            let index = *indices.entry((corner + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                vertices.push((corner, Vec3::ZERO));
                vertices.len() - 1
            });
            vertices[index].1 += area_vector(triangle);
        }
    }
    vertices.into_iter().map(|(corner, normal)| (corner, math::direction(normal))).collect()
}

//! Births on a mesh.

use std::collections::HashMap;

use mote_plugin_api::Mesh;
use mote_plugin_api::attributes::MESH_FRAME;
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
            Part::Vertices => plan_points(plan, vertices(&self.mesh), Pick::Random, self.mesh.is_attached()),
        }
        Ok(())
    }
}

/// The normal, as long as twice the area.
#[inline(always)]
fn area_vector([a, b, c]: [Vec3; 3]) -> Vec3 {
    (b - a).cross(c - a)
}

/// Samples a mesh's surface uniformly, by a binary search in the running sum of its triangles' areas.
struct SurfaceSampler {
    mesh: Mesh,
    running_areas: Vec<f64>,
    total: f64,
}

impl SurfaceSampler {
    fn new(mesh: Mesh) -> Self {
        let mut total = 0.0;
        let add = |&triangle| {
            total += area_vector(triangle).as_dvec3().length();
            total
        };
        Self { running_areas: mesh.triangles().iter().map(add).collect(), total, mesh }
    }

    /// A point and its normal, unless the mesh has no area.
    #[inline(always)]
    fn sample(&self, [coarse, fine, u, v]: [f32; 4]) -> Option<(Vec3, Vec3)> {
        let area = fine_share([coarse, fine]) * self.total;
        let index = self.running_areas.partition_point(|&running| running <= area);
        let &[a, b, c] = self.mesh.triangles().get(index)?;
        // The far half of the parallelogram folds back onto the triangle.
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        Some((a + (b - a) * u + (c - a) * v, math::direction(area_vector([a, b, c]))))
    }

    /// The running share of the area after each triangle, and then the corners.
    fn gpu_data(&self) -> Vec<f32> {
        let shares = self.running_areas.iter().map(|area| (area / self.total.max(f64::MIN_POSITIVE)) as f32);
        shares.chain(self.mesh.triangles().as_flattened().iter().flat_map(Vec3::to_array)).collect()
    }
}

/// An attached mesh is sampled in its own space, so that all emitters on it share one sampler.
fn plan_surface(plan: &mut Plan, mesh: Mesh) {
    let extent = Extent::around(mesh.triangles().as_flattened().iter().copied());
    plan.reach(move |_| within(extent));

    let sampler = SurfaceSampler::new(mesh);
    let (count, data) = (sampler.running_areas.len() as f32, sampler.gpu_data());
    if sampler.mesh.is_attached() {
        plan.batches(Stage::Locate, (Mut(POSITION), Mut(NORMAL), MESH_FRAME, Random), move |particles| {
            particles.in_order(|_, (position, normal, frame, random)| {
                if let Some((point, own_normal)) = sampler.sample(random) {
                    (*position, *normal) = (*position + frame.point(point), frame.rotation * own_normal);
                }
            });
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_attached_surface", &[count], data);
    } else {
        plan.batches(Stage::Locate, (Mut(POSITION), Mut(NORMAL), Random), move |particles| {
            particles.in_order(|_, (position, normal, random)| {
                if let Some((point, own_normal)) = sampler.sample(random) {
                    (*position, *normal) = (*position + point, own_normal);
                }
            });
            Ok(())
        })
        .on_gpu_with_data(WGSL, "std_surface", &[count], data);
    }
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

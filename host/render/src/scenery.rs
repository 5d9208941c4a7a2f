//! What a scene draws besides particles: its meshes and its decals.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{Mat4, Vec2, Vec3, Vec4};
use mote_assets::mesh::Model;
use mote_document::Pose;
use mote_document::material::Material;
use mote_document::scene::{DecalShape, MeshSource, PlacedDecal, PlacedMesh};
use mote_particles::Bounds;
use mote_plugin_api::abi::Geometry;
use mote_plugin_api::{Frame, Result};

use crate::cast::Run;
use crate::drawable::{Drawable, Shading, Workshop};
use crate::paint::Paint;
use crate::resources::Gpu;
use crate::view::half_extent;
use mote_assets::image::SpriteImage;

pub(crate) const LEVEL: &str = include_str!("../../../shaders/level.wgsl");
pub(crate) const DECALS: &str = include_str!("../../../shaders/placed_decals.wgsl");

/// A scene's meshes, whose models are read only when they are first drawn, and its decals.
#[derive(Clone, Default)]
pub struct Scenery {
    /// The meshes.
    pub meshes: Vec<PlacedMesh>,
    /// Each decal with its material, and with its model if it is projected from one.
    pub decals: Vec<(PlacedDecal, Arc<Material>, Option<Arc<Model>>)>,
}

/// One placed mesh or decal on the device.
pub(crate) struct Prop {
    pub run: Run,
    pub layers: u64,
    pub viewport_mask: u32,
    pub position: Vec3,
    pub sort_bias: f32,
    pub bounds: Option<Bounds>,
}

impl Scenery {
    /// Appends to `drawables`, with the instances uploaded.
    pub(crate) fn upload(
        &self,
        gpu: &Gpu,
        workshop: &mut Workshop<'_>,
        drawables: &mut Vec<Drawable>,
    ) -> Result<Vec<Prop>> {
        let (first, mut instances, mut props) = (drawables.len(), Vec::<Vec<Vec4>>::new(), Vec::new());
        let mut place = |drawable: usize, vectors: &[Vec4], stride: usize| {
            instances.resize(instances.len().max(drawable - first + 1), Vec::new());
            let own = &mut instances[drawable - first];
            own.extend(vectors);
            Run::new(drawable, ((own.len() - vectors.len()) / stride) as u32..(own.len() / stride) as u32)
        };

        // Models stay alive to the end, since the workshop knows them by their addresses.
        let mut models = HashMap::new();
        for mesh in self.meshes.iter().filter(|mesh| mesh.is_visible) {
            let name = match &mesh.source {
                MeshSource::File(file) => file.path(),
                MeshSource::Box => Path::new("\0box"),
                MeshSource::Ramp => Path::new("\0ramp"),
            };
            if !models.contains_key(name) {
                let model = match &mesh.source {
                    MeshSource::File(file) => mote_assets::mesh::load_model(file)?,
                    shape => Arc::new(mote_world::scene_shape(shape).unwrap_or_default()),
                };
                let shading = Shading::plain("level", LEVEL, &Geometry::Mesh("".into(), false), 5);
                drawables.push(workshop.mesh(
                    &shading,
                    &Paint { is_lit: true, ..Paint::default() },
                    &model,
                    None,
                )?);
                models.insert(
                    name,
                    (
                        drawables.len() - 1,
                        around(model.vertices.iter().map(|vertex| vertex.position.into())),
                        model,
                    ),
                );
            }
            let (drawable, own_bounds, _) = models[name];
            let matrix = matrix(Pose { position: mesh.position, rotation: mesh.rotation, scale: 1.0 })
                * Mat4::from_scale(mesh.scale);
            let vectors = [
                matrix.x_axis.with_w(mesh.roughness.unwrap_or(-1.0)),
                matrix.y_axis.with_w(mesh.metalness.unwrap_or(-1.0)),
                matrix.z_axis.with_w((mesh.material_mask >> 16) as f32),
                matrix.w_axis.with_w((mesh.material_mask & 0xffff) as f32),
                mesh.color.into(),
            ];
            props.push(Prop {
                run: Run { casts_shadows: mesh.casts_shadows, ..place(drawable, &vectors, vectors.len()) },
                layers: mesh.layers,
                viewport_mask: u32::MAX,
                position: mesh.position,
                sort_bias: 0.0,
                bounds: own_bounds
                    .and_then(|own| around(own.corners().map(|corner| matrix.transform_point3(corner)))),
            });
        }

        let mut materials = HashMap::new();
        for (decal, material, model) in &self.decals {
            if !materials.contains_key(&Arc::as_ptr(material)) {
                drawables.push(workshop.decal(
                    &Shading::plain("decal", DECALS, &Geometry::Decal(None.into()), 13),
                    material,
                    |image, source| SpriteImage::whole(source, image.encoding),
                )?);
            }
            let drawable = *materials.entry(Arc::as_ptr(material)).or_insert(drawables.len() - 1);
            props.push(Prop {
                run: Run {
                    material_order: material.order,
                    ..place(drawable, projectors(decal, model.as_deref()).as_flattened(), 13)
                },
                layers: decal.layers,
                viewport_mask: material.viewport_mask,
                position: decal.pose.position,
                sort_bias: decal.sort_bias,
                bounds: None,
            });
        }

        for (drawable, vectors) in drawables[first..].iter_mut().zip(instances) {
            let floats: Vec<[f32; 4]> = vectors.into_iter().map(Vec4::into).collect();
            drawable.instances.write(gpu, bytemuck::cast_slice(&floats), drawable.instance_bytes)?;
        }
        Ok(props)
    }
}

fn around(points: impl IntoIterator<Item = Vec3>) -> Option<Bounds> {
    points.into_iter().map(|point| Bounds { min: point, max: point }).reduce(Bounds::union)
}

fn matrix(pose: Pose) -> Mat4 {
    let Frame { position, rotation, scale } = pose.into();
    Mat4::from_scale_rotation_translation(Vec3::splat(scale), rotation.into(), position)
}

/// The instances of `shaders/placed_decals.wgsl`: one, or one for each triangle of a mesh.
fn projectors(decal: &PlacedDecal, model: Option<&Model>) -> Vec<[Vec4; 13]> {
    let frame = matrix(decal.pose);
    let instance =
        |own: Mat4, [u, v]: [Vec3; 2], [tangent, normal]: [Vec3; 2], color: Vec4, is_triangle: bool| {
            let (outward, inward) = (frame * own, (frame * own).as_dmat4().inverse().as_mat4());
            let direction = |own: Vec3| frame.transform_vector3(own).normalize_or_zero().extend(0.0);
            [
                outward.x_axis,
                outward.y_axis,
                outward.z_axis,
                outward.w_axis,
                inward.x_axis,
                inward.y_axis,
                inward.z_axis,
                inward.w_axis,
                color * Vec4::from(decal.color),
                u.extend(is_triangle.into()),
                v.extend(0.0),
                direction(tangent),
                direction(normal),
            ]
        };
    let whole = |own| {
        vec![instance(
            own,
            [Vec3::new(0.5, 0.0, 0.5), Vec3::new(0.0, -0.5, 0.5)],
            [Vec3::X, Vec3::Z],
            Vec4::ONE,
            false,
        )]
    };
    match decal.shape {
        DecalShape::Orthographic { size } => whole(Mat4::from_scale(0.5 * size)),
        DecalShape::Perspective { fov, aspect, near, far } => {
            // z is 1 at the near plane and −1 at the far one.
            let (across, depth) = (half_extent(fov).recip(), far - near);
            let rows = [
                Vec4::X * across,
                Vec4::Y * across * aspect,
                Vec4::new(0.0, 0.0, far + near, 2.0 * far * near) / depth,
                -Vec4::Z,
            ];
            whole(Mat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose().inverse())
        }
        DecalShape::Mesh { thickness, .. } => {
            let triangles = model.iter().flat_map(|model| {
                model
                    .indices
                    .as_chunks::<3>()
                    .0
                    .iter()
                    .map(|corners| corners.map(|index| model.vertices[index as usize]))
            });
            let of_triangle = |corners: [mote_assets::mesh::Vertex; 3]| {
                // The corners are at (−1, −1), (1, −1) and (−1, 1) of the box.
                let ([a, b, c], [at_a, at_b, at_c]) = (
                    corners.map(|corner| Vec3::from(corner.position)),
                    corners.map(|corner| Vec2::from(corner.uv)),
                );
                let (x, y, by_x, by_y) =
                    (0.5 * (b - a), 0.5 * (c - a), 0.5 * (at_b - at_a), 0.5 * (at_c - at_a));
                let normal = x.cross(y).try_normalize()?;
                let own = Mat4::from_cols(
                    x.extend(0.0),
                    y.extend(0.0),
                    (0.5 * thickness * normal).extend(0.0),
                    b.midpoint(c).extend(1.0),
                );
                let tangent = ((x * by_y.y - y * by_x.y) * by_x.perp_dot(by_y).signum()).normalize_or(x);
                let color = corners.iter().map(|corner| Vec4::from(corner.color)).sum::<Vec4>() / 3.0;
                Some(instance(
                    own,
                    [0, 1].map(|axis| Vec3::new(by_x[axis], by_y[axis], at_b.midpoint(at_c)[axis])),
                    [tangent, normal],
                    color,
                    true,
                ))
            };
            triangles.filter_map(of_triangle).collect()
        }
    }
}

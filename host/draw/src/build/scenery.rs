//! What a scene draws besides particles: its meshes and its decals.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem::discriminant;
use std::sync::Arc;

use glam::{Mat4, Vec3, Vec4};
use mote_assets::image::SpriteImage;
use mote_assets::mesh::{Model, load_model};
use mote_document::Pose;
use mote_document::material::Material;
use mote_document::scene::{MeshSource, PlacedDecal, PlacedMesh};
use mote_particles::Bounds;
use mote_plugin_api::Result;
use mote_plugin_api::abi::{AttributeType, Geometry};

use super::cull::CullView;
use super::projectors::{self, matrix, projectors};
use super::queue::{Queue, QueuedDraw};
use crate::list::{InstanceBuffer, Vector};
use crate::plan::MaterialParams;
use crate::resources::{Drawable, InstanceLayout, ResourceFactory, ShaderSpec, unique};
use crate::shader::{LEVEL, PLACED_DECALS};

/// A scene's meshes, whose models are read only when they are first drawn, and its decals.
#[derive(Clone, Default)]
pub struct Scenery {
    /// The meshes.
    pub meshes: Vec<PlacedMesh>,
    /// The decals, each with its material, and with its model if it is projected from one.
    pub decals: Vec<(PlacedDecal, Arc<Material>, Option<Arc<Model>>)>,
}

/// The instance of `shaders/level.wgsl`.
pub(super) type MeshInstance = [Vector; 5];

/// One placed mesh or decal.
struct Object {
    draw: QueuedDraw,
    layers: u64,
    viewport_mask: u32,
    position: Vec3,
    sort_bias: f32,
    /// The box around a mesh that casts shadows.
    caster: Option<Bounds>,
}

/// The instances of one model, or of one decal material.
struct Group<Instances> {
    drawable: Drawable,
    instances: Instances,
}

/// The draws of a [`Scenery`], whose instances never change.
pub(super) struct SceneryDraws {
    /// The index of the first group's instance buffer.
    first_buffer: usize,
    /// The instances of each group come with their id.
    groups: Vec<Group<(Arc<[Vector]>, u64)>>,
    objects: Vec<Object>,
}

/// A [`SceneryDraws`] in the making.
struct Collector {
    first_buffer: usize,
    groups: Vec<Group<Vec<Vector>>>,
    objects: Vec<Object>,
}

impl SceneryDraws {
    pub fn new(scenery: &Scenery, first_buffer: usize, factory: &mut ResourceFactory<'_>) -> Result<Self> {
        let mut collector = Collector { first_buffer, groups: Vec::new(), objects: Vec::new() };
        collector.add_meshes(scenery, factory)?;
        collector.add_decals(scenery, factory)?;
        let freeze = |Group { drawable, instances }: Group<Vec<_>>| Group {
            drawable,
            instances: (instances.into(), unique()),
        };
        Ok(Self {
            first_buffer,
            groups: collector.groups.into_iter().map(freeze).collect(),
            objects: collector.objects,
        })
    }

    /// The index of the first instance buffer after the scenery's.
    pub fn end_buffer(&self) -> usize {
        self.first_buffer + self.groups.len()
    }

    /// The drawable of an instance buffer, if that is one of the scenery's.
    pub fn drawable(&self, buffer: usize) -> Option<&Drawable> {
        Some(&self.groups.get(buffer.checked_sub(self.first_buffer)?)?.drawable)
    }

    pub fn enqueue(&self, camera: &CullView, buffers: &mut [InstanceBuffer], queue: &mut Queue) {
        for (Group { drawable, instances: (vectors, id) }, buffer) in
            self.groups.iter().zip(&mut buffers[self.first_buffer..])
        {
            buffer.set_constant(drawable.vectors, vectors.clone(), *id);
        }
        let is_shown = |object: &&Object| {
            object.layers & camera.layers != 0 && object.viewport_mask & camera.viewport_mask != 0
        };
        for object in self.objects.iter().filter(is_shown) {
            queue
                .draws
                .push(object.draw.clone().at_depth(camera.view.depth(object.position) + object.sort_bias));
            queue.add_caster(object.caster);
        }
    }
}

impl Collector {
    /// Starts a group, and returns its index.
    fn add_group(&mut self, drawable: Drawable) -> usize {
        self.groups.push(Group { drawable, instances: Vec::new() });
        self.groups.len() - 1
    }

    /// Appends the vectors of some instances to a group, and returns their draw.
    fn add_instances(&mut self, group: usize, vectors: impl IntoIterator<Item = Vector>) -> QueuedDraw {
        let Group { drawable, instances } = &mut self.groups[group];
        let first = instances.len() / drawable.vectors;
        instances.extend(vectors);
        QueuedDraw::new(
            self.first_buffer + group,
            drawable,
            first as u32..(instances.len() / drawable.vectors) as u32,
        )
    }

    fn add_meshes(&mut self, scenery: &Scenery, factory: &mut ResourceFactory<'_>) -> Result<()> {
        let spec = ShaderSpec::plain("level", LEVEL, &Geometry::Mesh("".into(), false), mesh_layout());
        let params = MaterialParams { is_lit: true, ..MaterialParams::default() };
        let mut known = HashMap::new();
        for mesh in scenery.meshes.iter().filter(|mesh| mesh.is_visible) {
            let file = if let MeshSource::File(file) = &mesh.source { Some(file) } else { None };
            let (group, own_bounds) = match known.entry((discriminant(&mesh.source), file)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let shape = || Ok(Arc::new(mote_world::scene_shape(&mesh.source).unwrap_or_default()));
                    let model = file.map_or_else(shape, load_model)?;
                    let bounds = around(model.vertices.iter().map(|vertex| vertex.position.into()));
                    *new.insert((self.add_group(factory.mesh(&spec, &params, &model, None)?), bounds))
                }
            };
            let matrix = matrix(Pose { position: mesh.position, rotation: mesh.rotation, scale: 1.0 })
                * Mat4::from_scale(mesh.scale);
            let draw = self.add_instances(group, mesh_instance(mesh, matrix));
            let bounds = own_bounds
                .and_then(|own| around(own.corners().map(|corner| matrix.transform_point3(corner))));
            self.objects.push(Object {
                draw: QueuedDraw { casts_shadows: mesh.casts_shadows, ..draw },
                layers: mesh.layers,
                viewport_mask: u32::MAX,
                position: mesh.position,
                sort_bias: 0.0,
                caster: bounds.filter(|_| mesh.casts_shadows),
            });
        }
        Ok(())
    }

    fn add_decals(&mut self, scenery: &Scenery, factory: &mut ResourceFactory<'_>) -> Result<()> {
        let spec =
            ShaderSpec::plain("decal", PLACED_DECALS, &Geometry::Decal(None.into()), projectors::layout());
        let mut known = HashMap::new();
        for (decal, material, model) in &scenery.decals {
            let group = match known.entry(Arc::as_ptr(material)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let drawable = factory
                        .decal(&spec, material, |image, source| SpriteImage::whole(source, image.encoding))?;
                    *new.insert(self.add_group(drawable))
                }
            };
            let mut draw = self.add_instances(
                group,
                projectors(decal, model.as_deref()).into_iter().flatten().map(Vec4::into),
            );
            draw.key.material_order = material.order;
            self.objects.push(Object {
                draw,
                layers: decal.layers,
                viewport_mask: material.viewport_mask,
                position: decal.pose.position,
                sort_bias: decal.sort_bias,
                caster: None,
            });
        }
        Ok(())
    }
}

fn mesh_layout() -> InstanceLayout {
    use AttributeType::{Color, Direction, Float, Position};
    InstanceLayout::packed([
        ("x_axis", Direction),
        ("roughness", Float),
        ("y_axis", Direction),
        ("metalness", Float),
        ("z_axis", Direction),
        ("decal_mask_high", Float),
        ("position", Position),
        ("decal_mask_low", Float),
        ("color", Color),
    ])
}

fn mesh_instance(mesh: &PlacedMesh, matrix: Mat4) -> MeshInstance {
    [
        matrix.x_axis.with_w(mesh.roughness.unwrap_or(-1.0)),
        matrix.y_axis.with_w(mesh.metalness.unwrap_or(-1.0)),
        matrix.z_axis.with_w((mesh.material_mask >> 16) as f32),
        matrix.w_axis.with_w((mesh.material_mask & 0xffff) as f32),
        mesh.color.into(),
    ]
    .map(Vec4::into)
}

fn around(points: impl IntoIterator<Item = Vec3>) -> Option<Bounds> {
    points.into_iter().map(|point| Bounds { min: point, max: point }).reduce(Bounds::union)
}

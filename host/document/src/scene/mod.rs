//! `*.scene.toml`.

mod camera;
mod clip_planes;
mod decal;
mod emitter;
mod mesh;

use std::collections::HashSet;
use std::sync::Arc;

pub use camera::PlacedCamera;
pub use decal::{DecalShape, PlacedDecal};
pub use emitter::{Keyframe, MAX_KEYFRAMES, PlacedEmitter, Spark, Track};
pub use mesh::{DEFAULT_SURFACE, MeshSource, PlacedMesh};
use mote_kernel::Hub;
use mote_plugin_api::{Result, Value, Vec3};
use mote_source::Location;

use crate::keys::NAME;
use crate::keys::scene::{self as keys, entity, navigation};
use crate::node::Node;
use crate::reader::Reader;
use crate::setup::Setup;
use crate::{Diagnostic, Diagnostics, SourceFile};

const MAX_PLACED: usize = 100_000;

/// A level of meshes and entities, who walks in it, and the effects that play in it.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The scene's file.
    pub source: Arc<SourceFile>,
    /// The scene's lighting and render settings.
    pub setup: Setup,
    /// The scene's meshes.
    pub meshes: Vec<PlacedMesh>,
    /// The scene's entities.
    pub entities: Vec<PlacedEntity>,
    /// The scene's emitters.
    pub emitters: Vec<PlacedEmitter>,
    /// The scene's cameras. If there are any, exactly one is main.
    pub cameras: Vec<PlacedCamera>,
    /// The scene's decals.
    pub decals: Vec<PlacedDecal>,
    /// The radius, height, step and slope of the navigation mesh's agent, where they are given.
    pub agent: [Option<f32>; 4],
}

impl PlacedMesh {
    /// The mesh in a file, with every key at its default.
    pub fn of_file(path: Location) -> Self {
        Self {
            name: None,
            source: MeshSource::File(path),
            span: 0..0,
            scale: Vec3::splat(keys::mesh_file::SCALE.default),
            rotation: keys::mesh::ROTATION.default,
            position: keys::mesh::POSITION.default,
            surface: DEFAULT_SURFACE.to_owned(),
            color: keys::mesh_file::COLOR.default.to_array(),
            roughness: None,
            metalness: None,
            material_mask: keys::mesh::MATERIAL_MASK.default.0,
            layers: keys::mesh::LAYERS.default.0,
            is_visible: keys::mesh::VISIBLE.default,
            casts_shadows: keys::mesh::SHADOWS.default,
        }
    }
}

/// An entity in a scene.
#[derive(Clone, Debug)]
pub struct PlacedEntity {
    /// The entity's name, if it has one.
    pub name: Option<String>,
    /// The entity's position.
    pub position: Vec3,
    /// The unit vector along which the entity faces.
    pub direction: Vec3,
    /// The entity's tags.
    pub tags: Vec<String>,
}

impl Scene {
    /// Reads the file that `diagnostics` is about, as [`Effect::read`](crate::Effect::read) does.
    pub fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let Some((mut reader, root)) = Reader::open(hub, diagnostics, keys::FILE) else {
            return Ok(None);
        };
        reader.assign_globals(parameters)?;
        let [meshes, entities, emitters, decals] =
            [keys::root::MESH, keys::root::ENTITY, keys::root::EMITTER, keys::root::DECAL]
                .map(|key| reader.sections(&root, key, MAX_PLACED));

        let mut scene = Self {
            source: reader.diagnostics.source().clone(),
            setup: reader.setup(&root),
            meshes: Vec::new(),
            entities: Vec::new(),
            emitters: Vec::new(),
            cameras: reader.cameras(&root),
            decals: decals.iter().filter_map(|table| reader.decal(table)).collect(),
            agent: [None; 4],
        };
        let mut names = HashSet::new();
        for node in meshes {
            let mesh = reader.mesh(node, &mut names);
            scene.meshes.extend(reader.keep(mesh));
        }
        let mut names = HashSet::new();
        for node in entities {
            let entity = reader.entity(node, &mut names);
            scene.entities.extend(reader.keep(entity));
        }
        if let Some(table) = reader.section(&root, keys::root::NAVIGATION) {
            scene.agent = [navigation::RADIUS, navigation::HEIGHT, navigation::STEP, navigation::SLOPE]
                .map(|key| reader.given(table, key));
        }
        scene.emitters = reader.emitters(emitters, &scene);
        Ok(Some(scene))
    }
}

/// The `name` in `table`, if any, which must not be among the `names` of other such things.
fn unique_name<'n>(
    table: &'n Node,
    thing: &str,
    names: &mut HashSet<&'n str>,
) -> Result<Option<String>, Diagnostic> {
    let name = table.get(NAME).map(|node| match node.text()? {
        name if names.insert(name) => Ok(name.to_owned()),
        name => Err(Diagnostic::error(&node.span, format!("there is {thing} named `{name}` already"))
            .help("rename one of them")),
    });
    name.transpose()
}

impl Reader<'_> {
    fn entity<'n>(
        &mut self,
        table: &'n Node,
        names: &mut HashSet<&'n str>,
    ) -> Result<PlacedEntity, Diagnostic> {
        table.require(entity::POSITION)?;
        self.allow_keys(table, &[entity::ALL]);
        let no_direction =
            || Diagnostic::error(table.span_of(entity::DIRECTION), "a direction cannot be zero");
        Ok(PlacedEntity {
            name: unique_name(table, "an entity", names)?,
            position: self.try_get(table, entity::POSITION)?,
            direction: self.try_get(table, entity::DIRECTION)?.try_normalize().ok_or_else(no_direction)?,
            tags: self.try_given(table, entity::TAGS)?.unwrap_or_default(),
        })
    }
}

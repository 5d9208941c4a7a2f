//! `*.scene.toml`.

mod camera;
mod decal;
mod emitter;
mod lens;
mod mesh;

use std::collections::HashSet;
use std::sync::Arc;

pub use camera::PlacedCamera;
pub use decal::{DecalShape, PlacedDecal};
pub(crate) use emitter::LATEST;
pub use emitter::{Keyframe, MAX_KEYFRAMES, PlacedEmitter, Spark, Track};
pub use mesh::{DEFAULT_SURFACE, MeshSource, PlacedMesh};
use mote_kernel::Hub;
use mote_plugin_api::abi::ParamInfo;
use mote_plugin_api::{Param, Result, Value, Vec3};
use mote_source::Location;

use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::FAR;
use crate::setup::Setup;
use crate::{Diagnostic, Diagnostics, SourceFile};

const MAX_PLACED: usize = 100_000;

/// A level of meshes and entities, who walks in it, and the effects that play in it.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Its file.
    pub source: Arc<SourceFile>,
    /// How it is lit and shown.
    pub setup: Setup,
    /// Its meshes.
    pub meshes: Vec<PlacedMesh>,
    /// Its entities.
    pub entities: Vec<PlacedEntity>,
    /// Its emitters.
    pub emitters: Vec<PlacedEmitter>,
    /// Its cameras. If there are any, exactly one is main.
    pub cameras: Vec<PlacedCamera>,
    /// Its decals.
    pub decals: Vec<PlacedDecal>,
    /// The radius, height, step and slope of the navigation mesh's agent, where they are given.
    pub agent: [Option<f32>; 4],
}

impl PlacedMesh {
    /// A file's mesh, as it is.
    pub fn of_file(path: Location) -> Self {
        Self {
            name: None,
            source: MeshSource::File(path),
            span: 0..0,
            scale: Vec3::ONE,
            rotation: Vec3::ZERO,
            position: Vec3::ZERO,
            surface: DEFAULT_SURFACE.to_owned(),
            color: [1.0; 4],
            roughness: None,
            metalness: None,
            material_mask: 1,
            layers: 1,
            is_visible: true,
            casts_shadows: true,
        }
    }
}

/// An entity in a scene.
#[derive(Clone, Debug)]
pub struct PlacedEntity {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Where it is.
    pub position: Vec3,
    /// The unit vector along which it faces.
    pub direction: Vec3,
    /// Its tags.
    pub tags: Vec<String>,
}

impl Scene {
    /// Reads the file that `diagnostics` is about, as [`Effect::read`](crate::Effect::read) does.
    pub fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let Some((mut reader, root)) = Reader::open(hub, diagnostics, keys::SCENE_FILE) else {
            return Ok(None);
        };
        reader.assign_globals(parameters)?;
        let [meshes, entities, emitters, decals] =
            ["mesh", "entity", "emitter", "decal"].map(|key| reader.sections(&root, key, MAX_PLACED));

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
        if let Some(table) = reader.section(&root, "navigation", &[keys::NAVIGATION]) {
            scene.agent =
                keys::NAVIGATION.map(|key| reader.bounded(table, key.name, key.range[0], key.range[1]));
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
    let name = table.get("name").map(|node| match node.text()? {
        name if names.insert(name) => Ok(name.to_owned()),
        name => Err(Diagnostic::error(&node.span, format!("there is {thing} named `{name}` already"))
            .help("rename one of them")),
    });
    name.transpose()
}

impl Reader<'_> {
    fn vec3(&mut self, table: &Node, key: &str, default: Vec3) -> Result<Vec3, Diagnostic> {
        let Some(node) = table.get(key) else { return Ok(default) };
        let value = self.constant(
            node,
            &ParamInfo { name: key.into(), min: -FAR, max: FAR, ..ParamInfo::of_type("vec3") },
        )?;
        Vec3::from_value(&value).map_err(|error| Diagnostic::caused_by(&node.span, &error))
    }

    fn entity<'n>(
        &mut self,
        table: &'n Node,
        names: &mut HashSet<&'n str>,
    ) -> Result<PlacedEntity, Diagnostic> {
        table.require("position", "[0, 0, 0]")?;
        self.allow_keys(table, &[keys::ENTITY]);
        let no_direction = || Diagnostic::error(table.span_of("direction"), "a direction cannot be zero");
        let tags = table
            .get("tags")
            .map_or(Ok(&[][..]), Node::list)?
            .iter()
            .map(|tag| tag.text().map(str::to_owned));
        Ok(PlacedEntity {
            name: unique_name(table, "an entity", names)?,
            position: self.vec3(table, "position", Vec3::ZERO)?,
            direction: self.vec3(table, "direction", Vec3::Y)?.try_normalize().ok_or_else(no_direction)?,
            tags: tags.collect::<Result<_, _>>()?,
        })
    }
}

//! `*.scene.toml`.

mod emitter;

use std::collections::HashSet;
use std::path::PathBuf;

pub use emitter::{Keyframe, MAX_KEYFRAMES, PlacedEmitter, Spark, Track};
use mote_kernel::Hub;
use mote_plugin_api::abi::ParamInfo;
use mote_plugin_api::{Param, Result, Value, Vec3};

use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::settings::FAR;
use crate::{Diagnostic, Diagnostics, Span, suggestion};

const MAX_PLACED: usize = 100_000;

/// A level of meshes and entities, who walks in it, and the effects that play in it.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// Its meshes.
    pub meshes: Vec<PlacedMesh>,
    /// Its entities.
    pub entities: Vec<PlacedEntity>,
    /// Its emitters.
    pub emitters: Vec<PlacedEmitter>,
    /// The radius, height, step and slope of the navigation mesh's agent, where they are given.
    pub agent: [Option<f32>; 4],
}

/// What a mesh is made of.
#[derive(Clone, Debug)]
pub enum MeshSource {
    /// An OBJ or glTF file.
    File(PathBuf),
    /// A unit cube that stands on the origin.
    Box,
    /// Half of that cube, rising toward +Y.
    Ramp,
}

/// A mesh in a scene. It is scaled, then turned, then moved.
#[derive(Clone, Debug)]
pub struct PlacedMesh {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// Its triangles.
    pub source: MeshSource,
    /// Where they are named.
    pub span: Span,
    /// The factor along each axis.
    pub scale: Vec3,
    /// Degrees about X, then Y, then Z.
    pub rotation: Vec3,
    /// Where its origin goes.
    pub position: Vec3,
    /// Its surface type.
    pub surface: String,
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

/// The surface type of a mesh that names none.
pub const DEFAULT_SURFACE: &str = "default";

impl Scene {
    /// Reads the file that `diagnostics` is about, as [`Effect::read`](crate::Effect::read) does.
    pub fn read(
        hub: &Hub,
        parameters: &[(String, Value)],
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Self>> {
        let keys = ["mesh", "entity", "navigation", "emitter"];
        let Some((mut reader, root)) = Reader::open(hub, diagnostics, &keys) else { return Ok(None) };
        reader.assign_globals(parameters)?;
        let mut list = |key| {
            root.get(key).and_then(|list| reader.keep(list.tables(key, MAX_PLACED))).unwrap_or_default()
        };
        let (meshes, entities, emitters) = (list("mesh"), list("entity"), list("emitter"));

        let mut scene = Self::default();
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
        if let Some(table) = root.get("navigation") {
            let settings =
                [("radius", 0.05, 50.0), ("height", 0.1, 100.0), ("step", 0.0, 50.0), ("slope", 0.0, 85.0)];
            reader.keep(table.fields());
            reader.allow_keys(table, &settings.map(|(key, ..)| key));
            scene.agent = settings.map(|(key, min, max)| reader.bounded(table, key, min, max));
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

    fn mesh<'n>(&mut self, table: &'n Node, names: &mut HashSet<&'n str>) -> Result<PlacedMesh, Diagnostic> {
        table.fields()?;
        let (source, node, scale_key) = match (table.get("file"), table.get("shape")) {
            (Some(file), None) => {
                (MeshSource::File(self.diagnostics.source().resolve(file.text()?)), file, "scale")
            }
            (None, Some(shape)) => match shape.text()?.to_lowercase().as_str() {
                "box" => (MeshSource::Box, shape, "size"),
                "ramp" => (MeshSource::Ramp, shape, "size"),
                other => {
                    return Err(Diagnostic::error(&shape.span, format!("there is no shape `{other}`"))
                        .help(suggestion(other, ["box", "ramp"])));
                }
            },
            _ => {
                return Err(Diagnostic::error(&table.span, "a mesh has either a `file` or a `shape`")
                    .help("as in `file = \"level.obj\"` or `shape = \"box\"`"));
            }
        };
        self.allow_keys(table, &["name", "file", "shape", scale_key, "position", "rotation", "surface"]);
        let scale = match table.get(scale_key) {
            Some(factor @ Node { kind: Kind::Number(_), .. }) => Vec3::splat(factor.number()? as f32),
            _ => self.vec3(table, scale_key, Vec3::ONE)?,
        };
        Ok(PlacedMesh {
            name: unique_name(table, "a mesh", names)?,
            source,
            span: node.span.clone(),
            scale,
            rotation: self.vec3(table, "rotation", Vec3::ZERO)?,
            position: self.vec3(table, "position", Vec3::ZERO)?,
            surface: table.get("surface").map_or(Ok(DEFAULT_SURFACE), Node::text)?.to_owned(),
        })
    }

    fn entity<'n>(
        &mut self,
        table: &'n Node,
        names: &mut HashSet<&'n str>,
    ) -> Result<PlacedEntity, Diagnostic> {
        table.require("position", "[0, 0, 0]")?;
        self.allow_keys(table, &["name", "position", "direction", "tags"]);
        let no_direction =
            || Diagnostic::error(&table.get("direction").unwrap_or(table).span, "a direction cannot be zero");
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

//! `[[mesh]]`.

use std::collections::HashSet;

use mote_plugin_api::Vec3;
use mote_source::Location;

use super::unique_name;
use crate::keys;
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::settings::FIRST_LAYER;
use crate::{Diagnostic, Span, suggestion};

/// The surface type of a mesh that names none.
pub const DEFAULT_SURFACE: &str = "default";

const WHITE: [f32; 4] = [1.0; 4];
const GREY: [f32; 4] = [0.5, 0.5, 0.5, 1.0];

/// What a mesh is made of.
#[derive(Clone, Debug)]
pub enum MeshSource {
    /// An OBJ or glTF file.
    File(Location),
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
    /// Its colour in linear light, and its alpha: unless it is given, white for a file and grey for a shape.
    pub color: [f32; 4],
    /// Its roughness from 0 to 1, if that is given.
    pub roughness: Option<f32>,
    /// Its metalness from 0 to 1, if that is given.
    pub metalness: Option<f32>,
    /// It takes the decals whose material mask shares a bit with this.
    pub material_mask: u32,
    /// A bit for each layer that it is on.
    pub layers: u64,
    /// Whether it is drawn.
    pub is_visible: bool,
    /// Whether it throws a shadow.
    pub casts_shadows: bool,
}

impl Reader<'_> {
    pub(super) fn mesh<'n>(
        &mut self,
        table: &'n Node,
        names: &mut HashSet<&'n str>,
    ) -> Result<PlacedMesh, Diagnostic> {
        table.fields()?;
        let (source, node, scale_key) = match (table.get("file"), table.get("shape")) {
            (Some(file), None) => {
                (MeshSource::File(self.diagnostics.source().find_named(file)?), file, "scale")
            }
            (None, Some(shape)) => match shape.text()?.trim().to_lowercase().as_str() {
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
        let own_keys = if matches!(source, MeshSource::File(_)) { keys::MESH_FILE } else { keys::MESH_SHAPE };
        self.allow_keys(table, &[own_keys, keys::MESH]);
        let scale = match table.get(scale_key) {
            Some(factor @ Node { kind: Kind::Number(_), .. }) => Vec3::splat(factor.number()? as f32),
            _ => self.vec3(table, scale_key, Vec3::ONE)?,
        };
        let plain_color = if matches!(source, MeshSource::File(_)) { WHITE } else { GREY };
        let color = self.rgba(table, "color").unwrap_or(plain_color);
        if color[3] < 1.0 {
            let warning = Diagnostic::warning(
                table.span_of("color"),
                "a mesh is opaque, or below half alpha not there at all",
            );
            self.diagnostics.push(warning.help("leave the alpha out"));
        }
        Ok(PlacedMesh {
            color,
            roughness: self.bounded(table, "roughness", 0.0, 1.0),
            metalness: self.bounded(table, "metalness", 0.0, 1.0),
            material_mask: self.mask(table, "material_mask").unwrap_or(1),
            layers: self.layers(table).unwrap_or(FIRST_LAYER),
            is_visible: self.plain(table, "visible").unwrap_or(true),
            casts_shadows: self.plain(table, "shadows").unwrap_or(true),
            name: unique_name(table, "a mesh", names)?,
            source,
            span: node.span.clone(),
            scale,
            rotation: self.vec3(table, "rotation", Vec3::ZERO)?,
            position: self.vec3(table, "position", Vec3::ZERO)?,
            surface: table.get("surface").map_or(Ok(DEFAULT_SURFACE), Node::text)?.to_owned(),
        })
    }
}

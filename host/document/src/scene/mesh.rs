//! `[[mesh]]`.

use std::collections::HashSet;

use mote_plugin_api::Vec3;
use mote_source::Location;

use super::unique_name;
use crate::choices::Primitive;
use crate::keys::scene::{FILE_MESH, SHAPE_MESH, mesh as key, mesh_file, mesh_shape};
use crate::keys::{Choice, Key};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Span, suggestion};

/// The surface type of a mesh that names none.
pub const DEFAULT_SURFACE: &str = key::SURFACE.default;

/// What a mesh is made of.
#[derive(Clone, Debug)]
pub enum MeshSource {
    /// An OBJ or glTF file.
    File(Location),
    /// A unit cube that stands on the origin.
    Box,
    /// Half of a unit cube, rising toward +Y.
    Ramp,
}

/// A mesh in a scene. It is scaled, then turned, then moved.
#[derive(Clone, Debug)]
pub struct PlacedMesh {
    /// The mesh's name, if it has one.
    pub name: Option<String>,
    /// Where the mesh's triangles come from.
    pub source: MeshSource,
    /// The span of the mesh's `file` or `shape`.
    pub span: Span,
    /// The factor along each axis.
    pub scale: Vec3,
    /// The rotation, in degrees about X, then Y, then Z.
    pub rotation: Vec3,
    /// The translation.
    pub position: Vec3,
    /// The mesh's surface type.
    pub surface: String,
    /// The mesh's colour in linear light, and its alpha.
    pub color: [f32; 4],
    /// The mesh's roughness from 0 to 1, if that is given.
    pub roughness: Option<f32>,
    /// The mesh's metalness from 0 to 1, if that is given.
    pub metalness: Option<f32>,
    /// The mesh takes the decals whose material mask shares a bit with this mask.
    pub material_mask: u32,
    /// A bit for each layer that the mesh is on.
    pub layers: u64,
    /// Whether the mesh is drawn.
    pub is_visible: bool,
    /// Whether the mesh casts a shadow.
    pub casts_shadows: bool,
}

impl Reader<'_> {
    pub(super) fn mesh<'n>(
        &mut self,
        table: &'n Node,
        names: &mut HashSet<&'n str>,
    ) -> Result<PlacedMesh, Diagnostic> {
        table.fields()?;
        let (source, node) = match (table.get(mesh_file::FILE), table.get(mesh_shape::SHAPE)) {
            (Some(file), None) => (MeshSource::File(file.file(self.diagnostics.source())?), file),
            (None, Some(shape)) => (primitive(shape)?, shape),
            _ => {
                return Err(Diagnostic::error(&table.span, "a mesh has either a `file` or a `shape`")
                    .help("as in `file = \"level.obj\"` or `shape = \"box\"`"));
            }
        };
        let (scale, color_key) = if matches!(source, MeshSource::File(_)) {
            self.allow_keys(table, FILE_MESH);
            let scale = self.mesh_scale(table, mesh_file::SCALE)?;
            (scale.unwrap_or(Vec3::splat(mesh_file::SCALE.default)), mesh_file::COLOR)
        } else {
            self.allow_keys(table, SHAPE_MESH);
            (self.mesh_scale(table, mesh_shape::SIZE)?.unwrap_or(mesh_shape::SIZE.default), mesh_shape::COLOR)
        };
        let color = self.get(table, color_key);
        if color.alpha < 1.0 {
            let warning = Diagnostic::warning(
                table.span_of(color_key),
                "a mesh is opaque, or below half alpha not there at all",
            );
            self.diagnostics.push(warning.help("leave the alpha out"));
        }
        Ok(PlacedMesh {
            color: color.to_array(),
            roughness: self.given(table, key::ROUGHNESS),
            metalness: self.given(table, key::METALNESS),
            material_mask: self.get(table, key::MATERIAL_MASK).0,
            layers: self.get(table, key::LAYERS).0,
            is_visible: self.get(table, key::VISIBLE),
            casts_shadows: self.get(table, key::SHADOWS),
            name: unique_name(table, "a mesh", names)?,
            source,
            span: node.span.clone(),
            scale,
            rotation: self.try_get(table, key::ROTATION)?,
            position: self.try_get(table, key::POSITION)?,
            surface: table.get(key::SURFACE).map_or(Ok(DEFAULT_SURFACE), Node::text)?.to_owned(),
        })
    }

    /// The factor along each axis, from one number or three, if `table` has `key`.
    fn mesh_scale<D: Copy>(&mut self, table: &Node, key: Key<Vec3, D>) -> Result<Option<Vec3>, Diagnostic> {
        match table.get(key) {
            Some(factor @ Node { kind: Kind::Number(_), .. }) => {
                Ok(Some(Vec3::splat(factor.number()? as f32)))
            }
            _ => self.try_given(table, key),
        }
    }
}

fn primitive(node: &Node) -> Result<MeshSource, Diagnostic> {
    let word = node.text()?.trim().to_lowercase();
    match Primitive::named(&word) {
        Some(Primitive::Box) => Ok(MeshSource::Box),
        Some(Primitive::Ramp) => Ok(MeshSource::Ramp),
        None => Err(Diagnostic::error(&node.span, format!("there is no shape `{word}`"))
            .help(suggestion(&word, Primitive::names()))),
    }
}

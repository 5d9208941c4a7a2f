//! `[[decal]]`.

use mote_plugin_api::Vec3;
use mote_source::Location;

use super::lens::check_depths;
use crate::keys::{self, Key};
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::{FAR, FIRST_LAYER, TINY};
use crate::{Diagnostic, Pose, Span};

/// A decal in a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedDecal {
    /// Where its material is named.
    pub span: Span,
    /// The file of its material.
    pub material: Location,
    /// Where it stands.
    pub pose: Pose,
    /// Its tint, in linear light, and its opacity.
    pub color: [f32; 4],
    /// Moves it in the order in which decals are drawn.
    pub sort_bias: f32,
    /// A bit for each layer that it is on.
    pub layers: u64,
    /// The space that it covers.
    pub shape: DecalShape,
}

/// The space that a decal covers. Each projects along its −Z. Lengths are in metres.
#[derive(Clone, Debug, PartialEq)]
pub enum DecalShape {
    /// A box.
    Orthographic {
        /// Its width, height and thickness.
        size: Vec3,
    },
    /// The beam of a projector.
    Perspective {
        /// Its horizontal angle, in degrees.
        fov: f32,
        /// Its width over its height.
        aspect: f32,
        /// The distance at which it starts.
        near: f32,
        /// The distance at which it ends.
        far: f32,
    },
    /// The space near a mesh.
    Mesh {
        /// The mesh as it is written: a path, or `builtin:…`.
        mesh: String,
        /// Where that is written.
        span: Span,
        /// How deep the space is.
        thickness: f32,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Projection {
    Orthographic,
    Perspective,
    Mesh,
}

impl Projection {
    const NAMES: [(&str, Self); 3] =
        [("orthographic", Self::Orthographic), ("perspective", Self::Perspective), ("mesh", Self::Mesh)];

    /// The keys that only it takes.
    fn keys(self) -> &'static [Key] {
        match self {
            Self::Orthographic => keys::ORTHOGRAPHIC_DECAL,
            Self::Perspective => keys::PERSPECTIVE_DECAL,
            Self::Mesh => keys::MESH_DECAL,
        }
    }
}

impl Reader<'_> {
    pub(super) fn decal(&mut self, table: &Node) -> Option<PlacedDecal> {
        self.keep(table.fields())?;
        self.allow_keys(table, keys::ANY_DECAL);
        let material = table.require("material", "\"scorch.material.toml\"");
        let material = self.keep(material.and_then(|file| self.diagnostics.source().find_named(file)));
        let pose = self.pose(table, Pose::default());
        let color = self.rgba(table, "color").unwrap_or([1.0; 4]);
        let sort_bias = self.bounded(table, "sort_bias", -FAR, FAR).unwrap_or(0.0);
        let layers = self.layers(table).unwrap_or(FIRST_LAYER);
        let shape = self.decal_shape(table)?;
        let material = material?;
        Some(PlacedDecal {
            span: table.span_of("material").clone(),
            material,
            pose,
            color,
            sort_bias,
            layers,
            shape,
        })
    }

    fn decal_shape(&mut self, table: &Node) -> Option<DecalShape> {
        let projection = match table.get("projection") {
            Some(_) => self.one_of(table, "projection", &Projection::NAMES)?,
            None => Projection::Orthographic,
        };
        self.refuse_other_projections(table, projection);
        Some(match projection {
            Projection::Orthographic => {
                DecalShape::Orthographic { size: self.bounded(table, "size", TINY, FAR).unwrap_or(Vec3::ONE) }
            }
            Projection::Perspective => {
                let near = self.bounded(table, "near", TINY, FAR).unwrap_or(0.1);
                let far = self.bounded(table, "far", TINY, FAR).unwrap_or(10.0);
                self.keep(check_depths(table, near, far));
                let aspect = self.bounded(table, "aspect", 1e-3, 1e3).unwrap_or(1.0);
                DecalShape::Perspective { fov: self.fov(table), aspect, near, far }
            }
            Projection::Mesh => {
                let thickness = self.bounded(table, "thickness", TINY, FAR).unwrap_or(0.2);
                let mesh = self.keep(table.require("mesh", "\"road.obj\"").and_then(Node::text))?;
                DecalShape::Mesh { mesh: mesh.to_owned(), span: table.span_of("mesh").clone(), thickness }
            }
        })
    }

    /// Reports the keys that belong to another projection than the `chosen` one.
    fn refuse_other_projections(&mut self, table: &Node, chosen: Projection) {
        for field in table.fields().into_iter().flatten() {
            let owner = Projection::NAMES.into_iter().find(|(_, owner)| keys::has(owner.keys(), &field.key));
            if let Some((name, _)) = owner.filter(|&(_, owner)| owner != chosen) {
                let message = format!("only a decal with `projection = \"{name}\"` has `{}`", field.key);
                let help = format!("set that, or use this projection's {}", keys::listed(&[chosen.keys()]));
                self.diagnostics.push(Diagnostic::error(&field.key_span, message).help(help));
            }
        }
    }
}

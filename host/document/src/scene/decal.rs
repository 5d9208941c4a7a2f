//! `[[decal]]`.

use mote_plugin_api::Vec3;
use mote_source::Location;

use super::clip_planes::check_depths;
use crate::choices::Projection;
use crate::keys::scene::{ANY_DECAL, decal as key, mesh_decal, orthographic_decal, perspective_decal};
use crate::keys::{self, Choice};
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Pose, Span};

/// A decal in a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedDecal {
    /// The span of the material's path.
    pub span: Span,
    /// The file of the decal's material.
    pub material: Location,
    /// The decal's transform.
    pub pose: Pose,
    /// The decal's tint, in linear light, and its opacity.
    pub color: [f32; 4],
    /// The metres that are added to the decal's distance, by which decals are sorted.
    pub sort_bias: f32,
    /// A bit for each layer that the decal is on.
    pub layers: u64,
    /// The volume that the decal covers.
    pub shape: DecalShape,
}

/// The volume that a decal covers. A decal projects along its −Z. Lengths are in metres.
#[derive(Clone, Debug, PartialEq)]
pub enum DecalShape {
    /// A box.
    Orthographic {
        /// The box's width, height and thickness.
        size: Vec3,
    },
    /// A frustum, like the beam of a projector.
    Perspective {
        /// The horizontal field of view, in degrees.
        fov: f32,
        /// The frustum's width over its height.
        aspect: f32,
        /// The distance of the near plane.
        near: f32,
        /// The distance of the far plane.
        far: f32,
    },
    /// The space near a mesh.
    Mesh {
        /// The mesh as it is written: a path, or `builtin:…`.
        mesh: String,
        /// The span of `mesh`.
        span: Span,
        /// The depth of the volume around the mesh.
        thickness: f32,
    },
}

impl Reader<'_> {
    pub(super) fn decal(&mut self, table: &Node) -> Option<PlacedDecal> {
        self.keep(table.fields())?;
        self.allow_keys(table, ANY_DECAL);
        let material = table.require(key::MATERIAL);
        let material = self.keep(material.and_then(|file| file.file(self.diagnostics.source())));
        let pose = self.pose(table, Pose::default());
        let color = self.get(table, key::COLOR).to_array();
        let sort_bias = self.get(table, key::SORT_BIAS);
        let layers = self.get(table, key::LAYERS).0;
        let shape = self.decal_shape(table)?;
        let material = material?;
        Some(PlacedDecal {
            span: table.span_of(key::MATERIAL).clone(),
            material,
            pose,
            color,
            sort_bias,
            layers,
            shape,
        })
    }

    fn decal_shape(&mut self, table: &Node) -> Option<DecalShape> {
        let projection = self.try_get(table, key::PROJECTION);
        let projection = self.keep(projection)?;
        self.refuse_other_projections(table, projection);
        Some(match projection {
            Projection::Orthographic => {
                DecalShape::Orthographic { size: self.get(table, orthographic_decal::SIZE) }
            }
            Projection::Perspective => {
                let near = self.get(table, perspective_decal::NEAR);
                let far = self.get(table, perspective_decal::FAR);
                self.keep(check_depths(table, near, far));
                let aspect = self.get(table, perspective_decal::ASPECT);
                DecalShape::Perspective { fov: self.get(table, perspective_decal::FOV), aspect, near, far }
            }
            Projection::Mesh => {
                let thickness = self.get(table, mesh_decal::THICKNESS);
                let mesh = self.keep(table.require(mesh_decal::MESH.required("\"road.obj\"")))?;
                DecalShape::Mesh {
                    mesh: self.keep(mesh.text())?.to_owned(),
                    span: mesh.span.clone(),
                    thickness,
                }
            }
        })
    }

    /// Reports the keys that belong to another projection than the `chosen` one.
    fn refuse_other_projections(&mut self, table: &Node, chosen: Projection) {
        for field in table.fields().into_iter().flatten() {
            let owner = Projection::OPTIONS.iter().find(|(_, owner)| keys::has(owner.keys(), &field.key));
            if let Some((name, _)) = owner.filter(|&&(_, owner)| owner != chosen) {
                let message = format!("only a decal with `projection = \"{name}\"` has `{}`", field.key);
                let help = format!("set that, or use this projection's {}", keys::listed(&[chosen.keys()]));
                self.diagnostics.push(Diagnostic::error(&field.key_span, message).help(help));
            }
        }
    }
}

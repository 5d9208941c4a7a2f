//! The resources that one render feature, one model of a scene or one kind of placed decal is drawn with.

use std::ops::Range;
use std::sync::Arc;

use super::id::MaterialId;
use super::material::MaterialKind;
use super::mesh::Mesh;
use super::state::RenderState;
use super::table::{MaterialEntry, MeshEntry};

/// Geometry with its materials. It keeps them in use.
pub(crate) struct Drawable {
    pub state: RenderState,
    pub is_lit: bool,
    /// The number of vectors in an instance.
    pub vectors: usize,
    pub(super) shape: Shape,
    pub(super) materials: Vec<Arc<MaterialEntry>>,
}

pub(super) enum Shape {
    /// A triangle strip of so many vertices.
    Strip(u32),
    Mesh(Arc<MeshEntry>),
}

/// The part of a drawable that has one material.
pub(crate) struct DrawablePart<'a> {
    pub material: MaterialId,
    pub kind: &'a MaterialKind,
    /// The mesh, unless the drawable is a strip.
    pub mesh: Option<&'a Mesh>,
    /// The range of the mesh's indices, or of the strip's vertices.
    pub elements: Range<u32>,
}

impl Drawable {
    /// Whether one of the images could be rasterised at another size.
    pub fn is_scalable(&self) -> bool {
        self.materials.iter().flat_map(|material| &material.textures).any(|texture| texture.is_scalable)
    }

    /// The parts of one piece of the mesh, or of the whole drawable.
    pub fn parts(&self, piece: Option<u32>) -> impl Iterator<Item = DrawablePart<'_>> {
        let (strip, mesh) = match &self.shape {
            Shape::Strip(vertices) => (Some((0..*vertices, 0)), None),
            Shape::Mesh(entry) => (None, Some(&**entry)),
        };
        let ranges = mesh.into_iter().flat_map(move |MeshEntry { pieces, .. }| {
            pieces[piece.map_or(usize::MAX, |piece| piece as usize).min(pieces.len() - 1)].iter().cloned()
        });
        strip.into_iter().chain(ranges).map(move |(elements, material)| {
            let MaterialEntry { id, kind, .. } = &*self.materials[material];
            DrawablePart { material: *id, kind, mesh: mesh.map(|entry| &entry.mesh), elements }
        })
    }
}

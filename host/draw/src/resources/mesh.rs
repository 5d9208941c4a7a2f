//! Meshes, ready to upload.

use std::fmt;
use std::sync::Arc;

use mote_assets::mesh::{Model, Vertex};

use super::id::MeshId;

/// Indexed triangles, which batches place by their instances. Clones share the data.
#[derive(Clone)]
pub struct Mesh {
    id: MeshId,
    model: Arc<Model>,
}

impl Mesh {
    pub(super) fn new(model: Arc<Model>) -> Self {
        Self { id: MeshId::new(), model }
    }

    /// The id that batches name the mesh by.
    pub fn id(&self) -> MeshId {
        self.id
    }

    /// The vertices, in the mesh's own space.
    pub fn vertices(&self) -> &[Vertex] {
        &self.model.vertices
    }

    /// Three indices for each triangle. Front faces are counter-clockwise.
    pub fn indices(&self) -> &[u32] {
        &self.model.indices
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh").field("id", &self.id).finish_non_exhaustive()
    }
}

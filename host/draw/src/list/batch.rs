//! One draw.

use std::ops::Range;

use super::indirect::IndirectDraw;
use crate::resources::{MaterialId, MeshId, RenderState};

/// What each instance of a batch is drawn as.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// A triangle strip, whose vertices the shader makes from their indices.
    Strip {
        /// The number of vertices.
        vertices: u32,
    },
    /// A part of a mesh.
    Mesh {
        /// The mesh.
        mesh: MeshId,
        /// The range of the mesh's indices.
        indices: Range<u32>,
    },
}

/// One draw call: instances of one geometry, with one material.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawBatch {
    /// The material.
    pub material: MaterialId,
    /// The blend and depth state, which is the material's.
    pub state: RenderState,
    /// What each instance is drawn as.
    pub geometry: Geometry,
    /// The index of the batch's buffer among the list's [instance buffers](super::DrawList::instance_buffers).
    pub buffer: usize,
    /// The range of instances in that buffer.
    pub instances: Range<u32>,
    /// The same draw as a range of the indices of the list's [triangles](super::DrawList::triangles), if those were asked
    /// for. Decals have none, and neither have render features without a tessellator.
    pub triangles: Option<Range<u32>>,
    /// Whether the batch is also drawn into the sun's shadow map.
    pub casts_shadows: bool,
    /// Whether the instances are particles, and not a scene's meshes or decals, or lines.
    pub is_particles: bool,
    /// Set if a job makes the instances on the device. `instances` is then the room for them in the job's own buffer.
    #[doc(hidden)]
    pub indirect: Option<IndirectDraw>,
}

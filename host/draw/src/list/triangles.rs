//! A list's batches as plain indexed triangles.

use bytemuck::{Pod, Zeroable};

use crate::resources::SurfaceParams;

/// A corner of a triangle, in world space, laid out for a vertex buffer. Later releases may append fields, so take the
/// stride from `size_of`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[non_exhaustive]
pub struct Vertex {
    /// The position, in metres.
    pub position: [f32; 3],
    /// The unit normal. A mesh's points out of its front face, and is to be flipped where the back is seen.
    pub normal: [f32; 3],
    /// The texture coordinates, from the image's top left.
    pub uv: [f32; 2],
    /// The tint, in linear light with straight alpha.
    pub color: [f32; 4],
    /// The layer of the texture, the same for a triangle's three vertices. A fraction fades into the next layer, and layers
    /// are counted round. For a material with a [`number`](crate::SurfaceMaterial::number), it is the number to print.
    pub frame: f32,
}

/// The vertices and indices of all batches that have [`triangles`](super::DrawBatch::triangles).
#[derive(Clone, Debug, Default)]
pub struct Triangles {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) params: Vec<SurfaceParams>,
    pub(crate) indices: Vec<u32>,
}

impl Triangles {
    /// The vertices.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// A second vertex buffer: the material's parameters at each vertex, since they may vary by particle.
    pub fn params(&self) -> &[SurfaceParams] {
        &self.params
    }

    /// Three indices into the vertices for each triangle.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.params.clear();
        self.indices.clear();
    }
}

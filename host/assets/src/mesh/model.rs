//! A mesh with all that it takes to draw it.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
use mote_source::Location;

/// Indexed triangles with their materials. Z is up, and front faces are counter-clockwise.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The vertices, in the model's space. No two pieces share a vertex.
    pub vertices: Vec<Vertex>,
    /// Indices into `vertices`, three for each triangle.
    pub indices: Vec<u32>,
    /// The pieces: at least one, and none is empty. They cover `indices` in order, without gaps.
    pub pieces: Vec<Piece>,
    /// The materials that the parts refer to.
    pub materials: Vec<Material>,
    /// What the model has to do without, such as a missing image.
    pub warnings: Vec<String>,
    /// The other files that the model's file names, even missing ones, so that they can be watched.
    pub files: Vec<Location>,
}

impl Model {
    /// The corners of the triangles in a range of `indices`, such as a part's. None if it is out of bounds.
    pub fn triangles(&self, indices: Range<u32>) -> impl Iterator<Item = [Vec3; 3]> {
        let indices = self.indices.get(indices.start as usize..indices.end as usize).unwrap_or_default();
        let position = |index: u32| Vec3::from(self.vertices[index as usize].position);
        indices.as_chunks().0.iter().map(move |corners| corners.map(position))
    }
}

/// A corner of a triangle, laid out for a vertex buffer.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Vertex {
    /// The position, in metres.
    pub position: [f32; 3],
    /// The unit normal.
    pub normal: [f32; 3],
    /// The texture coordinates, from the top left.
    pub uv: [f32; 2],
    /// The linear colour and alpha, which multiply the material's.
    pub color: [f32; 4],
}

/// A sub-mesh that can move on its own when a model breaks: a glTF node, or an OBJ object or group.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// The piece's name, which is empty if the file gives none.
    pub name: String,
    /// The piece's pivot, in the model's space.
    pub origin: Vec3,
    /// The piece's triangles, by material.
    pub parts: Vec<Part>,
}

/// A run of triangles with one material.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// A range of the model's `indices`.
    pub indices: Range<u32>,
    /// An index into the model's `materials`.
    pub material: usize,
}

/// How a surface looks.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// The linear base colour and alpha, which multiply the texture.
    pub color: [f32; 4],
    /// The emitted light, linear.
    pub emission: [f32; 3],
    /// The roughness, from 0 (a mirror) to 1.
    pub roughness: f32,
    /// The metalness, from 0 to 1.
    pub metalness: f32,
    /// The base colour image.
    pub texture: Option<Texture>,
    /// Whether alpha counts. If not, the surface is opaque.
    pub is_cut_out: bool,
    /// The alpha-test threshold, for when the surface is drawn as opaque.
    pub cutoff: f32,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            color: [1.0; 4],
            emission: [0.0; 3],
            roughness: 0.8,
            metalness: 0.0,
            texture: None,
            cutoff: 0.5,
            is_cut_out: false,
        }
    }
}

/// An image that is still encoded, as only a renderer needs its pixels.
#[derive(Clone, Debug, PartialEq)]
pub enum Texture {
    /// A file that existed when the model was read.
    File(Location),
    /// Bytes from inside the model's file.
    Embedded(Arc<[u8]>),
}

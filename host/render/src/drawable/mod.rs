//! What the device needs to draw one layer, one model of the level, or one kind of placed decal.

mod workshop;

use std::ops::Range;
use std::sync::Arc;

use mote_assets::mesh::Vertex;
pub(crate) use workshop::{Shading, Workshop};

use crate::atlas::Allocation;
use crate::compute::Instances;
use crate::pipelines::Style;
use crate::resources::{Buffer, SplitBuffer};

pub(crate) struct Drawable {
    /// The number of its recipe.
    pub recipe: usize,
    pub style: Style,
    pub is_lit: bool,
    pub instances: SplitBuffer,
    pub instance_bytes: usize,
    form: Form,
    materials: Materials,
}

struct Materials {
    groups: Vec<wgpu::BindGroup>,
    /// What those show.
    images: Vec<Arc<Allocation>>,
}

enum Form {
    Strip(u32),
    Mesh(Arc<GpuMesh>),
}

struct GpuMesh {
    vertices: Buffer<Vertex>,
    indices: Buffer<u32>,
    /// The ranges of indices of each piece, each with its material; and last those of the whole.
    pieces: Vec<Vec<(Range<u32>, usize)>>,
}

impl GpuMesh {
    fn bind(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_vertex_buffer(1, self.vertices.raw().slice(..));
        pass.set_index_buffer(self.indices.raw().slice(..), wgpu::IndexFormat::Uint32);
    }
}

impl Drawable {
    /// Whether one of its images could be rasterised at another size.
    pub fn is_scalable(&self) -> bool {
        self.materials.images.iter().any(|image| image.is_scalable)
    }

    /// The arguments of an indirect draw of each part of the whole, with no instances yet.
    pub fn indirect_draws(&self) -> Vec<[u32; 5]> {
        match &self.form {
            &Form::Strip(vertices) => vec![[vertices, 0, 0, 0, 0]],
            Form::Mesh(mesh) => mesh
                .pieces
                .last()
                .into_iter()
                .flatten()
                .map(|(indices, _)| [indices.len() as u32, 0, indices.start, 0, 0])
                .collect(),
        }
    }

    /// Records those draws, and returns their number.
    pub fn draw_indirect(&self, pass: &mut wgpu::RenderPass<'_>, instances: &Instances) -> usize {
        pass.set_vertex_buffer(0, instances.vertices());
        let Form::Mesh(mesh) = &self.form else {
            let (buffer, offset) = instances.draw(0);
            pass.set_bind_group(1, &self.materials.groups[0], &[]);
            pass.draw_indirect(buffer, offset);
            return 1;
        };
        mesh.bind(pass);
        let parts = mesh.pieces.last().map_or(&[][..], Vec::as_slice);
        for (index, (_, material)) in parts.iter().enumerate() {
            let (buffer, offset) = instances.draw(index);
            pass.set_bind_group(1, &self.materials.groups[*material], &[]);
            pass.draw_indexed_indirect(buffer, offset);
        }
        parts.len()
    }

    /// Records some instances, whole or as one piece, and returns the number of draws.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instances: Range<u32>, piece: Option<u32>) -> usize {
        let mut draws = 0;
        for (buffer, instances) in self.instances.parts(instances) {
            pass.set_vertex_buffer(0, buffer);
            match &self.form {
                Form::Strip(vertices) => {
                    pass.set_bind_group(1, &self.materials.groups[0], &[]);
                    pass.draw(0..*vertices, instances);
                    draws += 1;
                }
                Form::Mesh(mesh) => {
                    mesh.bind(pass);
                    for (indices, material) in &mesh.pieces
                        [piece.map_or(usize::MAX, |piece| piece as usize).min(mesh.pieces.len() - 1)]
                    {
                        pass.set_bind_group(1, &self.materials.groups[*material], &[]);
                        pass.draw_indexed(indices.clone(), 0, instances.clone());
                        draws += 1;
                    }
                }
            }
        }
        draws
    }
}

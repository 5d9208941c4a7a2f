//! The textures, meshes and materials of draw lists, on the device.

use std::collections::HashMap;
use std::sync::Arc;

use mote_draw::{
    Binding, DrawList, Geometry, Material, MaterialId, MaterialKind, Mesh, MeshId, MeshVertex, ResourceDelta,
    Sampler, TextureDimension, TextureId,
};
use mote_plugin_api::{Error, Result};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BindingResource, BindingType, BufferUsages, TextureViewDimension};

use crate::atlas::{Allocation, Atlas};
use crate::layouts::{SAMPLER, UNIFORM, filtered};
use crate::pipelines::{PipelineKey, Pipelines};
use crate::resources::{Buffer, Gpu};

pub(crate) struct GpuMesh {
    pub vertices: Buffer<MeshVertex>,
    pub indices: Buffer<u32>,
}

pub(crate) struct GpuMaterial {
    pub key: Arc<PipelineKey>,
    pub group: wgpu::BindGroup,
}

/// The resources that deltas have brought, and not yet taken away.
#[derive(Default)]
pub(crate) struct ResourceCache {
    atlas: Atlas,
    textures: HashMap<TextureId, Allocation>,
    meshes: HashMap<MeshId, GpuMesh>,
    materials: HashMap<MaterialId, GpuMaterial>,
    samplers: HashMap<Sampler, wgpu::Sampler>,
    /// The resources that have failed to upload, as when the device was out of memory.
    pending: ResourceDelta,
}

/// A resource that a [`BindingResource`] can borrow.
enum Bound {
    Buffer(wgpu::Buffer),
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

impl ResourceCache {
    pub fn apply(&mut self, gpu: &Gpu, pipelines: &mut Pipelines, delta: ResourceDelta) -> Result<()> {
        delta.removed_materials.iter().for_each(|id| drop(self.materials.remove(id)));
        delta.removed_textures.iter().for_each(|id| drop(self.textures.remove(id)));
        delta.removed_meshes.iter().for_each(|id| drop(self.meshes.remove(id)));
        let pending = &mut self.pending;
        pending.materials.retain(|material| !delta.removed_materials.contains(&material.id));
        pending.textures.retain(|texture| !delta.removed_textures.contains(&texture.id()));
        pending.meshes.retain(|mesh| !delta.removed_meshes.contains(&mesh.id()));
        pipelines.trim();
        self.upload(gpu, pipelines, delta)
    }

    /// Tries again what has failed to upload, if `list` needs any of that.
    pub fn retry_for(&mut self, gpu: &Gpu, pipelines: &mut Pipelines, list: &DrawList) -> Result<()> {
        let lacks = |cache: &Self| {
            list.batches().iter().any(|batch| {
                !cache.materials.contains_key(&batch.material)
                    || matches!(batch.geometry, Geometry::Mesh { mesh, .. } if !cache.meshes.contains_key(&mesh))
            })
        };
        if self.pending.is_empty() || !lacks(self) {
            return Ok(());
        }
        let pending = std::mem::take(&mut self.pending);
        self.upload(gpu, pipelines, pending).or_else(|error| if lacks(self) { Err(error) } else { Ok(()) })
    }

    /// Uploads the new resources of a delta, and returns the first failure. All that fail stay pending.
    fn upload(&mut self, gpu: &Gpu, pipelines: &mut Pipelines, delta: ResourceDelta) -> Result<()> {
        let mut failure = None;
        for texture in delta.textures {
            match self.atlas.upload(gpu, &texture) {
                Ok(allocation) => drop(self.textures.insert(texture.id(), allocation)),
                Err(error) => {
                    failure.get_or_insert(
                        error.context(format!("cannot upload the image `{}`", texture.name())),
                    );
                    self.pending.textures.push(texture);
                }
            }
        }
        for mesh in delta.meshes {
            match upload_mesh(gpu, &mesh) {
                Ok(own) => drop(self.meshes.insert(mesh.id(), own)),
                Err(error) => {
                    failure.get_or_insert(error);
                    self.pending.meshes.push(mesh);
                }
            }
        }
        for material in delta.materials {
            match gpu.scoped(|| self.bind_material(gpu, pipelines, &material)) {
                Ok(own) => drop(self.materials.insert(material.id, own)),
                Err(error) => {
                    failure.get_or_insert(error);
                    self.pending.materials.push(material);
                }
            }
        }
        failure.map_or(Ok(()), Err)
    }

    pub fn material(&self, id: MaterialId) -> Result<&GpuMaterial> {
        self.materials.get(&id).ok_or_else(|| missing("material"))
    }

    pub fn mesh(&self, id: MeshId) -> Result<&GpuMesh> {
        self.meshes.get(&id).ok_or_else(|| missing("mesh"))
    }

    fn bind_material(
        &mut self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        material: &Material,
    ) -> Result<GpuMaterial> {
        let (bindings, bound): (_, Vec<_>) =
            material.bindings.iter().map(|binding| self.bind(gpu, binding)).collect::<Result<_>>()?;
        let decal = if let MaterialKind::Decal(decal) = material.kind { Some(decal) } else { None };
        let key = pipelines.intern(PipelineKey {
            shader: material.shader.clone(),
            state: material.state,
            decal,
            bindings,
        });
        let resources = bound.iter().map(|bound| match bound {
            Bound::Buffer(buffer) => buffer.as_entire_binding(),
            Bound::View(view) => BindingResource::TextureView(view),
            Bound::Sampler(sampler) => BindingResource::Sampler(sampler),
        });
        let group = gpu.bind_group(&key.material_layout(gpu), &resources.collect::<Vec<_>>());
        Ok(GpuMaterial { key, group })
    }

    fn bind(&mut self, gpu: &Gpu, binding: &Binding) -> Result<(BindingType, Bound)> {
        Ok(match *binding {
            Binding::Uniform(ref contents) => {
                let descriptor =
                    BufferInitDescriptor { label: Some("material"), contents, usage: BufferUsages::UNIFORM };
                (UNIFORM, Bound::Buffer(gpu.device.create_buffer_init(&descriptor)))
            }
            Binding::Texture(id, dimension) => {
                let dimension = match dimension {
                    TextureDimension::Flat => TextureViewDimension::D2,
                    TextureDimension::Cube => TextureViewDimension::Cube,
                    TextureDimension::Volume => TextureViewDimension::D3,
                    _ => TextureViewDimension::D2Array,
                };
                let texture = self.textures.get(&id).ok_or_else(|| missing("texture"))?;
                (filtered(dimension), Bound::View(texture.view(dimension)))
            }
            Binding::Sampler(wanted) => (
                SAMPLER,
                Bound::Sampler(self.samplers.entry(wanted).or_insert_with(|| sampler(gpu, wanted)).clone()),
            ),
            _ => {
                return Err(Error::internal(
                    "a material has a kind of binding that this renderer does not know",
                ));
            }
        })
    }
}

fn missing(what: &str) -> Error {
    Error::not_found(format!("a {what} is not on the graphics device"))
}

fn upload_mesh(gpu: &Gpu, mesh: &Mesh) -> Result<GpuMesh> {
    let mut own = GpuMesh {
        vertices: Buffer::new(gpu, "vertices", BufferUsages::VERTEX),
        indices: Buffer::new(gpu, "indices", BufferUsages::INDEX),
    };
    own.vertices.write(gpu, mesh.vertices())?;
    own.indices.write(gpu, mesh.indices())?;
    Ok(own)
}

fn sampler(gpu: &Gpu, sampler: Sampler) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = sampler
        .repeats
        .map(|repeats| if repeats { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        address_mode_w: address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        // Mesa's software driver blurs with anisotropy, even where an image is seen from the front. `MOTE_TAPS` stands in.
        anisotropy_clamp: if gpu.is_software() { 1 } else { 8 },
        ..Default::default()
    })
}

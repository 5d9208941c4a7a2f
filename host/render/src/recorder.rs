//! Uploads a draw list, and records its batches into passes.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use mote_draw::{
    CameraUniform, DrawBatch, DrawList, Geometry, InstanceBuffer, LightingUniform, PointLightUniform,
    ResourceDelta, Statistics,
};
use mote_plugin_api::{Error, Result};
use wgpu::{BindingResource, BufferUsages};

use crate::attachments::{DEPTH_FORMAT, attachment};
use crate::cache::ResourceCache;
use crate::compute::{Compute, DeviceInstances};
use crate::layouts::frame_layout;
use crate::pipelines::{PassTarget, PipelineKey, Pipelines};
use crate::resources::{Arena, Buffer, Gpu, SplitBuffer};

/// Whose view a pass is drawn from.
#[derive(Clone, Copy)]
pub(crate) enum Viewer {
    Camera,
    Sun,
}

/// One of a list's instance buffers, on the device.
struct Instances {
    uploaded: SplitBuffer,
    /// The id of what was uploaded, if that never changes.
    constant_id: Option<u64>,
    /// The instances that the device makes itself.
    made: Option<DeviceInstances>,
}

/// All that one device needs to draw lists into any target.
pub struct PassRecorder {
    pub(crate) gpu: Gpu,
    pub(crate) compute: Arc<Compute>,
    /// What the last list has taken so far.
    pub(crate) statistics: Statistics,
    pub(crate) shadow_map: Option<wgpu::TextureView>,
    cache: ResourceCache,
    pipelines: Pipelines,
    instances: Vec<Instances>,
    /// The uniform of each [`Viewer`].
    cameras: Arena<CameraUniform>,
    lighting: Buffer<LightingUniform>,
    lights: Buffer<PointLightUniform>,
    shadow_sampler: wgpu::Sampler,
    /// What is bound in place of a depth buffer that is being written or is not there, by the number of samples.
    blank_depths: HashMap<u32, wgpu::TextureView>,
}

impl PassRecorder {
    pub(crate) fn new(gpu: Gpu) -> Result<Self> {
        gpu.clone().scoped(|| {
            let filter = wgpu::FilterMode::Linear;
            let sampler = wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                compare: Some(wgpu::CompareFunction::GreaterEqual),
                ..Default::default()
            };
            Ok(Self {
                statistics: Statistics::default(),
                shadow_map: None,
                cache: ResourceCache::default(),
                pipelines: Pipelines::default(),
                instances: Vec::new(),
                cameras: Arena::new(&gpu, "cameras"),
                lighting: Buffer::new(&gpu, "lighting", BufferUsages::UNIFORM),
                lights: Buffer::new(&gpu, "lights", BufferUsages::STORAGE),
                shadow_sampler: gpu.device.create_sampler(&sampler),
                blank_depths: HashMap::new(),
                compute: Compute::new(gpu.clone()),
                gpu,
            })
        })
    }

    /// The device, for simulating particles on it.
    pub fn compute(&self) -> &Arc<Compute> {
        &self.compute
    }

    /// Uploads the resources that have come, and frees those that have gone.
    pub fn apply(&mut self, delta: ResourceDelta) -> Result<()> {
        if delta.is_empty() {
            return Ok(());
        }
        // Other effects take the buffers' places, and may need far less room.
        if !delta.removed_materials.is_empty() {
            self.instances.clear();
        }
        self.cache.apply(&self.gpu, &mut self.pipelines, delta)
    }

    /// Uploads a list that is to be drawn into `viewport`. Its passes must be submitted before the next list is uploaded.
    pub(crate) fn upload(&mut self, list: &DrawList, viewport: [u32; 4]) -> Result<()> {
        let (gpu, start) = (&self.gpu, Instant::now());
        self.cache.retry_for(gpu, &mut self.pipelines, list)?;
        let empty = || Instances { uploaded: SplitBuffer::new("instances"), constant_id: None, made: None };
        self.instances.resize_with(list.instance_buffers().len(), empty);
        self.instances
            .iter_mut()
            .zip(list.instance_buffers())
            .try_for_each(|(own, buffer)| own.upload(gpu, buffer))?;
        for job in list.instance_jobs() {
            let made = match &mut self.instances[job.buffer].made {
                Some(made) if made.runs(&job.shader) => made,
                other => other.insert(DeviceInstances::new(self.compute.clone(), job.shader.clone())?),
            };
            made.make(job).map_err(|error| job.shader.blame_component(error))?;
        }
        self.statistics = list.statistics();
        self.statistics.draw_calls = 0;
        self.statistics.preparation += start.elapsed();

        self.cameras.write(gpu, &[list.camera_uniform(viewport), list.shadow_camera_uniform()])?;
        self.lighting.write(gpu, &[list.lighting_uniform()])?;
        self.lights.write(gpu, &list.point_light_uniforms().collect::<Vec<_>>())
    }

    /// Group 0 for a pass that reads `depth`, or no depth.
    pub(crate) fn frame_group(
        &mut self,
        viewer: Viewer,
        depth: Option<&wgpu::TextureView>,
        samples: u32,
    ) -> Result<wgpu::BindGroup> {
        for samples in [1, samples] {
            if !self.blank_depths.contains_key(&samples) {
                self.blank_depths
                    .insert(samples, attachment(&self.gpu, "no depth", [1; 2], DEPTH_FORMAT, samples)?);
            }
        }
        // The sun's pass writes the map, and so cannot read it.
        let shadow_map = self.shadow_map.as_ref().filter(|_| matches!(viewer, Viewer::Camera));
        let resources = [
            self.cameras.binding(viewer as usize),
            self.lighting.raw().as_entire_binding(),
            self.lights.raw().as_entire_binding(),
            BindingResource::TextureView(shadow_map.unwrap_or(&self.blank_depths[&1])),
            BindingResource::Sampler(&self.shadow_sampler),
            BindingResource::TextureView(depth.unwrap_or(&self.blank_depths[&samples])),
        ];
        Ok(self.gpu.bind_group(&frame_layout(&self.gpu, samples), &resources))
    }

    /// Records the batches of the uploaded list that are wanted, in their order.
    pub(crate) fn record(
        &mut self,
        pass: &mut wgpu::RenderPass<'_>,
        (list, to): (&DrawList, PassTarget),
        is_wanted: impl Fn(&DrawBatch, &PipelineKey) -> bool,
    ) -> Result<()> {
        for batch in list.batches() {
            let material = self.cache.material(batch.material)?;
            if !is_wanted(batch, &material.key) {
                continue;
            }
            pass.set_pipeline(self.pipelines.get(&self.gpu, &material.key, to)?);
            pass.set_bind_group(1, &material.group, &[]);
            if let Geometry::Mesh { mesh, .. } = batch.geometry {
                let mesh = self.cache.mesh(mesh)?;
                pass.set_vertex_buffer(1, mesh.vertices.raw().slice(..));
                pass.set_index_buffer(mesh.indices.raw().slice(..), wgpu::IndexFormat::Uint32);
            }
            self.statistics.draw_calls += self.instances[batch.buffer].draw(pass, batch)?;
        }
        Ok(())
    }
}

impl Instances {
    fn upload(&mut self, gpu: &Gpu, buffer: &InstanceBuffer) -> Result<()> {
        if buffer.is_empty() || buffer.constant_id().is_some_and(|id| self.constant_id == Some(id)) {
            return Ok(());
        }
        self.constant_id = None;
        let stride = buffer.vectors() * size_of::<[f32; 4]>();
        self.uploaded.write_with(gpu, buffer.len(), stride, |range, to| {
            buffer.copy_to(range, bytemuck::cast_slice_mut(to))
        })?;
        self.constant_id = buffer.constant_id();
        Ok(())
    }

    /// Records a batch whose material and mesh are bound, and returns the number of draw calls.
    fn draw(&self, pass: &mut wgpu::RenderPass<'_>, batch: &DrawBatch) -> Result<usize> {
        if let Some((indirect, made)) = batch.indirect.zip(self.made.as_ref()) {
            let (arguments, offset) = made.arguments(indirect);
            pass.set_vertex_buffer(0, made.instances_from(batch.instances.start));
            match batch.geometry {
                Geometry::Mesh { .. } => pass.draw_indexed_indirect(arguments, offset),
                _ => pass.draw_indirect(arguments, offset),
            }
            return Ok(1);
        }
        let mut draws = 0;
        for (buffer, instances) in self.uploaded.parts(batch.instances.clone()) {
            pass.set_vertex_buffer(0, buffer);
            match &batch.geometry {
                Geometry::Strip { vertices } => pass.draw(0..*vertices, instances),
                Geometry::Mesh { indices, .. } => pass.draw_indexed(indices.clone(), 0, instances),
                _ => {
                    return Err(Error::internal(
                        "a batch has a kind of geometry that this renderer does not know",
                    ));
                }
            }
            draws += 1;
        }
        Ok(draws)
    }
}

//! Draws the frames of one effect.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::Arc;

use mote_particles::Simulation;
use mote_plugin_api::{Error, Result};

use crate::camera::CameraUniform;
use crate::gpu::Gpu;
use crate::instances::Instances;
use crate::material::{Blend, bind_material};
use crate::pipeline::Layouts;
use crate::target::Target;
use crate::{Background, Camera, Frame, Look};

/// A graphics device, with everything on it that one effect needs at one picture size.
pub struct Renderer {
    gpu: Gpu,
    look: Arc<Look>,
    target: Target,
    camera_buffer: wgpu::Buffer,
    camera_group: wgpu::BindGroup,
    /// One for each of the look's layers.
    draws: Vec<Draw>,
}

struct Draw {
    pipeline: wgpu::RenderPipeline,
    material: wgpu::BindGroup,
    instances: Instances,
}

impl Renderer {
    /// Opens the best adapter, and loads the look's textures and shaders.
    pub fn new(look: Arc<Look>, size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::open()?;
        let target = Target::new(&gpu, size)?;
        let layouts = Layouts::new(&gpu);
        let camera_buffer = gpu.buffer("camera", size_of::<CameraUniform>(), wgpu::BufferUsages::UNIFORM);
        let camera_group = gpu.bind_group(&layouts.camera, &[camera_buffer.as_entire_binding()]);
        gpu.check()?;

        let mut materials = HashMap::new();
        let mut draws = Vec::new();
        for layer in &look.layers {
            let material = match materials.entry((&layer.texture, layer.blend)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let image =
                        look.with_image(layer, |image| image.load(layer.blend == Blend::Premultiplied))?;
                    new.insert(bind_material(&gpu, &layouts.material, image, layer.blend))
                }
            };
            let pipeline = layouts.pipeline(&gpu, layer.factory.name(), &layer.plan, layer.blend);
            gpu.check().map_err(|error| layer.factory.blame(error))?;
            draws.push(Draw { pipeline, material: material.clone(), instances: Instances::default() });
        }
        Ok(Self { gpu, look, target, camera_buffer, camera_group, draws })
    }

    /// Draws the particles that `simulation` has now.
    pub fn draw(
        &mut self,
        simulation: &mut Simulation,
        camera: &Camera,
        background: Background,
    ) -> Result<Frame> {
        if !Arc::ptr_eq(simulation.program(), &self.look.program) {
            return Err(Error::invalid_input("this renderer was made for another effect"));
        }
        self.gpu.queue.write_buffer(
            &self.camera_buffer,
            0,
            bytemuck::bytes_of(&camera.uniform(self.target.aspect())),
        );
        for (draw, layer) in self.draws.iter_mut().zip(&self.look.layers) {
            draw.instances.update(&self.gpu, layer, simulation, &camera.view())?;
        }
        self.target.capture(&self.gpu, background, |pass| {
            pass.set_bind_group(0, &self.camera_group, &[]);
            for (draw, layer) in self.draws.iter().zip(&self.look.layers) {
                pass.set_pipeline(&draw.pipeline);
                pass.set_bind_group(1, &draw.material, &[]);
                draw.instances.draw(pass, layer.plan.vertices);
            }
        })
    }
}

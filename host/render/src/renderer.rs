//! Draws the frames of some effects.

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
use crate::{Background, Camera, Look, Picture};

/// A graphics device, with everything on it that some effects need at one picture size.
pub struct Renderer {
    gpu: Gpu,
    looks: Vec<Arc<Look>>,
    target: Target,
    camera_buffer: wgpu::Buffer,
    camera_group: wgpu::BindGroup,
    /// One for each layer of each look, in the order of drawing.
    draws: Vec<Draw>,
}

struct Draw {
    look: usize,
    layer: usize,
    pipeline: wgpu::RenderPipeline,
    material: wgpu::BindGroup,
    instances: Instances,
}

impl Renderer {
    /// Opens the best adapter, and loads the looks' textures and shaders.
    pub fn new(looks: Vec<Arc<Look>>, size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::open()?;
        let target = Target::new(&gpu, size)?;
        let layouts = Layouts::new(&gpu);
        let camera_buffer = gpu.buffer("camera", size_of::<CameraUniform>(), wgpu::BufferUsages::UNIFORM);
        let camera_group = gpu.bind_group(&layouts.camera, &[camera_buffer.as_entire_binding()]);
        gpu.check()?;

        let mut materials = HashMap::new();
        let mut draws = Vec::new();
        let mut places: Vec<_> = (0..looks.len())
            .flat_map(|look| (0..looks[look].layers.len()).map(move |layer| (look, layer)))
            .collect();
        // What hides others is drawn first.
        places.sort_by_key(|&(look, layer)| {
            (looks[look].layers[layer].blend != Blend::Opaque, looks[look].layers[layer].order)
        });
        for (look_index, layer_index) in places {
            let (look, layer) = (&looks[look_index], &looks[look_index].layers[layer_index]);
            let material = match materials.entry((layer.source.resolve(&layer.texture), layer.blend)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let image =
                        look.with_image(layer, |image| image.load(layer.blend == Blend::Premultiplied))?;
                    new.insert(bind_material(&gpu, &layouts.material, image, layer.blend))
                }
            };
            let pipeline = layouts.pipeline(&gpu, layer.factory.name(), &layer.plan, layer.blend);
            gpu.check().map_err(|error| layer.factory.blame(error))?;
            draws.push(Draw {
                look: look_index,
                layer: layer_index,
                pipeline,
                material: material.clone(),
                instances: Instances::default(),
            });
        }
        Ok(Self { gpu, looks, target, camera_buffer, camera_group, draws })
    }

    /// Draws the particles that the simulations, one for each look, have now.
    pub fn draw(
        &mut self,
        simulations: &mut [Simulation],
        camera: &Camera,
        background: Background,
    ) -> Result<Picture> {
        if !simulations
            .iter()
            .map(|simulation| Arc::as_ptr(simulation.effect()))
            .eq(self.looks.iter().map(|look| Arc::as_ptr(&look.program)))
        {
            return Err(Error::invalid_input("this renderer was made for another effect"));
        }
        self.gpu.queue.write_buffer(
            &self.camera_buffer,
            0,
            bytemuck::bytes_of(&camera.uniform(self.target.aspect())),
        );
        for draw in &mut self.draws {
            let layer = &self.looks[draw.look].layers[draw.layer];
            draw.instances.update(&self.gpu, layer, &mut simulations[draw.look], &camera.view())?;
        }
        self.target.capture(&self.gpu, background, |pass| {
            pass.set_bind_group(0, &self.camera_group, &[]);
            for draw in &self.draws {
                pass.set_pipeline(&draw.pipeline);
                pass.set_bind_group(1, &draw.material, &[]);
                draw.instances.draw(pass, self.looks[draw.look].layers[draw.layer].plan.vertices);
            }
        })
    }
}

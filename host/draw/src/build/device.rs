//! A render feature whose particles are on the renderer's device, where its instances are made and sorted.

use std::sync::Arc;

use mote_particles::device::{Device, DeviceParticles, DrawRequest};
use mote_particles::{Bounds, EmitterInfo, Program, Simulation};
use mote_plugin_api::{Error, Result};

use super::cull::CullView;
use super::queue::{Queue, QueuedDraw, far_to_near};
use crate::list::{InstanceJob, RecordShader};
use crate::plan::PlannedFeature;

/// The pixels that SVG and text are rasterised for, since only the device knows how large they are drawn.
const IMAGE_HEIGHT: f32 = 256.0;
/// How far shadows are looked for around an emitter whose bounds are not known, in metres.
const SHADOW_RANGE: f32 = 10.0;

/// The lists have an element for each emitter, and keep their memory from frame to frame.
#[derive(Default)]
pub(super) struct DeviceDraws {
    shader: Option<Arc<RecordShader>>,
    /// The particles of this frame, if any emitter is drawn.
    groups: Option<Vec<DeviceParticles>>,
    depths: Vec<f32>,
    far_to_near: Vec<u32>,
    ranks: Vec<Option<u32>>,
    capacities: Vec<u32>,
    /// The box around the emitters that are drawn.
    pub bounds: Option<Bounds>,
}

impl DeviceDraws {
    /// Culls and ranks the emitters, and says whether their particles are on `device` at all.
    pub fn gather(
        &mut self,
        device: Option<&dyn Device>,
        feature: &PlannedFeature,
        (simulation, emitter_infos): (&mut Simulation, &[EmitterInfo]),
        camera: &CullView,
    ) -> Result<bool> {
        (self.groups, self.bounds) = (None, None);
        let Some(device) = device.filter(|_| simulation.is_on_gpu(feature.component)) else {
            return Ok(false);
        };
        self.depths.clear();
        for emitter_info in emitter_infos {
            self.depths.push(camera.sort_depth(
                emitter_info,
                simulation.draw_info(emitter_info.id, feature.component, feature.index)?,
            ));
        }
        // Opaque particles need no order among emitters.
        let is_opaque = feature.is_opaque();
        far_to_near(&mut self.far_to_near, emitter_infos.len(), |emitter| {
            if is_opaque { 0.0 } else { self.depths[emitter] }
        });
        self.ranks.resize(emitter_infos.len(), None);
        for (rank, &emitter) in (0..).zip(&self.far_to_near) {
            let is_drawn = camera.may_draw(feature, &emitter_infos[emitter as usize]);
            self.ranks[emitter as usize] = is_drawn.then_some(if is_opaque { 0 } else { rank });
        }
        self.capacities.clear();
        self.capacities.resize(emitter_infos.len(), 0);

        let request =
            DrawRequest { device, view: camera.view, ranks: &self.ranks, capacities: &mut self.capacities };
        let Some(groups) = simulation.on_device(feature.component, request)? else { return Ok(false) };
        let drawn = emitter_infos.iter().zip(&self.ranks).filter(|(_, rank)| rank.is_some());
        self.bounds = drawn.map(|(emitter_info, _)| shadow_bounds(emitter_info)).reduce(Bounds::union);
        if self.bounds.is_some() {
            if self.shader.is_none() {
                self.shader = Some(Arc::new(record_shader(
                    feature,
                    &simulation.effect().components()[feature.component],
                )?));
            }
            self.groups = Some(groups);
        }
        Ok(true)
    }

    /// Queues a draw like `template` for each emitter, and returns their job, which has no segments yet.
    pub fn enqueue(&mut self, template: &QueuedDraw, queue: &mut Queue) -> Option<InstanceJob> {
        let (groups, shader) = self.groups.take().zip(self.shader.clone())?;
        let mut first = 0;
        for emitter in self.far_to_near.iter().map(|&emitter| emitter as usize) {
            if let (device_rank @ Some(_), capacity @ 1..) = (self.ranks[emitter], self.capacities[emitter]) {
                let draw = QueuedDraw { instances: first..first + capacity, device_rank, ..template.clone() };
                queue.draws.push(draw.at_depth(self.depths[emitter]));
                first += capacity;
            }
        }
        (first > 0).then(|| InstanceJob {
            buffer: template.buffer,
            shader,
            groups,
            segments: Vec::new(),
            draws: Vec::new(),
        })
    }

    /// The pixels that scalable images are rasterised for, if anything is drawn.
    pub fn image_height(&self) -> Option<f32> {
        self.bounds.map(|_| IMAGE_HEIGHT)
    }
}

fn shadow_bounds(emitter_info: &EmitterInfo) -> Bounds {
    (emitter_info.static_bounds).unwrap_or(Bounds {
        min: emitter_info.position - SHADOW_RANGE,
        max: emitter_info.position + SHADOW_RANGE,
    })
}

fn record_shader(feature: &PlannedFeature, program: &Program) -> Result<RecordShader> {
    let shader = program.record_shader(feature.index, &feature.plan, &feature.inputs, &feature.varying);
    Ok(RecordShader {
        shader: shader.ok_or_else(|| feature.factory.blame(Error::internal("it has no WGSL")))?,
        vectors: feature.plan.record_vectors + feature.glue.vectors,
        factory: feature.factory.clone(),
        component: program.component().name.clone(),
    })
}

//! One render feature of one effect, from frame to frame.

use std::collections::HashMap;
use std::sync::Arc;

use mote_assets::image::SpriteImage;
use mote_particles::device::Device;
use mote_particles::{EmitterInfo, Simulation};
use mote_plugin_api::Result;

use super::cull::CullView;
use super::device::DeviceDraws;
use super::queue::{Queue, QueuedDraw};
use super::records::Records;
use crate::list::DrawList;
use crate::plan::PlannedFeature;
use crate::resources::{Drawable, ResourceFactory, ResourceTable};

pub(super) struct FeatureDraws {
    /// The index of the effect, and of its simulation.
    pub effect: usize,
    /// The index of the feature's instance buffer.
    buffer: usize,
    pub planned: Arc<PlannedFeature>,
    /// The drawable. A light has none.
    pub drawable: Option<Drawable>,
    pub records: Records,
    on_device: DeviceDraws,
    /// The height at which the drawable's scalable images are rasterised, and the drawables for other heights.
    image_height: Option<u32>,
    spares: HashMap<Option<u32>, Drawable>,
}

impl FeatureDraws {
    pub fn new(
        effect: usize,
        buffer: usize,
        planned: Arc<PlannedFeature>,
        factory: &mut ResourceFactory<'_>,
    ) -> Result<Self> {
        Ok(Self {
            effect,
            buffer,
            drawable: factory.feature(&planned)?,
            records: Records::new(planned.aspect()?),
            planned,
            on_device: DeviceDraws::default(),
            image_height: None,
            spares: HashMap::new(),
        })
    }

    /// Whether the records themselves are the instances, so that they live in the list.
    fn lends_records(&self) -> bool {
        self.drawable.is_some() && self.planned.plan.assemble.is_none()
    }

    /// Culls these emitters, and makes their records unless `device` will.
    pub fn gather(
        &mut self,
        device: Option<&dyn Device>,
        (simulation, emitter_infos): (&mut Simulation, &[EmitterInfo]),
        camera: &CullView,
        list: &mut DrawList,
    ) -> Result<()> {
        if self.lends_records() {
            list.instance_buffers[self.buffer].swap_records(&mut self.records.sorted);
        }
        let device = device.filter(|_| self.drawable.is_some());
        let is_on_device =
            self.on_device.gather(device, &self.planned, (simulation, emitter_infos), camera)?;
        self.records.gather(&self.planned, simulation, if is_on_device { &[] } else { emitter_infos }, camera)
    }

    /// Has SVG and text rasterised for the largest particle. Earlier frames have no say in that.
    pub fn scale_images(&mut self, table: &mut ResourceTable, camera: &CullView) -> Result<()> {
        let Some(drawable) = self.drawable.as_mut().filter(|drawable| drawable.is_scalable()) else {
            return Ok(());
        };
        let pixels = self.records.largest_on_screen(&self.planned, camera).or(self.on_device.image_height());
        let image_height = pixels.map(SpriteImage::height_for);
        if image_height.is_none() || image_height == self.image_height {
            return Ok(());
        }
        let scaled = match self.spares.remove(&image_height) {
            Some(spare) => Some(spare),
            None => ResourceFactory { table, image_height }.feature(&self.planned)?,
        };
        if let Some(scaled) = scaled {
            self.spares.insert(
                std::mem::replace(&mut self.image_height, image_height),
                std::mem::replace(drawable, scaled),
            );
        }
        Ok(())
    }

    /// Hands what was gathered to the list, and queues its draws.
    pub fn enqueue(&mut self, camera: &CullView, queue: &mut Queue, list: &mut DrawList) -> Result<()> {
        let (planned, buffer) = (&*self.planned, &mut list.instance_buffers[self.buffer]);
        let Some(drawable) = &self.drawable else {
            buffer.refill(0, |_| ());
            list.lights.extend(self.records.lights());
            return Ok(());
        };
        let mut template = QueuedDraw::new(self.buffer, drawable, 0..0);
        (template.is_particles, template.casts_shadows) =
            (true, planned.plan.casts_shadows && planned.decal.is_none());
        template.key.material_order = planned.decal.as_ref().map_or(0, |material| material.order);
        template.key.component_order = planned.order;
        if template.casts_shadows {
            queue.add_caster(self.records.bounds().or(self.on_device.bounds));
        }
        list.instance_jobs.extend(self.on_device.enqueue(&template, queue));
        list.statistics.particles += self.records.count();

        let lends_records = self.lends_records();
        let mut enqueue =
            |assembled: &mut _| self.records.enqueue(planned, &camera.view, (&template, queue), assembled);
        if !lends_records {
            return buffer.refill(drawable.vectors, enqueue);
        }
        enqueue(&mut Vec::new())?;
        buffer.swap_records(&mut self.records.sorted);
        Ok(())
    }
}

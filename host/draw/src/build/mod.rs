//! Builds draw lists: culls, limits, sorts and batches what one camera sees.

mod cull;
mod device;
mod feature;
mod fill;
mod lights;
mod lines;
mod projectors;
mod queue;
mod records;
mod scenery;
mod shadow;
mod sort;
mod tessellate;

use std::sync::Arc;
use std::time::Instant;

use glam::Vec3;
use mote_particles::device::Device;
use mote_particles::{EmitterInfo, Simulation};
use mote_plugin_api::{Error, Result};
pub use scenery::Scenery;
pub use tessellate::check_triangles;

use self::cull::CullView;
use self::feature::FeatureDraws;
use self::lines::Lines;
use self::queue::{Queue, QueuedDraw};
use self::scenery::SceneryDraws;
use self::tessellate::{InstanceKind, Tessellator};
use crate::list::{DrawBatch, DrawList, Geometry, IndirectDraw, InstanceJob, Segment};
use crate::plan::RenderPlan;
use crate::resources::{Drawable, DrawablePart, ResourceDelta, ResourceFactory, ResourceTable};
use crate::settings::Settings;
use crate::view::Camera;

/// Builds the draw lists of some effects and their scenery, and keeps track of the resources that those need.
pub struct ListBuilder {
    /// The device that makes the instances of the particles which it simulates. All other particles are read back.
    pub device: Option<Arc<dyn Device>>,
    /// Whether batches are also expanded into plain triangles.
    pub makes_triangles: bool,
    content: Content,
    resources: ResourceTable,
    queue: Queue,
    tessellator: Tessellator,
}

/// All that can be drawn. Instance buffers are numbered through the features, the scenery and the lines.
struct Content {
    plans: Vec<Arc<RenderPlan>>,
    /// The emitters of each effect.
    emitter_infos: Vec<Vec<EmitterInfo>>,
    features: Vec<FeatureDraws>,
    scenery: SceneryDraws,
    lines: Lines,
}

impl Content {
    fn new(plans: Vec<Arc<RenderPlan>>, scenery: &Scenery, table: &mut ResourceTable) -> Result<Self> {
        let (factory, mut features) = (&mut ResourceFactory { table, image_height: None }, Vec::new());
        for (effect, plan) in plans.iter().enumerate() {
            for planned in &plan.features {
                features.push(FeatureDraws::new(effect, features.len(), planned.clone(), factory)?);
            }
        }
        let scenery = SceneryDraws::new(scenery, features.len(), factory)?;
        let lines = Lines::new(scenery.end_buffer(), factory)?;
        Ok(Self { emitter_infos: vec![Vec::new(); plans.len()], plans, features, scenery, lines })
    }

    /// The drawable of an instance buffer that has a draw, and what the instances are.
    fn drawable(&self, buffer: usize) -> (&Drawable, InstanceKind<'_>) {
        let of_feature = || {
            let feature = self.features.get(buffer)?;
            Some((feature.drawable.as_ref()?, InstanceKind::Particles(&feature.planned)))
        };
        let of_scenery = || Some((self.scenery.drawable(buffer)?, InstanceKind::Scenery));
        of_feature().or_else(of_scenery).unwrap_or((&self.lines.drawable, InstanceKind::Lines))
    }
}

impl ListBuilder {
    /// Decodes the images of some effects, and the images and models of their scenery.
    pub fn new(plans: Vec<Arc<RenderPlan>>, scenery: &Scenery) -> Result<Self> {
        let mut resources = ResourceTable::default();
        Ok(Self {
            device: None,
            makes_triangles: false,
            content: Content::new(plans, scenery, &mut resources)?,
            resources,
            queue: Queue::default(),
            tessellator: Tessellator::default(),
        })
    }

    /// Builds the lists of other effects and scenery from now on, and keeps the textures and meshes that both need.
    ///
    /// `accept` is given the new resources while the old ones are still there. If anything fails, the builder keeps its
    /// old content. Either way, the next delta has what is no longer needed.
    pub fn replace(
        &mut self,
        plans: Vec<Arc<RenderPlan>>,
        scenery: &Scenery,
        accept: Option<&mut dyn FnMut(ResourceDelta) -> Result<()>>,
    ) -> Result<()> {
        let outcome = Content::new(plans, scenery, &mut self.resources).and_then(|content| {
            accept.map_or(Ok(()), |accept| accept(self.resources.take_delta()))?;
            self.content = content;
            Ok(())
        });
        self.resources.remove_unused();
        outcome
    }

    /// The resources that have come or gone since the last call.
    pub fn take_delta(&mut self) -> ResourceDelta {
        self.resources.take_delta()
    }

    /// The last delta, which removes every resource that earlier ones have brought.
    pub fn finish(self) -> ResourceDelta {
        let Self { content, mut resources, .. } = self;
        drop(content);
        resources.remove_unused();
        resources.take_delta()
    }

    /// The fill of one component of one effect, in the last list.
    pub fn fill_of(&self, effect: usize, component: usize) -> f32 {
        let features = self.content.features.iter();
        let own =
            features.filter(|feature| feature.effect == effect && feature.planned.component == component);
        own.flat_map(|feature| &feature.records.costs).sum()
    }

    /// Fills `list` with what a camera sees of one simulation for each effect, on a target of this width and height.
    /// After a failure the list has no batches.
    pub fn build(
        &mut self,
        simulations: &mut [Simulation],
        (camera, target_size): (&Camera, [u32; 2]),
        settings: &Settings,
        list: &mut DrawList,
    ) -> Result<()> {
        let (start, settings) = (Instant::now(), settings.for_camera(camera));
        list.restart(camera, camera.lens(target_size), &settings);
        self.fill(simulations, camera, &settings, list).inspect_err(|_| list.clear())?;
        let statistics = &mut list.statistics;
        (statistics.cameras, statistics.draw_calls, statistics.lights) =
            (1, list.batches.len(), list.lights.len());
        statistics.preparation = start.elapsed();
        Ok(())
    }

    fn fill(
        &mut self,
        simulations: &mut [Simulation],
        camera: &Camera,
        settings: &Settings,
        list: &mut DrawList,
    ) -> Result<()> {
        let (view, lighting) = (CullView::new(camera, list.lens()), &settings.setup.lighting);
        list.instance_buffers.resize_with(self.content.lines.buffer + 1, Default::default);
        self.gather(simulations, &view, &settings.solo, list)?;
        list.statistics.fill = self.limit_fill(settings.setup.fill_limit);

        let (Content { emitter_infos, features, scenery, lines, .. }, queue) =
            (&mut self.content, &mut self.queue);
        queue.clear();
        list.lights.extend_from_slice(&lighting.lights);
        scenery.enqueue(&view, &mut list.instance_buffers, queue);
        for feature in features {
            feature.scale_images(&mut self.resources, &view)?;
            feature.enqueue(&view, queue, list)?;
        }
        let emitters = simulations.iter_mut().zip(&*emitter_infos);
        lines.enqueue(emitters, (&view, settings), &mut list.instance_buffers[lines.buffer], queue)?;
        queue.sort_and_merge();
        self.make_batches(&view, list)?;

        lights::keep_brightest(&mut list.lights, &view, lighting.light_budget as usize);
        let is_lit = |draw: &QueuedDraw| self.content.drawable(draw.buffer).0.is_lit;
        if lighting.sun.casts_shadows
            && lighting.sun.color != Vec3::ZERO
            && self.queue.draws.iter().any(is_lit)
        {
            list.shadow = self
                .queue
                .casters
                .and_then(|casters| shadow::shadow_view(lighting.sun.direction, casters, camera));
        }
        Ok(())
    }

    /// Has each feature read its particles. With any names in `solo`, only those components are read.
    fn gather(
        &mut self,
        simulations: &mut [Simulation],
        view: &CullView,
        solo: &[String],
        list: &mut DrawList,
    ) -> Result<()> {
        let Content { plans, emitter_infos, features, .. } = &mut self.content;
        let programs = simulations.iter().map(|simulation| Arc::as_ptr(simulation.effect()));
        if !programs.eq(plans.iter().map(|plan| Arc::as_ptr(&plan.program))) {
            return Err(Error::invalid_input(
                "this renderer was made for another effect; give it one simulation for each of its effects, in their order",
            ));
        }
        simulations
            .iter_mut()
            .zip(&mut *emitter_infos)
            .try_for_each(|(simulation, emitter_infos)| simulation.list_emitters(emitter_infos))?;
        // Triangles are made on the CPU.
        let device = self.device.as_deref().filter(|_| !self.makes_triangles);
        for feature in features {
            let name =
                &plans[feature.effect].program.components()[feature.planned.component].component().name;
            let is_solo = |solo: &String| {
                name.strip_prefix(solo.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
            };
            let shown = if solo.is_empty() || solo.iter().any(is_solo) {
                &emitter_infos[feature.effect][..]
            } else {
                &[]
            };
            feature.gather(device, (&mut simulations[feature.effect], shown), view, list)?;
        }
        Ok(())
    }

    /// Fades the largest particles until the rest keep within `limit`, and returns the fill before that.
    fn limit_fill(&mut self, limit: Option<f32>) -> f32 {
        let features = &mut self.content.features;
        let costs = features.iter().flat_map(|feature| &feature.records.costs).copied();
        let total = fill::total(costs.clone());
        if let Some(limit) = limit.filter(|&limit| total > limit) {
            let ceiling = fill::ceiling(costs, limit);
            features.iter_mut().for_each(|feature| feature.records.fade(|cost| fill::share(cost, ceiling)));
        }
        total
    }

    /// Turns each queued draw into a batch for each of its materials.
    fn make_batches(&mut self, view: &CullView, list: &mut DrawList) -> Result<()> {
        let lens = *list.lens();
        for draw in &self.queue.draws {
            let (drawable, kind) = self.content.drawable(draw.buffer);
            let mut job = draw.device_rank.and_then(|first_rank| {
                // Features add their jobs in the order of their buffers.
                let index = list.instance_jobs.binary_search_by_key(&draw.buffer, |job| job.buffer).ok()?;
                let (job, capacity) = (&mut list.instance_jobs[index], draw.instances.len() as u32);
                job.segments.push(Segment { first_rank, first_instance: draw.instances.start, capacity });
                Some(job)
            });
            for part in drawable.parts(draw.piece) {
                let instances = (&list.instance_buffers[draw.buffer], draw.instances.clone());
                let triangles = match self.makes_triangles {
                    true => self.tessellator.tessellate(
                        (kind, &part),
                        instances,
                        (&lens, &view.view),
                        &mut list.triangles,
                    )?,
                    false => None,
                };
                list.batches.push(DrawBatch {
                    material: part.material,
                    state: drawable.state,
                    buffer: draw.buffer,
                    instances: draw.instances.clone(),
                    triangles,
                    casts_shadows: draw.casts_shadows,
                    is_particles: draw.is_particles,
                    indirect: job.as_deref_mut().map(|job| add_indirect_draw(job, &part)),
                    geometry: match part.mesh {
                        Some(mesh) => Geometry::Mesh { mesh: mesh.id(), indices: part.elements },
                        None => Geometry::Strip { vertices: part.elements.end },
                    },
                });
            }
        }
        Ok(())
    }
}

fn add_indirect_draw(job: &mut InstanceJob, part: &DrawablePart<'_>) -> IndirectDraw {
    job.draws.push([part.elements.len() as u32, 0, part.elements.start, 0, 0]);
    IndirectDraw { index: job.draws.len() - 1 }
}

//! A layer whose particles are on the device. All its emitters are one run, at the distance of the nearest.

use std::sync::Arc;

use mote_particles::{Bounds, Outline, Simulation};
use mote_plugin_api::{Error, Result};

use super::{Run, Sight};
use crate::compute::{Compute, Instances};
use crate::drawable::Drawable;
use crate::look::Layer;

/// The pixels that SVG and text are rasterised for, since only the device knows how large they are drawn.
const IMAGE_HEIGHT: f32 = 256.0;
/// Around an emitter whose bounds are not known: how far its shadows are looked for, in metres.
const SHADOW_REACH: f32 = 10.0;

#[derive(Default)]
pub(super) struct Resident {
    pub instances: Option<Instances>,
    /// If any are drawn in this frame.
    distance: Option<f32>,
    pub bounds: Option<Bounds>,
}

impl Resident {
    /// Has the instances made, and says whether the particles are on this device at all.
    pub fn gather(
        &mut self,
        (compute, drawable): (&Arc<Compute>, &Drawable),
        layer: &Layer,
        simulation: &mut Simulation,
        outlines: &[Outline],
        sight: &Sight,
    ) -> Result<bool> {
        (self.distance, self.bounds) = (None, None);
        if !simulation.is_on_gpu(layer.component) {
            return Ok(false);
        }
        let is_drawn = |outline: &&Outline| sight.may_draw(layer, outline);
        let program = simulation.effect().components()[layer.component].clone();
        let mut distance: Option<f32> = None;
        for outline in outlines.iter().filter(is_drawn) {
            let own =
                sight.distance_to(outline, simulation.drawing(outline.id, layer.component, layer.feature)?);
            distance = Some(distance.map_or(own, |nearest| nearest.min(own)));
        }
        let groups = simulation.resting(layer.component, sight.view, |emitter| {
            outlines.get(emitter).filter(is_drawn).is_some()
        })?;
        let Some(groups) = groups.filter(|groups| Instances::can_take(compute, groups)) else {
            return Ok(false);
        };

        let around = |outline: &Outline| {
            outline.static_bounds.unwrap_or(Bounds {
                min: outline.position - SHADOW_REACH,
                max: outline.position + SHADOW_REACH,
            })
        };
        self.distance = distance;
        self.bounds = outlines.iter().filter(is_drawn).map(around).reduce(Bounds::union);
        if self.distance.is_some() {
            let instances = match &mut self.instances {
                Some(instances) => instances,
                none => {
                    let shader = program
                        .record_shader(layer.feature, &layer.plan, &layer.inputs, &layer.varying)
                        .ok_or_else(|| Error::internal("it has no WGSL"));
                    let instances = shader.and_then(|shader| {
                        Instances::new(
                            compute.clone(),
                            &shader,
                            layer.plan.record_vectors + layer.glue.vectors,
                            &drawable.indirect_draws(),
                        )
                    });
                    none.insert(instances.map_err(|error| layer.factory.blame(error))?)
                }
            };
            instances
                .make(&groups)
                .map_err(|error| error.context(format!("in the component `{}`", program.component().name)))?;
        }
        Ok(true)
    }

    /// `part` is the index of its own.
    pub fn run(&self, part: usize, template: &Run) -> Option<Run> {
        self.distance.map(|distance| Run { resident: Some(part), distance, ..template.clone() })
    }

    pub fn image_height(&self) -> Option<f32> {
        self.distance.map(|_| IMAGE_HEIGHT)
    }
}

//! What a renderer reads of emitters, to cull and sort them.

use glam::{Vec2, Vec3};
use mote_plugin_api::{Frame, Result};

use super::Simulation;
use crate::aabb::Bounds;
use crate::bounds::predict_bounds;
use crate::device::{DeviceParticles, DrawRequest};
use crate::emitter::{Emitter, EmitterId};
use crate::program::{EmitterParam, ParamContext};

/// What a renderer knows of an emitter before it looks at particles.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct EmitterInfo {
    pub id: EmitterId,
    pub position: Vec3,
    pub layers: u64,
    pub static_bounds: Option<Bounds>,
}

/// How one render feature draws one emitter now.
#[derive(Clone, Copy, Debug, Default)]
pub struct EmitterDrawInfo {
    /// The greatest width and height of a particle of size one, with a square image.
    pub extent: Vec2,
    /// The metres that are added to the emitter's depth along the view.
    pub sort_bias: f32,
}

impl Simulation {
    /// Lists the emitters. [`Particles::emitter_indices`](crate::Particles::emitter_indices) and [`DrawRequest`]
    /// refer to them by their indices in this list.
    #[doc(hidden)]
    pub fn list_emitters(&mut self, list: &mut Vec<EmitterInfo>) -> Result<()> {
        self.prepare()?;
        list.clear();
        for emitter in self.emitters.values_mut() {
            let static_bounds = match emitter.static_bounds {
                Some(known) => known,
                None => predict_bounds(emitter, &self.image_aspects)?,
            };
            emitter.static_bounds = Some(static_bounds);
            emitter.list_index = list.len() as u32;
            list.push(EmitterInfo {
                id: emitter.id,
                position: emitter.step.frame.position,
                layers: emitter.layers,
                static_bounds,
            });
        }
        Ok(())
    }

    /// How the render feature with the index `feature` in `component` draws a listed emitter.
    #[doc(hidden)]
    pub fn draw_info(&self, emitter: EmitterId, component: usize, feature: usize) -> Result<EmitterDrawInfo> {
        let find = || {
            let emitter = self.emitters.get(emitter.key)?;
            Some((emitter, emitter.program.components().get(component)?.render_feature(feature)?))
        };
        let Some((emitter, (planned, render_info))) = find() else { return Ok(EmitterDrawInfo::default()) };
        let read = |param: &EmitterParam| {
            param.constant().unwrap_or_else(|| param.evaluate(&emitter_context(emitter, component)))
        };
        Ok(EmitterDrawInfo {
            extent: render_info.footprint(&planned.feature, &emitter.results)?.extent.into(),
            sort_bias: render_info.sort_bias.as_ref().map_or(0.0, read) as f32,
        })
    }

    /// The particles that a component has now, by group, if all of them are on the request's device.
    #[doc(hidden)]
    pub fn on_device(
        &mut self,
        component: usize,
        mut request: DrawRequest<'_>,
    ) -> Result<Option<Vec<DeviceParticles>>> {
        self.prepare()?;
        Ok(self.groups.iter().map(|group| group.on_device(component, &self.emitters, &mut request)).collect())
    }
}

/// The context for a sort bias, which belongs to the whole emitter and not to a source or a pulse.
fn emitter_context(emitter: &Emitter, component: usize) -> ParamContext<'_> {
    let program = &emitter.program.components()[component];
    let (run, age) = (program.component().run, emitter.step.age.max(0.0));
    let lives = run.duration.map_or(0.0, |duration| age / duration);
    let speed = emitter.velocity_at(age, Frame::IDENTITY).length();
    ParamContext {
        age,
        life: if run.loops { lives.fract() } else { lives.min(1.0) },
        ..emitter.param_context(emitter.key.with(program.key().0), speed)
    }
}

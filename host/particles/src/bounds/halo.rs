//! How far what is drawn reaches from a particle.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use mote_plugin_api::abi::{Footprint, ParamRange};
use mote_plugin_api::{Frame, Result};

use super::times;
use crate::emitter::Emitter;
use crate::program::{Dial, Occasion};
use crate::{EmitterId, Particle, Particles, Simulation};

/// The factor by which its image widens a particle, by component and render feature. A missing one is 1.
pub type ImageAspects = Arc<[((usize, usize), f32)]>;

/// That of all render features of one component of one emitter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Halo {
    /// For each metre of its size.
    per_size: f32,
    margins: Vec3,
    /// Whether it also reaches to the particle's source.
    pub reaches_source: bool,
}

impl Halo {
    /// It is at least that of a ball.
    pub fn of(emitter: &Emitter, component: usize, aspects: &ImageAspects) -> Result<Self> {
        let mut halo = Self { per_size: 0.5, margins: Vec3::ZERO, reaches_source: false };
        for (index, feature) in emitter.program.components()[component].active() {
            let Some(drawn) = &feature.drawn else { continue };
            let footprint = drawn.footprint(feature, &emitter.results)?;
            let aspect = aspects.iter().find(|(draw, _)| *draw == (component, index));
            let extent =
                Vec2::from(footprint.extent) * Vec2::new(aspect.map_or(1.0, |&(_, aspect)| aspect), 1.0);
            halo.per_size = halo.per_size.max(0.5 * extent.length());
            halo.margins = halo.margins.max(margins(footprint));
            halo.reaches_source |= drawn.reaches_source;
        }
        Ok(halo)
    }

    pub fn radius(self, size: f32, speed: f32) -> f32 {
        self.per_size * size + margin(self.margins, size, speed)
    }
}

fn margins(footprint: Footprint) -> Vec3 {
    Vec3::new(footprint.margin, footprint.margin_per_speed, footprint.margin_per_speed_and_size)
}

fn margin(margins: Vec3, size: f32, speed: f32) -> f32 {
    margins.x + times(margins.y + times(margins.z, size), speed)
}

/// What one render feature draws of one particle now.
#[derive(Clone, Copy, Debug)]
pub struct Covering {
    /// The particle.
    pub particle: Particle,
    /// The width and height with a square image, in metres.
    pub extent: Vec2,
    /// The metres that it may reach beyond that, in any direction.
    pub margin: f32,
}

impl Particles<'_> {
    /// Each particle's own, for a render feature by its place in the component.
    pub fn coverings(&mut self, feature: usize) -> Result<Vec<Covering>> {
        let (step, own) = (self.step, self.drawn_numbers(Some(feature))?);
        let Some((planned, drawn)) = step.program.render_feature(feature) else { return Ok(Vec::new()) };
        let covering = |(index, particle): (usize, Particle)| {
            let results = &step.emitters[particle.emitter.key].results;
            let footprint = if own.is_empty() {
                drawn.footprint(planned, results)?
            } else {
                let mut ranges = planned.ranges(results);
                for (which, values) in &own {
                    let ParamRange { min, max } = &mut ranges[which.parameter];
                    (min[which.channel], max[which.channel]) = (values[index], values[index]);
                }
                drawn.footprint_within(planned, &ranges)?
            };
            let margin = margin(margins(footprint), particle.size, particle.velocity.length());
            Ok(Covering { particle, extent: Vec2::from(footprint.extent) * particle.size, margin })
        };
        self.iter().enumerate().map(covering).collect()
    }
}

/// How one render feature draws one emitter now.
#[derive(Clone, Copy, Debug, Default)]
pub struct Drawing {
    /// The greatest width and height of a particle of size one, with a square image.
    pub extent: Vec2,
    /// The metres that are added to the emitter's distance.
    pub sort_bias: f32,
}

impl Simulation {
    /// For an emitter of the last list of outlines, and a feature by its place in a component.
    #[doc(hidden)]
    pub fn drawing(&self, emitter: EmitterId, component: usize, feature: usize) -> Result<Drawing> {
        let find = || {
            let emitter = self.emitters.get(emitter.key)?;
            Some((emitter, emitter.program.components().get(component)?.render_feature(feature)?))
        };
        let Some((emitter, (planned, drawn))) = find() else { return Ok(Drawing::default()) };
        let read = |dial: &Dial| dial.constant().unwrap_or_else(|| dial.read(&now(emitter, component)));
        Ok(Drawing {
            extent: drawn.footprint(planned, &emitter.results)?.extent.into(),
            sort_bias: drawn.sort_bias.as_ref().map_or(0.0, read) as f32,
        })
    }
}

/// A sort bias belongs to the whole emitter, and not to a source or a pulse.
fn now(emitter: &Emitter, component: usize) -> Occasion<'_> {
    let program = &emitter.program.components()[component];
    let (run, age) = (program.component().run, emitter.view.age.max(0.0));
    let lives = run.duration.map_or(0.0, |duration| age / duration);
    let speed = emitter.velocity_at(age, Frame::IDENTITY).length();
    Occasion {
        age,
        life: if run.loops { lives.fract() } else { lives.min(1.0) },
        ..emitter.occasion(emitter.key.with(program.key().0), speed)
    }
}

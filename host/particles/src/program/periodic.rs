//! The variant of an effect in which everything happens again after a period.
//!
//! What ends by itself starts again in each period. What never ends wraps around. Both draw the same random
//! numbers each time, so once the particles of the first moments are gone, the whole state repeats.

use mote_document::Diagnostic;
use mote_plugin_api::{Error, Result};

use super::{EffectProgram, EmitterParam, EventKind, Program};

impl EffectProgram {
    /// The variant with this period in seconds, or an error that names a component which cannot repeat.
    pub fn periodic(&self, period: f64) -> Result<Self> {
        for program in self.enabled_components() {
            let is_particle_event =
                |kind| matches!(kind, EventKind::Birth | EventKind::Death | EventKind::Collision);
            if program.gives_birth() && !program.is_mortal() && !program.is_permanent() {
                let help = "give them a `Lifetime`; or, if they stand still, add `{ type = \"Permanent\" }`";
                return Err(program.cannot_repeat("its particles are immortal", help));
            }
            if program.rules.triggers.iter().any(|trigger| is_particle_event(trigger.kind))
                && self.spawns_for_ever(program)
            {
                let help = "end them with `{ type = \"SpawnTiming\", duration = 1 }`";
                return Err(program.cannot_repeat("each event starts an emitter that never stops", help));
            }
        }
        // Each period must be cut into steps in the same way.
        let step = period / (period / self.step - 1e-9).ceil().max(1.0);
        Ok(Self { period: Some(period), step, ..self.clone() })
    }

    /// The longest chain of delays, durations and lifetimes, for an emitter whose formulas have these results.
    /// An immortal particle counts for nothing.
    pub(crate) fn longest_chain(&self, results: &[f64]) -> Result<f64> {
        let mut ends = vec![0.0; self.components.len()];
        for &index in self.update_order.iter() {
            let program = &self.components[index];
            let (component, rules) = (program.component(), &program.rules);
            let longest =
                |param: &Option<EmitterParam>| param.as_ref().map_or(0.0, |param| param.max(results));
            let run = component.run.duration.filter(|_| !component.run.loops);
            let own = longest(&rules.delay)
                + longest(&rules.duration).max(run.unwrap_or(0.0))
                + program.longest_life(results)?.unwrap_or(0.0);
            ends[index] = component.parent.map_or(0.0, |parent| ends[parent]) + own;
        }
        Ok(self.enabled_components().map(|program| ends[program.index]).fold(0.0, f64::max))
    }
}

impl Program {
    /// The longest lifetime of a particle, or `None` if no feature declares one.
    pub(crate) fn longest_life(&self, results: &[f64]) -> Result<Option<f64>> {
        let mut lifetime = None;
        for (_, feature) in self.active() {
            if let Some(find) = feature.plan.reach.as_ref().into_option() {
                let reach = find.call(feature.ranges(results).as_slice().into())?.into_option();
                lifetime = reach.and_then(|reach| reach.lifetime.into_option()).or(lifetime);
            }
        }
        Ok(lifetime.map(f64::from))
    }

    /// The error that refuses to make this component repeat.
    pub fn cannot_repeat(&self, reason: &str, help: &str) -> Error {
        let component = self.component();
        let message = format!("the component `{}` cannot loop: {reason}", component.name);
        Diagnostic::error(&component.span, message).help(help).into_error(&component.source)
    }
}

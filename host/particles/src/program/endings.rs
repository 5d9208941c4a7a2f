//! Whether the parts of an effect ever end.

use mote_document::Role;
use mote_plugin_api::abi::Stage;
use mote_plugin_api::attributes::LIFETIME;

use super::{Cause, EffectProgram, Program};

impl EffectProgram {
    /// Whether an emitter may never finish by itself: it loops, spawns for ever, or has particles without a
    /// lifetime.
    pub fn is_immortal(&self) -> bool {
        let is_enabled = |program: &Program| {
            std::iter::successors(Some(program), |&child| self.parent(child))
                .all(|program| program.component().is_enabled)
        };
        self.components().iter().filter(|program| is_enabled(program)).any(|program| {
            let component = program.component();
            let loops = component.parent.is_none() && component.run.loops;
            loops || self.spawns_for_ever(program) || program.gives_birth() && !program.is_mortal()
        })
    }

    /// Whether one of its sources may go on giving births, or starting children, for ever.
    pub(super) fn spawns_for_ever(&self, program: &Program) -> bool {
        let component = program.component();
        let streams = component.role == Role::Particles
            && program.spawners.iter().any(|call| call.plan.spawners[call.index].is_endless);
        let repeats = program.rules.period.is_some() || component.is_root && component.run.loops;
        self.runs_for_ever(program) && (repeats || streams && program.rules.duration.is_none())
    }

    /// Whether one of its sources may have no end, whatever its own pulses do.
    pub(super) fn runs_for_ever(&self, program: &Program) -> bool {
        let (component, run) = (program.component(), program.component().run);
        let Some(parent) = self.parent(program) else { return run.duration.is_none() || run.loops };
        // The parent is asked only once, or a long line of them would take exponential time.
        let parent_runs =
            self.runs_for_ever(parent) && !(parent.component().is_root && parent.component().run.loops);
        let parent_pulses = parent_runs && parent.rules.duration.is_none() && parent.rules.period.is_none();
        if component.is_root {
            return parent_pulses && (run.duration.is_none() || run.loops);
        }
        program.starts_by_itself() && parent_runs
            || program.rules.triggers.iter().any(|trigger| match trigger.cause {
                Cause::Birth | Cause::Death | Cause::Collision => run.duration.is_none(),
                Cause::Pulse => parent_pulses,
                Cause::Life => false,
            })
    }
}

impl Program {
    /// Whether its particles are born with a lifetime.
    pub(crate) fn is_mortal(&self) -> bool {
        self.active().any(|(_, feature)| feature.writes(LIFETIME.name(), ..=Stage::Launch))
    }
}

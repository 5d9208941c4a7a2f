//! Whether the parts of an effect ever end.

use mote_document::Role;
use mote_plugin_api::abi::Stage;
use mote_plugin_api::attributes::LIFETIME;
use mote_plugin_api::properties;

use super::{EffectProgram, EventKind, Program};

impl EffectProgram {
    /// Whether an emitter may never finish by itself: it loops, spawns for ever, or has particles without a
    /// lifetime.
    pub fn is_immortal(&self) -> bool {
        self.enabled_components().any(|program| {
            let component = program.component();
            let loops = component.parent.is_none() && component.run.loops;
            loops || self.spawns_for_ever(program) || program.gives_birth() && !program.is_mortal()
        })
    }

    /// The components that are enabled, and whose ancestors all are.
    pub(super) fn enabled_components(&self) -> impl Iterator<Item = &Program> {
        self.components().iter().map(|program| &**program).filter(|&program| {
            std::iter::successors(Some(program), |&child| self.parent(child))
                .all(|program| program.component().is_enabled)
        })
    }

    /// Whether a source of `program` may go on giving births, or starting children, for ever.
    pub(super) fn spawns_for_ever(&self, program: &Program) -> bool {
        let component = program.component();
        self.runs_for_ever(program) && (program.keeps_spawning() || component.is_root && component.run.loops)
    }

    /// Whether a source of `program` may have no end, whatever its own pulses do.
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
            || program.rules.triggers.iter().any(|trigger| match trigger.kind {
                EventKind::Birth | EventKind::Death | EventKind::Collision => run.duration.is_none(),
                EventKind::Pulse => parent_pulses,
                EventKind::Life => false,
            })
    }
}

impl Program {
    /// Whether a source's births or pulses go on for as long as it runs.
    pub(crate) fn keeps_spawning(&self) -> bool {
        let streams = self.component().role == Role::Particles
            && self.spawners.iter().any(|call| call.plan.spawners[call.index].is_endless);
        self.rules.period.is_some() || streams && self.rules.duration.is_none()
    }

    /// Whether the component's particles are meant to stay, and are not born again in each period.
    pub(crate) fn is_permanent(&self) -> bool {
        self.property(properties::PERMANENT) == Some(&true.into())
    }

    /// Whether the component's particles are born with a lifetime.
    pub(crate) fn is_mortal(&self) -> bool {
        self.active().any(|(_, feature)| feature.writes(LIFETIME.name(), ..=Stage::Launch))
    }
}

//! The particles and sources of one component in one group.

use crate::device::GpuParticles;
use crate::emitter::{Activity, Emitters};
use crate::program::Program;
use crate::report::StepReport;
use crate::spawn::{Anchor, BirthPlanner, Sources, source_cost};
use crate::store::ParticleStore;

#[derive(Default)]
pub(crate) struct Population {
    pub store: ParticleStore,
    /// The particles, if they are on a GPU. `store` then holds only those that regrouping moves.
    pub on_gpu: Option<GpuParticles>,
    /// The sources after the last whole step.
    pub sources: Sources,
    /// A copy of `sources`, which takes the partial step.
    pub partial_sources: Sources,
    pub spawning: BirthPlanner,
    /// The report of the last step, whole or partial.
    pub report: StepReport,
    source_cost: usize,
}

impl Population {
    pub fn new(program: &Program) -> Self {
        Self {
            sources: Sources::new(program.spawners.len()),
            source_cost: source_cost(program),
            ..Self::default()
        }
    }

    /// The population's share of the particle budget.
    pub fn load(&self) -> usize {
        self.live() + self.sources.len() * self.source_cost
    }

    /// The number of live particles, or an upper bound if they are on a GPU.
    pub fn live(&self) -> usize {
        self.store.live + self.on_gpu.as_ref().map_or(0, GpuParticles::load)
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
            + self.sources.bytes()
            + self.partial_sources.bytes()
            + self.on_gpu.as_ref().map_or(0, GpuParticles::bytes)
    }

    /// Frees the sources that are finished, after a whole step that ended at `time`.
    pub fn retire_sources(&mut self, time: f64, program: &Program, emitters: &mut Emitters) {
        self.report.dead_sources.iter().for_each(|&source| self.sources[source].live -= 1);
        let never_spawns = !program.gives_birth() || !program.component().is_enabled;
        self.sources.retain(|_, source, spawner_states| {
            let is_spent = never_spawns
                || source.requested_times.is_some()
                || spawner_states.iter().all(|state| state.memory.is_spent);
            source.is_running = source.is_running && !source.schedule.is_over(time, is_spent);
            source.strand.is_growing &= source.is_running;
            let activity = match source.anchor {
                _ if source.live == 0 && !source.is_running => return false,
                Anchor::Emitter if source.live == 0 && source.requested_times.is_none() => Activity::Emitting,
                _ => Activity::Busy,
            };
            let emitter = &mut emitters[source.emitter];
            emitter.activity = emitter.activity.max(activity);
            let may_wait = activity == Activity::Emitting && program.component().parent.is_none();
            let due = source.schedule.waits_until().filter(|_| may_wait).unwrap_or(time);
            emitter.idle_until = emitter.idle_until.min(due);
            true
        });
    }
}

//! Emitters that keep the same time and run the same programs, and so can share chunks.

mod stepping;
mod suspension;

use std::sync::Arc;

use mote_plugin_api::{Error, Result};

use self::suspension::Suspended;
use crate::clock::Clock;
use crate::contacts::{Contact, SurfaceNames};
use crate::device::{DeviceParticles, DrawRequest, GpuAssignment};
use crate::emitter::{EmitterKey, Emitters};
use crate::particles::Particles;
use crate::population::Population;
use crate::program::{EffectProgram, Program};
use crate::report::{StepReport, Timings};
use crate::step::Step;
use crate::store::ParticleStore;

/// The linear map from the simulation's time to a group's own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TimeMapping {
    /// The simulation's time and the group's, at one moment.
    pub origin: [f64; 2],
    pub scale: f64,
}

impl TimeMapping {
    /// The mapping of a group that keeps the simulation's time.
    pub const IDENTITY: Self = Self { origin: [0.0; 2], scale: 1.0 };

    pub fn own_time(self, time: f64) -> f64 {
        self.origin[1] + (time - self.origin[0]) * self.scale
    }
}

pub(crate) struct Group {
    pub program: Arc<EffectProgram>,
    /// The emitters that take part in steps.
    pub members: Vec<EmitterKey>,
    /// The emitters that wait or have finished.
    suspended: Suspended,
    pub populations: Vec<Population>,
    pub time_mapping: TimeMapping,
    /// The partial step from the last whole one to now.
    pub clock: Clock,
    /// Whether the partial step would leave all particles as they are.
    is_idle: bool,
}

/// What a group's step needs from its simulation.
pub(crate) struct GroupContext<'a> {
    pub emitters: &'a mut Emitters,
    pub surfaces: &'a mut SurfaceNames,
    pub assignment: Option<&'a GpuAssignment>,
    pub budget: usize,
    /// How much of the budget other groups take.
    pub load_elsewhere: usize,
    pub contacts: Option<&'a mut Vec<Contact>>,
    /// The timings of each component, if they are measured.
    pub times: Option<&'a mut [Timings]>,
}

impl Group {
    pub fn new(program: Arc<EffectProgram>, time_mapping: TimeMapping, clock: Clock) -> Self {
        let populations = program.components().iter().map(|program| Population::new(program)).collect();
        Self {
            program,
            members: Vec::new(),
            suspended: Suspended::new(),
            populations,
            time_mapping,
            clock,
            is_idle: false,
        }
    }

    /// The group's share of the particle budget.
    pub fn load(&self) -> usize {
        self.populations.iter().map(Population::load).sum()
    }

    /// The group's clock at this time of the simulation.
    pub fn clock_at(&self, time: f64) -> Clock {
        Clock::partial(self.time_mapping.own_time(time).max(self.clock.end), self.clock.step)
    }

    /// Takes the whole steps up to `target`.
    pub fn advance(&mut self, target: Clock, context: &mut GroupContext<'_>) -> Result<()> {
        let mut index = self.clock.index;
        while index < target.index {
            let clock = Clock::whole(index, target.step);
            self.resume_due(&clock, target.end, context.emitters);
            if self.members.is_empty() {
                index = self.first_due_step(target.step).max(index + 1);
            } else {
                self.step(clock, context)?;
                index += 1;
            }
        }
        self.clock = target;
        Ok(())
    }

    /// Finds the sources and births of the partial step, for [`visit`](Self::visit).
    pub fn prepare(&mut self, context: &mut GroupContext<'_>) -> Result<()> {
        let clock = self.clock;
        self.resume_due(&clock, clock.end, context.emitters);
        self.is_idle = self.clock.elapsed() == 0.0
            && self.members.iter().all(|&member| !context.emitters[member].inputs_changed);
        self.step(clock, context)
    }

    /// Calls `visit` with each batch of the particles that a component has now.
    pub fn visit(
        &mut self,
        component: usize,
        emitters: &Emitters,
        visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
        spare: &mut StepReport,
    ) -> Result<()> {
        let (program, population) =
            (&*self.program.components()[component], &mut self.populations[component]);
        let step = Step::for_reading(program, &population.partial_sources, emitters, self.clock);
        spare.reset(0);
        let outcome = match &population.on_gpu {
            None => population.store.preview(&step, &population.spawning.births, self.is_idle, spare, visit),
            Some(on_gpu) => on_gpu.read().and_then(|words| {
                let mut copy = ParticleStore::default();
                copy.fill(program, &words);
                copy.preview(&step, &[], true, spare, visit)
            }),
        };
        outcome.map_err(|error| in_component(error, program))
    }

    /// The particles of a component now, if they are on the request's device.
    pub fn on_device(
        &self,
        component: usize,
        emitters: &Emitters,
        request: &mut DrawRequest<'_>,
    ) -> Option<DeviceParticles> {
        let (program, population) = (&*self.program.components()[component], &self.populations[component]);
        let step = Step::for_reading(program, &population.partial_sources, emitters, self.clock);
        population.on_gpu.as_ref()?.for_drawing(&step, request)
    }
}

fn in_component(error: Error, program: &Program) -> Error {
    error.context(format!("in the component `{}`", program.component().name))
}

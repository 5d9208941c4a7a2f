//! Emitters that keep the same time and run the same programs, and so can share chunks.

use std::sync::Arc;
use std::time::Instant;

use mote_document::remedy::Remedy;
use mote_plugin_api::{Error, Result};

use crate::clock::Clock;
use crate::contacts::{Contact, SurfaceNames};
use crate::device::{DeviceParticles, DrawRequest, GpuAssignment, GpuParticles};
use crate::emitter::{EmitterKey, Emitters};
use crate::particles::Particles;
use crate::population::Population;
use crate::program::{EffectProgram, Program};
use crate::report::{StepReport, Timings};
use crate::spawn::{Failure, SourceUpdater, SpawnStep};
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
    pub members: Vec<EmitterKey>,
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
        Self { program, members: Vec::new(), populations, time_mapping, clock, is_idle: false }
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
        if !self.members.is_empty() {
            (self.clock.index..target.index)
                .try_for_each(|index| self.step(Clock::whole(index, target.step), context))?;
        }
        self.clock = target;
        Ok(())
    }

    /// Finds the sources and births of the partial step, for [`visit`](Self::visit).
    pub fn prepare(&mut self, context: &mut GroupContext<'_>) -> Result<()> {
        self.is_idle = self.clock.elapsed() == 0.0
            && self.members.iter().all(|&member| !context.emitters[member].inputs_changed);
        self.step(self.clock, context)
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
        let step = Step {
            program,
            sources: &population.partial_sources,
            emitters,
            clock: self.clock,
            reports_collisions: false,
        };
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
        let step = Step {
            program,
            sources: &population.partial_sources,
            emitters,
            clock: self.clock,
            reports_collisions: false,
        };
        population.on_gpu.as_ref()?.for_drawing(&step, request)
    }

    fn step(&mut self, clock: Clock, context: &mut GroupContext<'_>) -> Result<()> {
        self.members.iter().for_each(|&member| context.emitters[member].begin_step(&clock));
        let mut load = context.load_elsewhere + self.load();
        for place in 0..self.populations.len() {
            let component = self.program.update_order[place];
            let start = context.times.is_some().then(Instant::now);
            // The population is taken out, so that it can change while its ancestors are read.
            let mut population = std::mem::take(&mut self.populations[component]);
            let (own_load, budget_left) = (population.load(), context.budget.saturating_sub(load));
            let outcome = self.step_component(component, &mut population, clock, budget_left, context);
            load = load - own_load + population.load();
            if let Some((times, start)) = context.times.as_deref_mut().zip(start) {
                times[component].add(start.elapsed(), &population.report.times);
            }
            self.populations[component] = population;
            outcome.map_err(|failure| {
                in_component(describe(failure, &clock, context.budget), &self.program.components()[component])
            })?;
        }
        if clock.is_whole() {
            self.members.iter().for_each(|&member| context.emitters[member].end_step());
        }
        Ok(())
    }

    fn step_component(
        &self,
        component: usize,
        population: &mut Population,
        clock: Clock,
        mut budget_left: usize,
        context: &mut GroupContext<'_>,
    ) -> Result<(), Failure> {
        let program = &*self.program.components()[component];
        let Population { store, on_gpu, sources, partial_sources, spawning, report, .. } = population;
        if let Some(assignment) = context.assignment.filter(|assignment| {
            on_gpu.is_none() && assignment.components[component] && program.gpu_obstacle().is_none()
        }) {
            *on_gpu = Some(GpuParticles::open(assignment.device.clone(), program)?);
        }
        if let Some(on_gpu) = on_gpu.as_mut().filter(|_| store.live > 0) {
            on_gpu.upload(store, program, (sources, context.emitters), clock.start())?;
        }
        let sources = if clock.is_whole() {
            sources
        } else {
            partial_sources.copy_from(sources);
            partial_sources
        };
        report.reset(if context.times.is_some() { program.features.len() } else { 0 });

        let (emitters, surfaces) = (&mut *context.emitters, &mut *context.surfaces);
        let (effect, populations, members) = (&*self.program, &self.populations, &self.members);
        SourceUpdater {
            effect,
            component,
            reports: |ancestor: usize| &populations[ancestor].report,
            parent_pulses: program
                .component()
                .parent
                .map_or(&[], |parent| &populations[parent].spawning.pulses),
            emitters,
            members,
            clock,
            sources,
            surfaces,
            budget_left: &mut budget_left,
        }
        .run()?;
        spawning.plan(SpawnStep {
            program,
            sources,
            emitters,
            clock,
            budget_left,
            times: &mut report.times,
        })?;

        let contacts = context.contacts.as_deref_mut().filter(|_| clock.is_whole());
        let step = Step { program, sources, emitters, clock, reports_collisions: contacts.is_some() };
        if let Some(on_gpu) = on_gpu {
            on_gpu.step(&step, &spawning.births, self.is_idle && !clock.is_whole())?;
            if clock.is_whole() {
                on_gpu.count_births(program, &spawning.births, (sources, emitters), clock.end)?;
            }
        } else if clock.is_whole() {
            store.step(&step, &spawning.births, report)?;
        } else if program.subscriptions.needs_particle_events() {
            store.preview(&step, &spawning.births, self.is_idle, report, |_| Ok(()))?;
        }
        report.finish();
        if let Some(contacts) = contacts {
            contacts.extend(Contact::all_in(report, program, emitters, surfaces));
        }
        if clock.is_whole() {
            population.retire_sources(clock.end, program, emitters);
        }
        Ok(())
    }
}

fn describe(failure: Failure, clock: &Clock, budget: usize) -> Error {
    match failure {
        Failure::Feature(error) => error,
        Failure::OverBudget => Error::invalid_input(format!(
            "at {:.3} s the effect needs more than its budget of {budget} particles. \
             Lower a rate, count or lifetime, or {}",
            clock.end,
            Remedy::RaiseParticleBudget
        )),
    }
}

fn in_component(error: Error, program: &Program) -> Error {
    error.context(format!("in the component `{}`", program.component().name))
}

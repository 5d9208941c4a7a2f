//! The running state of all emitters of one effect.

use std::sync::Arc;

use glam::Vec3;
use mote_plugin_api::{Error, Result};

use crate::clock::Clock;
use crate::population::Population;
use crate::random::Key;
use crate::spawn::Emitter;
use crate::step::Step;
use crate::{EffectProgram, Particles};

/// The budget of live particles unless another is set: under 2 GB of memory.
pub const DEFAULT_MAX_PARTICLES: usize = 20_000_000;

/// The most steps that one call takes: a day and a half at the default step.
const MAX_STEPS_AT_ONCE: u64 = 8_000_000;

/// How many particles a component has, and has had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Those that are live now.
    pub live: usize,
    /// The births up to and including now.
    pub spawned: u64,
}

/// Any number of emitters of one effect. They share chunks, so many small ones cost as one large.
///
/// It runs on the current rayon pool, whose size changes no result.
pub struct Simulation {
    program: Arc<EffectProgram>,
    emitters: Vec<Emitter>,
    populations: Vec<Population>,
    /// The partial step from the last whole one to now.
    clock: Clock,
    max_particles: usize,
    /// A step that fails is half taken, so the simulation ends there.
    failure: Option<Error>,
}

impl Simulation {
    /// At time zero, with no emitters.
    pub fn new(program: Arc<EffectProgram>) -> Self {
        Self {
            emitters: Vec::new(),
            populations: program.components().iter().map(|_| Population::default()).collect(),
            clock: Clock::partial(0.0, program.step),
            max_particles: DEFAULT_MAX_PARTICLES,
            failure: None,
            program,
        }
    }

    /// What it runs.
    pub fn program(&self) -> &Arc<EffectProgram> {
        &self.program
    }

    /// Sets the budget of live particles, past which a step fails. It is capped at 2³² − 1.
    pub fn set_max_particles(&mut self, count: usize) {
        self.max_particles = count.min(u32::MAX as usize);
    }

    /// Starts an emitter now. Emitters with the same seed look the same.
    pub fn add_emitter(&mut self, origin: Vec3, seed: u64) {
        self.emitters.push(Emitter {
            origin,
            key: Key::default().with_bytes(&seed.to_le_bytes()),
            start: self.clock.end,
            first_step: self.clock.index,
            duration: self.program.duration.unwrap_or(f64::INFINITY),
        });
    }

    /// The seconds since it began.
    pub fn time(&self) -> f64 {
        self.clock.end
    }

    /// Takes the whole steps up to `time`. How the way there is divided into calls changes nothing.
    pub fn advance_to(&mut self, time: f64) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let target = Clock::partial(time, self.program.step);
        if !time.is_finite() || target.end < self.clock.end {
            return Err(Error::invalid_input(format!(
                "time cannot go from {} s to {time} s",
                self.clock.end
            )));
        }
        if target.index - self.clock.index > MAX_STEPS_AT_ONCE {
            let message = format!("{time} s is more than the limit of {MAX_STEPS_AT_ONCE} steps away");
            return Err(Error::invalid_input(message));
        }
        for index in self.clock.index..target.index {
            self.step(Clock::whole(index, target.step))
                .inspect_err(|error| self.failure = Some(error.clone()))?;
        }
        self.clock = target;
        Ok(())
    }

    fn step(&mut self, clock: Clock) -> Result<()> {
        let mut live = self.live();
        for component in 0..self.populations.len() {
            live -= self.populations[component].counts.live;
            let (step, population) = self.plan(component, clock, live)?;
            population.step(&step).map_err(|error| in_component(error, &step))?;
            live += population.counts.live;
        }
        Ok(())
    }

    /// Shows `visit` the particles that the component with this index has now, a batch at a time.
    pub fn visit(
        &mut self,
        component: usize,
        visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<Counts> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let population = self.populations.get(component);
        let own = population
            .ok_or_else(|| Error::not_found(format!("there is no component {component}")))?
            .counts
            .live;
        let (step, population) = self.plan(component, self.clock, self.live() - own)?;
        population.visit(&step, visit).map_err(|error| in_component(error, &step))
    }

    fn live(&self) -> usize {
        self.populations.iter().map(|population| population.counts.live).sum()
    }

    fn plan(
        &mut self,
        component: usize,
        clock: Clock,
        live_elsewhere: usize,
    ) -> Result<(Step<'_>, &mut Population)> {
        let step = Step { program: &self.program.components()[component], emitters: &self.emitters, clock };
        let population = &mut self.populations[component];
        let room = self.max_particles.saturating_sub(live_elsewhere + population.counts.live);
        let error = match population.spawning.plan(step.program, step.emitters, &clock, room) {
            Ok(true) => return Ok((step, population)),
            Ok(false) => Error::invalid_input(format!(
                "at {:.3} s the effect needs more than its budget of {} particles. \
                 Lower a rate, count or lifetime, or raise the budget (`--max-particles`)",
                clock.end, self.max_particles
            )),
            Err(error) => error,
        };
        Err(in_component(error, &step))
    }
}

fn in_component(error: Error, step: &Step<'_>) -> Error {
    error.context(format!("in the component `{}`", step.program.component().name))
}

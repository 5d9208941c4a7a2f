//! Asks a component's spawners for the births of a step.

use glam::Vec3;
use mote_document::Channel;
use mote_plugin_api::abi::{Births, EmitterMemory, RVec, SpawnBatch, SpawnWindow};
use mote_plugin_api::{Error, Result};

use crate::clock::Clock;
use crate::program::{ParticleSource, Program};
use crate::random::Key;
use crate::sampler::sample_emitter;

/// One running instance of an effect.
#[derive(Clone, Copy)]
pub(crate) struct Emitter {
    pub origin: Vec3,
    pub key: Key,
    /// When it starts, in seconds since the simulation began.
    pub start: f64,
    /// The index of the step in which it starts.
    pub first_step: u64,
    /// How long it runs, which may be infinite.
    pub duration: f64,
}

impl Emitter {
    /// The part of its life that a step covers, if any.
    fn window(&self, clock: &Clock) -> Option<SpawnWindow> {
        // A birth that is due at the very end of the emitter's life does not happen.
        let end = self.duration * (1.0 - 1e-13);
        let starts = clock.index == self.first_step;
        let from = if starts { 0.0 } else { clock.start() - self.start };
        (clock.index >= self.first_step && from < end).then(|| {
            let to = (clock.end - self.start).max(from).min(end);
            SpawnWindow { from, to, starts }
        })
    }

    /// The share of its life that has passed at this age.
    pub fn life(&self, age: f64) -> f64 {
        age / self.duration
    }
}

/// One particle that is about to be made.
#[derive(Clone, Copy)]
pub(crate) struct Birth {
    /// Seconds from the start of the step.
    pub offset: f32,
    /// Breaks ties, so that a partial step numbers its births as the whole one does.
    sequence: u32,
    pub emitter: u32,
    pub key: Key,
}

/// What one source has done for one emitter.
#[derive(Clone, Copy, Default)]
struct Progress {
    memory: EmitterMemory,
    born: u32,
}

/// A component's progress in spawning, with buffers that are kept so that a step allocates nothing.
#[derive(Default)]
pub(crate) struct Spawning {
    /// By emitter, and then by source.
    progress: Vec<Progress>,
    /// The progress after the step that was last planned.
    next: Vec<Progress>,
    running: Vec<usize>,
    windows: Vec<SpawnWindow>,
    values: Vec<f64>,
    memory: Vec<EmitterMemory>,
    runs: RVec<Births>,
    /// The births of the step that was last planned, in the order of time.
    pub births: Vec<Birth>,
}

impl Spawning {
    /// Finds the births of a step, if there are no more than `room`. Nothing changes until `commit`.
    pub fn plan(
        &mut self,
        program: &Program,
        emitters: &[Emitter],
        clock: &Clock,
        room: usize,
    ) -> Result<bool> {
        self.progress.resize(emitters.len() * program.sources.len(), Progress::default());
        self.next.clone_from(&self.progress);
        self.births.clear();
        self.running.clear();
        self.windows.clear();
        for (index, emitter) in emitters.iter().enumerate() {
            if let Some(window) = emitter.window(clock) {
                self.running.push(index);
                self.windows.push(window);
            }
        }
        for (number, source) in program.sources.iter().enumerate() {
            let slot = |emitter: usize| emitter * program.sources.len() + number;
            self.ask(program.key, source, emitters, clock, slot)
                .map_err(|error| source.factory.blame(error))?;
            let count =
                self.runs.iter().fold(self.births.len() as u64, |sum, run| sum.saturating_add(run.count));
            if count > room as u64 {
                return Ok(false);
            }
            self.births.reserve(count as usize - self.births.len());
            self.expand(program.key.with(source.key.0), emitters, clock, slot);
        }
        self.births.sort_unstable_by_key(|birth| (birth.offset.to_bits(), birth.sequence));
        Ok(true)
    }

    /// Makes the step that was last planned the past.
    pub fn commit(&mut self) {
        std::mem::swap(&mut self.progress, &mut self.next);
    }

    fn ask(
        &mut self,
        component: Key,
        source: &ParticleSource,
        emitters: &[Emitter],
        clock: &Clock,
        slot: impl Fn(usize) -> usize,
    ) -> Result<()> {
        self.values.clear();
        self.memory.clear();
        self.runs.clear();
        for (&index, window) in self.running.iter().zip(&self.windows) {
            let emitter = &emitters[index];
            // The middle of the whole step, also in a partial one, whose births must be its first.
            let step_end = clock.start() + clock.step - emitter.start;
            let middle = 0.5 * (window.from + step_end.min(emitter.duration));
            // A count is not spread over the step, as a rate is.
            let life = |channel: &Channel| emitter.life(if channel.is_int { window.from } else { middle });
            let key = emitter.key.with(component.0);
            self.values.extend(source.parameters.iter().map(|parameter| {
                parameter
                    .as_ref()
                    .map_or(0.0, |(channel, purpose)| sample_emitter(channel, *purpose, key, life(channel)))
            }));
            self.memory.push(self.progress[slot(index)].memory);
        }
        source.spawner.call(&mut SpawnBatch {
            windows: self.windows.as_slice().into(),
            values: self.values.as_slice().into(),
            memory: self.memory.as_mut_slice().into(),
            births: &mut self.runs,
        })?;
        for (&index, &memory) in self.running.iter().zip(&self.memory) {
            self.next[slot(index)].memory = memory;
        }
        let is_sound =
            |run: &Births| run.emitter < self.running.len() && (run.first + run.interval).is_finite();
        let unsound = self.runs.iter().find(|run| !is_sound(run));
        unsound.map_or(Ok(()), |run| Err(Error::internal(format!("it asked for impossible births: {run:?}"))))
    }

    fn expand(&mut self, source: Key, emitters: &[Emitter], clock: &Clock, slot: impl Fn(usize) -> usize) {
        for run in &self.runs {
            let (index, window) = (self.running[run.emitter], self.windows[run.emitter]);
            let emitter = &emitters[index];
            // A particle's key counts its own emitter's births, so no other emitter affects its looks.
            let stream = emitter.key.with(source.0);
            let born = &mut self.next[slot(index)].born;
            let (first_born, first_sequence) = (*born, self.births.len() as u32);
            let step_start = clock.start() - emitter.start;
            self.births.extend((0..run.count as u32).map(|number| {
                let age = (run.first + f64::from(number) * run.interval).clamp(window.from, window.to);
                let offset = if age > step_start { (age - step_start) as f32 } else { 0.0 };
                let key = stream.with(first_born.wrapping_add(number));
                Birth { offset, sequence: first_sequence + number, emitter: index as u32, key }
            }));
            *born = born.wrapping_add(run.count as u32);
        }
    }
}

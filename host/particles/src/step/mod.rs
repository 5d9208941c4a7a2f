//! One step of one chunk. Everything that happens to a particle happens here, while it is in cache.

mod ageing;
mod batch;
mod collide;
mod sampling;
mod source_data;
mod workspace;

use std::time::Instant;

pub(crate) use collide::MAX_CONTACTS;
use mote_plugin_api::abi::Stage;
use mote_plugin_api::attributes::{COLOR, LIFETIME, SIZE, VELOCITY};
use mote_plugin_api::{Element, Result};
pub(crate) use source_data::{SourceData, SpawnContext};
pub(crate) use workspace::{Scratch, Workspace};

use crate::clock::Clock;
use crate::emitter::Emitters;
use crate::program::layout::{scratch, stored};
use crate::program::{EventKind, Pass, Phase, Program};
use crate::random::Key;
use crate::report::{Event, ParticleSnapshot, StepReport};
use crate::spawn::{Birth, Sources};
use crate::storage::Chunk;

/// What all chunks of a component share during a step.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub program: &'a Program,
    pub sources: &'a Sources,
    pub emitters: &'a Emitters,
    pub clock: Clock,
    /// Whether the caller wants all collisions, even where no child does.
    pub reports_collisions: bool,
}

/// One chunk, with all that a thread needs to step it.
pub(crate) struct ChunkStep<'a> {
    pub step: &'a Step<'a>,
    pub chunk: &'a mut Chunk,
    pub scratch: &'a mut Scratch,
    pub report: &'a mut StepReport,
}

impl<'a> Step<'a> {
    /// The partial step that a reader of particles takes, which reports no collisions to the caller.
    pub fn for_reading(
        program: &'a Program,
        sources: &'a Sources,
        emitters: &'a Emitters,
        clock: Clock,
    ) -> Self {
        Self { program, sources, emitters, clock, reports_collisions: false }
    }

    /// The sources and emitters as they are at the end of the step.
    pub fn source_data(&self) -> SourceData<'_> {
        SourceData { sources: self.sources, emitters: self.emitters, spawn_contexts: &[], is_birth: false }
    }
}

impl ChunkStep<'_> {
    /// Takes particles that were live at the start of the step to its end.
    pub fn advance(&mut self) -> Result<()> {
        self.update(&self.step.source_data(), false)
    }

    /// Readies the scratch columns for reading particles, in a step of no length.
    pub fn observe(&mut self) {
        self.reset(&self.step.program.update, 0.0);
        self.age();
    }

    /// Makes particles in an empty chunk, and takes each from its birth to the end of the step.
    pub fn give_birth(&mut self, births: &[Birth]) -> Result<()> {
        let Step { program, sources, emitters, clock, .. } = *self.step;
        self.create(births);
        self.reset(&program.birth, 0.0);
        let columns = self.scratch.columns.slices(births.len());
        [scratch::AGE, scratch::LIFE].into_iter().for_each(|column| columns.fill(column, 0));

        let mut spawn_contexts = std::mem::take(&mut self.scratch.spawn_contexts);
        spawn_contexts.clear();
        if sources.are_moving() {
            spawn_contexts.extend(births.iter().map(|birth| {
                let (source, time) = (&sources[birth.source], clock.start() + f64::from(birth.offset));
                let emitter = &emitters[source.emitter];
                SpawnContext { source: source.state_at(time, emitter), emitter: emitter.frame_at(time) }
            }));
        }
        let source_data =
            SourceData { spawn_contexts: &spawn_contexts, is_birth: true, ..self.step.source_data() };
        self.run(&program.birth.passes, &source_data)?;
        if program.subscriptions.births {
            for index in 0..births.len() {
                self.record_event(EventKind::Birth, index, self.snapshot(index, self.birth_time(index)), 0);
            }
        }
        self.update(&SourceData { is_birth: false, ..source_data }, true)?;
        self.scratch.spawn_contexts = spawn_contexts;
        Ok(())
    }

    fn update(&mut self, source_data: &SourceData<'_>, is_newborn: bool) -> Result<()> {
        let program = self.step.program;
        self.reset(&program.update, self.step.clock.elapsed());
        let mut is_dead = self.age();
        // Newborns stay in the order of their spawn contexts until the passes are over.
        let removes_late =
            program.dies_during_passes || program.subscriptions.needs_particle_events() || is_newborn;
        if removes_late {
            self.shorten_steps(&is_dead, is_newborn);
        } else {
            self.remove(&is_dead, &[]);
        }

        self.run(program.update.stages(Stage::Carry, Stage::Constrain), source_data)?;
        self.collide(source_data)?;
        self.run(program.update.stages(Stage::Appearance, Stage::Appearance), source_data)?;

        if removes_late {
            self.find_killed(&mut is_dead);
            self.record_deaths_and_snapshots(&is_dead);
            self.remove(&is_dead, &program.update.resets);
        }
        Ok(())
    }

    fn reset(&mut self, phase: &Phase, delta: f32) {
        self.scratch.reserve(&self.step.program.layout);
        self.scratch.uniforms[scratch::DELTA] = Some(delta.to_bits());
        let columns = self.scratch.columns.slices(self.chunk.len);
        columns.fill_each(phase.resets.iter().copied());
    }

    fn run(&mut self, passes: &[Pass], source_data: &SourceData<'_>) -> Result<()> {
        for Pass { owner, inputs, direct_copy, plan, index, .. } in passes {
            let start = (!self.report.times.is_empty()).then(Instant::now);
            let outcome = match direct_copy.as_ref().filter(|direct_copy| direct_copy.applies(source_data)) {
                Some(direct_copy) => {
                    direct_copy.run(self.chunk, self.scratch, source_data);
                    Ok(())
                }
                None => inputs.with_batch(self.chunk, self.scratch, source_data, |batch| {
                    plan.passes[*index].kernel.call(batch)
                }),
            };
            let Some((feature, factory)) = owner else {
                outcome?;
                continue;
            };
            outcome.map_err(|error| factory.blame(error))?;
            if let Some(start) = start {
                self.report.times[*feature] += start.elapsed();
            }
        }
        Ok(())
    }

    fn create(&mut self, births: &[Birth]) {
        let (program, chunk) = (self.step.program, &mut *self.chunk);
        chunk.len = births.len();
        let columns = chunk.columns.slices(chunk.len);
        columns.fill(stored::BIRTH_STEP, self.step.clock.index as u32);
        columns.fill_each((stored::POSITION..stored::FIXED).map(|column| (column, 0)));
        columns.fill_each((stored::FIXED..).zip(program.layout.stored_initials.iter().copied()));
        set_column(chunk, Some(stored::BIRTH_OFFSET), births, |birth| birth.offset.to_bits());
        set_column(chunk, Some(stored::KEY), births, |birth| birth.key.0);
        set_column(chunk, Some(stored::SOURCE), births, |birth| birth.source);
        set_column(chunk, Some(stored::ID), births, |birth| birth.id);
        set_column(chunk, program.columns.order, births, |birth| birth.order);
        set_column(chunk, program.columns.strand, births, |birth| birth.strand);
        set_column(chunk, program.columns.emitter_life, births, |birth| birth.emitter_life.to_bits());
    }

    fn stored_or<T: Element>(&self, column: Option<usize>, index: usize, otherwise: T) -> T {
        column.map_or(otherwise, |column| self.chunk.columns.read(column, index))
    }

    fn birth_time(&self, index: usize) -> f64 {
        let columns = &self.chunk.columns;
        self.step
            .clock
            .birth_time(columns.read(stored::BIRTH_STEP, index), columns.read(stored::BIRTH_OFFSET, index))
    }

    /// A snapshot of the particle at `index` as its columns have it, stamped with `time`.
    fn snapshot(&self, index: usize, time: f64) -> ParticleSnapshot {
        let (known, columns) = (self.step.program.columns, &self.chunk.columns);
        let source = &self.step.sources[columns.read::<u32>(stored::SOURCE, index)];
        let scale = source.now.frame.scale;
        ParticleSnapshot {
            emitter: source.emitter,
            id: columns.read(stored::ID, index),
            time: time.max(self.step.clock.start()).min(self.step.clock.end),
            position: columns.read(stored::POSITION, index),
            velocity: self.stored_or(known.velocity, index, VELOCITY.initial()),
            color: self.stored_or(known.color, index, COLOR.initial()),
            size: self.stored_or(known.size, index, SIZE.initial() * scale) / scale,
            scale,
            lifetime: self.stored_or(known.lifetime, index, LIFETIME.initial()),
            is_last: false,
        }
    }

    /// Reports an event of the particle at `index`. `number` tells apart the particle's events of one kind.
    fn record_event(&mut self, kind: EventKind, index: usize, particle: ParticleSnapshot, number: u32) {
        let key = Key(self.chunk.columns.read(stored::KEY, index)).with(number);
        self.report.events.push(Event { kind, particle, key, collision: self.report.collisions.len() });
    }
}

#[inline]
fn set_column(chunk: &mut Chunk, column: Option<usize>, births: &[Birth], word: impl Fn(&Birth) -> u32) {
    let Some(column) = column else { return };
    chunk.columns.words_mut(column).iter_mut().zip(births).for_each(|(slot, birth)| *slot = word(birth));
}

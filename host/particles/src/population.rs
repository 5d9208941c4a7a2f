//! The particles of one component in one group.

use std::cell::RefCell;

use mote_plugin_api::Result;
use rayon::prelude::*;

use crate::Particles;
use crate::device::Resident;
use crate::emitter::{Activity, Emitters};
use crate::program::Program;
use crate::program::layout::stored;
use crate::spawn::{Anchor, Sources, Spawning, source_cost};
use crate::step::{Report, Scratch, Step, Work};
use crate::storage::{CAPACITY, Chunk, Pool};

/// Enough work to be worth waking a thread for.
const CHUNKS_PER_JOB: usize = 16_384 / CAPACITY;

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[derive(Default)]
pub(crate) struct Population {
    pub store: Store,
    /// On a device, it has the particles, and `store` only those that regrouping moves.
    pub resident: Option<Resident>,
    /// As they are after the last whole step.
    pub sources: Sources,
    /// A copy of those, which takes the partial step.
    pub draft: Sources,
    pub spawning: Spawning,
    /// On the step, whole or partial, that was last taken.
    pub report: Report,
    source_cost: usize,
}

/// The particles as they are after the last whole step.
#[derive(Default)]
pub(crate) struct Store {
    /// Roughly from the oldest to the youngest, so that deaths gather in a few chunks.
    chunks: Vec<Chunk>,
    pool: Pool,
    /// One for each job of a parallel step.
    reports: Vec<Report>,
    pub live: usize,
}

impl Population {
    pub fn new(program: &Program) -> Self {
        Self {
            sources: Sources::new(program.spawners.len()),
            source_cost: source_cost(program),
            ..Self::default()
        }
    }

    /// How much of the budget it takes.
    pub fn load(&self) -> usize {
        self.live() + self.sources.len() * self.source_cost
    }

    /// The number of its particles; on a device, at least that.
    pub fn live(&self) -> usize {
        self.store.live + self.resident.as_ref().map_or(0, Resident::load)
    }

    pub fn bytes(&self) -> usize {
        self.store.pool.bytes()
            + self.sources.bytes()
            + self.draft.bytes()
            + self.resident.as_ref().map_or(0, Resident::bytes)
    }

    /// After a whole step that ended at `time`, lets go of the sources that are done.
    pub fn retire_sources(&mut self, time: f64, program: &Program, emitters: &mut Emitters) {
        self.report.losses.iter().for_each(|&source| self.sources[source].live -= 1);
        let is_barren = !program.gives_birth() || !program.component().is_enabled;
        self.sources.retain(|_, source, progress| {
            let is_spent = is_barren
                || source.requests.is_some()
                || progress.iter().all(|progress| progress.memory.is_spent);
            source.is_running = source.is_running && !source.schedule.is_over(time, is_spent);
            source.strand.is_growing &= source.is_running;
            let activity = match source.anchor {
                _ if source.live == 0 && !source.is_running => return false,
                Anchor::Emitter if source.live == 0 && source.requests.is_none() => Activity::Emitting,
                _ => Activity::Busy,
            };
            let emitter = &mut emitters[source.emitter];
            emitter.activity = emitter.activity.max(activity);
            true
        });
    }
}

impl Store {
    /// Takes a whole step, with these births.
    pub fn step(&mut self, step: &Step<'_>, spawning: &Spawning, report: &mut Report) -> Result<()> {
        let births = &spawning.births;
        let first_newborn = self.chunks.len();
        for _ in 0..births.len().div_ceil(CAPACITY) {
            self.chunks.push(self.pool.take(step.program.layout.stored_columns()));
        }
        let work = |first_index: usize, chunks: &mut [Chunk], report: &mut Report| -> Result<()> {
            SCRATCH.with_borrow_mut(|scratch| {
                for (index, chunk) in (first_index..).zip(chunks) {
                    let mut work = Work { step, chunk, scratch, report };
                    match index.checked_sub(first_newborn).map(|number| number * CAPACITY) {
                        Some(first) => work.give_birth(&births[first..births.len().min(first + CAPACITY)])?,
                        None => work.advance()?,
                    }
                }
                Ok(())
            })
        };
        if self.chunks.len() > CHUNKS_PER_JOB && rayon::current_num_threads() > 1 {
            let job_count = self.chunks.len().div_ceil(CHUNKS_PER_JOB);
            self.reports.resize_with(job_count.max(self.reports.len()), Report::default);
            let reports = &mut self.reports[..job_count];
            reports.iter_mut().for_each(|own| own.reset(report.times.len()));
            let jobs = self.chunks.par_chunks_mut(CHUNKS_PER_JOB).zip(&mut *reports).enumerate();
            jobs.try_for_each(|(job, (chunks, report))| work(job * CHUNKS_PER_JOB, chunks, report))?;
            reports.iter().for_each(|own| report.append(own));
        } else {
            work(0, &mut self.chunks, report)?;
        }
        self.repack(first_newborn);
        Ok(())
    }

    /// Tops up the youngest chunk with newborns, and merges neighbours that fit into one chunk. Any
    /// two neighbours are then more than half full together.
    fn repack(&mut self, first_newborn: usize) {
        if let ([.., youngest], [.., newborn]) = self.chunks.split_at_mut(first_newborn) {
            youngest.fill_from(newborn);
        }
        self.chunks.dedup_by(|next, kept| {
            let merges = kept.len + next.len <= CAPACITY;
            if merges {
                kept.fill_from(next);
                self.pool.give_back(std::mem::take(next));
            }
            merges
        });
        if let Some(last) = self.chunks.pop_if(|last| last.len == 0) {
            self.pool.give_back(last);
        }
        self.live = self.chunks.iter().map(|chunk| chunk.len).sum();
    }

    /// Shows the particles at the end of a partial step with these births. Each chunk takes that step as a copy,
    /// so the step is never fed back and costs no memory. If it `is_idle`, the step would change nothing.
    pub fn preview(
        &mut self,
        step: &Step<'_>,
        spawning: &Spawning,
        is_idle: bool,
        report: &mut Report,
        mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<()> {
        if self.chunks.is_empty() && spawning.births.is_empty() {
            return Ok(());
        }
        let mut copy = self.pool.take(step.program.layout.stored_columns());
        // Taken and not borrowed, because the visitor may run another simulation on this thread.
        let mut scratch = SCRATCH.take();
        for chunk in &mut self.chunks {
            let chunk = if is_idle {
                chunk
            } else {
                copy.copy_from(chunk);
                &mut copy
            };
            let mut work = Work { step, chunk, scratch: &mut scratch, report };
            if is_idle {
                work.observe()
            } else {
                work.advance()?
            }
            visit(&mut Particles { step, chunk, scratch: &mut scratch })?;
        }
        for births in spawning.births.chunks(CAPACITY) {
            Work { step, chunk: &mut copy, scratch: &mut scratch, report }.give_birth(births)?;
            visit(&mut Particles { step, chunk: &mut copy, scratch: &mut scratch })?;
        }
        SCRATCH.set(scratch);
        self.pool.give_back(copy);
        Ok(())
    }

    /// Shows `leaves` each particle, as its chunk, its place there and its source; and removes those that it picks.
    pub fn extract(&mut self, mut leaves: impl FnMut(&Chunk, usize, u32) -> bool) {
        for chunk in &mut self.chunks {
            for index in (0..chunk.len).rev() {
                if leaves(chunk, index, chunk.columns.read(stored::SOURCE, index)) {
                    chunk.swap_remove(index);
                }
            }
        }
        self.repack(0);
    }

    /// Takes in particles whose words stand in rows.
    pub fn fill(&mut self, program: &Program, words: &[u32]) {
        let stride = program.layout.stored_columns();
        for rows in words.chunks(stride * CAPACITY) {
            let mut chunk = self.pool.take(stride);
            chunk.len = rows.len() / stride;
            rows.iter()
                .enumerate()
                .for_each(|(index, &word)| chunk.columns.words_mut(index % stride)[index / stride] = word);
            self.live += chunk.len;
            self.chunks.push(chunk);
        }
    }

    /// Takes in a copy of a particle from another group, whose program has the same columns or fewer.
    pub fn adopt(&mut self, program: &Program, from: &Chunk, index: usize, source: u32) {
        let mut chunk = self
            .chunks
            .pop_if(|last| last.len < CAPACITY)
            .unwrap_or_else(|| self.pool.take(program.layout.stored_columns()));
        chunk.push_from(from, index, &program.layout.stored_initials);
        chunk.columns.words_mut(stored::SOURCE)[chunk.len - 1] = source;
        self.chunks.push(chunk);
        self.live += 1;
    }
}

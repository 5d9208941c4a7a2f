//! All particles of one component.

use std::cell::RefCell;

use mote_plugin_api::Result;
use rayon::prelude::*;

use crate::chunk::{CAPACITY, Chunk};
use crate::clock::Clock;
use crate::inputs::Scratch;
use crate::pool::Pool;
use crate::spawn::Spawning;
use crate::step::Step;
use crate::{Counts, Particles};

/// Enough work to be worth waking a thread for.
const CHUNKS_PER_JOB: usize = 16_384 / CAPACITY;

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[derive(Default)]
pub(crate) struct Population {
    /// Roughly from the oldest to the youngest, so that deaths gather in a few chunks.
    chunks: Vec<Chunk>,
    pool: Pool,
    pub spawning: Spawning,
    /// The counts after the last whole step.
    pub counts: Counts,
}

impl Population {
    /// Takes a whole step, whose births `spawning` has planned.
    pub fn step(&mut self, step: &Step<'_>) -> Result<()> {
        let births = &self.spawning.births;
        let first_newborn = self.chunks.len();
        for _ in 0..births.len().div_ceil(CAPACITY) {
            self.chunks.push(self.pool.take(step.program.layout.stored_columns()));
        }
        let spawned = self.counts.spawned;
        let is_large = self.pool.is_large();
        let work = |first_index: usize, mut chunks: &mut [Chunk]| -> Result<()> {
            SCRATCH.with_borrow_mut(|scratch| {
                for index in first_index.. {
                    let Some(chunk) = chunks.split_off_first_mut() else { break };
                    if let Some(next) = chunks.first().filter(|_| is_large) {
                        step.prefetch(next, scratch);
                    }
                    if let Some(first) = index.checked_sub(first_newborn).map(|number| number * CAPACITY) {
                        let births = &births[first..births.len().min(first + CAPACITY)];
                        step.give_birth(births, spawned + first as u64, chunk, scratch)?;
                    } else {
                        step.advance(chunk, scratch)?;
                    }
                }
                Ok(())
            })
        };
        if self.chunks.len() > CHUNKS_PER_JOB && rayon::current_num_threads() > 1 {
            let jobs = self.chunks.par_chunks_mut(CHUNKS_PER_JOB).enumerate();
            jobs.try_for_each(|(job, chunks)| work(job * CHUNKS_PER_JOB, chunks))?;
        } else {
            work(0, &mut self.chunks)?;
        }

        self.counts.spawned += births.len() as u64;
        self.spawning.commit();
        self.repack(first_newborn);
        self.counts.live = self.chunks.iter().map(|chunk| chunk.len).sum();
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
    }

    /// Shows the particles at the end of a partial step, whose births `spawning` has planned. Each
    /// chunk takes that step as a copy, so the step is never fed back and costs no memory.
    pub fn visit(
        &mut self,
        step: &Step<'_>,
        mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<Counts> {
        let births = &self.spawning.births;
        let mut counts = Counts { live: 0, spawned: self.counts.spawned + births.len() as u64 };
        let mut copy = self.pool.take(step.program.layout.stored_columns());
        // Taken and not borrowed, because the visitor may run another simulation on this thread.
        let mut scratch = SCRATCH.take();
        let mut show = |chunk: &mut Chunk, scratch: &mut Scratch| {
            counts.live += chunk.len;
            visit(&mut Particles { program: step.program, chunk, scratch, spawned: counts.spawned })
        };

        for chunk in &mut self.chunks {
            if step.clock.elapsed() > 0.0 {
                copy.copy_from(chunk);
                step.advance(&mut copy, &mut scratch)?;
                show(&mut copy, &mut scratch)?;
            } else {
                // The same moment as the last step's end, computed the same way: no particle dies.
                let clock = Clock::whole(step.clock.index - 1, step.clock.step);
                Step { clock, ..*step }.observe(chunk, &mut scratch);
                show(chunk, &mut scratch)?;
            }
        }
        for (births, first_id) in births.chunks(CAPACITY).zip((self.counts.spawned..).step_by(CAPACITY)) {
            step.give_birth(births, first_id, &mut copy, &mut scratch)?;
            show(&mut copy, &mut scratch)?;
        }
        SCRATCH.set(scratch);
        self.pool.give_back(copy);
        Ok(counts)
    }
}

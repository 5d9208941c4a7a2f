//! The chunks of one population, and the loop that steps them in parallel.

mod preview;

use mote_plugin_api::Result;
use rayon::prelude::*;

use self::preview::PreviewCache;
use crate::program::Program;
use crate::program::layout::stored;
use crate::report::StepReport;
use crate::spawn::Birth;
use crate::step::{ChunkStep, Step, Workspace};
use crate::storage::{CAPACITY, Chunk, Pool, capacity_for};

/// The least work that is worth waking a thread for.
const CHUNKS_PER_JOB: usize = 16_384 / CAPACITY;

/// Up to so many newborns are made in the thread's own chunk, and then appended to the youngest one.
const FEW_BIRTHS: usize = CAPACITY / 2;

/// The particles as they are after the last whole step.
#[derive(Default)]
pub(crate) struct ParticleStore {
    /// The chunks, roughly from the oldest to the youngest, so that deaths gather in a few of them.
    chunks: Vec<Chunk>,
    pool: Pool,
    /// A report for each job of a parallel step.
    reports: Vec<StepReport>,
    cache: PreviewCache,
    pub live: usize,
}

impl ParticleStore {
    /// The memory of all chunks, in use or not.
    pub fn bytes(&self) -> usize {
        self.pool.bytes() + self.cache.bytes()
    }

    /// Takes a whole step, with these births.
    pub fn step(&mut self, step: &Step<'_>, births: &[Birth], report: &mut StepReport) -> Result<()> {
        if self.chunks.is_empty() && births.is_empty() {
            return Ok(());
        }
        let (births, few) = if births.len() > FEW_BIRTHS { (births, &[][..]) } else { (&[][..], births) };
        let columns = step.program.layout.stored_columns();
        self.reserve(self.live + births.len() + few.len(), columns);
        let first_newborn = self.chunks.len();
        for _ in 0..births.len().div_ceil(CAPACITY) {
            self.chunks.push(self.pool.take(columns));
        }
        let work = |first_index: usize, chunks: &mut [Chunk], report: &mut StepReport| -> Result<()> {
            Workspace::with(|Workspace { scratch, .. }| {
                for (index, chunk) in (first_index..).zip(chunks) {
                    let mut work = ChunkStep { step, chunk, scratch, report };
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
            self.reports.resize_with(job_count.max(self.reports.len()), StepReport::default);
            let reports = &mut self.reports[..job_count];
            reports.iter_mut().for_each(|own| own.reset(report.times.len()));
            let jobs = self.chunks.par_chunks_mut(CHUNKS_PER_JOB).zip(&mut *reports).enumerate();
            jobs.try_for_each(|(job, (chunks, report))| work(job * CHUNKS_PER_JOB, chunks, report))?;
            reports.iter().for_each(|own| report.append(own));
        } else {
            work(0, &mut self.chunks, report)?;
        }
        if !few.is_empty() {
            self.append_newborns(step, few, report)?;
        }
        self.repack(first_newborn);
        Ok(())
    }

    fn append_newborns(&mut self, step: &Step<'_>, births: &[Birth], report: &mut StepReport) -> Result<()> {
        Workspace::with(|Workspace { scratch, chunk }| {
            let columns = step.program.layout.stored_columns();
            chunk.columns.reshape(columns, capacity_for(births.len()));
            ChunkStep { step, chunk, scratch, report }.give_birth(births)?;
            if let Some(youngest) = self.chunks.last_mut() {
                youngest.fill_from(chunk);
            }
            if chunk.len > 0 {
                self.chunks.push_mut(self.pool.take(columns)).fill_from(chunk);
            }
            Ok(())
        })
    }

    /// Makes the chunks long enough for a population of this size.
    fn reserve(&mut self, particles: usize, columns: usize) {
        if self.pool.is_outgrown_by(particles) {
            self.pool = Pool::new(capacity_for(particles));
            for chunk in &mut self.chunks {
                let mut short = std::mem::replace(chunk, self.pool.take(columns));
                chunk.fill_from(&mut short);
            }
        }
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

    /// Removes the particles for which `leaves` returns true. It is given each particle's chunk, index and source.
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

    /// Adds particles that are stored row by row, as on a GPU.
    pub fn fill(&mut self, program: &Program, words: &[u32]) {
        let stride = program.layout.stored_columns();
        // Only the longest chunks may be several.
        self.reserve(CAPACITY, stride);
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

    /// Adds a copy of a particle from another group, whose program has the same columns or fewer.
    pub fn adopt(&mut self, program: &Program, from: &Chunk, index: usize, source: u32) {
        self.reserve(self.live + 1, program.layout.stored_columns());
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

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{compile, seeded};

    fn sorted_ids(store: &ParticleStore) -> Vec<u32> {
        let mut ids: Vec<_> = store
            .chunks
            .iter()
            .flat_map(|chunk| &chunk.columns.words(stored::ID)[..chunk.len])
            .copied()
            .collect();
        ids.sort_unstable();
        ids
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Each round moves the particles whose id is below a share of a modulus into a second store.
        #[test]
        fn moving_particles_loses_none_and_keeps_neighbouring_chunks_over_half_full(
            count in 0..5000_u32,
            rounds in vec((1..3000_u32, 0.0..1.0), 1..4),
        ) {
            let effect = compile("{ type = 'SpawnCount' }");
            let program = &*effect.components()[0];
            let (mut store, mut other) = (ParticleStore::default(), ParticleStore::default());
            let rows: Vec<_> = (0..count).flat_map(|id| vec![id; program.layout.stored_columns()]).collect();
            store.fill(program, &rows);
            let leaves =
                |id: u32, (modulus, share): (u32, f64)| f64::from(id % modulus) < share * f64::from(modulus);
            for &round in &rounds {
                store.extract(|chunk, index, id| {
                    leaves(id, round).then(|| other.adopt(program, chunk, index, 0)).is_some()
                });
                prop_assert!(store.chunks.array_windows().all(|[a, b]| a.len + b.len > CAPACITY));
            }
            let (moved, kept): (Vec<_>, Vec<_>) =
                (0..count).partition(|&id| rounds.iter().any(|&round| leaves(id, round)));
            prop_assert_eq!((store.live, other.live), (kept.len(), moved.len()));
            prop_assert_eq!((sorted_ids(&store), sorted_ids(&other)), (kept, moved));
        }
    }
}

//! The particles at a moment between two steps.
//!
//! A copy of each chunk takes the partial step, so that step is never fed back. With one reader, the copy is made in
//! the thread's own chunk and costs no memory. With more, the copies are kept until the next step is planned.

use mote_plugin_api::Result;

use super::ParticleStore;
use crate::particles::Particles;
use crate::program::Program;
use crate::program::layout::scratch;
use crate::report::StepReport;
use crate::spawn::Birth;
use crate::step::{ChunkStep, Scratch, Step, Workspace};
use crate::storage::{CAPACITY, Chunk, Columns, capacity_for};

/// A larger population is computed again for each reader, since a copy would double its memory.
const MAX_CACHED_PARTICLES: usize = 1 << 18;

/// A chunk after a partial step, with the scratch columns that readers may bind.
#[derive(Default)]
struct CachedChunk {
    chunk: Chunk,
    scratch_columns: Columns,
    uniform_delta: Option<u32>,
}

#[derive(Default)]
pub(super) struct PreviewCache {
    chunks: Vec<CachedChunk>,
    /// How many of `chunks` hold the present moment, if they do.
    valid: Option<usize>,
    /// The number of reads of the present moment.
    reads: u32,
    /// Whether the last moment that was read had several readers.
    was_shared: bool,
}

fn readable_scratch_columns(program: &Program) -> impl Iterator<Item = usize> {
    let per_step = program.update.resets.iter().map(|&(column, _)| column);
    [scratch::AGE, scratch::LIFE, scratch::DELTA].into_iter().chain(per_step)
}

impl CachedChunk {
    fn save(&mut self, Particles { step, chunk, scratch }: &Particles<'_>) {
        self.chunk.copy_from(chunk);
        self.uniform_delta = scratch.uniforms[scratch::DELTA];
        self.scratch_columns.reshape(readable_scratch_columns(step.program).count(), capacity_for(chunk.len));
        for (saved, column) in self.scratch_columns.all_mut().zip(readable_scratch_columns(step.program)) {
            saved[..chunk.len].copy_from_slice(&scratch.columns.words(column)[..chunk.len]);
        }
    }

    fn restore(&self, program: &Program, scratch: &mut Scratch) {
        scratch.reserve(&program.layout);
        scratch.uniforms[scratch::DELTA] = self.uniform_delta;
        for (saved, column) in readable_scratch_columns(program).enumerate() {
            let words = &self.scratch_columns.words(saved)[..self.chunk.len];
            scratch.columns.words_mut(column)[..words.len()].copy_from_slice(words);
        }
    }
}

impl PreviewCache {
    pub fn bytes(&self) -> usize {
        self.chunks.iter().map(|own| own.chunk.columns.held_bytes() + own.scratch_columns.held_bytes()).sum()
    }
}

impl ParticleStore {
    /// Drops the cached moment. Call this whenever a step is planned, whole or partial.
    pub fn forget_preview(&mut self) {
        let cache = &mut self.cache;
        if cache.reads > 0 {
            (cache.was_shared, cache.reads, cache.valid) = (cache.reads > 1, 0, None);
        }
    }

    /// Calls `visit` with the particles at the end of a partial step with these births. `is_idle` says that the step
    /// would change nothing. Only the first call for a moment is sure to fill `report`.
    pub fn preview(
        &mut self,
        step: &Step<'_>,
        births: &[Birth],
        is_idle: bool,
        report: &mut StepReport,
        mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<()> {
        if self.chunks.is_empty() && births.is_empty() {
            return Ok(());
        }
        let (cache, program) = (&mut self.cache, step.program);
        cache.reads = cache.reads.saturating_add(1);
        if let Some(count) = cache.valid {
            return Workspace::with(|Workspace { scratch, .. }| {
                cache.chunks[..count].iter_mut().try_for_each(|cached| {
                    cached.restore(program, scratch);
                    visit(&mut Particles { step, chunk: &mut cached.chunk, scratch })
                })
            });
        }
        // A game's rays are never cast twice for one moment.
        let is_shared = cache.reads > 1 || cache.was_shared || program.uses_world;
        if is_idle || !is_shared || self.live + births.len() > MAX_CACHED_PARTICLES {
            return step_copies(&mut self.chunks, step, births, is_idle, report, visit);
        }
        let mut count = 0;
        step_copies(&mut self.chunks, step, births, false, report, |particles| {
            cache.chunks.resize_with(cache.chunks.len().max(count + 1), CachedChunk::default);
            cache.chunks[count].save(particles);
            count += 1;
            visit(particles)
        })?;
        cache.valid = Some(count);
        Ok(())
    }
}

fn step_copies(
    chunks: &mut [Chunk],
    step: &Step<'_>,
    births: &[Birth],
    is_idle: bool,
    report: &mut StepReport,
    mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
) -> Result<()> {
    Workspace::with(|Workspace { scratch, chunk: copy }| {
        for chunk in chunks {
            if is_idle {
                ChunkStep { step, chunk, scratch, report }.observe();
                visit(&mut Particles { step, chunk, scratch })?;
            } else {
                copy.copy_from(chunk);
                ChunkStep { step, chunk: copy, scratch, report }.advance()?;
                visit(&mut Particles { step, chunk: copy, scratch })?;
            }
        }
        for births in births.chunks(CAPACITY) {
            copy.columns.reshape(step.program.layout.stored_columns(), capacity_for(births.len()));
            ChunkStep { step, chunk: copy, scratch, report }.give_birth(births)?;
            visit(&mut Particles { step, chunk: copy, scratch })?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use glam::Vec3;
    use mote_plugin_api::Result;
    use mote_plugin_api::world::{Hit, Point, World};

    use crate::testing::{compile, particles, start};
    use crate::{EmitterOptions, Simulation};

    /// An empty world that counts the rays cast in it.
    #[derive(Default)]
    struct Counting(AtomicUsize);

    impl World for Counting {
        fn cast(&self, from: &[Point], _: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
            self.0.fetch_add(from.len(), Ordering::Relaxed);
            Ok(vec![None; from.len()])
        }
    }

    #[test]
    fn only_the_first_reader_of_a_moment_casts_rays() {
        let effect = compile(
            "{ type = 'SpawnCount', count = 1500 }, { type = 'VelocityCone' }, { type = 'Motion' }, { type = 'CollideLevel' }",
        );
        let world = Arc::new(Counting::default());
        let mut simulation = Simulation::new(effect, world.clone(), Arc::default());
        let emitter = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
        simulation.advance_to(0.505).unwrap();
        world.0.store(0, Ordering::Relaxed);
        let first = particles(&mut simulation, emitter, 0);
        assert_eq!((first.len(), world.0.load(Ordering::Relaxed)), (1500, 1500));
        assert_eq!(particles(&mut simulation, emitter, 0), first);
        assert_eq!(world.0.load(Ordering::Relaxed), 1500);
    }

    #[test]
    fn a_cached_moment_follows_time_and_changes_to_emitters() {
        let (mut simulation, emitter) = start(&compile(
            "{ type = 'SpawnCount', count = 70 }, { type = 'Motion', gravity = [0, 0, 2] }, { type = 'FollowEmitter' }",
        ));
        let check = |simulation: &mut Simulation, x: f32| {
            let expected = Vec3::new(x, 0.0, simulation.time().powi(2) as f32);
            for _ in 0..3 {
                let all = particles(simulation, emitter, 0);
                assert!(all.len() == 70 && all.iter().all(|own| own.position.abs_diff_eq(expected, 1e-5)));
            }
        };
        for time in [0.501, 0.509, 0.52] {
            simulation.advance_to(time).unwrap();
            check(&mut simulation, 0.0);
        }
        simulation.emitter(emitter).unwrap().jump_to(Vec3::X).unwrap();
        check(&mut simulation, 1.0);
    }
}

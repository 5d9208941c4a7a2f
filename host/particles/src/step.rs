//! One step of one chunk. Everything that happens to a particle happens here, while it is in cache.

use mote_plugin_api::Result;
use mote_plugin_api::math;
use mote_plugin_api::simd::vectorize;

use crate::chunk::{CAPACITY, Chunk, float};
use crate::clock::Clock;
use crate::inputs::Scratch;
use crate::layout::{scratch, stored};
use crate::prefetch::Prefetch;
use crate::program::{Pass, Program};
use crate::spawn::{Birth, Emitter};

/// What all chunks of a component share during a step.
pub(crate) struct Step<'a> {
    pub program: &'a Program,
    pub emitters: &'a [Emitter],
    pub clock: Clock,
}

impl Step<'_> {
    /// Takes particles that were live at the start of the step to its end.
    pub fn advance(&self, chunk: &mut Chunk, scratch: &mut Scratch) -> Result<()> {
        scratch.prefetch.advance();
        self.observe(chunk, scratch);
        run(&self.program.update, chunk, scratch)
    }

    /// Has `next` fetched during the coming `advance`.
    pub fn prefetch(&self, next: &Chunk, scratch: &mut Scratch) {
        let loops = self.program.update.iter().map(|pass| pass.inputs.loops()).sum::<usize>();
        scratch.prefetch = Prefetch::new(next.columns.words_from(stored::FIRST_BUSY), loops + 1);
    }

    /// Makes particles in an empty chunk, and takes each from its birth to the end of the step.
    pub fn give_birth(
        &self,
        births: &[Birth],
        first_id: u64,
        chunk: &mut Chunk,
        scratch: &mut Scratch,
    ) -> Result<()> {
        self.create(births, first_id, chunk);
        self.reset(chunk, scratch, 0.0);
        let columns = scratch.columns.view(chunk.len);
        [scratch::AGE, scratch::LIFE].into_iter().for_each(|column| columns.fill(column, 0));
        run(&self.program.initialise, chunk, scratch)?;

        self.observe(chunk, scratch);
        let columns = scratch.columns.view(chunk.len);
        for (delta, age) in columns.words(scratch::DELTA).iter().zip(columns.words(scratch::AGE)) {
            delta.set(age.get());
        }
        scratch.uniform_delta = None;
        run(&self.program.update, chunk, scratch)
    }

    /// Removes the particles that are dead at the end of the step, and readies `scratch` for the rest.
    pub fn observe(&self, chunk: &mut Chunk, scratch: &mut Scratch) {
        self.reset(chunk, scratch, self.clock.elapsed());
        let mut is_dead = [0; CAPACITY];
        self.age(chunk, scratch, &mut is_dead);
        // Eight at a time, and from the back, so that the particle that fills a gap is known to live.
        for (group, flags) in is_dead.as_chunks().0[..chunk.len.div_ceil(8)].iter().enumerate().rev() {
            let mut flags = u64::from_le_bytes(*flags);
            while let Some(bit) = flags.checked_ilog2() {
                flags ^= 1 << bit;
                let index = group * 8 + bit as usize / 8;
                if index < chunk.len {
                    chunk.swap_remove(index);
                    for column in [scratch::AGE, scratch::LIFE] {
                        let words = scratch.columns.words_mut(column);
                        words[index] = words[chunk.len];
                    }
                }
            }
        }
    }

    fn reset(&self, chunk: &Chunk, scratch: &mut Scratch, delta: f32) {
        let layout = &self.program.layout;
        scratch.reserve(layout);
        scratch.uniform_delta = Some(delta);
        let columns = scratch.columns.view(chunk.len);
        for (column, &word) in (scratch::FIXED..).zip(&layout.scratch_initials) {
            columns.fill(column, word);
        }
    }

    /// Fills the columns of age and life, and sets a 1 for each particle that is dead.
    fn age(&self, chunk: &mut Chunk, scratch: &mut Scratch, is_dead: &mut [u8; CAPACITY]) {
        let (particles, columns) = (chunk.columns.view(chunk.len), scratch.columns.view(chunk.len));
        let (ages, lives) = (columns.words(scratch::AGE), columns.words(scratch::LIFE));
        let births = particles.words(stored::BIRTH_STEP).iter().zip(particles.words(stored::BIRTH_OFFSET));
        let lifetimes = self.program.lifetime.map(|column| particles.words(column));
        let clock = self.clock.ages();
        vectorize(
            #[inline(always)]
            move || {
                for (age, (step, offset)) in ages.iter().zip(births) {
                    age.set(clock.age(step.get(), float(offset)).to_bits());
                }
                let Some(lifetimes) = lifetimes else { return columns.fill(scratch::LIFE, 0) };
                for ((life, is_dead), (age, lifetime)) in
                    lives.iter().zip(is_dead).zip(ages.iter().zip(lifetimes))
                {
                    let (age, lifetime) = (float(age), float(lifetime));
                    life.set(math::min(age / lifetime, 1.0).to_bits());
                    *is_dead = clock.is_dead(age, lifetime).into();
                }
            },
        );
    }

    fn create(&self, births: &[Birth], first_id: u64, chunk: &mut Chunk) {
        let layout = &self.program.layout;
        chunk.len = births.len();
        let columns = chunk.columns.view(chunk.len);
        columns.fill(stored::BIRTH_STEP, self.clock.index as u32);
        for (column, &word) in (stored::FIXED..).zip(&layout.stored_initials) {
            columns.fill(column, word);
        }

        let emitter = |birth: &Birth| &self.emitters[birth.emitter as usize];
        set_column(chunk, stored::BIRTH_OFFSET, births.iter().map(|birth| birth.offset.to_bits()));
        set_column(chunk, stored::KEY, births.iter().map(|birth| birth.key.0));
        set_column(chunk, stored::EMITTER, births.iter().map(|birth| birth.emitter));
        set_column(
            chunk,
            stored::ID,
            (0..births.len() as u32).map(|number| number.wrapping_add(first_id as u32)),
        );
        for axis in 0..3 {
            let coordinates = births.iter().map(|birth| emitter(birth).origin[axis].to_bits());
            set_column(chunk, stored::POSITION + axis, coordinates);
        }
        if let Some(column) = layout.emitter_life {
            let time = |birth: &Birth| self.clock.start() + f64::from(birth.offset);
            let life = |birth| emitter(birth).life(time(birth) - emitter(birth).start) as f32;
            set_column(chunk, column, births.iter().map(|birth| life(birth).to_bits()));
        }
    }
}

fn set_column(chunk: &mut Chunk, column: usize, words: impl Iterator<Item = u32>) {
    chunk.columns.words_mut(column).iter_mut().zip(words).for_each(|(slot, word)| *slot = word);
}

fn run(passes: &[Pass], chunk: &mut Chunk, scratch: &mut Scratch) -> Result<()> {
    passes.iter().try_for_each(|Pass { factory, inputs, kernel }| {
        inputs.with_batch(chunk, scratch, |batch| kernel.call(batch)).map_err(|error| factory.blame(error))
    })
}

//! One step of one chunk. Everything that happens to a particle happens here, while it is in cache.

use mote_plugin_api::Result;
use mote_plugin_api::abi::LANES;
use mote_plugin_api::math;
use mote_plugin_api::simd::vectorize;

use crate::chunk::{CAPACITY, Chunk, floats, lanes, set_floats};
use crate::clock::Clock;
use crate::inputs::Scratch;
use crate::layout::{scratch, stored};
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
        self.observe(chunk, scratch);
        run(&self.program.update, chunk, scratch)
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
        for (delta, age) in columns.tiles(scratch::DELTA).iter().zip(columns.tiles(scratch::AGE)) {
            delta.set(age.get());
        }
        scratch.uniform_delta = None;
        run(&self.program.update, chunk, scratch)
    }

    /// Removes the particles that are dead at the end of the step, and readies `scratch` for the rest.
    pub fn observe(&self, chunk: &mut Chunk, scratch: &mut Scratch) {
        self.reset(chunk, scratch, self.clock.elapsed());
        let deaths = self.age(chunk, scratch);
        // From the back, so that the particle that fills a gap has been found alive.
        for (tile, mut dead) in deaths.into_iter().enumerate().take(chunk.len.div_ceil(LANES)).rev() {
            while let Some(lane) = dead.checked_ilog2() {
                dead ^= 1 << lane;
                let index = tile * LANES + lane as usize;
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

    /// Fills the columns of age and life, and returns a bit for each lane that is dead.
    fn age(&self, chunk: &mut Chunk, scratch: &mut Scratch) -> [u32; CAPACITY / LANES] {
        let (particles, columns) = (chunk.columns.view(chunk.len), scratch.columns.view(chunk.len));
        let (ages, lives) = (columns.tiles(scratch::AGE), columns.tiles(scratch::LIFE));
        let births = particles.tiles(stored::BIRTH_STEP).iter().zip(particles.tiles(stored::BIRTH_OFFSET));
        let lifetimes = self.program.lifetime.map(|column| particles.tiles(column));
        let clock = self.clock.ages();
        let mut deaths = [0; CAPACITY / LANES];
        vectorize(
            #[inline(always)]
            || {
                for (tile, (steps, offsets)) in births.enumerate() {
                    let (steps, offsets) = (steps.get().0, floats(offsets));
                    let lifetime = lifetimes.map_or([f32::INFINITY; LANES], |tiles| floats(&tiles[tile]));
                    let age = lanes(|lane| clock.age(steps[lane], offsets[lane]));
                    set_floats(&ages[tile], age);
                    set_floats(&lives[tile], lanes(|lane| math::min(age[lane] / lifetime[lane], 1.0)));
                    let dead =
                        lanes(|lane| if clock.is_dead(age[lane], lifetime[lane]) { 1 << lane } else { 0 });
                    deaths[tile] = dead.into_iter().fold(0, |mask, bit| mask | bit);
                }
            },
        );
        deaths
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

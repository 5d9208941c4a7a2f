//! Evaluates a varying parameter for a chunk of particles.

use std::cell::Cell;

use mote_plugin_api::attributes::SCALE;
use mote_plugin_api::math;
use mote_plugin_api::simd::vectorize;

use super::source_data::SourceData;
use super::workspace::Scratch;
use crate::program::DirectCopy;
use crate::program::layout::{scratch, stored};
use crate::program::sampler::{CurveInput, Operand, Sampler, ZERO};
use crate::random::value_noise;
use crate::storage::{Chunk, ColumnSlices, float};

type Words<'a> = &'a [Cell<u32>];

impl Sampler {
    /// The word of all particles in this step, if they are known to have the same.
    #[inline]
    pub fn uniform_in(&self, source_data: &SourceData<'_>) -> Option<u32> {
        match self.value {
            Operand::Result(slot) if self.is_steady() => {
                let value = math::clamp(source_data.common_result(slot)?, self.min, self.max);
                Some(if self.is_int { (value.round() as i32).cast_unsigned() } else { value.to_bits() })
            }
            _ => self.uniform(),
        }
    }

    /// Writes each particle's value to `output`. Call this inside `vectorize`.
    #[inline(always)]
    pub fn fill(
        &self,
        chunk: ColumnSlices<'_>,
        count: usize,
        scratch: ColumnSlices<'_>,
        source_data: &SourceData<'_>,
        output: Words<'_>,
    ) {
        if let Some(word) = self.uniform_in(source_data) {
            return output.iter().for_each(|output| output.set(word));
        }
        if let Some([start, change]) = self.line {
            for (output, life) in output.iter().zip(scratch.words(scratch::LIFE)) {
                output.set((start + change * float(life)).to_bits());
            }
            return;
        }
        self.multiply_curves(chunk, scratch, output);
        let &Self { purpose, min, max, noise_frequency, noise_purpose, .. } = self;
        let scale = move |output: &Cell<u32>, draw: f32| {
            output.set(math::clamp(draw * float(output), min, max).to_bits())
        };
        let keys = chunk.words(stored::KEY);
        let value = match self.value {
            Operand::Result(slot) => source_data.common_result(slot).map_or(self.value, Operand::Constant),
            constant => constant,
        };
        match (value, self.spread, self.noise) {
            // Not touching the keys keeps their column out of the cache.
            (Operand::Constant(value), ZERO, ZERO) => {
                for output in output {
                    scale(output, value);
                }
            }
            (Operand::Constant(value), Operand::Constant(spread), ZERO) => {
                for (output, key) in output.iter().zip(keys) {
                    scale(output, value + spread * (2.0 * purpose.draw(key.get()) - 1.0));
                }
            }
            (value, spread, noise) => {
                let [sums, operands] = scratch::SPARES.map(|column| scratch.words(column));
                let write_column = |operand, column: Words<'_>| match operand {
                    Operand::Constant(number) => {
                        column.iter().for_each(|cell| cell.set(f32::to_bits(number)))
                    }
                    Operand::Result(slot) => source_data.fill_result(slot, (chunk, count), scratch, column),
                };
                write_column(value, sums);
                if spread != ZERO {
                    write_column(spread, operands);
                    for ((sum, spread), key) in sums.iter().zip(operands).zip(keys) {
                        sum.set(
                            (float(sum) + float(spread) * (2.0 * purpose.draw(key.get()) - 1.0)).to_bits(),
                        );
                    }
                }
                if noise != ZERO {
                    write_column(noise, operands);
                    for ((sum, noise), (key, age)) in
                        sums.iter().zip(operands).zip(keys.iter().zip(scratch.words(scratch::AGE)))
                    {
                        let offset =
                            value_noise(noise_purpose.with(key.get()).0, float(age) * noise_frequency);
                        sum.set((float(sum) + float(noise) * offset).to_bits());
                    }
                }
                for (output, sum) in output.iter().zip(sums) {
                    scale(output, float(sum));
                }
            }
        }
        if self.is_int {
            output.iter().for_each(|output| output.set((float(output).round() as i32).cast_unsigned()));
        }
    }

    #[inline(always)]
    fn multiply_curves(&self, chunk: ColumnSlices<'_>, scratch: ColumnSlices<'_>, output: Words<'_>) {
        if self.curves.is_empty() {
            output.iter().for_each(|factor| factor.set(1.0_f32.to_bits()));
        }
        for (index, (times, ramp)) in self.curves.iter().enumerate() {
            let factors = if index == 0 { output } else { scratch.words(scratch::SPARES[1]) };
            ramp.evaluate(times.write_column(chunk, scratch), factors);
            if index > 0 {
                for (output, factor) in output.iter().zip(factors) {
                    output.set((float(output) * float(factor)).to_bits());
                }
            }
        }
    }
}

impl CurveInput {
    #[inline(always)]
    fn write_column<'a>(self, chunk: ColumnSlices<'a>, scratch: ColumnSlices<'a>) -> Words<'a> {
        let times = scratch.words(scratch::SPARES[0]);
        match self {
            Self::Life => return scratch.words(scratch::LIFE),
            Self::Stored(column) => return chunk.words(column),
            Self::Speed(first) => {
                let (xs, ys, zs) = (chunk.words(first), chunk.words(first + 1), chunk.words(first + 2));
                for ((time, x), (y, z)) in times.iter().zip(xs).zip(ys.iter().zip(zs)) {
                    time.set(
                        (float(x) * float(x) + float(y) * float(y) + float(z) * float(z)).sqrt().to_bits(),
                    );
                }
            }
            Self::Order(column, cycle) => {
                for (time, order) in times.iter().zip(chunk.words(column)) {
                    time.set(((order.get() % cycle) as f32).to_bits());
                }
            }
            Self::Pick(purpose) => {
                for (time, key) in times.iter().zip(chunk.words(stored::KEY)) {
                    time.set(purpose.draw(key.get()).to_bits());
                }
            }
            Self::Zero => times.iter().for_each(|time| time.set(0)),
        }
        times
    }
}

impl DirectCopy {
    pub fn applies(&self, source_data: &SourceData<'_>) -> bool {
        !self.reads_scale || source_data.common_scale() == Some(SCALE.initial())
    }

    pub fn run(&self, chunk: &mut Chunk, scratch: &mut Scratch, source_data: &SourceData<'_>) {
        let count = chunk.len;
        let (stored, temporary) = (chunk.columns.slices(count), scratch.columns.slices(count));
        vectorize(
            #[inline(always)]
            || {
                for &(column, ref sampler) in &self.samplers {
                    sampler.fill(stored, count, temporary, source_data, stored.words(column));
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use mote_document::{Channel, Curve, Driver, Number};
    use mote_plugin_api::attributes::{ORDER, VELOCITY};

    use super::*;
    use crate::emitter::Emitters;
    use crate::program::layout::Layout;
    use crate::random::Key;
    use crate::spawn::Sources;
    use crate::storage::{CAPACITY, Columns};
    use crate::testing::channel;

    const COUNT: usize = 1000;

    /// The words of `channel` for particles with the order i, the life i / `COUNT` and the velocity (3i, 0, 4i).
    fn sample_words(channel: &Channel) -> Vec<u32> {
        let mut layout = Layout::new();
        layout.declare(&VELOCITY.info(), true).and_then(|()| layout.declare(&ORDER.info(), false)).unwrap();
        let (velocity, order) = (layout.column(VELOCITY).unwrap(), layout.column(ORDER).unwrap());
        let (mut chunk, mut temporary) =
            (Columns::new(layout.stored_columns(), CAPACITY), Columns::new(scratch::FIXED, CAPACITY));
        for index in 0..COUNT {
            chunk.words_mut(stored::KEY)[index] = Key(3).with(index as u32).0;
            chunk.words_mut(order)[index] = index as u32;
            chunk.words_mut(velocity)[index] = (3.0 * index as f32).to_bits();
            chunk.words_mut(velocity + 2)[index] = (4.0 * index as f32).to_bits();
            temporary.words_mut(scratch::LIFE)[index] = (index as f32 / COUNT as f32).to_bits();
        }
        let (sources, emitters) = (Sources::new(0), Emitters::default());
        let data =
            SourceData { sources: &sources, emitters: &emitters, spawn_contexts: &[], is_birth: false };
        let (sampler, slices) = (Sampler::new(channel, 0, Key(1), 0, &layout), temporary.slices(COUNT));
        sampler.fill(chunk.slices(COUNT), COUNT, slices, &data, slices.words(scratch::FILLS));
        temporary.words(scratch::FILLS)[..COUNT].to_vec()
    }

    fn sample(channel: &Channel) -> Vec<f64> {
        sample_words(channel).into_iter().map(|word| f32::from_bits(word).into()).collect()
    }

    fn assert_samples(channel: &Channel, formula: impl Fn(f64) -> f64) {
        for (index, value) in sample(channel).into_iter().enumerate() {
            assert!((value - formula(index as f64)).abs() < 1e-5, "{value} at {index}");
        }
    }

    fn line(driver: Driver, end: f64, [from, to]: [f64; 2]) -> (Driver, Curve) {
        (driver, Curve { keys: vec![(0.0, from), (end, to)], is_smooth: false })
    }

    #[test]
    fn a_line_over_life_is_clamped_where_it_leaves_its_range() {
        let fading = Channel { curves: vec![line(Driver::Life, 1.0, [1.0, -1.0])], ..channel(3.0, 0.0) };
        assert_samples(&fading, |index| 3.0 - 0.006 * index);
        assert_samples(&Channel { min: 0.0, ..fading }, |index| (3.0 - 0.006 * index).max(0.0));
    }

    #[test]
    fn curves_over_life_speed_and_order_multiply() {
        let curves = vec![
            line(Driver::Life, 1.0, [1.0, 2.0]),
            line(Driver::Speed, 2500.0, [0.0, 1.0]),
            line(Driver::Order, 4.0, [1.0, 0.0]),
        ];
        assert_samples(&Channel { curves, ..channel(2.0, 0.0) }, |index| {
            2.0 * (1.0 + index / 1000.0) * (index / 500.0).min(1.0) * (1.0 - index % 5.0 / 4.0)
        });
    }

    #[test]
    fn a_spread_and_a_pick_are_uniform() {
        let picked = Channel { curves: vec![line(Driver::Pick, 1.0, [4.0, 6.0])], ..channel(1.0, 0.0) };
        for mut values in [sample(&channel(5.0, 1.0)), sample(&picked)] {
            values.sort_by(f64::total_cmp);
            // The Kolmogorov-Smirnov bound at 0.1 %, for a range of 2.
            assert!((0..COUNT).all(|rank| (values[rank] - (4.0 + rank as f64 / 500.0)).abs() < 0.124));
        }
    }

    #[test]
    fn noise_adds_to_the_same_draw_of_the_spread() {
        let noisy = Channel { noise: Number { default: 0.125, slot: None }, ..channel(5.0, 3.0) };
        let changes = sample(&noisy).into_iter().zip(sample(&channel(5.0, 3.0))).map(|(a, b)| (a - b).abs());
        assert!((0.1..0.1251).contains(&changes.fold(0.0, f64::max)));
    }

    #[test]
    fn an_int_is_rounded_after_its_curve() {
        let curves = vec![line(Driver::Order, 999.0, [-1.0, 1.0])];
        let words = sample_words(&Channel { curves, is_int: true, ..channel(2.0, 0.0) });
        let expected = (0..COUNT).map(|index| (4.0 * index as f64 / 999.0 - 2.0).round() as i32);
        assert!(words.into_iter().map(u32::cast_signed).eq(expected));
    }
}

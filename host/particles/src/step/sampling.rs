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
        if let Some(word) = self.uniform() {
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
        match (self.value, self.spread, self.noise) {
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
                    Operand::Result(slot) => source_data.fill_result(slot, chunk, count, column),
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
                for (column, sampler) in (self.first..).zip(&self.samplers) {
                    sampler.fill(stored, count, temporary, source_data, stored.words(column));
                }
            },
        );
    }
}

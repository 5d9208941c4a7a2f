//! Evaluates one number of a varying parameter, for a chunk of particles.

use std::cell::Cell;

use mote_document::{Channel, Driver, Number};
use mote_plugin_api::attributes::{ORDER, VELOCITY};
use mote_plugin_api::math;

use super::ramp::Ramp;
use super::surroundings::Surroundings;
use crate::device::{FIRST_RESULT, literal};
use crate::program::layout::{EMITTER_LIFE, Layout, scratch, stored};
use crate::random::{Key, wander};
use crate::storage::{View, float};

type Words<'a> = &'a [Cell<u32>];

/// Where a curve's times come from.
#[derive(Clone, Copy)]
enum Times {
    Life,
    Stored(usize),
    /// With the velocity's first column.
    Speed(usize),
    /// With the order's column, and the number of births after which the curve starts again.
    Order(usize, u32),
    Pick(Key),
    Zero,
}

#[derive(Clone, Copy, PartialEq)]
enum Amount {
    Constant(f32),
    /// One of the results of the emitter's formulas.
    Result(usize),
}

const NONE: Amount = Amount::Constant(0.0);

pub(super) struct Sampler {
    value: Amount,
    spread: Amount,
    noise: Amount,
    noise_frequency: f32,
    noise_purpose: Key,
    purpose: Key,
    curves: Vec<(Times, Ramp)>,
    min: f32,
    max: f32,
    is_int: bool,
    /// The value at birth and its change until death, if that is all there is to it.
    line: Option<[f32; 2]>,
}

impl Sampler {
    /// For the channel with this `number`, of the parameter with this `purpose`.
    pub fn new(channel: &Channel, number: u32, purpose: Key, first_slot: usize, layout: &Layout) -> Self {
        let amount = |number: Number| {
            number
                .slot
                .map_or(Amount::Constant(number.default as f32), |slot| Amount::Result(first_slot + slot))
        };
        let curves = channel.curves.iter().map(|(driver, curve)| {
            let times = match driver {
                Driver::Life => Some(Times::Life),
                Driver::EmitterLife => layout.column(EMITTER_LIFE).map(Times::Stored),
                Driver::Speed => layout.column(VELOCITY).map(Times::Speed),
                Driver::Order => {
                    layout.column(ORDER).map(|column| Times::Order(column, curve.end() as u32 + 1))
                }
                Driver::Pick => Some(Times::Pick(purpose)),
            };
            (times.unwrap_or(Times::Zero), Ramp::new(curve))
        });
        let sampler = Self {
            value: amount(channel.value),
            spread: amount(channel.spread),
            noise: amount(channel.noise),
            noise_frequency: channel.noise_frequency as f32,
            noise_purpose: purpose.with(if channel.shares_noise { 0 } else { number }),
            purpose: purpose.with(number),
            curves: curves.collect(),
            min: math::max(channel.min as f32, f32::MIN),
            max: math::min(channel.max as f32, f32::MAX),
            is_int: channel.is_int,
            line: None,
        };
        Self { line: sampler.as_line(), ..sampler }
    }

    /// Most curves are one straight line over life, which takes two instructions in place of nine.
    fn as_line(&self) -> Option<[f32; 2]> {
        let (Amount::Constant(value), NONE, NONE, [(Times::Life, ramp)]) =
            (self.value, self.spread, self.noise, &self.curves[..])
        else {
            return None;
        };
        let [start, change] = ramp.as_line()?.map(|factor| factor * value);
        let is_within = [start, start + change].iter().all(|end| (self.min..=self.max).contains(end));
        (is_within && !self.is_int).then_some([start, change])
    }

    /// Whether all particles of an emitter have the same value.
    pub fn is_steady(&self) -> bool {
        self.spread == NONE && self.noise == NONE && self.curves.is_empty()
    }

    /// The word of every particle, if they always have the same.
    #[inline]
    pub fn uniform(&self) -> Option<u32> {
        let Amount::Constant(value) = self.value else { return None };
        self.is_steady().then(|| if self.is_int { (value as i32).cast_unsigned() } else { value.to_bits() })
    }

    /// The body of a WGSL function that returns its word.
    pub fn wgsl(&self) -> String {
        let amount = |amount| match amount {
            Amount::Constant(number) => literal(number),
            Amount::Result(slot) => format!("float(of_row(row, {}u))", FIRST_RESULT + slot),
        };
        let (key, mut body) = (format!("p{}", stored::KEY), format!("var value = {};\n", amount(self.value)));
        if self.spread != NONE {
            body += &format!(
                "value += {} * (2.0 * draw({}u, {key}) - 1.0);\n",
                amount(self.spread),
                self.purpose.0
            );
        }
        if self.noise != NONE {
            let time = format!("float(s{}) * {}", scratch::AGE, literal(self.noise_frequency));
            body += &format!(
                "value += {} * wander(key_with({}u, {key}), {time});\n",
                amount(self.noise),
                self.noise_purpose.0
            );
        }
        for (times, ramp) in &self.curves {
            let time = match *times {
                Times::Life => format!("float(s{})", scratch::LIFE),
                Times::Stored(column) => format!("float(p{column})"),
                Times::Speed(x) => format!("length(vec3(float(p{x}), float(p{}), float(p{})))", x + 1, x + 2),
                Times::Order(column, cycle) => format!("f32(p{column} % {cycle}u)"),
                Times::Pick(purpose) => format!("draw({}u, {key})", purpose.0),
                Times::Zero => "0.0".to_owned(),
            };
            body += &format!("{{ let time = {time};\n{}value *= factor; }}\n", ramp.wgsl());
        }
        let limited = format!("limit(value, {}, {})", literal(self.min), literal(self.max));
        body + &format!(
            "return bitcast<u32>({});",
            if self.is_int { format!("whole({limited})") } else { limited }
        )
    }

    /// Call this inside `vectorize`.
    #[inline(always)]
    pub fn fill(
        &self,
        chunk: View<'_>,
        count: usize,
        scratch: View<'_>,
        surroundings: &Surroundings<'_>,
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
        let scale = move |output: &Cell<u32>, drawn: f32| {
            output.set(math::clamp(drawn * float(output), min, max).to_bits())
        };
        let keys = chunk.words(stored::KEY);
        match (self.value, self.spread, self.noise) {
            // Not touching the keys keeps their column out of the cache.
            (Amount::Constant(value), NONE, NONE) => {
                for output in output {
                    scale(output, value);
                }
            }
            (Amount::Constant(value), Amount::Constant(spread), NONE) => {
                for (output, key) in output.iter().zip(keys) {
                    scale(output, value + spread * (2.0 * purpose.draw(key.get()) - 1.0));
                }
            }
            (value, spread, noise) => {
                let [sums, amounts] = scratch::SPARES.map(|column| scratch.words(column));
                let lay_out = |amount, column: Words<'_>| match amount {
                    Amount::Constant(number) => column.iter().for_each(|cell| cell.set(f32::to_bits(number))),
                    Amount::Result(slot) => surroundings.fill_result(slot, chunk, count, column),
                };
                lay_out(value, sums);
                if spread != NONE {
                    lay_out(spread, amounts);
                    for ((sum, spread), key) in sums.iter().zip(amounts).zip(keys) {
                        sum.set(
                            (float(sum) + float(spread) * (2.0 * purpose.draw(key.get()) - 1.0)).to_bits(),
                        );
                    }
                }
                if noise != NONE {
                    lay_out(noise, amounts);
                    for ((sum, noise), (key, age)) in
                        sums.iter().zip(amounts).zip(keys.iter().zip(scratch.words(scratch::AGE)))
                    {
                        let offset = wander(noise_purpose.with(key.get()).0, float(age) * noise_frequency);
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
    fn multiply_curves(&self, chunk: View<'_>, scratch: View<'_>, output: Words<'_>) {
        if self.curves.is_empty() {
            output.iter().for_each(|factor| factor.set(1.0_f32.to_bits()));
        }
        for (index, (times, ramp)) in self.curves.iter().enumerate() {
            let factors = if index == 0 { output } else { scratch.words(scratch::SPARES[1]) };
            ramp.evaluate(times.lay_out(chunk, scratch), factors);
            if index > 0 {
                for (output, factor) in output.iter().zip(factors) {
                    output.set((float(output) * float(factor)).to_bits());
                }
            }
        }
    }
}

impl Times {
    #[inline(always)]
    fn lay_out<'a>(self, chunk: View<'a>, scratch: View<'a>) -> Words<'a> {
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

//! Evaluates one number of a varying parameter, for a chunk of particles or for an emitter.

use std::cell::Cell;

use mote_document::{Channel, Curve};
use mote_plugin_api::math;

use crate::chunk::{View, float};
use crate::layout::{scratch, stored};
use crate::random::Key;

/// A curve in a form that needs no search, and so no gather: each segment that has begun overrides
/// those before it.
struct Ramp {
    /// It holds its start value before it begins.
    first: Segment,
    later: Vec<Segment>,
}

#[derive(Clone, Copy)]
struct Segment {
    start: f32,
    inverse_width: f32,
    from: f32,
    rise: f32,
}

impl Segment {
    fn new(&[(start, from), (end, to)]: &[(f64, f64); 2]) -> Self {
        let inverse_width = (end - start).recip() as f32;
        if !inverse_width.is_finite() {
            return Self::level(start, to);
        }
        Self { start: start as f32, inverse_width, from: from as f32, rise: (to - from) as f32 }
    }

    fn level(start: f64, value: f64) -> Self {
        Self { start: start as f32, inverse_width: 0.0, from: value as f32, rise: 0.0 }
    }

    #[inline(always)]
    fn at(self, time: f32) -> f32 {
        self.from + self.rise * math::clamp((time - self.start) * self.inverse_width, 0.0, 1.0)
    }
}

impl Ramp {
    fn new(curve: &Curve) -> Self {
        let mut later: Vec<_> = curve.keys.array_windows().map(Segment::new).collect();
        let starts_with_line = later.first().is_some_and(|segment| segment.inverse_width > 0.0);
        Self {
            first: if starts_with_line { later.remove(0) } else { Segment::level(0.0, curve.at(-1.0)) },
            later,
        }
    }

    #[inline(always)]
    fn evaluate(&self, times: &[Cell<u32>], output: &[Cell<u32>]) {
        let first = self.first;
        for (output, time) in output.iter().zip(times) {
            output.set(first.at(float(time)).to_bits());
        }
        for &segment in &self.later {
            for (output, time) in output.iter().zip(times) {
                let (before, time) = (output.get(), float(time));
                output.set(if time >= segment.start { segment.at(time).to_bits() } else { before });
            }
        }
    }
}

pub(crate) struct Sampler {
    value: f32,
    spread: f32,
    purpose: Key,
    over_life: Option<Ramp>,
    /// With the stored column that it follows.
    over_emitter_life: Option<(Ramp, usize)>,
    min: f32,
    max: f32,
    is_int: bool,
}

impl Sampler {
    pub fn new(channel: &Channel, purpose: Key, emitter_life: Option<usize>) -> Self {
        Self {
            value: channel.value as f32,
            spread: channel.spread as f32,
            purpose,
            over_life: channel.over_life.as_ref().map(Ramp::new),
            over_emitter_life: channel.over_emitter_life.as_ref().map(Ramp::new).zip(emitter_life),
            min: math::max(channel.min as f32, f32::MIN),
            max: math::min(channel.max as f32, f32::MAX),
            is_int: channel.is_int,
        }
    }

    /// The word of every particle, if they all have the same.
    pub fn uniform(&self) -> Option<u32> {
        let steady = self.spread == 0.0 && self.over_life.is_none() && self.over_emitter_life.is_none();
        steady.then(|| if self.is_int { (self.value as i32).cast_unsigned() } else { self.value.to_bits() })
    }

    /// Call this inside `vectorize`.
    #[inline(always)]
    pub fn fill(&self, chunk: View<'_>, scratch: View<'_>, output: &[Cell<u32>]) {
        let by_life = self.over_life.as_ref().map(|ramp| (ramp, scratch.words(scratch::LIFE)));
        let by_emitter_life =
            self.over_emitter_life.as_ref().map(|(ramp, column)| (ramp, chunk.words(*column)));
        match by_life.or(by_emitter_life) {
            Some((ramp, times)) => ramp.evaluate(times, output),
            None => output.iter().for_each(|factor| factor.set(1.0_f32.to_bits())),
        }
        if let Some((_, (ramp, times))) = by_life.zip(by_emitter_life) {
            let factors = scratch.words(scratch::SPARE);
            ramp.evaluate(times, factors);
            for (output, factor) in output.iter().zip(factors) {
                output.set((float(output) * float(factor)).to_bits());
            }
        }

        let &Self { value, spread, purpose, min, max, .. } = self;
        let scale = move |output: &Cell<u32>, drawn: f32| {
            output.set(math::clamp(drawn * float(output), min, max).to_bits())
        };
        if spread == 0.0 {
            // Not touching the keys keeps their column out of the cache.
            for output in output {
                scale(output, value);
            }
        } else {
            for (output, key) in output.iter().zip(chunk.words(stored::KEY)) {
                scale(output, value + spread * (2.0 * purpose.draw(key.get()) - 1.0));
            }
        }
        if self.is_int {
            output.iter().for_each(|output| output.set((float(output).round() as i32).cast_unsigned()));
        }
    }
}

/// The value for one emitter, in double precision so that births keep their exact times for hours.
pub(crate) fn sample_emitter(channel: &Channel, purpose: Key, emitter: Key, emitter_life: f64) -> f64 {
    let drawn = channel.value + channel.spread * (2.0 * f64::from(purpose.draw(emitter.0)) - 1.0);
    let factor = channel.over_emitter_life.as_ref().map_or(1.0, |curve| curve.at(emitter_life));
    let value = (drawn * factor).max(channel.min).min(channel.max);
    if channel.is_int { value.round() } else { value }
}

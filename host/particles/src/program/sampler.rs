//! One channel of a varying parameter, resolved against a component's columns.
//!
//! `step/sampling.rs` evaluates a sampler on the CPU, and `device/expressions.rs` translates it to WGSL.

use mote_document::{Channel, Driver, Number};
use mote_plugin_api::attributes::{ORDER, VELOCITY};
use mote_plugin_api::math;

use super::layout::{EMITTER_LIFE, Layout};
use super::ramp::Ramp;
use crate::random::Key;

/// The input of a curve: what its horizontal axis stands for.
#[derive(Clone, Copy)]
pub(crate) enum CurveInput {
    Life,
    Stored(usize),
    /// The speed, from the velocity that starts at this column.
    Speed(usize),
    /// The birth order in this column, modulo the number of births after which the curve repeats.
    Order(usize, u32),
    Pick(Key),
    Zero,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Constant(f32),
    /// The result of the emitter's formulas in this slot.
    Result(usize),
}

pub(crate) const ZERO: Operand = Operand::Constant(0.0);

pub(crate) struct Sampler {
    pub value: Operand,
    pub spread: Operand,
    pub noise: Operand,
    pub noise_frequency: f32,
    pub noise_purpose: Key,
    pub purpose: Key,
    pub curves: Vec<(CurveInput, Ramp)>,
    pub min: f32,
    pub max: f32,
    pub is_int: bool,
    /// The value at birth and its change until death, if the channel is linear over life and has no other variation.
    pub line: Option<[f32; 2]>,
}

impl Sampler {
    /// The sampler of the channel with this `number`, in the parameter whose random key is `purpose`.
    pub fn new(channel: &Channel, number: u32, purpose: Key, first_slot: usize, layout: &Layout) -> Self {
        let operand = |number: Number| {
            number
                .slot
                .map_or(Operand::Constant(number.default as f32), |slot| Operand::Result(first_slot + slot))
        };
        let curves = channel.curves.iter().map(|(driver, curve)| {
            let times = match driver {
                Driver::Life => Some(CurveInput::Life),
                Driver::EmitterLife => layout.column(EMITTER_LIFE).map(CurveInput::Stored),
                Driver::Speed => layout.column(VELOCITY).map(CurveInput::Speed),
                Driver::Order => {
                    layout.column(ORDER).map(|column| CurveInput::Order(column, curve.end() as u32 + 1))
                }
                Driver::Pick => Some(CurveInput::Pick(purpose)),
            };
            (times.unwrap_or(CurveInput::Zero), Ramp::new(curve))
        });
        let sampler = Self {
            value: operand(channel.value),
            spread: operand(channel.spread),
            noise: operand(channel.noise),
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

    /// Detects the most common curve, one straight line over life, which takes two instructions in place of nine.
    fn as_line(&self) -> Option<[f32; 2]> {
        let (Operand::Constant(value), ZERO, ZERO, [(CurveInput::Life, ramp)]) =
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
        self.spread == ZERO && self.noise == ZERO && self.curves.is_empty()
    }

    /// Whether a particle has the same value all through its life.
    pub fn is_fixed_at_birth(&self) -> bool {
        let is_fixed = |(input, ramp): &(CurveInput, Ramp)| {
            ramp.is_constant() || !matches!(input, CurveInput::Life | CurveInput::Speed(_))
        };
        matches!((self.value, self.spread, self.noise), (Operand::Constant(_), Operand::Constant(_), ZERO))
            && self.curves.iter().all(is_fixed)
    }

    /// The word of every particle, if they always have the same.
    #[inline]
    pub fn uniform(&self) -> Option<u32> {
        let Operand::Constant(value) = self.value else { return None };
        self.is_steady().then(|| if self.is_int { (value as i32).cast_unsigned() } else { value.to_bits() })
    }
}

//! Evaluates one number of a varying parameter, for a chunk of particles or for an emitter.

use std::cell::Cell;

use mote_document::{Channel, Curve};
use mote_plugin_api::abi::{LANES, Tile};
use mote_plugin_api::math;

use crate::chunk::{View, floats, lanes, set_floats};
use crate::layout::{scratch, stored};
use crate::random::Key;

/// A curve in a form that needs no search, and so no gather: each segment that has begun overrides
/// those before it.
struct Ramp {
    first: f32,
    segments: Vec<Segment>,
}

struct Segment {
    start: f32,
    inverse_width: f32,
    from: f32,
    rise: f32,
}

impl Ramp {
    fn new(curve: &Curve) -> Self {
        let segment = |&[(start, from), (end, to)]: &[(f64, f64); 2]| {
            let is_jump = end - start < 1e-20;
            let (inverse_width, from) = if is_jump { (0.0, to) } else { ((end - start).recip(), from) };
            Segment {
                start: start as f32,
                inverse_width: inverse_width as f32,
                from: from as f32,
                rise: (to - from) as f32,
            }
        };
        Self { first: curve.at(-1.0) as f32, segments: curve.keys.array_windows().map(segment).collect() }
    }

    #[inline(always)]
    fn multiply(&self, values: [f32; LANES], times: [f32; LANES]) -> [f32; LANES] {
        let mut factors = [self.first; LANES];
        for &Segment { start, inverse_width, from, rise } in &self.segments {
            factors = lanes(|lane| {
                let on_line = from + rise * math::min((times[lane] - start) * inverse_width, 1.0);
                if times[lane] >= start { on_line } else { factors[lane] }
            });
        }
        lanes(|lane| values[lane] * factors[lane])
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
    pub fn fill(&self, chunk: View<'_>, scratch: View<'_>, output: &[Cell<Tile>]) {
        let (keys, lives) = (chunk.tiles(stored::KEY), scratch.tiles(scratch::LIFE));
        let &Self { value, spread, purpose, min, max, .. } = self;
        for (tile, ((output, key), life)) in output.iter().zip(keys).zip(lives).enumerate() {
            let mut values = [value; LANES];
            if spread != 0.0 {
                let draws = purpose.draw_tile(key.get().0);
                values = lanes(|lane| value + spread * (2.0 * draws[lane] - 1.0));
            }
            if let Some(ramp) = &self.over_life {
                values = ramp.multiply(values, floats(life));
            }
            if let Some((ramp, column)) = &self.over_emitter_life {
                values = ramp.multiply(values, floats(&chunk.tiles(*column)[tile]));
            }
            set_floats(output, lanes(|lane| math::clamp(values[lane], min, max)));
        }
        if self.is_int {
            for tile in output {
                tile.set(Tile(floats(tile).map(|value| (value.round() as i32).cast_unsigned())));
            }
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

//! Random numbers, as hashes of who asks and what for. Nothing depends on the order of asking.

use mote_plugin_api::math::{clamp, floor, hash, unit_float};

/// The key of a counter-based random generator: a hash of a path such as seed, emitter, component, feature,
/// parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Key(pub u32);

impl Key {
    /// The child key for `word`. Different words give different keys.
    #[inline(always)]
    pub fn with(self, word: u32) -> Self {
        Self(hash(self.0.wrapping_add(hash(word ^ 0x9e37_79b9))))
    }

    pub fn with_bytes(self, bytes: &[u8]) -> Self {
        bytes.iter().fold(self, |key, &byte| key.with(byte.into()))
    }

    /// A uniform number in [0, 1) for the particle or emitter with the key `owner`. `self` is the purpose of the
    /// draw.
    #[inline(always)]
    pub fn draw(self, owner: u32) -> f32 {
        unit_float(hash(owner ^ self.0))
    }
}

/// Smooth value noise from −1 to 1, which passes through a new uniform value once in each unit of `time`.
#[inline(always)]
pub(crate) fn value_noise(key: u32, time: f32) -> f32 {
    wrapped_value_noise(key, time, |index| index)
}

/// [`value_noise`] that repeats after `count` values.
pub(crate) fn periodic_value_noise(key: u32, time: f32, count: u32) -> f32 {
    wrapped_value_noise(key, time, |index| index % count)
}

#[inline(always)]
fn wrapped_value_noise(key: u32, time: f32, wrap: impl Fn(u32) -> u32) -> f32 {
    // Each key has its own phase, so that particles do not all turn at once.
    let time = time + unit_float(hash(key));
    let (whole, index) = floor(time);
    let index = index.cast_unsigned();
    let (from, to) =
        (unit_float(Key(key).with(wrap(index)).0), unit_float(Key(key).with(wrap(index.wrapping_add(1))).0));
    let share = clamp(time - whole, 0.0, 1.0);
    2.0 * (from + (to - from) * (share * share * (3.0 - 2.0 * share))) - 1.0
}

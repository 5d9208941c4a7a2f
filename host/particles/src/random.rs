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

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn different_words_and_different_orders_give_different_keys() {
        let keys: HashSet<_> = (0..100_000).map(|word| Key(7).with(word).0).collect();
        assert_eq!(keys.len(), 100_000);
        assert_ne!(Key(7).with(1).with(2).0, Key(7).with(2).with(1).0);
    }

    #[test]
    fn draws_for_neighbouring_purposes_are_uniform_and_independent() {
        let (purposes, mut cells) = ([0, 1].map(|word| Key(7).with(word)), [[0.0_f64; 16]; 16]);
        for particle in 0..25_600 {
            let [x, y] = purposes.map(|purpose| (purpose.draw(Key(9).with(particle).0) * 16.0) as usize);
            cells[x][y] += 1.0;
        }
        // With 255 degrees of freedom, χ² has a mean of 255 and a standard deviation of 22.6.
        let chi_squared: f64 = cells.as_flattened().iter().map(|count| (count - 100.0).powi(2) / 100.0).sum();
        assert!((165.0..345.0).contains(&chi_squared), "{chi_squared}");
    }

    #[test]
    fn value_noise_has_the_variance_of_smoothstep_between_uniform_values() {
        // The values have the variance 1/3, and the mean of s² + (1 − s)² is 26/35 for a smoothstep s.
        let squares = (0..40_000).map(|key| f64::from(value_noise(key, 3.0)).powi(2));
        assert!((squares.sum::<f64>() / 40_000.0 - 26.0 / 105.0).abs() < 0.005);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn value_noise_is_bounded_and_continuous(key: u32, start in 0.0..50.0_f32) {
            let values: Vec<_> =
                (0..300).map(|index| value_noise(key, start + index as f32 * 0.01)).collect();
            prop_assert!(values.iter().all(|value| value.abs() <= 1.0));
            // Smoothstep's greatest slope is 1.5, over a range of 2.
            prop_assert!(values.array_windows().all(|[a, b]| (a - b).abs() <= 0.0301));
        }

        #[test]
        fn periodic_value_noise_repeats(key: u32, time in 0.0..20.0_f32, count in 1..20_u32) {
            let [first, again] =
                [time, time + count as f32].map(|time| periodic_value_noise(key, time, count));
            prop_assert!((first - again).abs() < 1e-4);
        }
    }
}

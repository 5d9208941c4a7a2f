//! A curve in a form that needs no search, and so no gather: each segment that has begun overrides those
//! before it.

use std::cell::Cell;

use mote_document::Curve;
use mote_plugin_api::math;

use crate::storage::float;

pub(crate) struct Ramp {
    /// The first segment, which also holds its start value at earlier times.
    pub first: Segment,
    pub later: Vec<Segment>,
    is_smooth: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Segment {
    pub start: f32,
    pub inverse_width: f32,
    pub cubic: [f32; 4],
}

impl Segment {
    fn new(curve: &Curve, key: usize) -> Self {
        let [(start, _), (end, to)] = [curve.keys[key], curve.keys[key + 1]];
        let inverse_width = (end - start).recip() as f32;
        if !inverse_width.is_finite() {
            return Self::level(start, to);
        }
        Self {
            start: start as f32,
            inverse_width,
            cubic: curve.cubic(key).map(|coefficient| coefficient as f32),
        }
    }

    fn level(start: f64, value: f64) -> Self {
        Self { start: start as f32, inverse_width: 0.0, cubic: [value as f32, 0.0, 0.0, 0.0] }
    }

    /// The bits of the segment's value, if it has just one.
    fn as_level(&self) -> Option<u32> {
        (self.cubic[1..] == [0.0; 3]).then_some(self.cubic[0].to_bits())
    }

    #[inline(always)]
    fn at<const IS_SMOOTH: bool>(self, time: f32) -> f32 {
        let share = math::clamp((time - self.start) * self.inverse_width, 0.0, 1.0);
        if IS_SMOOTH { math::polynomial(share, self.cubic) } else { self.cubic[0] + self.cubic[1] * share }
    }
}

impl Ramp {
    pub fn new(curve: &Curve) -> Self {
        let mut later: Vec<_> = (0..curve.keys.len() - 1).map(|key| Segment::new(curve, key)).collect();
        let starts_with_line = later.first().is_some_and(|segment| segment.inverse_width > 0.0);
        let first = if starts_with_line { later.remove(0) } else { Segment::level(0.0, curve.at(-1.0)) };
        // A level segment that goes on from another changes nothing. Most colours have such channels.
        let mut before = first.as_level();
        later.retain(|segment| {
            let level = segment.as_level();
            std::mem::replace(&mut before, level).is_none_or(|before| level != Some(before))
        });
        Self { first, later, is_smooth: curve.is_smooth }
    }

    pub fn is_constant(&self) -> bool {
        self.later.is_empty() && self.first.as_level().is_some()
    }

    /// The value at 0 and the change from there to 1, if the ramp is linear in between.
    pub fn as_line(&self) -> Option<[f32; 2]> {
        let Segment { start, inverse_width, cubic: [value, change, ..] } = self.first;
        let is_line = !self.is_smooth
            && self.later.is_empty()
            && (change == 0.0 || (start, inverse_width) == (0.0, 1.0));
        is_line.then_some([value, change])
    }

    #[inline(always)]
    pub fn evaluate(&self, times: &[Cell<u32>], output: &[Cell<u32>]) {
        if self.is_smooth {
            self.evaluate_as::<true>(times, output)
        } else {
            self.evaluate_as::<false>(times, output)
        }
    }

    #[inline(always)]
    fn evaluate_as<const IS_SMOOTH: bool>(&self, times: &[Cell<u32>], output: &[Cell<u32>]) {
        let first = self.first;
        for (output, time) in output.iter().zip(times) {
            output.set(first.at::<IS_SMOOTH>(float(time)).to_bits());
        }
        for &segment in &self.later {
            for (output, time) in output.iter().zip(times) {
                let (before, time) = (output.get(), float(time));
                output.set(if time >= segment.start {
                    segment.at::<IS_SMOOTH>(time).to_bits()
                } else {
                    before
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn only_one_straight_segment_over_the_whole_life_is_a_line() {
        let line =
            |keys: &[(f64, f64)], is_smooth| Ramp::new(&Curve { keys: keys.to_vec(), is_smooth }).as_line();
        assert_eq!(line(&[(0.0, 2.0), (1.0, 5.0)], false), Some([2.0, 3.0]));
        assert_eq!(line(&[(0.3, 2.0)], false), Some([2.0, 0.0]));
        assert_eq!(line(&[(0.0, 2.0), (1.0, 5.0)], true), None);
        assert_eq!(line(&[(0.0, 2.0), (0.5, 5.0)], false), None);
        assert_eq!(line(&[(0.0, 2.0), (0.5, 5.0), (1.0, 5.0)], false), None);
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Keys are at eighths, so that many curves have jumps and many samples fall on keys.
        #[test]
        fn a_ramp_equals_the_search_in_its_curve(
            mut keys in vec((0..=8_u8, -4.0..4.0), 1..7),
            is_smooth: bool,
        ) {
            keys.sort_by_key(|&(eighths, _)| eighths);
            let keys = keys.into_iter().map(|(eighths, value)| (f64::from(eighths) / 8.0, value)).collect();
            let curve = Curve { keys, is_smooth };
            let times: Vec<_> = (0..80).map(|index| Cell::new((index as f32 / 64.0).to_bits())).collect();
            let values = times.clone();
            Ramp::new(&curve).evaluate(&times, &values);
            for (time, value) in times.iter().map(float).zip(values.iter().map(float)) {
                prop_assert!((f64::from(value) - curve.at(time.into())).abs() < 2e-5, "{value} at {time}");
            }
        }
    }
}

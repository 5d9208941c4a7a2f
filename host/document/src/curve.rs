//! Curves: `[[t, factor], …]`.

use crate::Diagnostic;
use crate::node::Node;
use crate::reader::Reader;

const MAX_KEYS: usize = 256;

/// A piecewise linear or cubic curve, which holds its end values. Two keys at one time make a jump.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The keys: at least one `(time, value)`, in the order of time.
    pub keys: Vec<(f64, f64)>,
    /// Whether the segments are monotone cubics that meet without a kink, and never overshoot their keys.
    pub is_smooth: bool,
}

impl Curve {
    /// The value at `time`.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.keys.partition_point(|&(key_time, _)| key_time <= time);
        match (self.keys[..next].last(), self.keys.get(next)) {
            (Some(&(start, _)), Some(&(end, _))) => {
                let share = (time - start) / (end - start);
                self.cubic(next - 1).iter().rev().fold(0.0, |sum, coefficient| sum * share + coefficient)
            }
            (Some(&(_, value)), None) | (None, Some(&(_, value))) => value,
            (None, None) => 1.0,
        }
    }

    /// The segment from this key to the next, as a polynomial in the fraction of the way, with the constant first.
    pub fn cubic(&self, key: usize) -> [f64; 4] {
        let [(start, from), (end, to)] = [self.keys[key], self.keys[key + 1]];
        let rise = to - from;
        if !self.is_smooth {
            return [from, rise, 0.0, 0.0];
        }
        let [leaving, arriving] = [key, key + 1].map(|key| self.slope(key) * (end - start));
        [from, leaving, 3.0 * rise - 2.0 * leaving - arriving, leaving + arriving - 2.0 * rise]
    }

    /// The harmonic mean of the slopes on both sides, which keeps a cubic between its keys. It is zero at
    /// the ends, at peaks and at jumps.
    fn slope(&self, key: usize) -> f64 {
        let Some([before, at, after]) = key.checked_sub(1).and_then(|first| self.keys[first..].first_chunk())
        else {
            return 0.0;
        };
        let [left, right] = [(before, at), (at, after)].map(|(from, to)| (to.1 - from.1) / (to.0 - from.0));
        if left * right > 0.0 && (left * right).is_finite() {
            2.0 * left * right / (left + right)
        } else {
            0.0
        }
    }

    /// The least and the greatest value.
    pub fn range(&self) -> [f64; 2] {
        let values = || self.keys.iter().map(|&(_, value)| value);
        [values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max)]
    }

    /// The time of the last key.
    pub fn end(&self) -> f64 {
        self.keys.last().map_or(0.0, |&(time, _)| time)
    }
}

impl Reader<'_> {
    /// Reads a piecewise linear curve for each channel of the type, with times from 0 to `latest`.
    pub(crate) fn curves(
        &mut self,
        node: &Node,
        type_name: &str,
        latest: f64,
    ) -> Result<Vec<Curve>, Diagnostic> {
        let keys = node.list()?;
        if !(1..=MAX_KEYS).contains(&keys.len()) {
            return Err(node.expected(&format!("1 to {MAX_KEYS} keys, as in `[[0, 1], [1, 0.2]]`")));
        }
        let mut curves = Vec::new();
        let mut last_time = 0.0;
        for key in keys {
            let Ok([time_node, factor]) = key.list() else {
                return Err(key.expected("a key: `[time, factor]`"));
            };
            let time = self.float(time_node)?;
            if !(last_time..=latest).contains(&time) {
                let message = format!("this key's time must be from {last_time} to {latest}, but is {time}");
                let help = format!("keys rise in time, from 0 to {latest}");
                return Err(Diagnostic::error(&time_node.span, message).help(help));
            }
            last_time = time;
            let factors = self.factors(factor, type_name)?;
            curves.resize(factors.len(), Curve { keys: Vec::new(), is_smooth: false });
            curves.iter_mut().zip(factors).for_each(|(curve, factor)| curve.keys.push((time, factor)));
        }
        Ok(curves)
    }
}

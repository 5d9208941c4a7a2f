//! Godot's pairs of `_min` and `_max` properties, with their curves.

use mote_plugin_api::{Value, Vec3};

use super::curves::Curve;
use super::properties::Properties;
use super::values::{number, varying, vector};

/// A number that each particle draws uniformly, times a curve over its life.
pub struct Range {
    pub low: f32,
    pub high: f32,
    pub curve: Option<Curve>,
}

impl Range {
    /// The range of the properties `NAME_min` and `NAME_max`.
    pub fn at_birth(properties: &Properties<'_>, name: &str, default: f32) -> Self {
        // Godot moves the other end along, if one is set past it.
        let low = properties.number(&format!("{name}_min"), default);
        let high = properties.number(&format!("{name}_max"), default.max(low));
        Self { low: low.min(high), high, curve: None }
    }

    /// The range of `NAME_min` and `NAME_max`, times `NAME_curve`.
    pub fn over_life(properties: &Properties<'_>, name: &str, default: f32) -> Self {
        Self {
            curve: Curve::read(properties, &format!("{name}_curve")),
            ..Self::at_birth(properties, name, default)
        }
    }

    pub fn is_zero(&self) -> bool {
        (self.low, self.high) == (0.0, 0.0)
    }

    pub fn mean(&self) -> f32 {
        self.low.midpoint(self.high)
    }

    pub fn times(&self, factor: f32) -> Value {
        self.value(|mean| number(mean * factor), |spread| number(spread * factor.abs()))
    }

    /// The range times `factor`, or no value if it is always zero.
    pub fn unless_zero(&self, factor: f32) -> Value {
        (!self.is_zero()).then(|| self.times(factor)).into()
    }

    /// The range as a vector along an axis, or no value if it is always zero.
    pub fn along(&self, axis: Vec3) -> Value {
        (!self.is_zero())
            .then(|| self.value(|mean| vector(axis * mean), |spread| vector(axis.abs() * spread)))
            .into()
    }

    fn value(&self, mean: impl Fn(f32) -> Value, spread: impl Fn(f32) -> Value) -> Value {
        let spread = (self.high > self.low).then(|| spread(0.5 * (self.high - self.low)));
        varying(
            mean(self.mean()),
            [("spread", spread.into()), ("over_life", self.curve.as_ref().map(Curve::keys).into())],
        )
    }
}

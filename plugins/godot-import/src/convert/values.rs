//! The values of an effect's file.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{EulerRot, Quat, Vec3, Vec4};

use super::curves::Curve;
use super::properties::Properties;

/// The greatest size of a length, a speed or an acceleration in an effect.
const HUGE: f32 = 1e9;

/// With no more digits than a person would write.
pub fn number(number: f32) -> Value {
    let number = if number.is_nan() { 0.0 } else { number.clamp(-HUGE, HUGE) };
    Value::Number(format!("{number:.5e}").parse::<f64>().unwrap_or_default() + 0.0)
}

/// Without what rounding has left on the axes that should be zero.
pub fn vector(vector: Vec3) -> Value {
    let noise = vector.abs().max_element() * 1e-6;
    vector.to_array().into_iter().map(|part| number(if part.abs() < noise { 0.0 } else { part })).collect()
}

/// In degrees about X, then Y, then Z; or nothing, if it turns nothing.
pub fn rotation(rotation: Quat) -> Value {
    let (z, y, x) = rotation.to_euler(EulerRot::ZYX);
    let degrees = Vec3::new(x, y, z).map(|angle| (angle.to_degrees() * 1e3).round() / 1e3);
    (degrees != Vec3::ZERO).then(|| vector(degrees)).into()
}

pub fn color(color: Vec4) -> Value {
    color.to_array().into_iter().map(|channel| number((channel * 1e4).round() / 1e4)).collect()
}

/// Parameters without a value are left out.
pub fn feature<const N: usize>(name: &str, parameters: [(&str, Value); N]) -> Value {
    Value::record([("type", name.into())].into_iter().chain(parameters))
}

/// A varying value: a plain one, if none of `variation` has a value.
pub fn varying<const N: usize>(value: Value, variation: [(&str, Value); N]) -> Value {
    if variation.iter().all(|(_, value)| *value == Value::None) {
        return value;
    }
    Value::record([("value", value)].into_iter().chain(variation))
}

/// A number that each particle draws uniformly, times a curve over its life.
pub struct Range {
    pub low: f32,
    pub high: f32,
    pub curve: Option<Curve>,
}

impl Range {
    /// From `NAME_min` and `NAME_max`.
    pub fn at_birth(properties: &Properties<'_>, name: &str, default: f32) -> Self {
        // Godot moves the other end along, if one is set past it.
        let low = properties.number(&format!("{name}_min"), default);
        let high = properties.number(&format!("{name}_max"), default.max(low));
        Self { low: low.min(high), high, curve: None }
    }

    /// With `NAME_curve` too.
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

    /// The same, or nothing if it is always zero.
    pub fn unless_zero(&self, factor: f32) -> Value {
        (!self.is_zero()).then(|| self.times(factor)).into()
    }

    /// As a vector along one of the axes, or nothing if it is always zero.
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

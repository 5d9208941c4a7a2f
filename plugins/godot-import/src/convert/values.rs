//! The values of an effect's file.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{EulerRot, Quat, Vec3, Vec4};

/// The greatest size of a length, a speed or an acceleration in an effect.
const MAX_MAGNITUDE: f32 = 1e9;

/// A number with no more digits than a person would write.
pub fn number(number: f32) -> Value {
    let number = if number.is_nan() { 0.0 } else { number.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE) };
    Value::Number(format!("{number:.5e}").parse::<f64>().unwrap_or_default() + 0.0)
}

/// A vector without the rounding noise on the axes that should be zero.
pub fn vector(vector: Vec3) -> Value {
    let noise = vector.abs().max_element() * 1e-6;
    vector.to_array().into_iter().map(|part| number(if part.abs() < noise { 0.0 } else { part })).collect()
}

/// A rotation in degrees about X, then Y, then Z; or no value for the identity.
pub fn rotation(rotation: Quat) -> Value {
    let (z, y, x) = rotation.to_euler(EulerRot::ZYX);
    let degrees = Vec3::new(x, y, z).map(|angle| (angle.to_degrees() * 1e3).round() / 1e3);
    (degrees != Vec3::ZERO).then(|| vector(degrees)).into()
}

pub fn color(color: Vec4) -> Value {
    color.to_array().into_iter().map(|channel| number((channel * 1e4).round() / 1e4)).collect()
}

/// A feature's record. Parameters without a value are left out.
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

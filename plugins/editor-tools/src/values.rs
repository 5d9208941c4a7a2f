//! Reading and writing values as files have them.

use mote_plugin_api::Value;
use mote_plugin_api::abi::{ParamInfo, ROption, Shape};
use mote_plugin_api::editor::Color;

/// Linear light, with straight alpha.
pub type LinearColor = [f32; 4];

/// The text under `key`, or nothing.
pub fn text_of<'a>(table: &'a Value, key: &str) -> &'a str {
    table.get(key).and_then(|value| value.text().ok()).unwrap_or("")
}

/// The list under `key`, or an empty one.
pub fn list_of<'a>(table: &'a Value, key: &str) -> &'a [Value] {
    table.get(key).and_then(|value| value.list().ok()).unwrap_or(&[])
}

/// The number under `key`, or zero.
pub fn number_of(table: &Value, key: &str) -> f64 {
    table.get(key).and_then(|value| value.number().ok()).unwrap_or(0.0)
}

/// The key under which `table` has a parameter, or would.
pub fn key_of<'a>(table: &Value, param: &'a ParamInfo) -> &'a str {
    if table.get(param.id()).is_some() { param.id() } else { &param.name }
}

pub fn default_of(param: &ParamInfo) -> Value {
    param.default.clone().unwrap_or_default()
}

pub fn short_name(name: &str) -> &str {
    name.trim_start_matches("std::")
}

/// Rounds to so many decimals, so that a drag leaves a number that people can read.
pub fn rounded(number: impl Into<f64>, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (number.into() * scale).round() / scale + 0.0
}

/// The colour that a value gives, or `None` for an expression.
pub fn linear_color_of(value: &Value) -> Option<LinearColor> {
    let Ok(text) = value.text() else {
        return value
            .floats()
            .or_else(|_| value.floats().map(|[red, green, blue]| [red, green, blue, 1.0]))
            .ok();
    };
    let digits = text.strip_prefix('#').filter(|digits| matches!(digits.len(), 6 | 8))?;
    u32::from_str_radix(&format!("{digits:f<8}"), 16).ok().map(|word| decode(word.to_be_bytes()))
}

/// A colour as a file has it: in hex, unless it is brighter than white.
pub fn value_of(light: LinearColor) -> Value {
    match encode(light) {
        _ if brightness(light) > 1.0 => light.iter().map(|&channel| rounded(channel, 3)).collect(),
        [red, green, blue, 255] => format!("#{red:02x}{green:02x}{blue:02x}").as_str().into(),
        color => format!("#{:08x}", u32::from_be_bytes(color)).as_str().into(),
    }
}

/// How many times brighter than white a colour is, and at least 1.
pub fn brightness([red, green, blue, _]: LinearColor) -> f32 {
    red.max(green).max(blue).max(1.0)
}

pub fn scaled([red, green, blue, alpha]: LinearColor, factor: f32) -> LinearColor {
    [red * factor, green * factor, blue * factor, alpha]
}

pub fn encode([red, green, blue, alpha]: LinearColor) -> Color {
    let [red, green, blue] = [red, green, blue].map(|light| {
        if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    });
    [red, green, blue, alpha].map(|share| (255.0 * share).round() as u8)
}

pub fn decode(color: Color) -> LinearColor {
    let [red, green, blue, alpha] = color.map(|level| f32::from(level) / 255.0);
    let [red, green, blue] = [red, green, blue]
        .map(|level| if level <= 0.040_45 { level / 12.92 } else { ((level + 0.055) / 1.055).powf(2.4) });
    [red, green, blue, alpha]
}

/// A parameter inferred from a value, for a key that no factory describes.
pub fn param_like(name: &str, value: &Value) -> ParamInfo {
    let (type_name, shape) = match value {
        Value::Bool(_) => ("bool", Shape::Constant),
        Value::Number(_) => ("float", Shape::Constant),
        Value::Text(text) if text.starts_with('#') => ("color", Shape::Constant),
        Value::Text(_) => ("text", Shape::Constant),
        vector if vector.floats::<3>().is_ok() => ("vec3", Shape::Constant),
        _ => ("", Shape::List),
    };
    ParamInfo {
        name: name.into(),
        shape,
        default: ROption::RSome(Value::None),
        ..ParamInfo::of_type(type_name)
    }
}

//! A global parameter, and the checking of a value that a caller gives it.

use mote_plugin_api::{Error, Result, Value};

use crate::{SourceFile, parse_hex_color, suggestion};

/// A global parameter: a named value that expressions can use.
#[derive(Clone, Debug)]
pub struct Global {
    /// The parameter's name.
    pub name: String,
    /// The name of the parameter's item type.
    pub type_name: String,
    /// The parameter's value unless the caller sets another.
    pub default: Value,
    /// Whether the parameter feeds a part of an effect that cannot change once the effect is loaded.
    pub is_fixed: bool,
}

impl Global {
    /// Checks a value for the one of `source`'s `globals` that has this name, and gives its index. Text is
    /// read as on a command line: `2`, `true`, `1,2,3` or `#ff8800`. An error blames the parameter.
    pub fn assign(globals: &[Self], source: &SourceFile, name: &str, value: Value) -> Result<(usize, Value)> {
        let index = globals.iter().position(|global| global.name == name).ok_or_else(|| {
            let help = suggestion(name, globals.iter().map(|global| &global.name));
            Error::not_found(format!("{} has no parameter `{name}`; {help}", source.path().display()))
                .at_parameter(name)
        })?;
        let Self { type_name, default, .. } = &globals[index];
        let value = value.text().ok().and_then(|text| parse_like(text, default)).unwrap_or(value);
        let fits = match (type_name.as_str(), &value) {
            ("bool", Value::Bool(_)) | ("float", Value::Number(_)) | ("entity", Value::Text(_)) => true,
            ("int", &Value::Number(number)) => number == f64::from(number as i32),
            ("vec3", vector) => vector.floats::<3>().is_ok(),
            ("bool" | "int" | "float", _) => false,
            (_, other) => matches!(other, Value::Record(_)),
        };
        if !fits || !value.numbers().iter().all(|&number| (number as f32).is_finite()) {
            let given = value
                .text()
                .map(str::to_owned)
                .unwrap_or_else(|_| value.numbers().iter().map(f64::to_string).collect::<Vec<_>>().join(","));
            let message = format!(
                "the parameter `{name}` takes a value of the type {type_name}, and `{given}` is none"
            );
            return Err(Error::invalid_input(message).at_parameter(name));
        }
        Ok((index, value))
    }
}

/// Reads `text` as a value of the same shape as `like`.
fn parse_like(text: &str, like: &Value) -> Option<Value> {
    fn take<'a>(like: &Value, words: &mut impl Iterator<Item = &'a str>) -> Option<Value> {
        match like {
            Value::Bool(_) => words.next()?.to_lowercase().parse::<bool>().ok().map(Value::from),
            Value::Number(_) => words.next()?.parse::<f64>().ok().map(Value::from),
            Value::List(values) => values.iter().map(|value| take(value, words)).collect(),
            Value::Record(entries) => {
                let fields =
                    entries.iter().map(|entry| Some((entry.key.as_str(), take(&entry.value, words)?)));
                fields.collect::<Option<Vec<_>>>().map(Value::record)
            }
            Value::None | Value::Text(_) | Value::Floats(_) => None,
        }
    }
    if let (Some([red, green, blue, 1.0]), Value::List(_)) = (parse_hex_color(text), like) {
        return Some(Value::from_iter([red, green, blue]));
    }
    let mut words = text.trim_matches(['[', ']']).split(',').map(str::trim);
    take(like, &mut words).filter(|_| words.next().is_none())
}

//! Plugins' values as JSON.

use mote_plugin_api::Value;

/// Converts a value. A whole number loses its decimal point, and an array of floats shows only its length.
pub fn to_json(value: &Value) -> serde_json::Value {
    match value {
        Value::None => serde_json::Value::Null,
        Value::Bool(flag) => (*flag).into(),
        Value::Number(number) if *number == f64::from(*number as i32) => (*number as i32).into(),
        Value::Number(number) => (*number).into(),
        Value::Text(text) => text.as_str().into(),
        Value::List(values) => values.iter().map(to_json).collect(),
        Value::Floats(floats) => format!("{} numbers", floats.len()).into(),
        Value::Record(entries) => {
            entries.iter().map(|entry| (entry.key.as_str(), to_json(&entry.value))).collect()
        }
    }
}

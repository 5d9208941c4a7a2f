//! The text of a whole new file.

use mote_plugin_api::abi::Entry;
use mote_plugin_api::{Error, Result, Value};
use toml_edit::Key;

use super::write::toml_value;
use crate::keys::FORMAT_VERSION;

/// Lays a record out as people write files: lists of records become sections, and those in them one line each.
pub fn compose(file: &Value) -> Result<String> {
    let Value::Record(entries) = file else {
        return Err(Error::invalid_input("a file must be a record"));
    };
    let (sections, plain): (Vec<_>, Vec<_>) =
        entries.iter().partition(|entry| records(&entry.value).is_some());
    let mut text = format!("format = {FORMAT_VERSION}\n{}", lines(plain)?);
    for Entry { key, value } in sections {
        for section in records(value).unwrap_or_default() {
            let Value::Record(entries) = section else { continue };
            text += &format!("\n[[{}]]\n{}", Key::new(key.as_str()), lines(entries)?);
        }
    }
    Ok(text)
}

fn records(value: &Value) -> Option<&[Value]> {
    let Value::List(list) = value else { return None };
    (!list.is_empty() && list.iter().all(|value| matches!(value, Value::Record(_)))).then_some(list)
}

fn lines<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Result<String> {
    let line = |Entry { key, value }: &Entry| {
        let key = Key::new(key.as_str());
        let Some(records) = records(value) else { return Ok(format!("{key} = {}\n", toml_value(value)?)) };
        let rows = records.iter().map(|record| Ok(format!("  {},\n", toml_value(record)?)));
        Ok(format!("{key} = [\n{}]\n", rows.collect::<Result<String>>()?))
    };
    entries.into_iter().filter(|entry| entry.value != Value::None).map(line).collect()
}

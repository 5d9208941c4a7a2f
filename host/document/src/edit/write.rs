//! Changes to a text.

use mote_plugin_api::editor::{Edit, parent};
use mote_plugin_api::{Error, Result, Value};
use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table};

use super::{lists, segments};

/// The one key of a fragment.
pub(super) const ITEM: &str = "item";

/// `text` with an edit made at `address`.
pub fn apply(text: &str, address: &str, edit: &Edit) -> Result<String> {
    let mut document = parse(text)?;
    let (above, last) = parent(address);
    if last.is_empty() {
        return Err(Error::invalid_input("the whole file cannot be replaced"));
    }
    let root = document.as_item_mut();
    match edit {
        Edit::Set(value) => set(find_or_create(root, above, false)?, last, toml_value(value)?)?,
        Edit::Write(source) => {
            let value = source.trim().parse().map_err(|error: toml_edit::TomlError| {
                Error::invalid_input(format!("`{source}` is no value: {}", error.message()))
            })?;
            set(find_or_create(root, above, false)?, last, value)?;
        }
        Edit::Remove => remove(root, address)?,
        Edit::Insert(value) => lists::insert(
            find_or_create(root, above, true)?,
            index(last)?,
            Item::Value(toml_value(value)?),
            "",
        )?,
        Edit::Paste(fragment) => {
            let mut fragment = parse(fragment)?;
            let comments =
                fragment.key(ITEM).map(|key| lists::prefix(key.leaf_decor()).to_owned()).unwrap_or_default();
            let item = match fragment.remove(ITEM) {
                Some(Item::ArrayOfTables(mut tables)) if tables.len() == 1 => Item::Table(tables.remove(0)),
                Some(item) => item,
                None => return Err(Error::invalid_input("this text was not copied from the editor")),
            };
            lists::insert(find_or_create(root, above, true)?, index(last)?, item, &comments)?;
        }
    }
    let edited = document.to_string();
    // What cannot be read again would lock the user out of further edits.
    parse(&edited).map(|_| edited)
}

/// The element of a list at `address`, as a text of its own with its comments.
pub fn fragment(text: &str, address: &str) -> Option<String> {
    let (document, (list, index)) = (parse(text).ok()?, parent(address));
    let index = index.parse().ok()?;
    match find(document.as_item(), list)? {
        Item::ArrayOfTables(tables) => {
            let mut alone = DocumentMut::new();
            alone.insert(ITEM, Item::ArrayOfTables(ArrayOfTables::from_iter([tables.get(index)?.clone()])));
            Some(alone.to_string())
        }
        Item::Value(toml_edit::Value::Array(array)) => Some(format!(
            "{}{ITEM} = {}\n",
            lists::comments_of(array, index),
            array.get(index)?.clone().decorated("", "")
        )),
        _ => None,
    }
}

/// The value at `address` as one line of TOML.
pub fn source(value: &Value) -> String {
    toml_value(value).map(|value| value.to_string()).unwrap_or_default()
}

fn parse(text: &str) -> Result<DocumentMut> {
    text.parse().map_err(|error: toml_edit::TomlError| {
        Error::invalid_input(format!(
            "this is no valid TOML, so mend it in a text editor: {}",
            error.message()
        ))
    })
}

fn index(segment: &str) -> Result<usize> {
    segment.parse().map_err(|_| Error::invalid_input(format!("`{segment}` is no place in a list")))
}

fn missing(segment: &str) -> Error {
    Error::not_found(format!("the file has no place `{segment}` there"))
}

fn find<'a>(root: &'a Item, address: &str) -> Option<&'a Item> {
    segments(address).try_fold(root, |item, segment| {
        if item.is_table_like() { item.get(segment) } else { item.get(segment.parse::<usize>().ok()?) }
    })
}

/// The item at `address`. What is missing on the way is made: the last as a list if it `is_list`, and else as a table.
fn find_or_create<'a>(root: &'a mut Item, address: &str, is_list: bool) -> Result<&'a mut Item> {
    let count = segments(address).count();
    segments(address).enumerate().try_fold(root, |item, (depth, segment)| {
        if !item.is_table_like() {
            return item.get_mut(index(segment)?).ok_or_else(|| missing(segment));
        }
        // What stands at the top of a file gets a header of its own.
        let new = match (is_list && depth + 1 == count, depth) {
            (true, 0) => Item::ArrayOfTables(ArrayOfTables::new()),
            (true, _) => Item::Value(Array::new().into()),
            (false, 0) => Item::Table(Table::new()),
            (false, _) => Item::Value(InlineTable::new().into()),
        };
        if item.get(segment).is_none() {
            add_key(item, segment, new);
        }
        item.get_mut(segment).ok_or_else(|| missing(segment))
    })
}

fn add_key(table: &mut Item, key: &str, new: Item) {
    // The space before the closing brace belongs to the last value.
    if let Some((_, last)) = table.as_inline_table_mut().and_then(|table| table.iter_mut().last())
        && lists::suffix(last.decor()) == " "
    {
        last.decor_mut().set_suffix("");
    }
    table.as_table_like_mut().map(|table| table.insert(key, new));
}

fn set(container: &mut Item, key: &str, mut value: toml_edit::Value) -> Result<()> {
    if container.is_table_like() && container.get(key).is_none() {
        add_key(container, key, Item::Value(value));
        return Ok(());
    }
    let slot =
        if container.is_table_like() { container.get_mut(key) } else { container.get_mut(index(key)?) };
    match (slot.ok_or_else(|| missing(key))?, &value) {
        (Item::Value(old), _) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        (Item::Table(old), toml_edit::Value::InlineTable(new)) => {
            old.clear();
            old.extend(new.clone().into_table());
        }
        _ => {
            // A key that was a header has no spaces around it.
            let table = container
                .as_table_like_mut()
                .ok_or_else(|| Error::invalid_input("only a table can stand here"))?;
            table.remove(key);
            table.insert(key, Item::Value(value));
        }
    }
    Ok(())
}

fn remove(root: &mut Item, address: &str) -> Result<()> {
    if find(root, address).is_none() {
        return Ok(());
    }
    let (above, key) = parent(address);
    let container = find_or_create(root, above, false)?;
    if !container.is_table_like() {
        lists::remove(container, index(key)?);
        return Ok(());
    }
    container.as_table_like_mut().map(|table| table.remove(key));
    if let Some((_, last)) = container.as_inline_table_mut().and_then(|table| table.iter_mut().last())
        && lists::suffix(last.decor()).is_empty()
    {
        last.decor_mut().set_suffix(" ");
    }
    Ok(())
}

pub(super) fn toml_value(value: &Value) -> Result<toml_edit::Value> {
    Ok(match value {
        &Value::Bool(flag) => flag.into(),
        &Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
        &Value::Number(number) if number.is_finite() => number.into(),
        Value::Text(text) => text.as_str().into(),
        Value::List(values) => values.iter().map(toml_value).collect::<Result<Array>>()?.into(),
        Value::Floats(_) => return toml_value(&value.numbers().into_iter().collect()),
        Value::Record(entries) => {
            let given = entries.iter().filter(|entry| entry.value != Value::None);
            given
                .map(|entry| Ok((entry.key.as_str(), toml_value(&entry.value)?)))
                .collect::<Result<InlineTable>>()?
                .into()
        }
        Value::None | Value::Number(_) => {
            return Err(Error::invalid_input(format!("a file cannot hold {value:?}")));
        }
    })
}

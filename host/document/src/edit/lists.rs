//! Inserts into lists and removes from them, so that each comment stays with its element.
//!
//! `toml_edit` keeps the comment at the end of an element's line in the gap before the next element.

use mote_plugin_api::{Error, Result};
use toml_edit::{Array, Decor, Item, RawString, Table, Value};

const INDENT: &str = "  ";

pub(super) fn prefix(decor: &Decor) -> &str {
    decor.prefix().and_then(RawString::as_str).unwrap_or("")
}

pub(super) fn suffix(decor: &Decor) -> &str {
    decor.suffix().and_then(RawString::as_str).unwrap_or("")
}

/// The comments in some white space, each on a line of its own.
fn comment_lines(gap: &str, indent: &str) -> String {
    gap.lines()
        .map(str::trim)
        .filter(|line| line.starts_with('#'))
        .map(|line| format!("{indent}{line}\n"))
        .collect()
}

/// The gap before the element with this index, or before the bracket: what ends the line before, and the rest from
/// that line's end on.
fn gap(array: &Array, index: usize) -> (String, String) {
    let closing = || {
        let last = array.iter().last().filter(|_| !array.trailing_comma());
        format!("{}{}", last.map_or("", |last| suffix(last.decor())), array.trailing().as_str().unwrap_or(""))
    };
    let mut before = array.get(index).map_or_else(closing, |value| prefix(value.decor()).to_owned());
    let rest = before.split_off(before.find('\n').unwrap_or(before.len()));
    (before, rest)
}

fn set_gap(array: &mut Array, index: usize, gap: String) {
    match array.get_mut(index) {
        Some(value) => value.decor_mut().set_prefix(gap),
        None => array.set_trailing(gap),
    }
}

/// Gives the array a trailing comma, before the white space at its closing bracket.
fn close_with_comma(array: &mut Array) {
    let (before, rest) = gap(array, array.len());
    if !array.trailing_comma() {
        array.iter_mut().last().into_iter().for_each(|last| last.decor_mut().set_suffix(""));
    }
    array.set_trailing(before + &rest);
    array.set_trailing_comma(true);
}

fn has_lines(array: &Array) -> bool {
    (0..=array.len()).any(|index| !gap(array, index).1.is_empty())
}

/// The comments above an element, and the comment at the end of its line.
pub(super) fn comments_of(array: &Array, index: usize) -> String {
    comment_lines(&gap(array, index).1, "") + &comment_lines(&gap(array, index + 1).0, "")
}

pub(super) fn insert(list: &mut Item, index: usize, item: Item, comments: &str) -> Result<()> {
    let comments = item.as_table().map_or(comments, |table| prefix(table.decor())).to_owned();
    match list {
        Item::ArrayOfTables(tables) if index <= tables.len() => {
            let mut table =
                item.into_table().map_err(|_| Error::invalid_input("only a table can stand in this list"))?;
            table.decor_mut().set_prefix(format!("\n{}", comment_lines(&comments, "")));
            // Tables are written by position, and equal ones in the order of the tree.
            let last = || tables.iter().filter_map(last_position).max();
            set_position(&mut table, tables.get(index).map_or_else(last, Table::position));
            tables.insert(index, table);
        }
        Item::Value(Value::Array(array)) if index <= array.len() => {
            let value = item.into_value().map_err(|_| Error::invalid_input("there is nothing to insert"))?;
            if has_lines(array) || value.is_inline_table() && array.is_empty() {
                insert_line(array, index, value, &comments);
            } else {
                array.insert_formatted(index, value);
                array.fmt();
            }
        }
        _ => return Err(Error::not_found(format!("the file has no list with a place {index} there"))),
    }
    Ok(())
}

fn insert_line(array: &mut Array, index: usize, value: Value, comments: &str) {
    close_with_comma(array);
    let (before, rest) = gap(array, index);
    let indent = gap(array, 0)
        .1
        .rsplit_once('\n')
        .filter(|_| !array.is_empty())
        .map_or(INDENT, |(_, indent)| indent)
        .to_owned();
    let own = format!("{}\n{}{indent}", before.trim_end(), comment_lines(comments, &indent));
    let next = if !rest.is_empty() {
        rest
    } else if index < array.len() {
        format!("\n{indent}")
    } else {
        "\n".to_owned()
    };
    set_gap(array, index, next);
    array.insert_formatted(index, value.decorated(own, ""));
}

/// The position of the table itself or of a table below it, whichever is written last.
fn last_position(table: &Table) -> Option<isize> {
    let below = table.iter().filter_map(|(_, item)| match item {
        Item::Table(table) => last_position(table),
        Item::ArrayOfTables(tables) => tables.iter().filter_map(last_position).max(),
        _ => None,
    });
    below.chain(table.position()).max()
}

fn set_position(table: &mut Table, position: Option<isize>) {
    table.set_position(position);
    for (_, item) in table.iter_mut() {
        match item {
            Item::Table(table) => set_position(table, position),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|table| set_position(table, position)),
            _ => {}
        }
    }
}

/// Removes an element, which must exist.
pub(super) fn remove(list: &mut Item, index: usize) {
    match list {
        Item::ArrayOfTables(tables) => drop(tables.remove(index)),
        Item::Value(Value::Array(array)) if has_lines(array) => {
            close_with_comma(array);
            let ((before, own), (_, rest)) = (gap(array, index), gap(array, index + 1));
            array.remove(index);
            // An element that shared its line takes its place.
            set_gap(array, index, before + if rest.is_empty() { &own } else { &rest });
        }
        Item::Value(Value::Array(array)) => {
            array.remove(index);
            array.fmt();
        }
        _ => {}
    }
}

//! The keys that belong to mote's formats, and not to a factory.
//!
//! The readers take from here which keys a table may have; the JSON Schemas and the editor's inspector take all the rest.

mod common;
mod effect;
mod material;
mod query;
mod scene;

pub use common::*;
pub use effect::*;
pub use material::*;
use mote_plugin_api::Value;
use mote_plugin_api::abi::{ChoiceInfo, ParamInfo, ROption, Shape};
pub use query::*;
pub use scene::*;

use crate::edit::Outline;

/// All keys of a table, in groups.
pub type Keys = &'static [&'static [Key]];

/// One key of a table.
#[derive(Clone, Copy)]
pub struct Key {
    /// Its spelling.
    pub name: &'static str,
    /// What it takes.
    pub form: Form,
    /// What it means.
    pub description: &'static str,
    /// Whether its table must have it.
    pub is_required: bool,
    /// The least and the greatest of its numbers.
    pub range: [f64; 2],
    unit: &'static str,
    /// In TOML, or nothing.
    default: &'static str,
}

/// What a key takes.
#[derive(Clone, Copy)]
pub enum Form {
    /// A constant of a parameter's type, or the path of an `effect`.
    Of(&'static str),
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any number of these.
    List(&'static Form),
    /// A table whose keys the user chooses.
    Map(&'static Form),
    /// A table with these keys.
    Table(Keys),
    /// A table with a factory's `type` and parameters, and these further keys. The factory has one of these kinds.
    Factory(&'static [&'static str], Keys),
    /// A table with the keys of [`NESTED_QUERY`], which has this form in it.
    Query,
    /// One of these, of which the first is the usual.
    Either(&'static [Form]),
    /// A value whose type something else decides.
    Any,
}

const BOOL: Form = Form::Of("bool");
const COLOR: Form = Form::Of("color");
const FLOAT: Form = Form::Of("float");
const INT: Form = Form::Of("int");
const TEXT: Form = Form::Of("text");
const VEC3: Form = Form::Of("vec3");

const fn key(name: &'static str, form: Form, description: &'static str) -> Key {
    let range = [f64::NEG_INFINITY, f64::INFINITY];
    Key { name, form, description, is_required: false, unit: "", default: "", range }
}

impl Key {
    const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    const fn or(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    const fn within(self, min: f64, max: f64) -> Self {
        Self { range: [min, max], ..self }
    }

    /// It as a parameter, which has no type unless the key takes a constant or a list of those.
    pub fn info(&self) -> ParamInfo {
        let default = Outline::of(&format!("default = {}", self.default)).get("default");
        ParamInfo {
            name: self.name.into(),
            description: self.description.into(),
            unit: self.unit.into(),
            min: self.range[0],
            max: self.range[1],
            default: ROption::RSome(default),
            ..self.form.info()
        }
    }
}

impl Form {
    /// The type, shape and choices of a parameter that takes the same.
    pub fn info(&self) -> ParamInfo {
        match *self {
            Self::Of(type_name) | Self::Factory(&[type_name @ ("generator" | "transform")], _) => {
                ParamInfo::of_type(type_name)
            }
            Self::Choice(names) => {
                let choices =
                    names.iter().map(|&name| ChoiceInfo { name: name.into(), description: "".into() });
                ParamInfo { choices: choices.collect(), ..ParamInfo::of_type("choice") }
            }
            Self::List(element) => ParamInfo { shape: Shape::List, ..element.info() },
            Self::Either([usual, ..]) => usual.info(),
            _ => ParamInfo::of_type(""),
        }
    }
}

/// Each key of the groups.
pub fn each<'k>(groups: &[&'k [Key]]) -> impl Iterator<Item = &'k Key> + Clone {
    groups.iter().copied().flatten()
}

/// Their names, for a message.
pub(crate) fn listed(groups: &[&[Key]]) -> String {
    each(groups).map(|key| format!("`{}`", key.name)).collect::<Vec<_>>().join(", ")
}

/// Whether a group has a key of this name.
pub fn has(group: &[Key], name: &str) -> bool {
    group.iter().any(|key| key.name == name)
}

/// The settings that suit `table`, which has this role: the kind of its file, or the key that it or its list is under.
/// Its place in the file's structure is none of them.
pub fn settings(role: &str, table: &Value) -> Vec<ParamInfo> {
    let projection = table.get("projection").and_then(|name| name.text().ok()).unwrap_or("").to_lowercase();
    let groups: Keys = match (role, projection.as_str()) {
        ("effect", _) => &[RUN],
        ("query" | "chain" | "fallback", _) if table.get("generator").is_some() => &[SELECTION],
        ("material", _) => &[WHOLE_MATERIAL],
        ("component", _) => &[COMPONENT],
        ("evaluator", _) => &[EVALUATOR],
        ("mesh", _) if table.get("file").is_some() => &[MESH_FILE, MESH],
        ("mesh", _) => &[MESH_SHAPE, MESH],
        ("decal", "perspective") => &[DECAL, PERSPECTIVE_DECAL],
        ("decal", "mesh") => &[DECAL, MESH_DECAL],
        ("decal", _) => &[DECAL, ORTHOGRAPHIC_DECAL],
        _ => match each(SCENE_FILE).find(|key| key.name == role).map(|key| key.form) {
            Some(Form::Table(groups) | Form::List(&Form::Table(groups))) => groups,
            _ => &[],
        },
    };
    let is_structure = |key: &&Key| matches!(key.name, "enabled" | "parent");
    each(groups)
        .filter(|key| !is_structure(key))
        .map(Key::info)
        .filter(|info| !info.type_name.is_empty())
        .collect()
}

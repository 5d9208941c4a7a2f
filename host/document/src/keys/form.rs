//! The description of a table and its keys, without their Rust types.

use mote_plugin_api::abi::{ChoiceInfo, ParamInfo, Shape};

/// A [`Key`](super::Key) of any type, as the JSON Schemas and the inspector see it.
pub trait AnyKey {
    /// The key's spelling.
    fn name(&self) -> &'static str;
    /// What the key takes.
    fn form(&self) -> Form;
    /// The TOML of a value for the key, if the key is one that its table must have.
    fn required_example(&self) -> Option<&'static str>;
    /// The key as a parameter, which has no type unless the key takes a constant or a list of constants.
    fn info(&self) -> ParamInfo;
}

/// Keys that occur together, such as those that every mesh has.
pub type Group = &'static [&'static dyn AnyKey];

/// All keys of a table, in groups.
pub type Keys = &'static [Group];

/// What a key takes.
#[derive(Clone, Copy)]
pub enum Form {
    /// A constant of a parameter's type, or the path of an `effect`.
    Of(&'static str),
    /// A word from this list.
    Choice(&'static [&'static str]),
    /// A list whose elements have this form.
    List(&'static Form),
    /// A table whose keys the user chooses, and whose values have this form.
    Map(&'static Form),
    /// A table with these keys.
    Table(Keys),
    /// A table with the `type` and parameters of a factory of one of these kinds, and with these further keys.
    Factory(&'static [&'static str], Keys),
    /// A table with the keys of a [nested query](super::query::NESTED), which cannot be a `Table` since it
    /// contains itself.
    Query,
    /// Any of these forms, of which the first is the usual one.
    Either(&'static [Form]),
    /// A value whose type something else decides.
    Any,
}

impl Form {
    /// The type, shape and choices of a parameter that takes the same values.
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

    /// The keys of a table, or of each table in a list. Other forms have none.
    pub(crate) fn keys(&self) -> Keys {
        match *self {
            Self::Table(keys) | Self::List(&Self::Table(keys)) => keys,
            _ => &[],
        }
    }
}

/// The keys of all groups, in order.
pub fn each(groups: &[Group]) -> impl Iterator<Item = &'static dyn AnyKey> + Clone {
    groups.iter().copied().flatten().copied()
}

/// The names of the groups' keys, for a message.
pub(crate) fn listed(groups: &[Group]) -> String {
    each(groups).map(|key| format!("`{}`", key.name())).collect::<Vec<_>>().join(", ")
}

/// Whether a group has a key of this name.
pub fn has(group: Group, name: &str) -> bool {
    group.iter().any(|key| key.name() == name)
}

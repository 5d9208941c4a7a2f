//! What reading any of mote's formats has in common.

use std::collections::HashMap;
use std::sync::Arc;

use mote_kernel::{Factory, Hub};
use mote_plugin_api::{Error, Guid};

use crate::expression::{Expression, ItemType, Library};
use crate::formulas::Formulas;
use crate::globals::Global;
use crate::keys::{self, Key, Keys};
use crate::node::Node;
use crate::remedy::Remedy;
use crate::{Diagnostic, Diagnostics, Span, suggestion};

pub(crate) const FORMAT: f64 = 1.0;

/// The state of reading one file.
///
/// A method that returns `Result` leaves its mistake to the caller. One that returns `Option` has
/// added its mistakes to `diagnostics`, and may have found several.
pub(crate) struct Reader<'a> {
    pub hub: &'a Hub,
    pub diagnostics: &'a mut Diagnostics,
    pub library: Library<'a>,
    pub globals: Vec<Global>,
    /// The type of `item`, while an evaluator is read.
    pub item: Option<Arc<ItemType>>,
    /// In an included effect: what its parameters' names stand for, in terms of the outermost's `globals`.
    pub scope: Option<Vec<(String, Expression)>>,
    pub formulas: Formulas,
    pins: HashMap<String, Guid>,
}

impl<'a> Reader<'a> {
    pub fn new(hub: &'a Hub, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            hub,
            diagnostics,
            library: Library::new(hub),
            globals: Vec::new(),
            item: None,
            scope: None,
            formulas: Formulas::default(),
            pins: HashMap::new(),
        }
    }

    /// Parses the file, and reads `format`, `[factories]` and `[params]`. `known` are all its keys.
    pub fn open(hub: &'a Hub, diagnostics: &'a mut Diagnostics, known: Keys) -> Option<(Self, Node)> {
        let source = diagnostics.source().clone();
        if let Some(span) = &source.guessed_at {
            let warning = Diagnostic::warning(span, "this file is not UTF-8, and is read as Windows-1252");
            diagnostics.push(warning.help("if this letter is wrong, save the file as UTF-8"));
        }
        let root = diagnostics.keep(Node::parse(source.text()))?;
        diagnostics.keep(check_format(&root))?;

        let mut reader = Self::new(hub, diagnostics);
        reader.allow_keys(&root, known);
        if let Some(pins) = root.get("factories") {
            reader.read_pins(pins);
        }
        if let Some(globals) = root.get("params") {
            reader.read_globals(globals);
        }
        Some((reader, root))
    }

    pub fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        self.diagnostics.keep(outcome)
    }

    /// Reports the keys of a table that are not among `known`.
    pub fn allow_keys(&mut self, table: &Node, known: &[&[Key]]) {
        let names = keys::each(known).map(|key| key.name);
        let is_known = |key: &str| names.clone().any(|name| name == key);
        for field in table.fields().into_iter().flatten().filter(|field| !is_known(&field.key)) {
            let error = Diagnostic::error(&field.key_span, format!("unknown key `{}`", field.key));
            self.diagnostics.push(error.help(suggestion(&field.key, names.clone())));
        }
    }

    /// The table under `key`, if there is one. Its keys must be among `known`.
    pub fn section<'n>(&mut self, parent: &'n Node, key: &str, known: Keys) -> Option<&'n Node> {
        let table = parent.get(key)?;
        let help = || format!("write `[{key}]`, and below it any of {}", keys::listed(known));
        self.keep(table.fields().map_err(|error| error.help(help())))?;
        self.allow_keys(table, known);
        Some(table)
    }

    /// The list of at most `limit` tables under `key`, which is empty if it is left out or wrong.
    pub fn sections<'n>(&mut self, parent: &'n Node, key: &str, limit: usize) -> &'n [Node] {
        parent.get(key).and_then(|list| self.keep(list.tables(key, limit))).unwrap_or_default()
    }

    /// Reads every element of a list, also after one that fails.
    pub fn each<T>(
        &mut self,
        list: &Node,
        mut read: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Option<Vec<T>> {
        let values: Vec<_> = self.keep(list.list())?.iter().map(|node| read(self, node)).collect();
        values.into_iter().collect()
    }

    /// As [`each`](Self::each), without the tables that have `enabled = false`. Those need not even be known.
    pub fn each_enabled<T>(
        &mut self,
        list: &Node,
        mut read: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Option<Vec<T>> {
        let read = |reader: &mut Self, node: &Node| {
            if reader.plain(node, "enabled") == Some(false) {
                Some(None)
            } else {
                read(reader, node).map(Some)
            }
        };
        Some(self.each(list, read)?.into_iter().flatten().collect())
    }

    fn read_pins(&mut self, table: &Node) {
        for field in self.keep(table.fields()).into_iter().flatten() {
            let parse =
                |text: &str| text.parse().map_err(|error| Diagnostic::caused_by(&field.value.span, &error));
            if let Some(guid) = self.keep(field.value.text().and_then(parse)) {
                self.pins.insert(short_name(&field.key).to_lowercase(), guid);
            }
        }
    }

    /// The factory that `name` stands for in this file, if it is of one of these kinds.
    pub fn factory(&self, name: &str, span: &Span, kinds: &[&str]) -> Result<Factory, Diagnostic> {
        let name = name.trim();
        let wanted = kinds[0].replace('-', " ");
        let pin = self.pins.get(&short_name(name).to_lowercase());
        match pin.map_or_else(|| self.hub.find(name).ok(), |&guid| self.hub.by_guid(guid)) {
            Some(factory) if kinds.contains(&factory.kind()) => Ok(factory),
            Some(factory) => {
                let message = format!("`{name}` is of the kind `{}`, and is no {wanted}", factory.kind());
                Err(Diagnostic::error(span, message).help(Remedy::ChooseFactory.to_string()))
            }
            None => {
                let missing = Error::not_found(format!("no loaded plugin has the {wanted} `{name}`"));
                let mut known = self.hub.factories();
                known.retain(|factory| kinds.contains(&factory.kind()));
                let help = if let Some(guid) = pin {
                    format!("`[factories]` pins it to {guid}; {}", Remedy::AddPluginFolder)
                } else if known.is_empty() || is_of_unknown_plugin(self.hub, name) {
                    Remedy::AddPluginFolder.to_string()
                } else {
                    let names = known.iter().map(|factory| short_name(factory.name()));
                    format!("{}\n{}", suggestion(short_name(name), names), Remedy::AddPluginFolder)
                };
                Err(Diagnostic::caused_by(span, &missing).help(help))
            }
        }
    }
}

/// Whether `name` has a prefix that no factory has, so that no near name is of use.
pub(crate) fn is_of_unknown_plugin(hub: &Hub, name: &str) -> bool {
    let prefix = |name: &str| name.split_once("::").map(|(prefix, _)| prefix.to_lowercase());
    prefix(name).is_some() && hub.factories().iter().all(|factory| prefix(factory.name()) != prefix(name))
}

/// A factory's name as files usually spell it.
pub(crate) fn short_name(name: &str) -> &str {
    name.strip_prefix("std::").unwrap_or(name)
}

fn check_format(root: &Node) -> Result<(), Diagnostic> {
    let format = root.require("format", "1")?;
    match format.number()? {
        FORMAT => Ok(()),
        newer if newer > FORMAT && newer.fract() == 0.0 => {
            let message =
                format!("this file needs a mote that reads format {newer}; this one reads format {FORMAT}");
            Err(Diagnostic::error(&format.span, message).help("update mote"))
        }
        _ => Err(Diagnostic::error(&format.span, "there is no such format").help("write `format = 1`")),
    }
}

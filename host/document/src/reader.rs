//! What reading any of mote's formats has in common.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use mote_kernel::{Factory, Hub};
use mote_plugin_api::{Error, Guid};

use crate::expression::{Expression, ItemType, Library};
use crate::global::Global;
use crate::keys::{ENABLED, FORMAT_VERSION, Keys, head};
use crate::node::Node;
use crate::remedy::Remedy;
use crate::{Diagnostic, Diagnostics, Span, suggestion};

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
    /// What the names of an included effect's parameters stand for, in terms of the outermost effect's `globals`.
    pub scope: Option<Vec<(String, Expression)>>,
    pub formulas: Formulas,
    pins: HashMap<String, Guid>,
}

/// The expressions that follow the parameters, as far as they have been read.
#[derive(Default)]
pub(crate) struct Formulas {
    pub expressions: Vec<Expression>,
    /// The number of results that the expressions have together.
    pub slots: usize,
    /// The span and slots of each formula in the value that is being read, if that value may follow the parameters.
    pub found: Option<Vec<(Span, Range<usize>)>>,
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
        if let Some(pins) = root.get(head::FACTORIES) {
            reader.read_pins(pins);
        }
        if let Some(globals) = root.get(head::PARAMS) {
            reader.read_globals(globals);
        }
        Some((reader, root))
    }

    pub fn keep<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        self.diagnostics.keep(outcome)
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

    /// As [`each`](Self::each), but skips the tables that have `enabled = false`, whose factories need not be loaded.
    pub fn each_enabled<T>(
        &mut self,
        list: &Node,
        mut read: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Option<Vec<T>> {
        let read = |reader: &mut Self, node: &Node| {
            if reader.get(node, ENABLED) { read(reader, node).map(Some) } else { Some(None) }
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
    let format = root.require(head::FORMAT)?;
    match format.number()? {
        FORMAT_VERSION => Ok(()),
        newer if newer > FORMAT_VERSION && newer.fract() == 0.0 => {
            let message = format!(
                "this file needs a mote that reads format {newer}; this one reads format {FORMAT_VERSION}"
            );
            Err(Diagnostic::error(&format.span, message).help("update mote"))
        }
        _ => Err(Diagnostic::error(&format.span, "there is no such format").help("write `format = 1`")),
    }
}

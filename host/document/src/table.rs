//! Reads a table by its [keys](crate::keys).

use mote_plugin_api::abi::ParamInfo;

use crate::keys::{self, AnyKey, Group, Key, KeyValue, Untyped};
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, suggestion};

impl Reader<'_> {
    /// The checked value of `key`, or its default if the value is left out or wrong.
    pub(crate) fn get<T: KeyValue + Copy>(&mut self, table: &Node, key: Key<T>) -> T {
        self.given(table, key).unwrap_or(key.default)
    }

    /// The checked value of `key`, unless it is left out or wrong.
    pub(crate) fn given<T: KeyValue, D>(&mut self, table: &Node, key: Key<T, D>) -> Option<T> {
        let value = self.try_given(table, key);
        self.keep(value).flatten()
    }

    /// As [`get`](Self::get), but leaves a mistake to the caller.
    pub(crate) fn try_get<T: KeyValue + Copy>(&mut self, table: &Node, key: Key<T>) -> Result<T, Diagnostic> {
        Ok(self.try_given(table, key)?.unwrap_or(key.default))
    }

    /// As [`given`](Self::given), but leaves a mistake to the caller.
    pub(crate) fn try_given<T: KeyValue, D>(
        &mut self,
        table: &Node,
        key: Key<T, D>,
    ) -> Result<Option<T>, Diagnostic> {
        table.get(key.name).map(|node| self.typed(node, key.name, key.range)).transpose()
    }

    /// Reads the value of the key `name` as a `T` whose numbers are within a range.
    pub(crate) fn typed<T: KeyValue>(
        &mut self,
        node: &Node,
        name: &str,
        [min, max]: [f64; 2],
    ) -> Result<T, Diagnostic> {
        let param = T::parsed_as(ParamInfo { name: name.into(), min, max, ..T::FORM.info() });
        T::convert(&self.constant_or_list(node, &param)?, name, &node.span)
    }

    /// Reports the keys of a table that are not among `known`.
    pub(crate) fn allow_keys(&mut self, table: &Node, known: &[Group]) {
        let names = keys::each(known).map(AnyKey::name);
        let is_known = |key: &str| names.clone().any(|name| name == key);
        for field in table.fields().into_iter().flatten().filter(|field| !is_known(&field.key)) {
            let error = Diagnostic::error(&field.key_span, format!("unknown key `{}`", field.key));
            self.diagnostics.push(error.help(suggestion(&field.key, names.clone())));
        }
    }

    /// The table under `key`, if there is one. Its unknown keys are reported.
    pub(crate) fn section<'n>(&mut self, parent: &'n Node, key: Untyped) -> Option<&'n Node> {
        let (table, known) = (parent.get(key)?, key.form().keys());
        let help = || format!("write `[{}]`, and below it any of {}", key.name, keys::listed(known));
        self.keep(table.fields().map_err(|error| error.help(help())))?;
        self.allow_keys(table, known);
        Some(table)
    }

    /// The list of at most `limit` tables under `key`, which is empty if it is left out or wrong.
    pub(crate) fn sections<'n>(&mut self, parent: &'n Node, key: Untyped, limit: usize) -> &'n [Node] {
        parent.get(key).and_then(|list| self.keep(list.tables(key.name, limit))).unwrap_or_default()
    }
}

//! A query's `generator`.

use std::sync::Arc;

use mote_plugin_api::Value;
use mote_plugin_api::abi::ParamInfo;

use super::call::{Call, Generator, QueryArgument, inputs};
use crate::expression::ItemType;
use crate::global::Global;
use crate::node::Node;
use crate::reader::Reader;
use crate::{Diagnostic, Span};

pub(super) fn same_type(first: &ItemType, other: &ItemType, span: &Span) -> Result<(), Diagnostic> {
    let (first, other) = (first.name(), other.name());
    (first == other).then_some(()).ok_or_else(|| {
        Diagnostic::error(span, format!("this gives {other} items, but the first gives {first} items"))
    })
}

impl Reader<'_> {
    /// Reads with one more name in scope, whose value comes after those of the global parameters.
    pub(super) fn with_name<T>(
        &mut self,
        name: &str,
        item_type: Option<&Arc<ItemType>>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let count = self.globals.len();
        let global = |item_type: &Arc<ItemType>| Global {
            is_fixed: false,
            name: name.to_owned(),
            type_name: item_type.name().to_owned(),
            default: Value::None,
        };
        self.globals.extend(item_type.map(global));
        let result = read(self);
        self.globals.truncate(count);
        result
    }

    pub(super) fn generator(
        &mut self,
        table: &Node,
        previous: Option<&Arc<ItemType>>,
    ) -> Option<Arc<Generator>> {
        let mut inputs_are_valid = true;
        let argument = |reader: &mut Self, param: &ParamInfo, node: Result<&Node, &Span>| match node {
            Ok(list) if param.type_name == "generator" => {
                let inputs = reader.each(list, |reader, node| {
                    reader.generator(node, previous).map(QueryArgument::Generator)
                });
                inputs_are_valid &= inputs.is_some();
                Ok(QueryArgument::List(inputs.unwrap_or_default()))
            }
            node => reader.with_name("item", previous, |reader| reader.query_argument(param, node)),
        };
        let call = self.invocation(table, &["generator"], &[], argument).filter(|_| inputs_are_valid)?;
        let typed = self.item_type_of(&call, previous);
        let (item_type, relays_previous) = self.keep(typed)?;
        let repeats = call.arguments.iter().any(|argument| argument.uses(self.globals.len()));
        let table = self.keep(call.factory.table().map_err(|error| call.diagnose(error)))?;
        Some(Arc::new(Generator { call, table, item_type, repeats, relays_previous }))
    }

    /// The type of a generator's items, and whether they are the previous query's.
    fn item_type_of(
        &mut self,
        call: &Call,
        previous: Option<&Arc<ItemType>>,
    ) -> Result<(Arc<ItemType>, bool), Diagnostic> {
        let output = &call.factory.info().output_type;
        if !output.is_empty() {
            return Ok((self.library.item_type(output).map_err(|error| call.diagnose(error))?, false));
        }
        if call.factory.params().iter().all(|param| param.type_name != "generator") {
            let none = || {
                Diagnostic::error(&call.span, "there is no previous query")
                    .help("use this in a later query of a `[[chain]]`")
            };
            return Ok((previous.ok_or_else(none)?.clone(), true));
        }
        let first = inputs(call)
            .next()
            .ok_or_else(|| Diagnostic::error(&call.span, "this needs at least one generator"))?;
        inputs(call).try_for_each(|input| same_type(&first.item_type, &input.item_type, &input.call.span))?;
        Ok((first.item_type.clone(), false))
    }
}

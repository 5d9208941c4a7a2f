//! The arguments of a query's factories, which may depend on parameters that are set only when it starts.

use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::{Error, Result, Value};

use super::QueryArgument;
use crate::constant::{check_range, default_of};
use crate::keys::{AnyKey, Key, KeyDefault};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Span};

/// A number that shapes the query itself, such as a weight.
pub struct Tunable {
    argument: QueryArgument,
    param: ParamInfo,
    span: Span,
}

impl Tunable {
    /// The number, for these values of the global parameters.
    pub fn value(&self, globals: &[Value]) -> Result<f64, Diagnostic> {
        let here = |error: Error| Diagnostic::caused_by(&self.span, &error);
        let value = self.argument.value(globals).map_err(here)?;
        check_range(&value, &self.param, &self.span)?;
        value.number().map_err(here)
    }
}

impl Reader<'_> {
    pub(super) fn query_argument(
        &mut self,
        param: &ParamInfo,
        node: Result<&Node, &Span>,
    ) -> Result<QueryArgument, Diagnostic> {
        let (argument, span) = match node {
            Ok(node) if param.shape == Shape::List => {
                let elements = node.list()?.iter().map(|element| self.one_argument(param, element));
                return elements.collect::<Result<_, _>>().map(QueryArgument::List);
            }
            Ok(node) => (self.one_argument(param, node)?, &node.span),
            Err(span) => (QueryArgument::Constant(default_of(param, span)?), span),
        };
        match argument {
            QueryArgument::Constant(value) if param.shape == Shape::Varying => {
                let literal = self
                    .literal(&param.type_name, &value)
                    .map_err(|error| Diagnostic::caused_by(span, &error))?;
                Ok(QueryArgument::Expression(literal))
            }
            argument => Ok(argument),
        }
    }

    /// The number or expression under `key`, or else the key's default if it has one.
    pub(super) fn tunable<D: KeyDefault>(
        &mut self,
        table: &Node,
        key: Key<f64, D>,
    ) -> Result<Option<Tunable>, Diagnostic> {
        let param = key.info();
        let (argument, span) = match (table.get(key), key.default.written()) {
            (Some(node), _) => (self.one_argument(&param, node)?, &node.span),
            (None, Value::None) => return Ok(None),
            (None, default) => (QueryArgument::Constant(default), &table.span),
        };
        Ok(Some(Tunable { argument, param, span: span.clone() }))
    }

    fn one_argument(&mut self, param: &ParamInfo, node: &Node) -> Result<QueryArgument, Diagnostic> {
        let is_item = !["text", "choice", "color", "texture", "curve"].contains(&param.type_name.as_str());
        let is_text = |node: &Node| matches!(node.kind, Kind::Text(_));
        let expression = match &node.kind {
            Kind::Text(_) if is_item => self.expression(node, &param.type_name)?,
            Kind::List(axes) if param.type_name == "vec3" && axes.iter().any(is_text) => self.vector(node)?,
            _ if node.has_text() && is_item => {
                let message = "an expression cannot stand inside this value";
                return Err(
                    Diagnostic::error(&node.span, message).help("write the whole value as one expression")
                );
            }
            _ => return self.constant(node, param).map(QueryArgument::Constant),
        };
        if param.shape != Shape::Varying && expression.uses_item() {
            return Err(Diagnostic::error(
                &node.span,
                format!("`{}` is the same for all items, so it cannot use `item`", param.name),
            ));
        }
        Ok(QueryArgument::Expression(expression))
    }
}

//! The arguments of a query's factories, which may depend on parameters that are set only when it starts.

use std::sync::Arc;

use mote_plugin_api::abi::{ParamInfo, Shape};
use mote_plugin_api::{Error, Result, Value};

use super::Generator;
use crate::constant::{check_range, default_of};
use crate::expression::Expression;
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Invocation, Span};

/// What a query's factory is given for one parameter.
pub enum QueryArgument {
    /// A value as it is written.
    Constant(Value),
    /// An expression. For a varying parameter it may use `item`.
    Expression(Expression),
    /// The elements of a list.
    List(Vec<QueryArgument>),
    /// A generator whose items the factory passes on.
    Generator(Arc<Generator>),
}

/// A generator, evaluator or transform with its arguments.
pub type Call = Invocation<QueryArgument>;

impl QueryArgument {
    fn value(&self, globals: &[Value]) -> Result<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Expression(expression) => expression.value(globals),
            Self::List(elements) => elements.iter().map(|element| element.value(globals)).collect(),
            Self::Generator(_) => Ok(Value::None),
        }
    }

    /// Whether it uses the global parameter with this index.
    pub fn uses(&self, global: usize) -> bool {
        match self {
            Self::Expression(expression) => expression.uses(global),
            Self::List(elements) => elements.iter().any(|element| element.uses(global)),
            Self::Constant(_) | Self::Generator(_) => false,
        }
    }
}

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

impl Call {
    /// The arguments as the factory takes them, and the expression of each varying one, for these
    /// values of the global parameters. Values are checked against their ranges.
    pub fn resolve(&self, globals: &[Value]) -> Result<(Vec<Value>, Vec<Option<Expression>>), Diagnostic> {
        (0..self.arguments.len()).map(|index| self.resolve_one(index, globals)).collect()
    }

    /// As [`resolve`](Self::resolve), for the argument with this index.
    pub fn resolve_one(
        &self,
        index: usize,
        globals: &[Value],
    ) -> Result<(Value, Option<Expression>), Diagnostic> {
        let (param, span) = (&self.factory.params()[index], &self.argument_spans[index]);
        let here = |error: Error| Diagnostic::caused_by(span, &error);
        let check = |value: Value| check_range(&value, param, span).map(|()| value);
        match &self.arguments[index] {
            QueryArgument::Expression(expression) if param.shape == Shape::Varying => {
                let expression = expression.with_globals(globals).map_err(here)?;
                if expression.words().is_some() {
                    check(expression.value(&[]).map_err(here)?)?;
                }
                Ok((Value::Number(index as f64), Some(expression)))
            }
            argument => Ok((check(argument.value(globals).map_err(here)?)?, None)),
        }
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

    /// The number under `key`, which is `default` if it is left out.
    pub(super) fn tunable(
        &mut self,
        table: &Node,
        key: &str,
        [min, max]: [f64; 2],
        default: Option<f64>,
    ) -> Result<Option<Tunable>, Diagnostic> {
        let param = ParamInfo { name: key.into(), min, max, ..ParamInfo::of_type("float") };
        let (argument, span) = match (table.get(key), default) {
            (Some(node), _) => (self.one_argument(&param, node)?, &node.span),
            (None, Some(number)) => (QueryArgument::Constant(number.into()), &table.span),
            (None, None) => return Ok(None),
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

//! A query's calls of factories. A generator's arguments can be generators, so the calls form a tree.

use std::sync::Arc;

use mote_plugin_api::abi::{GeneratorTable, Shape};
use mote_plugin_api::{Error, Result, Value};

use crate::constant::check_range;
use crate::expression::{Expression, ItemType};
use crate::{Diagnostic, Invocation};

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
    pub(super) fn value(&self, globals: &[Value]) -> Result<Value> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Expression(expression) => expression.value(globals),
            Self::List(elements) => elements.iter().map(|element| element.value(globals)).collect(),
            Self::Generator(_) => Ok(Value::None),
        }
    }

    /// Whether the argument uses the global parameter with this index.
    pub fn uses(&self, global: usize) -> bool {
        match self {
            Self::Expression(expression) => expression.uses(global),
            Self::List(elements) => elements.iter().any(|element| element.uses(global)),
            Self::Constant(_) | Self::Generator(_) => false,
        }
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

/// A generator with its arguments.
pub struct Generator {
    /// The factory and its arguments.
    pub call: Call,
    /// The factory's table.
    pub table: &'static GeneratorTable,
    /// The type of the generated items.
    pub item_type: Arc<ItemType>,
    /// Whether the generator's arguments use `item`, so that it runs once for each of the previous query's results.
    pub repeats: bool,
    /// Whether the generator passes on the previous query's results.
    pub relays_previous: bool,
}

impl Generator {
    pub(super) fn uses_previous(&self) -> bool {
        self.repeats || self.relays_previous || self.inputs().any(|input| input.uses_previous())
    }

    /// The generators among this generator's arguments.
    pub fn inputs(&self) -> impl Iterator<Item = &Arc<Generator>> {
        inputs(&self.call)
    }
}

/// The generators among the arguments of a call.
pub(super) fn inputs(call: &Call) -> impl Iterator<Item = &Arc<Generator>> {
    let lists = call
        .arguments
        .iter()
        .filter_map(|argument| if let QueryArgument::List(list) = argument { Some(list) } else { None });
    lists
        .flatten()
        .filter_map(|element| if let QueryArgument::Generator(input) = element { Some(input) } else { None })
}

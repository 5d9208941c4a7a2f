//! Resolves the names in an expression, and checks its types.

use std::sync::Arc;

use mote_plugin_api::abi::FunctionRole;
use mote_plugin_api::{Error, Value};

use super::library::{Function, ItemType};
use super::syntax::{self, Form, Syntax};
use super::tree::{Expression, Node as Tree};
use crate::node::Node;
use crate::reader::{Reader, is_of_unknown_plugin, short_name};
use crate::remedy::Remedy;
use crate::{Diagnostic, Span, suggestion};

impl Reader<'_> {
    /// Reads the text of `node` as an expression of this type.
    pub(crate) fn expression(&mut self, node: &Node, type_name: &str) -> Result<Expression, Diagnostic> {
        let text = node.text()?;
        let checked = syntax::parse(text).and_then(|syntax| {
            let expression = self.check(&syntax)?;
            self.convert(&expression, type_name).ok_or_else(|| {
                let message = format!("expected {type_name}, but this is {}", expression.item_type.name());
                Diagnostic::error(&syntax.span, message)
            })
        });
        // Escapes shift the text against the file, and then only the whole string can be pointed at.
        let written = &self.diagnostics.source().text()[node.span.clone()];
        let start = written.find(text).filter(|_| !text.is_empty()).map(|offset| node.span.start + offset);
        checked.map_err(|error| {
            error.moved(|span| start.map_or(node.span.clone(), |at| at + span.start..at + span.end))
        })
    }

    fn check(&mut self, syntax: &Syntax) -> Result<Expression, Diagnostic> {
        let span = &syntax.span;
        let here = |error: Error| Diagnostic::caused_by(span, &error);
        match &syntax.form {
            Form::Number(number) => self.literal("float", &Value::Number(*number)).map_err(here),
            Form::Bool(flag) => self.literal("bool", &Value::Bool(*flag)).map_err(here),
            Form::Item => {
                match (self.item.clone(), self.globals.iter().position(|global| global.name == "item")) {
                    (Some(item_type), _) => iterated(item_type).map_err(here),
                    (None, Some(index)) => self.global_leaf(index).map_err(here),
                    (None, None) => Err(Diagnostic::error(span, "there is no `item` here")
                        .help("only evaluators have one, and the generators of a chain's later queries")),
                }
            }
            Form::Name(name) => self.named(name, span),
            Form::Call { function, arguments } => {
                let candidates = self.candidates(function, span)?;
                let inputs =
                    arguments.iter().map(|argument| self.check(argument)).collect::<Result<Vec<_>, _>>()?;
                self.call(function, &candidates, &inputs, span)
            }
        }
    }

    fn named(&mut self, name: &str, span: &Span) -> Result<Expression, Diagnostic> {
        let names: Vec<_> = match &self.scope {
            Some(scope) => scope.iter().map(|(name, _)| name).collect(),
            None => self.globals.iter().map(|global| &global.name).collect(),
        };
        let index = names.iter().position(|known| *known == name).ok_or_else(|| {
            let known: Vec<_> =
                names.iter().map(|name| name.as_str()).chain(self.item.iter().map(|_| "item")).collect();
            let help = if known.is_empty() { "add it there".to_owned() } else { suggestion(name, known) };
            Diagnostic::error(span, format!("`{name}` is not in `[params]`")).help(help)
        })?;
        match &self.scope {
            Some(scope) => Ok(scope[index].1.clone()),
            None => self.global_leaf(index).map_err(|error| Diagnostic::caused_by(span, &error)),
        }
    }

    fn global_leaf(&mut self, index: usize) -> Result<Expression, Error> {
        Ok(Expression {
            item_type: self.library.item_type(&self.globals[index].type_name)?,
            node: Tree::Global(index),
        })
    }

    /// Reads a list of three numbers or expressions.
    pub(crate) fn vector(&mut self, list: &Node) -> Result<Expression, Diagnostic> {
        let axis = |axis: &Node| match axis.number() {
            Ok(number) => self
                .literal("float", &number.into())
                .map_err(|error| Diagnostic::caused_by(&axis.span, &error)),
            Err(_) => self.expression(axis, "float"),
        };
        let axes = list.list()?.iter().map(axis).collect::<Result<Vec<_>, _>>()?;
        let candidates = self.candidates("vec3", &list.span)?;
        self.call("vec3", &candidates, &axes, &list.span)
    }

    /// `item` as a vector, if items of this type convert to one.
    pub(crate) fn position_of(&mut self, item_type: &Arc<ItemType>) -> Option<Expression> {
        self.convert(&iterated(item_type.clone()).ok()?, "vec3")
    }

    pub(crate) fn literal(&mut self, type_name: &str, value: &Value) -> Result<Expression, Error> {
        let item_type = self.library.item_type(type_name)?;
        Ok(Expression { node: Tree::Constant(item_type.literal(value)?), item_type })
    }

    /// The function that has this name, or all that have it as their alias.
    fn candidates(&mut self, name: &str, span: &Span) -> Result<Vec<Function>, Diagnostic> {
        let named = self.factory(name, span, &["function"]).map(|factory| factory.guid());
        let calls =
            self.library.functions().iter().filter(|function| function.table.role == FunctionRole::Call);
        let fits = |function: &&Function| match &named {
            Ok(guid) => function.factory.guid() == *guid,
            Err(_) => function.table.alias.eq_ignore_ascii_case(name),
        };
        let candidates: Vec<_> = calls.clone().filter(fits).cloned().collect();
        if !candidates.is_empty() {
            return Ok(candidates);
        }
        let names = calls.flat_map(|function| [short_name(function.factory.name()), &function.table.alias]);
        let missing = Error::not_found(format!("no loaded plugin has the function `{name}`"));
        let help = if is_of_unknown_plugin(self.hub, name) {
            Remedy::AddPluginFolder.to_string()
        } else {
            suggestion(name, names.filter(|name| name.starts_with(char::is_alphabetic)))
        };
        Err(Diagnostic::caused_by(span, &missing).help(help))
    }

    /// Calls the candidate whose parameters take `inputs` with the fewest conversions.
    fn call(
        &mut self,
        name: &str,
        candidates: &[Function],
        inputs: &[Expression],
        span: &Span,
    ) -> Result<Expression, Diagnostic> {
        let given: Vec<_> = inputs.iter().map(|input| input.item_type.name()).collect();
        let fitting = candidates.iter().filter(|function| function.factory.params().len() == inputs.len());
        let matches = fitting.filter_map(|function| {
            let wanted = parameter_types(function);
            let converted = inputs.iter().zip(&wanted).map(|(input, wanted)| self.convert(input, wanted));
            let conversions = given.iter().zip(&wanted).filter(|(given, wanted)| given != wanted).count();
            Some((conversions, function, converted.collect::<Option<Vec<_>>>()?))
        });
        let Some((_, function, inputs)) = matches.min_by_key(|&(conversions, ..)| conversions) else {
            let forms: Vec<_> =
                candidates.iter().map(|function| parameter_types(function).join(", ")).collect();
            let error = Diagnostic::error(span, format!("`{name}` does not take ({})", given.join(", ")));
            return Err(error.help(format!("it takes ({})", forms.join(") or ("))));
        };
        self.apply(function, inputs).map_err(|error| Diagnostic::caused_by(span, &error))
    }

    fn apply(&mut self, function: &Function, inputs: Vec<Expression>) -> Result<Expression, Error> {
        let item_type = self.library.item_type(&function.factory.info().output_type)?;
        Expression::call(item_type, function.clone(), Arc::new(function.kernel(&Value::None)?), inputs)
    }

    /// `expression` as the type `wanted`. A whole constant serves as an int. Otherwise a function
    /// of one parameter converts, if its alias is the name of the type that it returns.
    fn convert(&mut self, expression: &Expression, wanted: &str) -> Option<Expression> {
        match (expression.item_type.name(), wanted) {
            (given, _) if given == wanted => Some(expression.clone()),
            ("float", "int") => {
                let number = f64::from(f32::from_bits(*expression.words()?.first()?));
                (number == f64::from(number as i32)).then(|| self.literal("int", &number.into()).ok())?
            }
            (given, _) => {
                let converts = |function: &&Function| {
                    function.table.alias == wanted
                        && function.factory.info().output_type == wanted
                        && parameter_types(function) == [given]
                };
                let conversion = self.library.functions().iter().find(converts)?.clone();
                self.apply(&conversion, vec![expression.clone()]).ok()
            }
        }
    }
}

fn iterated(item_type: Arc<ItemType>) -> Result<Expression, Error> {
    Ok(Expression { node: Tree::Item(Arc::new(item_type.iterated.kernel(&Value::None)?)), item_type })
}

fn parameter_types(function: &Function) -> Vec<&str> {
    function.factory.params().iter().map(|param| param.type_name.as_str()).collect()
}

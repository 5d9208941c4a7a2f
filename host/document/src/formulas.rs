//! The expressions that follow an effect's `[params]` while it runs.

use mote_plugin_api::Value;
use mote_plugin_api::abi::ParamInfo;

use crate::node::{Kind, Node};
use crate::reader::{Formulas, Reader};
use crate::{Diagnostic, Expression};

/// One number of a feature's argument.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Number {
    /// The number's value with the parameters' defaults.
    pub default: f64,
    /// The number's index among the results of all formulas, if it follows the parameters.
    pub slot: Option<usize>,
}

impl Number {
    /// The number's value, where the formulas have these results.
    pub fn given(self, results: &[f64]) -> f64 {
        self.slot.map_or(self.default, |slot| results[slot])
    }
}

impl Reader<'_> {
    /// Computes an expression with the parameters' defaults, and notes what it needs them for.
    pub(crate) fn computed(&mut self, node: &Node, type_name: &str) -> Result<Value, Diagnostic> {
        let expression = self.expression(node, type_name)?;
        let value = expression
            .value_with(&|index| &self.globals[index].default)
            .map_err(|error| Diagnostic::caused_by(&node.span, &error))?;
        let Formulas { expressions, slots, found } = &mut self.formulas;
        match found {
            _ if expression.words().is_some() => {}
            Some(found) => {
                found.push((node.span.clone(), *slots..*slots + value.numbers().len()));
                *slots += value.numbers().len();
                expressions.push(expression);
            }
            None => {
                let used = self.globals.iter_mut().enumerate().filter(|&(index, _)| expression.uses(index));
                used.for_each(|(_, global)| global.is_fixed = true);
            }
        }
        Ok(value)
    }

    /// The numbers that `read` finds in `node`, which follow the parameters if it has expressions.
    pub(crate) fn following(
        &mut self,
        node: &Node,
        read: impl FnOnce(&mut Self) -> Result<Vec<f64>, Diagnostic>,
    ) -> Result<Vec<Number>, Diagnostic> {
        self.formulas.found = Some(Vec::new());
        let numbers = read(self);
        let found = self.formulas.found.take().unwrap_or_default();
        let slots_of =
            |node: &Node| found.iter().find(|(span, _)| *span == node.span).map(|(_, slots)| slots.clone());
        let slot = |channel: usize| match &node.kind {
            Kind::List(channels) => slots_of(channels.get(channel)?)?.next(),
            // One number may serve three axes, but never a colour's alpha.
            _ => slots_of(node).filter(|_| channel < 3)?.cycle().nth(channel),
        };
        Ok(numbers?
            .into_iter()
            .enumerate()
            .map(|(channel, default)| Number { default, slot: slot(channel) })
            .collect())
    }

    /// An expression for `node`, which is a constant or has expressions in it.
    pub(crate) fn any_expression(&mut self, node: &Node, type_name: &str) -> Result<Expression, Diagnostic> {
        let value = match &node.kind {
            Kind::Text(text) if text.starts_with('#') && type_name == "vec3" => self.rgb(node)?,
            Kind::Text(_) => return self.expression(node, type_name),
            Kind::List(_) if node.has_text() && type_name == "vec3" => return self.vector(node),
            _ => self.constant(node, &ParamInfo::of_type(type_name))?,
        };
        self.literal(type_name, &value).map_err(|error| Diagnostic::caused_by(&node.span, &error))
    }
}

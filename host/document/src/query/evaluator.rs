//! A query's `[[evaluator]]`.

use std::sync::Arc;

use mote_plugin_api::abi::{EvaluatorTable, TransformTable};

use super::{Call, Generator, Tunable};
use crate::choices::{Combine, EvaluatorMode};
use crate::expression::ItemType;
use crate::keys::Choice;
use crate::keys::query::evaluator as key;
use crate::node::{Kind, Node};
use crate::reader::{Reader, short_name};
use crate::{Diagnostic, suggestion};

/// An evaluator with its arguments, and what the query does with its verdicts.
pub struct Evaluator {
    /// The factory and its arguments.
    pub call: Call,
    /// The factory's table.
    pub table: &'static EvaluatorTable,
    /// The factor of the score. `None` makes the evaluator a test, which drops items and adds nothing.
    pub weight: Option<Tunable>,
    /// The transform that reshapes the score.
    pub transform: Option<(Call, &'static TransformTable)>,
    /// A generator for each of whose items the evaluator runs once, with that item as `reference`.
    pub references: Option<Arc<Generator>>,
    /// How the verdicts for the references become one.
    pub combine: Combine,
}

impl Evaluator {
    /// The name of the evaluator's factory, as files spell it.
    pub fn name(&self) -> &str {
        short_name(self.call.factory.name())
    }
}

fn one_of<T: Copy>(node: &Node, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
    let text = node.text()?.trim();
    let choice = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    let help = || suggestion(text, choices.iter().map(|(name, _)| name));
    choice
        .map(|&(_, choice)| choice)
        .ok_or_else(|| Diagnostic::error(&node.span, format!("this cannot be `{text}`")).help(help()))
}

impl Reader<'_> {
    pub(super) fn evaluator(
        &mut self,
        node: &Node,
        item_type: &Arc<ItemType>,
        previous: Option<&Arc<ItemType>>,
    ) -> Option<Evaluator> {
        let references = match node.get(key::REFERENCES) {
            Some(generator) => Some(self.generator(generator, previous)?),
            None => None,
        };
        self.item = Some(item_type.clone());
        let call = self.with_name(
            "reference",
            references.as_ref().map(|generator| &generator.item_type),
            |reader| reader.invocation(node, &["evaluator"], key::ALL, Self::query_argument),
        );
        self.item = None;
        let transform = match node.get(key::TRANSFORM) {
            Some(transform) => Some(self.transform(transform)?),
            None => None,
        };
        let evaluator = self.with_settings(node, call?, transform, references);
        self.keep(evaluator)
    }

    fn with_settings(
        &mut self,
        node: &Node,
        call: Call,
        transform: Option<(Call, &'static TransformTable)>,
        references: Option<Arc<Generator>>,
    ) -> Result<Evaluator, Diagnostic> {
        let table: &EvaluatorTable = call.factory.table().map_err(|error| call.diagnose(error))?;
        let modes = [EvaluatorMode::Score, EvaluatorMode::Test]
            .map(|mode| (mode.name(), mode == EvaluatorMode::Test));
        let modes = &modes[..if table.is_test { 2 } else { 1 }];
        let is_test = node.get(key::MODE).map_or(Ok(table.is_test), |mode| one_of(mode, modes))?;
        let weight = self.tunable(node, key::WEIGHT)?;
        for unused in [key::WEIGHT.name, key::TRANSFORM.name]
            .into_iter()
            .filter(|_| is_test)
            .filter_map(|key| node.get(key))
        {
            let warning =
                Diagnostic::warning(&unused.span, "a test adds nothing to the score, so this has no effect");
            self.diagnostics
                .push(warning.help("add `mode = \"score\"` to score with it, in place of dropping items"));
        }

        let combine = match node.get(key::COMBINE) {
            None => key::COMBINE.default,
            Some(way) if references.is_none() => {
                return Err(
                    Diagnostic::error(&way.span, "there is nothing to combine").help("add `references`")
                );
            }
            Some(way) => one_of(way, if is_test { Combine::TEST_OPTIONS } else { Combine::OPTIONS })?,
        };
        if references.is_some() && !call.arguments.iter().any(|argument| argument.uses(self.globals.len())) {
            let warning =
                Diagnostic::warning(&call.span, "this has `references`, but no parameter uses them");
            self.diagnostics
                .push(warning.help("use `reference` in an expression, as in `from = \"reference\"`"));
        }
        let (weight, transform) = if is_test { (None, None) } else { (weight, transform) };
        Ok(Evaluator { call, table, weight, transform, references, combine })
    }

    /// Reads a transform: a name, or a table with `type` and parameters.
    fn transform(&mut self, node: &Node) -> Option<(Call, &'static TransformTable)> {
        let call = match &node.kind {
            Kind::Text(name) => self.invocation(
                &Node::naming_type(name, &node.span),
                &["transform"],
                &[],
                Self::query_argument,
            ),
            _ => self.invocation(node, &["transform"], &[], Self::query_argument),
        }?;
        let table = self.keep(call.factory.table().map_err(|error| call.diagnose(error)))?;
        Some((call, table))
    }
}

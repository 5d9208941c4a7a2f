//! `*.query.toml`.

mod argument;
mod call;
mod evaluator;
mod generator;

use std::sync::Arc;

pub use argument::Tunable;
pub use call::{Call, Generator, QueryArgument};
pub use evaluator::Evaluator;
use mote_kernel::Hub;

pub use crate::choices::Combine;
use crate::expression::{Expression, ItemType};
use crate::global::Global;
use crate::keys::each;
use crate::keys::query::{self as keys, regular, selection, sequence};
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Diagnostics, SourceFile};

const MAX_EVALUATORS: usize = 64;

/// A query whose factories have all been found, and whose expressions have been type-checked.
pub struct Query {
    /// The query's file.
    pub source: Arc<SourceFile>,
    /// The query's global parameters. Expressions know them by their indices here; the index after the last is
    /// that of a generator's `item` or an evaluator's `reference`.
    pub globals: Vec<Global>,
    /// What the query does.
    pub plan: Plan,
}

/// One query, or several in a row.
#[derive(Clone)]
pub enum Plan {
    /// A query that generates items, evaluates them, and selects some.
    Regular(Arc<QuerySpec>),
    /// Queries of which each works on the results of the one before.
    Chain(Arc<[Plan]>),
    /// Queries of which the first that finds anything gives the results.
    Fallbacks(Arc<[Plan]>),
}

/// A regular query as its file describes it: one generator, its evaluators, and a selection.
pub struct QuerySpec {
    /// Where the query is in the file, such as `chain 2`; or nothing if it is the whole query.
    pub label: String,
    /// The source of the items.
    pub generator: Arc<Generator>,
    /// The evaluators, in file order.
    pub evaluators: Vec<Evaluator>,
    /// Which items are the results.
    pub selection: Selection,
    /// Where an item is, if its type converts to a vector.
    pub position: Option<Expression>,
}

/// Which of the items that pass all tests are the results.
pub struct Selection {
    /// The most results.
    pub keep: usize,
    /// The least distance from a result to a better one.
    pub apart: Option<Tunable>,
    /// The share of the best items from which the results are picked at random.
    pub pick_from_top: Option<Tunable>,
}

impl Plan {
    /// The type of the plan's results.
    fn item_type(&self) -> Option<Arc<ItemType>> {
        match self {
            Self::Regular(spec) => Some(spec.generator.item_type.clone()),
            Self::Chain(plans) | Self::Fallbacks(plans) => plans.last()?.item_type(),
        }
    }
}

impl Query {
    /// Reads the file that `diagnostics` is about.
    pub fn read(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let source = diagnostics.source().clone();
        let (mut reader, root) = Reader::open(hub, diagnostics, keys::FILE)?;
        let plan = reader.plan(&root, "", None)?;
        Some(Self { source, globals: reader.globals, plan })
    }
}

impl Reader<'_> {
    /// Reads a query. `previous` is the type of the results of the query before it in a chain.
    fn plan(&mut self, table: &Node, label: &str, previous: Option<&Arc<ItemType>>) -> Option<Plan> {
        let Some((key, list)) = [sequence::CHAIN, sequence::FALLBACK]
            .into_iter()
            .find_map(|key| Some((key.name, table.get(key)?)))
        else {
            return self.query_spec(table, label, previous).map(|spec| Plan::Regular(Arc::new(spec)));
        };
        let is_chain = key == sequence::CHAIN.name;
        let is_misplaced = |other: &str| other != key && each(keys::NESTED).any(|own| own.name() == other);
        for field in self.keep(table.fields())?.iter().filter(|field| is_misplaced(&field.key)) {
            let error =
                Diagnostic::error(&field.key_span, format!("`{}` cannot stand beside `{key}`", field.key));
            self.diagnostics.push(error.help(format!("move it into one of the queries of the `{key}`")));
        }

        let (mut plans, mut before) = (Vec::<Plan>::new(), previous.cloned());
        for (number, node) in (1..).zip(self.keep(list.list())?) {
            self.allow_keys(node, keys::NESTED);
            let separator = if label.is_empty() { "" } else { ", " };
            let plan = self.plan(node, &format!("{label}{separator}{key} {number}"), before.as_ref())?;
            let item_type = plan.item_type()?;
            if is_chain {
                before = Some(item_type);
            } else if let Some(first) = plans.first().and_then(Plan::item_type) {
                self.keep(generator::same_type(&first, &item_type, &node.span))?;
            }
            plans.push(plan);
        }
        if plans.is_empty() {
            return self.keep(Err(list.expected("at least one query")));
        }
        Some(if is_chain { Plan::Chain(plans.into()) } else { Plan::Fallbacks(plans.into()) })
    }

    fn query_spec(
        &mut self,
        table: &Node,
        label: &str,
        previous: Option<&Arc<ItemType>>,
    ) -> Option<QuerySpec> {
        let selection = self.selection(table);
        let selection = self.keep(selection);
        let generator =
            self.keep(table.require(regular::GENERATOR.required("{ type = \"PointsOnPureGrid\", … }")))?;
        let generator = self.generator(generator, previous)?;
        let evaluators = match table.get(regular::EVALUATOR) {
            Some(list) => {
                self.keep(list.tables(regular::EVALUATOR.name, MAX_EVALUATORS))?;
                self.each_enabled(list, |reader, node| {
                    reader.evaluator(node, &generator.item_type, previous)
                })?
            }
            None => Vec::new(),
        };
        let has_use = |evaluator: &Evaluator| {
            evaluator.references.as_ref().is_some_and(|references| references.uses_previous())
        };
        if previous.is_some() && !generator.uses_previous() && !evaluators.iter().any(has_use) {
            let warning = Diagnostic::warning(
                &generator.call.span,
                "this query ignores the results of the one before it",
            );
            self.diagnostics.push(warning.help("use `PreviousResults`, or `item` as in `center = \"item\"`"));
        }
        let position = self.position_of(&generator.item_type);
        if let (Some(apart), None) = (table.get(selection::APART), &position) {
            let error = Diagnostic::error(
                &apart.span,
                format!("`{}` items have no position", generator.item_type.name()),
            );
            return self.keep(Err(
                error.help("their plugin can give them one, as a function with the alias `vec3`")
            ));
        }
        Some(QuerySpec { label: label.to_owned(), generator, evaluators, selection: selection?, position })
    }

    fn selection(&mut self, table: &Node) -> Result<Selection, Diagnostic> {
        let [least, _] = selection::KEEP.range;
        let keep = match table.get(selection::KEEP) {
            None => selection::KEEP.default as usize,
            Some(Node { kind: Kind::Text(text), .. }) if text.trim().eq_ignore_ascii_case("all") => {
                usize::MAX
            }
            Some(&Node { kind: Kind::Number(count), .. }) if count >= least && count.fract() == 0.0 => {
                count as usize
            }
            Some(other) => {
                let message = format!("`keep` is a whole number from {least}, or \"all\"");
                return Err(Diagnostic::error(&other.span, message));
            }
        };
        let apart = self.tunable(table, selection::APART)?;
        let pick_from_top = self.tunable(table, selection::PICK_FROM_TOP)?;
        if let Some(share) = table.get(selection::PICK_FROM_TOP).filter(|_| apart.is_some()) {
            return Err(Diagnostic::error(&share.span, "`pick_from_top` does not go with `apart`")
                .help("chain two queries"));
        }
        Ok(Selection { keep, apart, pick_from_top })
    }
}

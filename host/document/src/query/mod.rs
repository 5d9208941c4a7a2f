//! `*.query.toml`.

mod argument;
mod evaluator;
mod generator;

use std::sync::Arc;

pub use argument::{Call, QueryArgument, Tunable};
pub use evaluator::{Combine, Evaluator};
pub use generator::Generator;
use mote_kernel::Hub;

use crate::expression::{Expression, ItemType};
use crate::globals::Global;
use crate::keys;
use crate::node::{Kind, Node};
use crate::reader::Reader;
use crate::{Diagnostic, Diagnostics, SourceFile};

const MAX_EVALUATORS: usize = 64;

/// A query whose factories have all been found, and whose expressions have been type-checked.
pub struct Query {
    /// Its file.
    pub source: Arc<SourceFile>,
    /// Its global parameters. Expressions know them by their places here; the place after the last is
    /// that of a generator's `item` or an evaluator's `reference`.
    pub globals: Vec<Global>,
    /// What it does.
    pub plan: Plan,
}

/// One query, or several in a row.
#[derive(Clone)]
pub enum Plan {
    /// Generates items, judges them, and selects some.
    Regular(Arc<Round>),
    /// Each works on the results of the one before.
    Chain(Arc<[Plan]>),
    /// The first that finds anything gives the results.
    Fallbacks(Arc<[Plan]>),
}

/// A regular query.
pub struct Round {
    /// Where it is in the file, such as `chain 2`; or nothing if it is the whole query.
    pub label: String,
    /// The source of its items.
    pub generator: Arc<Generator>,
    /// Its evaluators, in file order.
    pub evaluators: Vec<Evaluator>,
    /// Which items it returns.
    pub selection: Selection,
    /// Where an item is, if its type converts to a vector.
    pub position: Option<Expression>,
}

/// Which of the items that pass all tests are the results.
pub struct Selection {
    /// At most this many.
    pub keep: usize,
    /// No result is closer than this to a better one.
    pub apart: Option<Tunable>,
    /// The results are picked by chance from this share of the best items.
    pub pick_from_top: Option<Tunable>,
}

impl Plan {
    /// The type of its results.
    fn item_type(&self) -> Option<Arc<ItemType>> {
        match self {
            Self::Regular(round) => Some(round.generator.item_type.clone()),
            Self::Chain(plans) | Self::Fallbacks(plans) => plans.last()?.item_type(),
        }
    }
}

impl Query {
    /// Reads the file that `diagnostics` is about.
    pub fn read(hub: &Hub, diagnostics: &mut Diagnostics) -> Option<Self> {
        let source = diagnostics.source().clone();
        let (mut reader, root) = Reader::open(hub, diagnostics, keys::QUERY_FILE)?;
        let plan = reader.plan(&root, "", None)?;
        Some(Self { source, globals: reader.globals, plan })
    }
}

impl Reader<'_> {
    /// `previous` is the type of the results of the query before it in a chain.
    fn plan(&mut self, table: &Node, label: &str, previous: Option<&Arc<ItemType>>) -> Option<Plan> {
        let Some((key, list)) =
            ["chain", "fallback"].into_iter().find_map(|key| Some((key, table.get(key)?)))
        else {
            return self.round(table, label, previous).map(|round| Plan::Regular(Arc::new(round)));
        };
        let is_stray =
            |other: &str| other != key && keys::each(keys::NESTED_QUERY).any(|own| own.name == other);
        for field in self.keep(table.fields())?.iter().filter(|field| is_stray(&field.key)) {
            let error =
                Diagnostic::error(&field.key_span, format!("`{}` cannot stand beside `{key}`", field.key));
            self.diagnostics.push(error.help(format!("move it into one of the queries of the `{key}`")));
        }

        let (mut plans, mut before) = (Vec::<Plan>::new(), previous.cloned());
        for (number, node) in (1..).zip(self.keep(list.list())?) {
            self.allow_keys(node, keys::NESTED_QUERY);
            let separator = if label.is_empty() { "" } else { ", " };
            let plan = self.plan(node, &format!("{label}{separator}{key} {number}"), before.as_ref())?;
            let item_type = plan.item_type()?;
            if key == "chain" {
                before = Some(item_type);
            } else if let Some(first) = plans.first().and_then(Plan::item_type) {
                self.keep(generator::same_type(&first, &item_type, &node.span))?;
            }
            plans.push(plan);
        }
        if plans.is_empty() {
            return self.keep(Err(list.expected("at least one query")));
        }
        Some(if key == "chain" { Plan::Chain(plans.into()) } else { Plan::Fallbacks(plans.into()) })
    }

    fn round(&mut self, table: &Node, label: &str, previous: Option<&Arc<ItemType>>) -> Option<Round> {
        let selection = self.selection(table);
        let selection = self.keep(selection);
        let generator = self.keep(table.require("generator", "{ type = \"PointsOnPureGrid\", … }"))?;
        let generator = self.generator(generator, previous)?;
        let evaluators = match table.get("evaluator") {
            Some(list) => {
                self.keep(list.tables("evaluator", MAX_EVALUATORS))?;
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
        if let (Some(apart), None) = (table.get("apart"), &position) {
            let error = Diagnostic::error(
                &apart.span,
                format!("`{}` items have no position", generator.item_type.name()),
            );
            return self.keep(Err(
                error.help("their plugin can give them one, as a function with the alias `vec3`")
            ));
        }
        Some(Round { label: label.to_owned(), generator, evaluators, selection: selection?, position })
    }

    fn selection(&mut self, table: &Node) -> Result<Selection, Diagnostic> {
        let keep = match table.get("keep") {
            None => 1,
            Some(Node { kind: Kind::Text(text), .. }) if text.trim().eq_ignore_ascii_case("all") => {
                usize::MAX
            }
            Some(&Node { kind: Kind::Number(count), .. }) if count >= 1.0 && count.fract() == 0.0 => {
                count as usize
            }
            Some(other) => {
                return Err(Diagnostic::error(&other.span, "`keep` is a whole number from 1, or \"all\""));
            }
        };
        let apart = self.tunable(table, "apart", [1e-6, 1e9], None)?;
        let pick_from_top = self.tunable(table, "pick_from_top", [0.0, 1.0], None)?;
        if let Some(share) = table.get("pick_from_top").filter(|_| apart.is_some()) {
            return Err(Diagnostic::error(&share.span, "`pick_from_top` does not go with `apart`")
                .help("chain two queries"));
        }
        Ok(Selection { keep, apart, pick_from_top })
    }
}

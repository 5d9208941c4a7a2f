//! The debugging record of a query: what became of each item, and why.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use mote_document::query::QuerySpec;
use mote_plugin_api::{Result, Value};

use crate::items::Items;
use crate::ranking::Entry;
use crate::score::score;

/// The debugging record of one regular query: the scores and the status of every item.
pub struct History {
    spec: Arc<QuerySpec>,
    weights: Vec<Option<f32>>,
    items: Items,
    outputs: Vec<f32>,
    /// The statuses that do not follow from the evaluators' outputs.
    statuses: HashMap<u32, Fate>,
}

/// The final status of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "ItemStatus", alias = "Outcome")]
pub enum Fate {
    /// The item is the result with this index.
    Kept(usize),
    /// The item failed the test with this index among the evaluators.
    Failed(usize),
    /// The item was too close to a better result.
    TooClose,
    /// The item passed every test, but others were better or were picked.
    PassedOver,
}

/// A candidate item in a [`History`], with its scores and status.
#[derive(Clone, Copy)]
#[doc(alias = "Candidate")]
pub struct Considered<'a> {
    history: &'a History,
    index: usize,
}

impl History {
    pub(crate) fn new(
        spec: Arc<QuerySpec>,
        weights: Vec<Option<f32>>,
        items: Items,
        outputs: Vec<f32>,
        chosen: &[Entry],
        too_close: &[u32],
    ) -> Self {
        let kept = chosen.iter().enumerate().map(|(rank, entry)| (entry.item, Fate::Kept(rank)));
        Self {
            spec,
            weights,
            items,
            outputs,
            statuses: kept.chain(too_close.iter().map(|&item| (item, Fate::TooClose))).collect(),
        }
    }

    /// Where the query is in its file, such as `chain 2`; or nothing if it is the only one.
    pub fn label(&self) -> &str {
        &self.spec.label
    }

    /// The name and weight of each evaluator, in file order. A test has no weight.
    pub fn evaluators(&self) -> impl Iterator<Item = (&str, Option<f32>)> {
        self.spec.evaluators.iter().map(|evaluator| evaluator.name()).zip(self.weights.iter().copied())
    }

    /// The items, in the order in which they were generated.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Considered<'_>> {
        (0..self.items.len()).map(|index| Considered { history: self, index })
    }
}

impl Considered<'_> {
    fn row(&self) -> &[f32] {
        let width = self.history.spec.evaluators.len();
        &self.history.outputs[self.index * width..][..width]
    }

    /// The item.
    pub fn value(&self) -> Result<Value> {
        self.history.items.value(self.index)
    }

    /// The item's position, if its type has one.
    pub fn position(&self) -> Option<Vec3> {
        self.history.items.position(self.index, self.history.spec.position.as_ref())
    }

    /// The output of each evaluator: 1 or 0 for a test, and a score after its transform and before its weight. An
    /// output is `None` if the item had been dropped by then.
    #[doc(alias = "scores")]
    pub fn verdicts(&self) -> impl Iterator<Item = Option<f32>> {
        self.row().iter().map(|&output| (!output.is_nan()).then_some(output))
    }

    /// The item's score, unless it failed a test.
    pub fn score(&self) -> Option<f32> {
        (!matches!(self.fate(), Fate::Failed(_))).then(|| score(&self.history.weights, self.row()))
    }

    /// The item's final status.
    #[doc(alias = "status")]
    pub fn fate(&self) -> Fate {
        let mut outputs = self.history.spec.evaluators.iter().zip(self.row());
        let failed = outputs.position(|(evaluator, &output)| evaluator.weight.is_none() && output == 0.0);
        failed.map_or_else(
            || *self.history.statuses.get(&(self.index as u32)).unwrap_or(&Fate::PassedOver),
            Fate::Failed,
        )
    }
}

//! The debugging record of a query: what became of each item, and why.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use mote_document::query::Round;
use mote_plugin_api::{Result, Value};

use crate::items::Items;
use crate::ranking::Entry;
use crate::score::score;

/// What became of every item of one regular query.
pub struct History {
    round: Arc<Round>,
    weights: Vec<Option<f32>>,
    items: Items,
    outputs: Vec<f32>,
    /// The fates that the verdicts do not tell.
    statuses: HashMap<u32, Fate>,
}

/// What became of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "ItemStatus", alias = "Outcome")]
pub enum Fate {
    /// It is the result with this index.
    Kept(usize),
    /// It failed the test with this index among the evaluators.
    Failed(usize),
    /// It was too close to a better result.
    TooClose,
    /// It passed every test, but others were better or were picked.
    PassedOver,
}

/// One item of a [`History`].
#[derive(Clone, Copy)]
#[doc(alias = "Candidate")]
pub struct Considered<'a> {
    history: &'a History,
    index: usize,
}

impl History {
    pub(crate) fn new(
        round: Arc<Round>,
        weights: Vec<Option<f32>>,
        items: Items,
        outputs: Vec<f32>,
        chosen: &[Entry],
        too_close: &[u32],
    ) -> Self {
        let kept = chosen.iter().enumerate().map(|(rank, entry)| (entry.item, Fate::Kept(rank)));
        Self {
            round,
            weights,
            items,
            outputs,
            statuses: kept.chain(too_close.iter().map(|&item| (item, Fate::TooClose))).collect(),
        }
    }

    /// Where the query is in its file, such as `chain 2`; or nothing if it is the only one.
    pub fn label(&self) -> &str {
        &self.round.label
    }

    /// Each evaluator's name and weight, in file order. A test has no weight.
    pub fn evaluators(&self) -> impl Iterator<Item = (&str, Option<f32>)> {
        self.round.evaluators.iter().map(|evaluator| evaluator.name()).zip(self.weights.iter().copied())
    }

    /// The items, in the order in which they were generated.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Considered<'_>> {
        (0..self.items.len()).map(|index| Considered { history: self, index })
    }
}

impl Considered<'_> {
    fn row(&self) -> &[f32] {
        let width = self.history.round.evaluators.len();
        &self.history.outputs[self.index * width..][..width]
    }

    /// The item.
    pub fn value(&self) -> Result<Value> {
        self.history.items.value(self.index)
    }

    /// Where it is, if its type has a position.
    pub fn position(&self) -> Option<Vec3> {
        self.history.items.position(self.index, self.history.round.position.as_ref())
    }

    /// What each evaluator said: 1 or 0 for a test, and a score after its transform and before its
    /// weight. `None` if the item had been dropped by then.
    #[doc(alias = "scores")]
    pub fn verdicts(&self) -> impl Iterator<Item = Option<f32>> {
        self.row().iter().map(|&output| (!output.is_nan()).then_some(output))
    }

    /// Its score, unless it failed a test.
    pub fn score(&self) -> Option<f32> {
        (!matches!(self.fate(), Fate::Failed(_))).then(|| score(&self.history.weights, self.row()))
    }

    /// What became of it.
    #[doc(alias = "status")]
    pub fn fate(&self) -> Fate {
        let mut outputs = self.history.round.evaluators.iter().zip(self.row());
        let failed = outputs.position(|(evaluator, &output)| evaluator.weight.is_none() && output == 0.0);
        failed.map_or_else(
            || *self.history.statuses.get(&(self.index as u32)).unwrap_or(&Fate::PassedOver),
            Fate::Failed,
        )
    }
}

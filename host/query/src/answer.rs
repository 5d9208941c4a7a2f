//! What a query has found, and why.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use mote_document::query::Round;
use mote_plugin_api::{Result, Value};

use crate::generation::Items;
use crate::job;
use crate::ranking::Entry;
use crate::round::Outcome;

/// The results of a query.
pub struct Answer {
    pub(crate) generated: usize,
    pub(crate) outcome: Option<Outcome>,
    pub(crate) histories: Vec<History>,
}

/// One result.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    item: Item<'a>,
    score: f32,
}

#[derive(Clone, Copy)]
struct Item<'a> {
    round: &'a Round,
    items: &'a Items,
    index: usize,
}

impl Item<'_> {
    fn position(self) -> Option<Vec3> {
        if let ("vec3", &[x, y, z]) = (self.items.item_type.name(), self.items.get(self.index)) {
            return Some([x, y, z].map(f32::from_bits).into());
        }
        let values = self
            .round
            .position
            .as_ref()?
            .evaluate(&self.items.gather([self.index as u32].into_iter()), 1)
            .ok()?;
        Some([0, 1, 2].map(|axis| values.float(axis, 0)).into())
    }
}

impl Answer {
    /// The number of items that were generated, in all the queries of a chain or of fallbacks that ran.
    pub fn generated(&self) -> usize {
        self.generated
    }

    /// The results, best first, and ties in the order in which they were generated.
    pub fn items(&self) -> impl Iterator<Item = Found<'_>> {
        self.outcome.iter().flat_map(|Outcome { round, results, entries, .. }| {
            entries.iter().enumerate().map(|(index, entry)| Found {
                item: Item { round, items: results, index },
                score: entry.score,
            })
        })
    }

    /// One history for each regular query that ran, if the request asked for them.
    pub fn histories(&self) -> &[History] {
        &self.histories
    }
}

impl Found<'_> {
    /// The sum of its weighted scores.
    pub fn score(&self) -> f32 {
        self.score
    }

    /// Where it is, if its type has a position.
    pub fn position(&self) -> Option<Vec3> {
        self.item.position()
    }

    /// The item. [`Param::from_value`](mote_plugin_api::Param::from_value) makes a Rust value of it.
    pub fn value(&self) -> Result<Value> {
        self.item.items.value(self.item.index)
    }
}

/// What became of every item of one regular query.
pub struct History {
    round: Arc<Round>,
    weights: Vec<Option<f32>>,
    items: Items,
    verdicts: Vec<f32>,
    /// The fates that the verdicts do not tell.
    fates: HashMap<u32, Fate>,
}

/// What became of an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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
pub struct Considered<'a> {
    history: &'a History,
    index: usize,
}

impl History {
    pub(crate) fn new(
        round: Arc<Round>,
        weights: Vec<Option<f32>>,
        items: Items,
        verdicts: Vec<f32>,
        chosen: &[Entry],
        crowded_out: &[u32],
    ) -> Self {
        let kept = chosen.iter().enumerate().map(|(rank, entry)| (entry.item, Fate::Kept(rank)));
        Self {
            round,
            weights,
            items,
            verdicts,
            fates: kept.chain(crowded_out.iter().map(|&item| (item, Fate::TooClose))).collect(),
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
        &self.history.verdicts[self.index * width..][..width]
    }

    /// The item.
    pub fn value(&self) -> Result<Value> {
        self.history.items.value(self.index)
    }

    /// Where it is, if its type has a position.
    pub fn position(&self) -> Option<Vec3> {
        Item { round: &self.history.round, items: &self.history.items, index: self.index }.position()
    }

    /// What each evaluator said: 1 or 0 for a test, and a score after its transform and before its
    /// weight. `None` if the item had been dropped by then.
    pub fn verdicts(&self) -> impl Iterator<Item = Option<f32>> {
        self.row().iter().map(|&verdict| (!verdict.is_nan()).then_some(verdict))
    }

    /// Its score, unless it failed a test.
    pub fn score(&self) -> Option<f32> {
        (!matches!(self.fate(), Fate::Failed(_))).then(|| job::score(&self.history.weights, self.row()))
    }

    /// What became of it.
    pub fn fate(&self) -> Fate {
        let mut verdicts = self.history.round.evaluators.iter().zip(self.row());
        let failed = verdicts.position(|(evaluator, &verdict)| evaluator.weight.is_none() && verdict == 0.0);
        failed.map_or_else(
            || *self.history.fates.get(&(self.index as u32)).unwrap_or(&Fate::PassedOver),
            Fate::Failed,
        )
    }
}

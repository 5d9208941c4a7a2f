//! The results of a query.

use std::sync::Arc;

use glam::Vec3;
use mote_document::query::QuerySpec;
use mote_plugin_api::{Result, Value};

use crate::history::History;
use crate::items::Items;
use crate::ranking::Entry;

/// The results of one regular query.
pub(crate) struct RegularResult {
    pub spec: Arc<QuerySpec>,
    pub generated: usize,
    pub results: Arc<Items>,
    pub entries: Vec<Entry>,
    pub history: Option<History>,
}

/// The results of a query.
#[doc(alias = "QueryResult")]
pub struct Answer {
    pub(crate) generated: usize,
    pub(crate) result: Option<RegularResult>,
    pub(crate) histories: Vec<History>,
}

/// A result item of a query, with its score.
#[derive(Clone, Copy)]
#[doc(alias = "ResultItem")]
pub struct Found<'a> {
    result: &'a RegularResult,
    index: usize,
}

impl Answer {
    /// The number of items that were generated, in all the queries of a chain or of fallbacks that ran.
    pub fn generated(&self) -> usize {
        self.generated
    }

    /// The results, best first, and ties in the order in which they were generated.
    pub fn items(&self) -> impl Iterator<Item = Found<'_>> {
        self.result
            .iter()
            .flat_map(|result| (0..result.entries.len()).map(move |index| Found { result, index }))
    }

    /// A history for each regular query that ran, if the request asked for them.
    pub fn histories(&self) -> &[History] {
        &self.histories
    }
}

impl Found<'_> {
    /// The sum of the item's weighted scores.
    pub fn score(&self) -> f32 {
        self.result.entries[self.index].score
    }

    /// The item's position, if its type has one.
    pub fn position(&self) -> Option<Vec3> {
        self.result.results.position(self.index, self.result.spec.position.as_ref())
    }

    /// The item. [`Param::from_value`](mote_plugin_api::Param::from_value) makes a Rust value of it.
    pub fn value(&self) -> Result<Value> {
        self.result.results.value(self.index)
    }
}

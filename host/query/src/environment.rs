//! What all parts of a running query share.

use std::sync::Arc;

use mote_document::query::{Query, Tunable};
use mote_plugin_api::abi::QueryContext;
use mote_plugin_api::math::hash;
use mote_plugin_api::{Result, Value};

/// What all parts of a running query share.
pub(crate) struct Environment {
    pub query: Arc<Query>,
    pub context: QueryContext,
    pub globals: Vec<Value>,
    pub keeps_history: bool,
}

impl Environment {
    pub fn resolve(&self, number: Option<&Tunable>) -> Result<Option<f64>> {
        number
            .map(|number| number.value(&self.globals))
            .transpose()
            .map_err(|error| error.into_error(&self.query.source))
    }

    /// The global parameters, and after them a generator's `item` or an evaluator's `reference`.
    pub fn globals_and(&self, extra: Option<Value>) -> Vec<Value> {
        self.globals.iter().cloned().chain(extra).collect()
    }
}

/// A context whose random numbers are its own, for the part of the query with this number.
pub(crate) fn sub_context(context: &QueryContext, number: usize) -> QueryContext {
    context.with_seed(hash(context.seed().wrapping_add(hash(number as u32 ^ 0x9e37_79b9))))
}

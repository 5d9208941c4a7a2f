//! Finds the mistakes that show only once a query's parameters have values.

use std::sync::Arc;

use mote_document::Diagnostics;
use mote_document::query::{Call, Generator, Plan, Query};
use mote_plugin_api::abi::{QueryContext, RVec};
use mote_plugin_api::world::World;
use mote_plugin_api::{Status, Value};

use crate::generation::{MAX_ITEMS, check_count};

struct Nowhere;

impl World for Nowhere {}

struct Checker<'a> {
    defaults: Vec<Value>,
    /// The global parameters that have no value yet: entities, `item` and `reference`.
    unknown: Vec<usize>,
    context: QueryContext,
    diagnostics: &'a mut Diagnostics,
}

/// Reports what would go wrong in starting `query` with its defaults, in any world.
pub fn check_defaults(query: &Query, diagnostics: &mut Diagnostics) {
    let defaults: Vec<_> = query.globals.iter().map(|global| global.default.clone()).collect();
    let unknown = (0..=defaults.len())
        .filter(|&index| matches!(defaults.get(index), None | Some(Value::Text(_))))
        .collect();
    Checker { defaults, unknown, context: QueryContext::new(Arc::new(Nowhere)), diagnostics }
        .plan(&query.plan);
}

impl Checker<'_> {
    fn plan(&mut self, plan: &Plan) {
        match plan {
            Plan::Chain(plans) | Plan::Fallbacks(plans) => plans.iter().for_each(|plan| self.plan(plan)),
            Plan::Regular(round) => {
                self.generator(&round.generator);
                for evaluator in &round.evaluators {
                    self.arguments(&evaluator.call);
                    evaluator.references.iter().for_each(|references| self.generator(references));
                }
            }
        }
    }

    fn arguments(&mut self, call: &Call) -> Option<Vec<Value>> {
        if call.arguments.iter().any(|argument| self.unknown.iter().any(|&global| argument.uses(global))) {
            return None;
        }
        Some(self.diagnostics.keep(call.resolve(&self.defaults))?.0)
    }

    fn generator(&mut self, generator: &Generator) {
        generator.inputs().for_each(|input| self.generator(input));
        let call = &generator.call;
        let Some(arguments) = self.arguments(call) else { return };
        match generator.table.start.call(arguments.as_slice().into(), &self.context, RVec::new()) {
            Ok(generation) => _ = self.diagnostics.keep(check_count(call, generation.estimate, MAX_ITEMS)),
            // A real world may well have it.
            Err(error) if error.status() == Status::NotFound => {}
            Err(error) => self.diagnostics.push(call.diagnose(error)),
        }
    }
}

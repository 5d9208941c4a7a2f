//! Finds the mistakes that show only once a query's parameters have values.

use std::sync::Arc;

use mote_document::query::{Call, Generator, Plan, Query, QueryArgument};
use mote_document::{Diagnostics, Global};
use mote_plugin_api::abi::{QueryContext, RVec};
use mote_plugin_api::world::{Entity, World};
use mote_plugin_api::{Status, Value, Vec3};

use crate::generation::Limit;

struct EmptyWorld;

impl World for EmptyWorld {}

struct Checker<'a> {
    defaults: Vec<Value>,
    /// The global parameters that have no value yet: entities, `item` and `reference`.
    unknown: Vec<usize>,
    context: QueryContext,
    diagnostics: &'a mut Diagnostics,
}

/// Reports what would go wrong in starting `query` with its defaults, in any world.
pub fn check_defaults(query: &Query, diagnostics: &mut Diagnostics) {
    let is_entity = |index: usize| query.globals.get(index).is_none_or(|global| global.type_name == "entity");
    let placeholder = Value::from(Entity { id: 0, position: Vec3::ZERO, direction: Vec3::Y });
    let default = |(index, global): (usize, &Global)| {
        if is_entity(index) { placeholder.clone() } else { global.default.clone() }
    };
    let defaults: Vec<_> = query.globals.iter().enumerate().map(default).collect();
    let unknown = (0..=defaults.len()).filter(|&index| is_entity(index)).collect();
    Checker { defaults, unknown, context: QueryContext::new(Arc::new(EmptyWorld)), diagnostics }
        .plan(&query.plan);
}

impl Checker<'_> {
    fn plan(&mut self, plan: &Plan) {
        match plan {
            Plan::Chain(plans) | Plan::Fallbacks(plans) => plans.iter().for_each(|plan| self.plan(plan)),
            Plan::Regular(spec) => {
                self.count(&spec.generator, Limit::ITEMS);
                for evaluator in &spec.evaluators {
                    self.arguments(&evaluator.call);
                    evaluator
                        .references
                        .iter()
                        .for_each(|references| self.count(references, Limit::REFERENCES));
                }
            }
        }
    }

    fn is_known(&self, argument: &QueryArgument) -> bool {
        self.unknown.iter().all(|&global| !argument.uses(global))
    }

    /// The values of all arguments, unless one is wrong or unknown. Where an entity only gives a position, its
    /// placeholder does as well.
    fn arguments(&mut self, call: &Call) -> Option<Vec<Value>> {
        let values: Vec<_> = (0..call.arguments.len())
            .map(|index| {
                if self.is_known(&call.arguments[index]) {
                    return self.diagnostics.keep(call.resolve_one(index, &self.defaults));
                }
                let is_place = call.factory.params()[index].type_name == "vec3"
                    && !call.arguments[index].uses(self.defaults.len());
                is_place.then(|| call.resolve_one(index, &self.defaults).ok())?
            })
            .collect();
        values.into_iter().map(|resolved| Some(resolved?.0)).collect()
    }

    fn count(&mut self, generator: &Generator, limit: Limit) {
        let estimate = self.estimate(generator);
        self.diagnostics.keep(limit.check(&generator.call, estimate));
    }

    /// The number of items that a generator is sure to consider.
    fn estimate(&mut self, generator: &Generator) -> u64 {
        let call = &generator.call;
        let relayed = generator.inputs().map(|input| self.estimate(input)).fold(0, u64::saturating_add);
        let Some(arguments) = self.arguments(call) else { return relayed };
        match generator.table.start.call(arguments.as_slice().into(), &self.context, RVec::new()) {
            Ok(generation) => return relayed.saturating_add(generation.estimate),
            // With a real world and real entities, the generator may well start.
            Err(error) if error.status() == Status::NotFound => {}
            Err(_) if !call.arguments.iter().all(|argument| self.is_known(argument)) => {}
            Err(error) => self.diagnostics.push(call.diagnose(error)),
        }
        relayed
    }
}

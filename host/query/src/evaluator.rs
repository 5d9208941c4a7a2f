//! An evaluator, planned for one run of a query.

use mote_document::query::Evaluator;
use mote_document::{Expression, Values};
use mote_plugin_api::abi::{Evaluate, Kernel, ParamInfo, QueryContext, Resume, Source};
use mote_plugin_api::math::{clamp, hash, unit_float};
use mote_plugin_api::{Error, Result, Value};

use crate::environment::Environment;
use crate::items::Items;

/// An evaluator that is planned for one run: an instance for each of its references, or a single instance.
#[derive(Default)]
pub(crate) struct PlannedEvaluator {
    pub instances: Vec<EvaluatorInstance>,
    pub transform: Option<Kernel>,
}

/// An evaluator's kernel and inputs, for one set of arguments.
pub(crate) struct EvaluatorInstance {
    inputs: Vec<Input>,
    evaluate: Evaluate,
}

enum Input {
    /// An expression, with the range that its floats are clamped to if it has one.
    Expression(Expression, Option<(f32, f32)>),
    /// Random numbers, with one seed for each channel.
    Random(Vec<u32>),
}

pub(crate) enum Evaluation {
    Ready(Values),
    Deferred(Resume),
}

impl PlannedEvaluator {
    pub fn new(environment: &Environment, evaluator: &Evaluator) -> Result<Self> {
        let source = &environment.query.source;
        let transform = evaluator.transform.as_ref().map(|(call, table)| {
            let (arguments, _) =
                call.resolve(&environment.globals).map_err(|error| error.into_error(source))?;
            table
                .plan
                .call(arguments.as_slice().into())
                .map_err(|error| call.diagnose(error).into_error(source))
        });
        Ok(Self { instances: Vec::new(), transform: transform.transpose()? })
    }
}

impl EvaluatorInstance {
    pub fn plan(
        environment: &Environment,
        evaluator: &Evaluator,
        context: &QueryContext,
        reference: Option<Value>,
    ) -> Result<Self> {
        let (call, source) = (&evaluator.call, &environment.query.source);
        let (arguments, expressions) =
            call.resolve(&environment.globals_and(reference)).map_err(|error| error.into_error(source))?;
        let plan = || {
            let plan = evaluator.table.plan.call(arguments.as_slice().into(), context)?;
            let inputs = plan.bindings.iter().map(|binding| match binding.source {
                Source::Parameter(index) => {
                    let expression = expressions.get(index as usize).cloned().flatten();
                    let expression = expression
                        .ok_or_else(|| Error::internal("it binds a parameter that does not vary"))?;
                    Ok(Input::Expression(expression, float_range(&call.factory.params()[index as usize])))
                }
                Source::Random => Ok(Input::Random(
                    (0..binding.channels).map(|draw| hash(context.seed() ^ hash(draw + 1))).collect(),
                )),
                Source::Attribute(_) => {
                    Err(Error::invalid_input("it binds an attribute, which only particles have"))
                }
            });
            Ok(Self { inputs: inputs.collect::<Result<_>>()?, evaluate: plan.evaluate })
        };
        plan().map_err(|error| call.diagnose(error).into_error(source))
    }

    /// Evaluates the items with these indices.
    pub fn evaluate(
        &self,
        items: &Items,
        indices: impl ExactSizeIterator<Item = u32> + Clone,
    ) -> Result<Evaluation> {
        let (count, batch) = (indices.len(), items.gather(indices.clone()));
        let inputs = self.inputs.iter().map(|input| match input {
            Input::Expression(expression, range) => {
                let values = expression.evaluate(&batch, count)?;
                range.inspect(|&(min, max)| values.map_floats(|value| clamp(value, min, max)));
                Ok(values)
            }
            Input::Random(seeds) => {
                let values = Values::new(seeds.len(), count);
                for (channel, seed) in seeds.iter().enumerate() {
                    for (cell, index) in values.channel(channel).iter().zip(indices.clone()) {
                        cell.set(unit_float(hash(seed ^ hash(index))).to_bits());
                    }
                }
                Ok(values)
            }
        });
        let (inputs, outputs) = (inputs.collect::<Result<Vec<_>>>()?, Values::new(1, count));
        let resume = Values::call(inputs.iter().chain([&outputs]), count, |batch| self.evaluate.call(batch))?;
        Ok(resume.map_or(Evaluation::Ready(outputs), Evaluation::Deferred))
    }
}

fn float_range(param: &ParamInfo) -> Option<(f32, f32)> {
    let is_bounded = param.min.is_finite() || param.max.is_finite();
    (is_bounded && ["float", "vec3"].contains(&param.type_name.as_str()))
        .then_some((param.min as f32, param.max as f32))
}

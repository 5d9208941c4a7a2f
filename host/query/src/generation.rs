//! Starts generators, and collects their items.

use std::collections::HashSet;
use std::sync::Arc;

use mote_document::Diagnostic;
use mote_document::query::{Call, Generator};
use mote_plugin_api::abi::{Generation, Progress, QueryContext, RVec};
use mote_plugin_api::{Error, Result, Value};

use crate::environment::{Environment, sub_context};
use crate::items::Items;

/// The most items that one generator may make.
pub const MAX_ITEMS: usize = 16_000_000;

/// How many items a generator may make, by what they are for.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    count: usize,
    noun: &'static str,
}

impl Limit {
    pub const ITEMS: Self = Self { count: MAX_ITEMS, noun: "items" };
    pub const REFERENCES: Self = Self { count: 4096, noun: "references" };

    pub fn check(self, call: &Call, count: u64) -> Result<(), Diagnostic> {
        let Self { count: limit, noun } = self;
        if count <= limit as u64 {
            return Ok(());
        }
        let amount = if count == u64::MAX { "too many".to_owned() } else { count.to_string() };
        let error =
            Diagnostic::error(&call.span, format!("this would make {amount} {noun}; the limit is {limit}"));
        Err(error.help("cover less, or space the items wider"))
    }
}

/// A generator, and the items that it has made so far.
pub(crate) struct GeneratorRun {
    generator: Arc<Generator>,
    generation: Generation,
    limit: Limit,
    pub items: Items,
}

impl GeneratorRun {
    pub fn start(
        environment: &Arc<Environment>,
        generator: &Arc<Generator>,
        context: &QueryContext,
        previous: Option<&Arc<Items>>,
        limit: Limit,
    ) -> Result<Self> {
        let generation = start(environment, generator, context, previous)?;
        let mut generator_run =
            Self { generator: generator.clone(), generation, limit, items: Items::new(&generator.item_type) };
        generator_run.check_count(environment, generator_run.generation.estimate)?;
        generator_run
            .items
            .words
            .reserve(generator_run.generation.estimate as usize * generator.item_type.channels());
        Ok(generator_run)
    }

    /// Does about `amount` items' worth of work.
    pub fn step(&mut self, environment: &Environment, amount: usize) -> Result<Progress> {
        let progress = self.generation.generate.call(amount, &mut self.items.words)?;
        self.check_count(environment, self.items.len() as u64)?;
        Ok(progress)
    }

    fn check_count(&self, environment: &Environment, count: u64) -> Result<()> {
        self.limit
            .check(&self.generator.call, count)
            .map_err(|error| error.into_error(&environment.query.source))
    }
}

fn start(
    environment: &Arc<Environment>,
    generator: &Arc<Generator>,
    context: &QueryContext,
    previous: Option<&Arc<Items>>,
) -> Result<Generation> {
    let Some(previous) = previous.filter(|_| generator.repeats).cloned() else {
        return start_once(environment, generator, context, previous, None);
    };
    let (environment, generator, context, count) =
        (environment.clone(), generator.clone(), context.clone(), previous.len());
    let channels = generator.item_type.channels();
    let start_for = move |index: usize| {
        let start = || {
            start_once(
                &environment,
                &generator,
                &sub_context(&context, index),
                Some(&previous),
                Some(previous.value(index)?),
            )
        };
        (index < count).then(start).transpose()
    };
    let (mut index, mut current) = (0, start_for(0)?);
    let estimate = current.as_ref().map_or(0, |first| first.estimate.saturating_mul(count as u64));
    // The areas around neighbouring results overlap, and no item should be a result twice.
    let (mut seen, mut fresh) = (HashSet::<Box<[u32]>>::new(), RVec::new());
    Ok(Generation::new(estimate, move |limit, words| {
        let Some(generation) = &current else { return Ok(Progress::Done) };
        fresh.clear();
        let progress = generation.generate.call(limit.div_ceil(4), &mut fresh)?;
        fresh
            .chunks(channels)
            .filter(|&item| seen.insert(item.into()))
            .for_each(|item| words.extend_from_copy_slice(item));
        if progress != Progress::Done {
            return Ok(progress);
        }
        index += 1;
        current = start_for(index)?;
        Ok(Progress::Working)
    }))
}

fn start_once(
    environment: &Arc<Environment>,
    generator: &Arc<Generator>,
    context: &QueryContext,
    previous: Option<&Arc<Items>>,
    item: Option<Value>,
) -> Result<Generation> {
    let (call, source) = (&generator.call, environment.query.source.clone());
    let (arguments, _) =
        call.resolve(&environment.globals_and(item)).map_err(|error| error.into_error(&source))?;
    let inputs = generator
        .inputs()
        .enumerate()
        .map(|(number, input)| start(environment, input, &sub_context(context, number), previous));
    let mut inputs = inputs.collect::<Result<RVec<_>>>()?;
    inputs.extend(previous.filter(|_| generator.relays_previous).cloned().map(replay));
    let is_relay = !inputs.is_empty();

    let started = generator.table.start.call(arguments.as_slice().into(), context, inputs);
    let generation = started.map_err(|error| call.diagnose(error).into_error(&source))?;
    if is_relay {
        // The errors of the generator's inputs name their places already.
        return Ok(generation);
    }
    let (generator, estimate) = (generator.clone(), generation.estimate);
    Ok(Generation::new(estimate, move |limit, words| {
        let progress = generation.generate.call(limit, words).and_then(|progress| {
            let is_whole = words.len().is_multiple_of(generator.item_type.channels());
            is_whole.then_some(progress).ok_or_else(|| Error::internal("it made only part of an item"))
        });
        progress.map_err(|error| generator.call.diagnose(error).into_error(&source))
    }))
}

fn replay(items: Arc<Items>) -> Generation {
    let mut next = 0;
    Generation::new(items.len() as u64, move |limit, words| {
        let end = items.words.len().min(next + limit * items.item_type.channels());
        words.extend_from_copy_slice(&items.words[next..end]);
        next = end;
        Ok(if end == items.words.len() { Progress::Done } else { Progress::Working })
    })
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use crate::testing::{grid, grid_points, request, results};

    fn positions(text: &str) -> Vec<Vec3> {
        results(&request(text).0.run().unwrap()).into_iter().map(|(position, _)| position).collect()
    }

    #[test]
    fn items_that_take_many_slices_arrive_whole_and_in_order_also_when_replayed() {
        let chain = format!(
            "[[chain]]\nkeep = 'all'\n{}\n[[chain]]\nkeep = 'all'\ngenerator = {{ type = 'PreviousResults' }}",
            grid(70)
        );
        assert!(positions(&chain).into_iter().eq(grid_points(70)));
    }

    #[test]
    fn a_generator_that_runs_for_each_result_makes_no_item_twice() {
        let around = "generator = { type = 'PointsOnPureGrid', center = 'item', size = 2, spacing = 1 }";
        let mut expected = Vec::new();
        for point in grid_points(2).flat_map(|center| grid_points(1).map(move |offset| center + offset)) {
            if !expected.contains(&point) {
                expected.push(point);
            }
        }
        assert_eq!(
            positions(&format!("[[chain]]\nkeep = 'all'\n{}\n[[chain]]\nkeep = 'all'\n{around}", grid(2))),
            expected
        );
    }

    #[test]
    fn too_many_items_or_references_are_refused_with_their_count() {
        let error = |text: &str| request(text).0.run().err().unwrap().to_string();
        assert!(error(&grid(2000)).contains("16008001 items; the limit is 16000000"));
        let references = grid(32).replace("generator", "references");
        let text = format!(
            "{}\n[[evaluator]]\ntype = 'TestDistance'\nfrom = 'item'\nto = 'reference'\n{references}",
            grid(0)
        );
        assert!(error(&text).contains("4225 references; the limit is 4096"));
    }
}

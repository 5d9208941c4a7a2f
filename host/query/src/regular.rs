//! One regular query, a step at a time, with branch-and-bound pruning.
//!
//! The cheap evaluators run on every item, which leaves an upper bound on its score. The expensive ones then see
//! items in the order of those bounds. An item whose score beats the best bound that is left has its final rank, so
//! the rest are never evaluated once the selection is complete.

use std::sync::Arc;

use glam::Vec3;
use mote_document::query::QuerySpec;
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Progress, QueryContext};
use rayon::prelude::*;

use crate::answer::RegularResult;
use crate::environment::{Environment, sub_context};
use crate::evaluator::{EvaluatorInstance, PlannedEvaluator};
use crate::generation::{GeneratorRun, Limit};
use crate::history::History;
use crate::items::Items;
use crate::job::{EvalContext, Job};
use crate::ranking::{Entry, Ranking};
use crate::score::{NOT_EVALUATED, score};
use crate::selection::Selector;
use crate::step_size::StepSize;

/// The cost from which an evaluator is worth the sorting that lets it skip items.
const EXPENSIVE: u32 = 50;
/// The number of items that the expensive evaluators see first. Each further wave is twice as large.
const FIRST_WAVE: usize = 16;

enum Phase {
    /// Generates the current evaluator's references, if any, and plans an instance for each.
    Planning {
        references: Option<GeneratorRun>,
        are_complete: bool,
    },
    Generating(Option<GeneratorRun>),
    /// Runs the `eager` evaluators on every item.
    EvaluatingAll {
        next: usize,
    },
    /// Selects results, and runs the `lazy` evaluators on the items that can still win.
    Selecting {
        wave: usize,
    },
}

pub(crate) struct RegularQuery {
    environment: Arc<Environment>,
    spec: Arc<QuerySpec>,
    context: QueryContext,
    previous: Option<Arc<Items>>,
    step_size: StepSize,
    phase: Phase,
    planned: Vec<PlannedEvaluator>,
    /// The weight of each evaluator, or `None` for a test.
    weights: Vec<Option<f32>>,
    /// The indices of the evaluators that run on every item, the cheapest first. `lazy` has the others.
    eager: Vec<usize>,
    lazy: Vec<usize>,
    items: Items,
    /// A row of the evaluators' outputs for each item, if a later phase or the history needs it.
    outputs: Vec<f32>,
    jobs: Vec<Job>,
    /// The items that the `lazy` evaluators have not seen, ranked by the upper bounds on their scores.
    unfinished: Ranking,
    scored: Ranking,
    selector: Selector,
    results: Items,
}

impl RegularQuery {
    pub fn new(
        environment: Arc<Environment>,
        spec: Arc<QuerySpec>,
        context: QueryContext,
        previous: Option<Arc<Items>>,
        step_size: StepSize,
    ) -> Result<Self> {
        let rule = &spec.selection;
        let apart = environment.resolve(rule.apart.as_ref())?.map(|apart| apart as f32);
        let selector = Selector::new(
            rule.keep,
            apart,
            environment.resolve(rule.pick_from_top.as_ref())?,
            context.seed(),
        );
        let weights = spec
            .evaluators
            .iter()
            .map(|evaluator| Ok(environment.resolve(evaluator.weight.as_ref())?.map(|weight| weight as f32)));
        let weights = weights.collect::<Result<_>>()?;
        let mut eager: Vec<_> = (0..spec.evaluators.len()).collect();
        eager.sort_by_key(|&index| {
            (spec.evaluators[index].table.cost, spec.evaluators[index].weight.is_some())
        });
        let is_lazy = selector.can_stop_early() && !environment.keeps_history;
        let lazy = eager.split_off(
            eager.partition_point(|&index| !is_lazy || spec.evaluators[index].table.cost < EXPENSIVE),
        );
        let items = Items::new(&spec.generator.item_type);
        Ok(Self {
            weights,
            phase: Phase::Planning { references: None, are_complete: true },
            planned: Vec::new(),
            outputs: Vec::new(),
            jobs: Vec::new(),
            unfinished: Ranking::default(),
            scored: Ranking::default(),
            results: items.clone(),
            environment,
            spec,
            context,
            previous,
            step_size,
            eager,
            lazy,
            items,
            selector,
        })
    }

    pub fn step(&mut self) -> Result<Progress> {
        if !self.jobs.is_empty() {
            return self.work();
        }
        match self.phase {
            Phase::Planning { .. } => self.plan(),
            Phase::Generating(_) => self.generate(),
            Phase::EvaluatingAll { next } => Ok(self.start_eager_wave(next)),
            Phase::Selecting { wave } => self.select_or_refine(wave),
        }
    }

    /// The context of an evaluator, or of the generator for `None`. Each has its own random numbers.
    fn context_of(&self, evaluator: Option<usize>) -> QueryContext {
        sub_context(&self.context, evaluator.map_or(0, |index| index + 1))
    }

    fn plan(&mut self) -> Result<Progress> {
        let current = self.planned.len().checked_sub(1);
        let context = self.context_of(current);
        if let (Phase::Planning { references: Some(generator_run), are_complete }, Some(index)) =
            (&mut self.phase, current)
        {
            if !*are_complete {
                let progress = generator_run.step(&self.environment, self.step_size.items_to_generate())?;
                *are_complete = progress == Progress::Done;
                return Ok(if *are_complete { Progress::Working } else { progress });
            }
            let instances = &mut self.planned[index].instances;
            if instances.len() < generator_run.items.len() {
                let (context, reference) =
                    (sub_context(&context, instances.len()), generator_run.items.value(instances.len())?);
                instances.push(EvaluatorInstance::plan(
                    &self.environment,
                    &self.spec.evaluators[index],
                    &context,
                    Some(reference),
                )?);
                return Ok(Progress::Working);
            }
        }

        let Some(evaluator) = self.spec.evaluators.get(self.planned.len()) else {
            self.phase = Phase::Generating(None);
            return Ok(Progress::Working);
        };
        let (context, mut planned) =
            (self.context_of(Some(self.planned.len())), PlannedEvaluator::new(&self.environment, evaluator)?);
        let start = |generator| {
            GeneratorRun::start(
                &self.environment,
                generator,
                &context,
                self.previous.as_ref(),
                Limit::REFERENCES,
            )
        };
        let references = evaluator.references.as_ref().map(start).transpose()?;
        if references.is_none() {
            planned.instances.push(EvaluatorInstance::plan(&self.environment, evaluator, &context, None)?);
        }
        self.planned.push(planned);
        self.phase = Phase::Planning { references, are_complete: false };
        Ok(Progress::Working)
    }

    fn generate(&mut self) -> Result<Progress> {
        let Phase::Generating(Some(generator_run)) = &mut self.phase else {
            let (generator, context) = (&self.spec.generator, self.context_of(None));
            self.phase = Phase::Generating(Some(GeneratorRun::start(
                &self.environment,
                generator,
                &context,
                self.previous.as_ref(),
                Limit::ITEMS,
            )?));
            return Ok(Progress::Working);
        };
        let progress = generator_run.step(&self.environment, self.step_size.items_to_generate())?;
        if progress != Progress::Done {
            return Ok(progress);
        }
        std::mem::swap(&mut self.items, &mut generator_run.items);
        if self.keeps_outputs() {
            self.outputs.reserve(self.items.len() * self.spec.evaluators.len());
        }
        self.phase = Phase::EvaluatingAll { next: 0 };
        Ok(Progress::Working)
    }

    fn keeps_outputs(&self) -> bool {
        self.environment.keeps_history || !self.lazy.is_empty()
    }

    /// The size of a job and of a wave of them, for these evaluators.
    fn sizes(&self, order: &[usize]) -> (usize, usize) {
        self.step_size.job_and_wave(
            order.iter().map(|&index| self.spec.evaluators[index].table.cost).max().unwrap_or(0),
        )
    }

    fn start_eager_wave(&mut self, next: usize) -> Progress {
        let (job_size, wave_size) = self.sizes(&self.eager);
        let end = self.items.len().min(next + wave_size);
        for start in (next..end).step_by(job_size) {
            let items: Vec<_> = (start as u32..end.min(start + job_size) as u32).collect();
            let outputs = vec![NOT_EVALUATED; items.len() * self.spec.evaluators.len()];
            self.jobs.push(Job::new(items, outputs));
        }
        if next == end {
            self.selector.set_count(self.scored.len());
        }
        self.phase = if next < end {
            Phase::EvaluatingAll { next: end }
        } else {
            Phase::Selecting { wave: FIRST_WAVE }
        };
        Progress::Working
    }

    fn select_or_refine(&mut self, wave: usize) -> Result<Progress> {
        let needs_positions = self.spec.selection.apart.is_some();
        let wanted = if needs_positions {
            64
        } else {
            (self.spec.selection.keep - self.selector.chosen.len()).min(self.step_size.items_to_select())
        };
        let best_bound = self.unfinished.best();
        let next_final = || {
            self.scored.best().filter(|&best| Some(best) > best_bound).and_then(|_| self.scored.take_best())
        };
        let finals: Vec<_> = std::iter::from_fn(next_final).take(wanted).collect();
        if !finals.is_empty() {
            self.select(&finals, needs_positions)?;
            return Ok(if self.selector.is_complete() { Progress::Done } else { Progress::Working });
        }

        let (job_size, wave_size) = self.sizes(&self.lazy);
        let next: Vec<_> =
            std::iter::from_fn(|| self.unfinished.take_best()).take(wave).map(|entry| entry.item).collect();
        let width = self.spec.evaluators.len();
        for items in next.chunks(job_size) {
            let rows = items.iter().flat_map(|&item| &self.outputs[item as usize * width..][..width]);
            self.jobs.push(Job::new(items.to_vec(), rows.copied().collect()));
        }
        self.phase = Phase::Selecting { wave: (2 * wave).min(wave_size) };
        Ok(if next.is_empty() { Progress::Done } else { Progress::Working })
    }

    fn select(&mut self, entries: &[Entry], needs_positions: bool) -> Result<()> {
        let batch = || self.items.gather(entries.iter().map(|entry| entry.item));
        let position = self.spec.position.as_ref().filter(|_| needs_positions);
        let positions = position.map(|position| position.evaluate(&batch(), entries.len())).transpose()?;
        let before = self.selector.chosen.len();
        for (index, &entry) in entries.iter().enumerate() {
            if !self.selector.is_complete() {
                let position = positions
                    .as_ref()
                    .map(|values| Vec3::from([0, 1, 2].map(|axis| values.float(axis, index))));
                self.selector.offer(entry, position);
            }
        }
        for entry in &self.selector.chosen[before..] {
            self.results.words.extend_from_copy_slice(self.items.get(entry.item as usize));
        }
        Ok(())
    }

    /// Advances the current wave of jobs, and ranks its items when all are through.
    fn work(&mut self) -> Result<Progress> {
        let is_eager = matches!(self.phase, Phase::EvaluatingAll { .. });
        let order = if is_eager { &self.eager } else { &self.lazy };
        let context = EvalContext {
            environment: &self.environment,
            items: &self.items,
            evaluators: &self.spec.evaluators,
            planned: &self.planned,
            order,
        };
        match self.jobs.iter().position(|job| job.progress == Progress::Working) {
            Some(index) if self.step_size == StepSize::TimeSliced => self.jobs[index].step(&context)?,
            Some(_) => {
                let finish = |job: &mut Job| {
                    while job.progress == Progress::Working {
                        job.step(&context)?;
                    }
                    Ok(())
                };
                if rayon::current_num_threads() == 1 {
                    self.jobs.iter_mut().try_for_each(finish)?;
                } else {
                    // Errors are gathered in order, so that the same one is always reported.
                    self.jobs
                        .par_iter_mut()
                        .map(finish)
                        .collect::<Vec<Result<()>>>()
                        .into_iter()
                        .collect::<Result<()>>()?;
                }
            }
            None if self.jobs.iter().all(|job| job.progress == Progress::Done) => self.rank(is_eager),
            None => {
                self.jobs
                    .iter_mut()
                    .filter(|job| job.progress == Progress::Waiting)
                    .for_each(|job| job.progress = Progress::Working);
                return Ok(Progress::Waiting);
            }
        }
        Ok(Progress::Working)
    }

    fn rank(&mut self, is_eager: bool) {
        let (evaluators, keeps_outputs) = (&self.spec.evaluators, is_eager && self.keeps_outputs());
        let mut entries = Vec::with_capacity(self.jobs.iter().map(|job| job.passing.len()).sum());
        for job in self.jobs.drain(..) {
            let row = |place: u32| &job.outputs[place as usize * evaluators.len()..][..evaluators.len()];
            entries.extend(job.passing.iter().map(|&place| Entry {
                score: score(&self.weights, row(place)),
                item: job.items[place as usize],
            }));
            if keeps_outputs {
                self.outputs.extend(job.outputs);
            }
        }
        if is_eager && !self.lazy.is_empty() { &mut self.unfinished } else { &mut self.scored }.add(entries);
    }

    pub fn into_result(self) -> RegularResult {
        let Selector { chosen, too_close, .. } = self.selector;
        let generated = self.items.len();
        let history = self.environment.keeps_history.then(|| {
            History::new(self.spec.clone(), self.weights, self.items, self.outputs, &chosen, &too_close)
        });
        RegularResult {
            spec: self.spec,
            generated,
            results: Arc::new(self.results),
            entries: chosen,
            history,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{Stripes, grid, grid_points, request, results, seeded};
    use crate::{Fate, Request};

    /// A query with an expensive test, and a cheap score of `weight` · (y + 16) / 32.
    fn query(keep: usize, weight: f32) -> (Request, Arc<Stripes>) {
        request(&format!(
            "keep = {keep}\n{}
            [[evaluator]]\ntype = 'TestRaycast'\nfrom = 'item'\nto = [0, 0, 9]
            [[evaluator]]\ntype = 'ScoreExpression'\nvalue = 'y(item)'\nmin = -16\nmax = 16\nweight = {weight}",
            grid(16)
        ))
    }

    #[test]
    fn an_expensive_test_skips_the_items_that_cannot_win() {
        let (request, world) = query(1, 1.0);
        assert_eq!(results(&request.run().unwrap()), [(Vec3::new(-16.0, 16.0, 0.0), 1.0)]);
        assert_eq!(world.rays(), FIRST_WAVE);
    }

    #[test]
    fn a_history_has_every_item_evaluated() {
        let (request, world) = query(1, 1.0);
        let answer = request.history(true).run().unwrap();
        assert_eq!(world.rays(), 33 * 33);
        for (item, point) in answer.histories()[0].items().zip(grid_points(16)) {
            let expected = match point.to_array() {
                [x, ..] if Stripes::blocks(x) => Fate::Failed(0),
                [-16.0, 16.0, _] => Fate::Kept(0),
                _ => Fate::PassedOver,
            };
            assert_eq!(item.fate(), expected, "{point}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn pruning_gives_the_results_of_evaluating_and_sorting_everything(
            keep in 1..900_usize,
            weight in -2..=2_i8,
        ) {
            let weight = f32::from(weight);
            let passing = grid_points(16).filter(|point| !Stripes::blocks(point.x));
            let mut expected: Vec<_> =
                passing.map(|point| (point, weight * (point.y + 16.0) / 32.0)).collect();
            expected.sort_by(|a, b| b.1.partial_cmp(&a.1).unwrap());
            expected.truncate(keep);
            prop_assert_eq!(results(&query(keep, weight).0.run().unwrap()), expected);
        }
    }
}

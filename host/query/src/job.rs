//! Runs some evaluators on one batch of items, a call at a time.

use mote_document::Values;
use mote_document::query::{Combine, Evaluator};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Progress, Resume};
use mote_plugin_api::math::clamp;

use crate::environment::Environment;
use crate::evaluator::{Evaluation, PlannedEvaluator};
use crate::items::Items;

/// What all jobs of a regular query share.
pub(crate) struct EvalContext<'a> {
    pub environment: &'a Environment,
    pub items: &'a Items,
    pub evaluators: &'a [Evaluator],
    pub planned: &'a [PlannedEvaluator],
    /// The indices of the evaluators to run, in order.
    pub order: &'a [usize],
}

pub(crate) struct Job {
    /// The items' indices.
    pub items: Vec<u32>,
    /// The finished outputs: for each item, a row with one output for each of the query's evaluators.
    pub outputs: Vec<f32>,
    /// The places in `items` of the items that have failed no test.
    pub passing: Vec<u32>,
    /// The number of finished evaluators in the context's `order`.
    evaluators_done: usize,
    /// The number of finished references of the current evaluator.
    references_done: usize,
    /// The places of the items whose output a further reference could change.
    undecided: Vec<u32>,
    /// The current evaluator's output for each item, combined over its references so far.
    combined: Vec<f32>,
    pending: Option<Resume>,
    pub progress: Progress,
}

impl Job {
    pub fn new(items: Vec<u32>, outputs: Vec<f32>) -> Self {
        let passing = (0..items.len() as u32).collect();
        Self {
            items,
            outputs,
            passing,
            evaluators_done: 0,
            references_done: 0,
            undecided: Vec::new(),
            combined: Vec::new(),
            pending: None,
            progress: Progress::Working,
        }
    }

    /// Makes one call to an evaluator.
    pub fn step(&mut self, context: &EvalContext<'_>) -> Result<()> {
        self.progress = match context.order.get(self.evaluators_done).filter(|_| !self.passing.is_empty()) {
            None => Progress::Done,
            Some(&index) => {
                let place = |error| {
                    context.evaluators[index]
                        .call
                        .diagnose(error)
                        .into_error(&context.environment.query.source)
                };
                self.call(context, index).map_err(place)?
            }
        };
        Ok(())
    }

    fn call(&mut self, context: &EvalContext<'_>, index: usize) -> Result<Progress> {
        let (evaluator, planned) = (&context.evaluators[index], &context.planned[index]);
        let slot = |place: u32| place as usize * context.evaluators.len() + index;
        if self.references_done == 0 && self.pending.is_none() {
            self.undecided.clone_from(&self.passing);
            let neutral = if evaluator.combine == Combine::Min { 1.0 } else { 0.0 };
            self.combined.clear();
            self.combined.resize(self.items.len(), neutral);
        }

        if let Some(instance) = planned.instances.get(self.references_done) {
            let outputs = match self.pending.take() {
                Some(resume) => {
                    let outputs = Values::new(1, self.undecided.len());
                    let progress = Values::call([&outputs], self.undecided.len(), |batch| {
                        resume.call(&batch.columns[0])
                    })?;
                    if progress != Progress::Done {
                        self.pending = Some(resume);
                        return Ok(progress);
                    }
                    outputs
                }
                None => match instance
                    .evaluate(context.items, self.undecided.iter().map(|&place| self.items[place as usize]))?
                {
                    Evaluation::Ready(outputs) => outputs,
                    Evaluation::Deferred(resume) => {
                        self.pending = Some(resume);
                        return Ok(Progress::Working);
                    }
                },
            };
            self.combine(evaluator.combine, &outputs);
        }
        if self.references_done >= planned.instances.len() || self.undecided.is_empty() {
            self.finish_evaluator(evaluator, planned, slot)?;
        }
        Ok(Progress::Working)
    }

    fn combine(&mut self, mode: Combine, outputs: &Values) {
        self.references_done += 1;
        let mut outputs = outputs.channel(0).iter().map(|word| clamp(f32::from_bits(word.get()), 0.0, 1.0));
        self.undecided.retain(|&place| {
            let (so_far, output) = (&mut self.combined[place as usize], outputs.next().unwrap_or(0.0));
            let is_undecided;
            (*so_far, is_undecided) = match mode {
                Combine::Min => (so_far.min(output), output > 0.0),
                Combine::Max => (so_far.max(output), output < 1.0),
                Combine::Mean => (*so_far + output, true),
            };
            is_undecided
        });
    }

    fn finish_evaluator(
        &mut self,
        evaluator: &Evaluator,
        planned: &PlannedEvaluator,
        slot: impl Fn(u32) -> usize,
    ) -> Result<()> {
        (self.evaluators_done, self.references_done) = (self.evaluators_done + 1, 0);
        if evaluator.weight.is_none() {
            self.passing.retain(|&place| {
                self.outputs[slot(place)] = self.combined[place as usize];
                self.combined[place as usize] > 0.0
            });
            return Ok(());
        }
        let divisor =
            if evaluator.combine == Combine::Mean { planned.instances.len().max(1) as f32 } else { 1.0 };
        let scores = Values::new(1, self.passing.len());
        for (score, &place) in scores.channel(0).iter().zip(&self.passing) {
            score.set((self.combined[place as usize] / divisor).to_bits());
        }
        if let (Some(kernel), Some((call, _))) = (&planned.transform, &evaluator.transform) {
            Values::call([&scores], self.passing.len(), |batch| kernel.call(batch))
                .map_err(|error| call.factory.blame(error))?;
        }
        for (score, &place) in scores.channel(0).iter().zip(&self.passing) {
            self.outputs[slot(place)] = clamp(f32::from_bits(score.get()), 0.0, 1.0);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use crate::testing::{grid, grid_points, request, results};

    const REFERENCES: &str =
        "references = { type = 'PointList', points = [[1, 0, 0], [2, 0, 0], [6, 0, 0]] }";

    #[test]
    fn scores_are_combined_over_the_references_before_the_transform() {
        for (combine, combined) in [("min", 1.0_f32), ("max", 6.0), ("mean", 3.0)] {
            let (request, _) = request(&format!(
                "{}\n[[evaluator]]\ntype = 'ScoreDistance'\nfrom = 'item'\nto = 'reference'\nmax = 8
                combine = '{combine}'\ntransform = 'square'\n{REFERENCES}",
                grid(0)
            ));
            assert_eq!(
                results(&request.run().unwrap()),
                [(Vec3::ZERO, (combined / 8.0).powi(2))],
                "{combine}"
            );
        }
    }

    #[test]
    fn a_test_asks_no_further_reference_about_an_item_that_is_decided() {
        // The rays of x = −1, 0 and 1 start at 0, 1 and 5; at 1, 2 and 6; and at 2, 3 and 7.
        for (combine, passing, rays) in [("all", 0, 1 + 3 + 2), ("any", 9, 2 + 1 + 1)] {
            let (request, world) = request(&format!(
                "keep = 'all'\n{}\n[[evaluator]]\ntype = 'TestRaycast'\nfrom = 'item + reference'\nto = [0, 0, 9]
                combine = '{combine}'\n{REFERENCES}",
                grid(1)
            ));
            let expected: Vec<_> = grid_points(1).take(passing).map(|point| (point, 0.0)).collect();
            assert_eq!((results(&request.run().unwrap()), world.rays()), (expected, 3 * rays), "{combine}");
        }
    }
}

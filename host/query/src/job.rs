//! Carries one batch of items past some evaluators, a call at a time.

use mote_document::Values;
use mote_document::query::{Combine, Evaluator};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Progress, Resume};
use mote_plugin_api::math::clamp;

use crate::generation::Items;
use crate::judge::{Judge, Verdicts};
use crate::request::Setting;

/// Stands for a verdict that has not been given.
pub(crate) const UNJUDGED: f32 = f32::NAN;

/// What all jobs of a round share.
pub(crate) struct Court<'a> {
    pub setting: &'a Setting,
    pub items: &'a Items,
    pub evaluators: &'a [Evaluator],
    pub judges: &'a [Judge],
    /// The evaluators to go past, as indices, in order.
    pub order: &'a [usize],
}

pub(crate) struct Job {
    /// The items' indices.
    pub items: Vec<u32>,
    /// For each item, a verdict from each of the round's evaluators.
    pub verdicts: Vec<f32>,
    /// The places in `items` of those that have failed no test.
    pub alive: Vec<u32>,
    /// How many of the court's evaluators are through.
    stage: usize,
    /// How many of the current evaluator's references are.
    hearing: usize,
    /// The places of the items whose verdict a further reference could change.
    open: Vec<u32>,
    pending: Option<Resume>,
    pub progress: Progress,
}

impl Job {
    pub fn new(items: Vec<u32>, verdicts: Vec<f32>) -> Self {
        let alive = (0..items.len() as u32).collect();
        Self {
            items,
            verdicts,
            alive,
            stage: 0,
            hearing: 0,
            open: Vec::new(),
            pending: None,
            progress: Progress::Working,
        }
    }

    /// Makes one call to an evaluator.
    pub fn step(&mut self, court: &Court<'_>) -> Result<()> {
        self.progress = match court.order.get(self.stage).filter(|_| !self.alive.is_empty()) {
            None => Progress::Done,
            Some(&index) => {
                let place = |error| {
                    court.evaluators[index].call.diagnose(error).into_error(&court.setting.query.source)
                };
                self.judge(court, index).map_err(place)?
            }
        };
        Ok(())
    }

    fn judge(&mut self, court: &Court<'_>, index: usize) -> Result<Progress> {
        let (evaluator, judge) = (&court.evaluators[index], &court.judges[index]);
        let slot = |place: u32| place as usize * court.evaluators.len() + index;
        if self.hearing == 0 && self.pending.is_none() {
            self.open.clone_from(&self.alive);
            let neutral = if evaluator.combine == Combine::Min { 1.0 } else { 0.0 };
            self.open.iter().for_each(|&place| self.verdicts[slot(place)] = neutral);
        }

        if let Some(hearing) = judge.hearings.get(self.hearing) {
            let verdicts = match self.pending.take() {
                Some(resume) => {
                    let verdicts = Values::new(1, self.open.len());
                    let progress =
                        Values::call([&verdicts], self.open.len(), |batch| resume.call(&batch.columns[0]))?;
                    if progress != Progress::Done {
                        self.pending = Some(resume);
                        return Ok(progress);
                    }
                    verdicts
                }
                None => match hearing
                    .hear(court.items, self.open.iter().map(|&place| self.items[place as usize]))?
                {
                    Verdicts::Now(verdicts) => verdicts,
                    Verdicts::Later(resume) => {
                        self.pending = Some(resume);
                        return Ok(Progress::Working);
                    }
                },
            };
            self.combine(evaluator.combine, &verdicts, slot);
        }
        if self.hearing >= judge.hearings.len() || self.open.is_empty() {
            self.conclude(evaluator, judge, slot)?;
        }
        Ok(Progress::Working)
    }

    fn combine(&mut self, way: Combine, verdicts: &Values, slot: impl Fn(u32) -> usize) {
        self.hearing += 1;
        let mut verdicts = verdicts.channel(0).iter().map(|word| clamp(f32::from_bits(word.get()), 0.0, 1.0));
        self.open.retain(|&place| {
            let (so_far, verdict) = (&mut self.verdicts[slot(place)], verdicts.next().unwrap_or(0.0));
            let is_open;
            (*so_far, is_open) = match way {
                Combine::Min => (so_far.min(verdict), verdict > 0.0),
                Combine::Max => (so_far.max(verdict), verdict < 1.0),
                Combine::Mean => (*so_far + verdict, true),
            };
            is_open
        });
    }

    fn conclude(&mut self, evaluator: &Evaluator, judge: &Judge, slot: impl Fn(u32) -> usize) -> Result<()> {
        (self.stage, self.hearing) = (self.stage + 1, 0);
        if evaluator.weight.is_none() {
            self.alive.retain(|&place| self.verdicts[slot(place)] > 0.0);
            return Ok(());
        }
        let divisor =
            if evaluator.combine == Combine::Mean { judge.hearings.len().max(1) as f32 } else { 1.0 };
        let scores = Values::new(1, self.alive.len());
        for (score, &place) in scores.channel(0).iter().zip(&self.alive) {
            score.set((self.verdicts[slot(place)] / divisor).to_bits());
        }
        if let (Some(kernel), Some((call, _))) = (&judge.transform, &evaluator.transform) {
            Values::call([&scores], self.alive.len(), |batch| kernel.call(batch))
                .map_err(|error| call.factory.blame(error))?;
        }
        for (score, &place) in scores.channel(0).iter().zip(&self.alive) {
            self.verdicts[slot(place)] = clamp(f32::from_bits(score.get()), 0.0, 1.0);
        }
        Ok(())
    }
}

/// An item's score, summed in file order. Where verdicts are missing, it is the best that they could
/// make it: rounding is monotonic, so the real score is never higher, not even by a bit.
pub(crate) fn score(weights: &[Option<f32>], verdicts: &[f32]) -> f32 {
    let term = |(weight, verdict): (&Option<f32>, &f32)| {
        weight.map(|weight| if verdict.is_nan() { weight.max(0.0) } else { weight * verdict })
    };
    weights.iter().zip(verdicts).filter_map(term).fold(0.0, |sum, term| sum + term)
}

//! A whole query: its rounds in the order that its chains and fallbacks call for.

use std::sync::Arc;

use mote_document::query::Plan;
use mote_plugin_api::Result;
use mote_plugin_api::abi::Progress;

use crate::generation::{Items, branch};
use crate::request::Setting;
use crate::round::{Outcome, Running};
use crate::{Answer, History};

/// How large a task's steps are. It changes no result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// Some tens of microseconds, on the caller's thread.
    InFrames,
    /// As large as is fastest, on all threads.
    AtOnce,
}

impl Pace {
    pub fn items_to_generate(self) -> usize {
        if self == Self::InFrames { 1024 } else { 16_384 }
    }

    pub fn items_to_select(self) -> usize {
        if self == Self::InFrames { 256 } else { 16_384 }
    }

    /// The items in one call of an evaluator of this cost, and in all the calls that are under way together.
    pub fn job_and_wave(self, cost: u32) -> (usize, usize) {
        const CALL_NANOSECONDS: u32 = 10_000;
        let affordable = |nanoseconds: u32| 1 << (nanoseconds / cost.max(1)).clamp(8, 256).ilog2();
        match self {
            Self::InFrames => (affordable(CALL_NANOSECONDS), 256),
            Self::AtOnce => (affordable(10 * CALL_NANOSECONDS), 16_384),
        }
    }
}

/// A chain or a list of fallbacks that is under way.
struct Frame {
    plans: Arc<[Plan]>,
    is_chain: bool,
    next: usize,
    /// The results that came before it, which each fallback starts from.
    previous: Option<Arc<Items>>,
}

pub(crate) struct Task {
    setting: Arc<Setting>,
    pace: Pace,
    frames: Vec<Frame>,
    running: Option<Running>,
    rounds: usize,
    generated: usize,
    histories: Vec<History>,
    latest: Option<Outcome>,
}

impl Task {
    pub fn new(setting: Arc<Setting>, pace: Pace) -> Self {
        let root =
            Frame { plans: [setting.query.plan.clone()].into(), is_chain: true, next: 0, previous: None };
        Self {
            setting,
            pace,
            frames: vec![root],
            running: None,
            rounds: 0,
            generated: 0,
            histories: Vec::new(),
            latest: None,
        }
    }

    pub fn step(&mut self) -> Result<Progress> {
        let Some(running) = &mut self.running else { return self.start_next() };
        let progress = running.step()?;
        if let Some(mut outcome) =
            self.running.take_if(|_| progress == Progress::Done).map(Running::into_outcome)
        {
            self.generated += outcome.generated;
            self.histories.extend(outcome.history.take());
            self.latest = Some(outcome);
            return self.start_next();
        }
        Ok(progress)
    }

    fn start_next(&mut self) -> Result<Progress> {
        while let Some(frame) = self.frames.last_mut() {
            let results =
                self.latest.as_ref().filter(|_| frame.next > 0).map(|outcome| outcome.results.clone());
            // A chain ends when it has nothing to go on, and fallbacks when they have something.
            let is_over = results.as_ref().is_some_and(|results| (results.len() == 0) == frame.is_chain);
            let Some(plan) = frame.plans.get(frame.next).filter(|_| !is_over).cloned() else {
                self.frames.pop();
                continue;
            };
            frame.next += 1;
            let previous = results.filter(|_| frame.is_chain).or_else(|| frame.previous.clone());
            match plan {
                Plan::Chain(plans) => self.frames.push(Frame { plans, is_chain: true, next: 0, previous }),
                Plan::Fallbacks(plans) => {
                    self.frames.push(Frame { plans, is_chain: false, next: 0, previous })
                }
                Plan::Regular(round) => {
                    self.rounds += 1;
                    let context = branch(&self.setting.context, self.rounds);
                    self.running =
                        Some(Running::new(self.setting.clone(), round, context, previous, self.pace)?);
                    return Ok(Progress::Working);
                }
            }
        }
        Ok(Progress::Done)
    }

    pub fn into_answer(self) -> Answer {
        Answer { generated: self.generated, outcome: self.latest, histories: self.histories }
    }
}

//! One regular query, a step at a time.
//!
//! Every item first goes past the cheap evaluators, which leaves a bound on its score. The expensive
//! ones then see items in the order of those bounds. An item whose score beats the best bound that is
//! left has its final rank, so the rest are never judged once the selection is satisfied.

use std::sync::Arc;

use glam::Vec3;
use mote_document::query::Round;
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Progress, QueryContext};
use rayon::prelude::*;

use crate::answer::History;
use crate::generation::{Gathering, Items, Limit, branch};
use crate::job::{self, Court, Job, UNJUDGED};
use crate::judge::{Hearing, Judge};
use crate::ranking::{Entry, Ranking};
use crate::request::Setting;
use crate::selection::Selector;
use crate::task::Pace;

/// From this cost on, an evaluator is worth the sorting that lets it stop early.
const EXPENSIVE: u32 = 50;
/// The first items that the expensive evaluators see. Each further wave is twice as large.
const FIRST_WAVE: usize = 16;

enum Phase {
    /// Gathering the current evaluator's references, if any, and planning it for each.
    Planning {
        references: Option<Gathering>,
        are_complete: bool,
    },
    Generating(Option<Gathering>),
    /// Taking every item past the `first` evaluators.
    Screening {
        next: usize,
    },
    /// Selecting, and taking items past the `last` evaluators when their turn comes.
    Deciding {
        wave: usize,
    },
}

pub(crate) struct Running {
    setting: Arc<Setting>,
    round: Arc<Round>,
    context: QueryContext,
    previous: Option<Arc<Items>>,
    pace: Pace,
    phase: Phase,
    judges: Vec<Judge>,
    /// One for each evaluator; a test has none.
    weights: Vec<Option<f32>>,
    /// Indices of evaluators, the cheapest first.
    first: Vec<usize>,
    last: Vec<usize>,
    items: Items,
    /// A row for each item, if a later phase or the history needs it.
    verdicts: Vec<f32>,
    jobs: Vec<Job>,
    /// By their bounds, the items that the `last` evaluators have not seen.
    waiting: Ranking,
    scored: Ranking,
    selector: Selector,
    results: Items,
}

/// What a round has found.
pub(crate) struct Outcome {
    pub round: Arc<Round>,
    pub generated: usize,
    pub results: Arc<Items>,
    pub entries: Vec<Entry>,
    pub history: Option<History>,
}

impl Running {
    pub fn new(
        setting: Arc<Setting>,
        round: Arc<Round>,
        context: QueryContext,
        previous: Option<Arc<Items>>,
        pace: Pace,
    ) -> Result<Self> {
        let selector = Selector::new(&round.selection, &setting, context.seed())?;
        let weights = round
            .evaluators
            .iter()
            .map(|evaluator| Ok(setting.tuned(evaluator.weight.as_ref())?.map(|weight| weight as f32)));
        let weights = weights.collect::<Result<_>>()?;
        let mut first: Vec<_> = (0..round.evaluators.len()).collect();
        first.sort_by_key(|&index| {
            (round.evaluators[index].table.cost, round.evaluators[index].weight.is_some())
        });
        let is_lazy = selector.can_stop_early() && !setting.keeps_history;
        let last = first.split_off(
            first.partition_point(|&index| !is_lazy || round.evaluators[index].table.cost < EXPENSIVE),
        );
        let items = Items::new(&round.generator.item_type);
        Ok(Self {
            weights,
            phase: Phase::Planning { references: None, are_complete: true },
            judges: Vec::new(),
            verdicts: Vec::new(),
            jobs: Vec::new(),
            waiting: Ranking::default(),
            scored: Ranking::default(),
            results: items.clone(),
            setting,
            round,
            context,
            previous,
            pace,
            first,
            last,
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
            Phase::Screening { next } => Ok(self.screen(next)),
            Phase::Deciding { wave } => self.decide(wave),
        }
    }

    /// Each evaluator's random numbers are its own, and so are the generator's.
    fn context_of(&self, evaluator: Option<usize>) -> QueryContext {
        branch(&self.context, evaluator.map_or(0, |index| index + 1))
    }

    fn plan(&mut self) -> Result<Progress> {
        let current = self.judges.len().checked_sub(1);
        let context = self.context_of(current);
        if let (Phase::Planning { references: Some(gathering), are_complete }, Some(index)) =
            (&mut self.phase, current)
        {
            if !*are_complete {
                let progress = gathering.step(&self.setting, self.pace.items_to_generate())?;
                *are_complete = progress == Progress::Done;
                return Ok(if *are_complete { Progress::Working } else { progress });
            }
            let hearings = &mut self.judges[index].hearings;
            if hearings.len() < gathering.items.len() {
                let (context, reference) =
                    (branch(&context, hearings.len()), gathering.items.value(hearings.len())?);
                hearings.push(Hearing::plan(
                    &self.setting,
                    &self.round.evaluators[index],
                    &context,
                    Some(reference),
                )?);
                return Ok(Progress::Working);
            }
        }

        let Some(evaluator) = self.round.evaluators.get(self.judges.len()) else {
            self.phase = Phase::Generating(None);
            return Ok(Progress::Working);
        };
        let (context, mut judge) =
            (self.context_of(Some(self.judges.len())), Judge::new(&self.setting, evaluator)?);
        let start = |generator| {
            Gathering::start(&self.setting, generator, &context, self.previous.as_ref(), Limit::REFERENCES)
        };
        let references = evaluator.references.as_ref().map(start).transpose()?;
        if references.is_none() {
            judge.hearings.push(Hearing::plan(&self.setting, evaluator, &context, None)?);
        }
        self.judges.push(judge);
        self.phase = Phase::Planning { references, are_complete: false };
        Ok(Progress::Working)
    }

    fn generate(&mut self) -> Result<Progress> {
        let Phase::Generating(Some(gathering)) = &mut self.phase else {
            let (generator, context) = (&self.round.generator, self.context_of(None));
            self.phase = Phase::Generating(Some(Gathering::start(
                &self.setting,
                generator,
                &context,
                self.previous.as_ref(),
                Limit::ITEMS,
            )?));
            return Ok(Progress::Working);
        };
        let progress = gathering.step(&self.setting, self.pace.items_to_generate())?;
        if progress != Progress::Done {
            return Ok(progress);
        }
        std::mem::swap(&mut self.items, &mut gathering.items);
        if self.keeps_verdicts() {
            self.verdicts.reserve(self.items.len() * self.round.evaluators.len());
        }
        self.phase = Phase::Screening { next: 0 };
        Ok(Progress::Working)
    }

    fn keeps_verdicts(&self) -> bool {
        self.setting.keeps_history || !self.last.is_empty()
    }

    /// The size of a job and of a wave of them, for these evaluators.
    fn sizes(&self, order: &[usize]) -> (usize, usize) {
        self.pace.job_and_wave(
            order.iter().map(|&index| self.round.evaluators[index].table.cost).max().unwrap_or(0),
        )
    }

    fn screen(&mut self, next: usize) -> Progress {
        let (job_size, wave_size) = self.sizes(&self.first);
        let end = self.items.len().min(next + wave_size);
        for start in (next..end).step_by(job_size) {
            let items: Vec<_> = (start as u32..end.min(start + job_size) as u32).collect();
            let verdicts = vec![UNJUDGED; items.len() * self.round.evaluators.len()];
            self.jobs.push(Job::new(items, verdicts));
        }
        if next == end {
            self.selector.expect(self.scored.len());
        }
        self.phase =
            if next < end { Phase::Screening { next: end } } else { Phase::Deciding { wave: FIRST_WAVE } };
        Progress::Working
    }

    fn decide(&mut self, wave: usize) -> Result<Progress> {
        let needs_positions = self.round.selection.apart.is_some();
        let wanted = if needs_positions {
            64
        } else {
            (self.round.selection.keep - self.selector.chosen.len()).min(self.pace.items_to_select())
        };
        let best_bound = self.waiting.best();
        let next_final = || {
            self.scored.best().filter(|&best| Some(best) > best_bound).and_then(|_| self.scored.take_best())
        };
        let finals: Vec<_> = std::iter::from_fn(next_final).take(wanted).collect();
        if !finals.is_empty() {
            self.select(&finals, needs_positions)?;
            return Ok(if self.selector.is_satisfied() { Progress::Done } else { Progress::Working });
        }

        let (job_size, wave_size) = self.sizes(&self.last);
        let next: Vec<_> =
            std::iter::from_fn(|| self.waiting.take_best()).take(wave).map(|entry| entry.item).collect();
        let width = self.round.evaluators.len();
        for items in next.chunks(job_size) {
            let rows = items.iter().flat_map(|&item| &self.verdicts[item as usize * width..][..width]);
            self.jobs.push(Job::new(items.to_vec(), rows.copied().collect()));
        }
        self.phase = Phase::Deciding { wave: (2 * wave).min(wave_size) };
        Ok(if next.is_empty() { Progress::Done } else { Progress::Working })
    }

    fn select(&mut self, entries: &[Entry], needs_positions: bool) -> Result<()> {
        let batch = || self.items.gather(entries.iter().map(|entry| entry.item));
        let position = self.round.position.as_ref().filter(|_| needs_positions);
        let positions = position.map(|position| position.evaluate(&batch(), entries.len())).transpose()?;
        let before = self.selector.chosen.len();
        for (index, &entry) in entries.iter().enumerate() {
            if !self.selector.is_satisfied() {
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
        let is_screening = matches!(self.phase, Phase::Screening { .. });
        let order = if is_screening { &self.first } else { &self.last };
        let court = Court {
            setting: &self.setting,
            items: &self.items,
            evaluators: &self.round.evaluators,
            judges: &self.judges,
            order,
        };
        match self.jobs.iter().position(|job| job.progress == Progress::Working) {
            Some(index) if self.pace == Pace::InFrames => self.jobs[index].step(&court)?,
            Some(_) => {
                let finish = |job: &mut Job| {
                    while job.progress == Progress::Working {
                        job.step(&court)?;
                    }
                    Ok(())
                };
                if rayon::current_num_threads() == 1 {
                    self.jobs.iter_mut().try_for_each(finish)?;
                } else {
                    // Gathered in order, so that it is always the same error that is reported.
                    self.jobs
                        .par_iter_mut()
                        .map(finish)
                        .collect::<Vec<Result<()>>>()
                        .into_iter()
                        .collect::<Result<()>>()?;
                }
            }
            None if self.jobs.iter().all(|job| job.progress == Progress::Done) => self.rank(is_screening),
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

    fn rank(&mut self, is_screening: bool) {
        let (evaluators, keeps_verdicts) = (&self.round.evaluators, is_screening && self.keeps_verdicts());
        let mut entries = Vec::with_capacity(self.jobs.iter().map(|job| job.alive.len()).sum());
        for job in self.jobs.drain(..) {
            let row = |place: u32| &job.verdicts[place as usize * evaluators.len()..][..evaluators.len()];
            entries.extend(job.alive.iter().map(|&place| Entry {
                score: job::score(&self.weights, row(place)),
                item: job.items[place as usize],
            }));
            if keeps_verdicts {
                self.verdicts.extend(job.verdicts);
            }
        }
        if is_screening && !self.last.is_empty() { &mut self.waiting } else { &mut self.scored }.add(entries);
    }

    pub fn into_outcome(self) -> Outcome {
        let Selector { chosen, crowded_out, .. } = self.selector;
        let generated = self.items.len();
        let history = self.setting.keeps_history.then(|| {
            History::new(self.round.clone(), self.weights, self.items, self.verdicts, &chosen, &crowded_out)
        });
        Outcome { round: self.round, generated, results: Arc::new(self.results), entries: chosen, history }
    }
}

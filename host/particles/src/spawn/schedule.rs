//! When a source's pulses are.

use crate::clock::Clock;
use crate::program::{Dial, Occasion, Rules};
use crate::random::Key;

/// A pulse that is due at the very end of a step must not slip into the next by rounding.
const SLACK: f64 = 1e-9;
const LEAST_PERIOD: f64 = 1e-3;

/// A stretch of time. Its length may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub start: f64,
    pub length: f64,
}

impl Stretch {
    pub fn end(self) -> f64 {
        self.start + self.length
    }

    /// The share of it that has passed at `time`.
    pub fn share(self, time: f64) -> f64 {
        (time - self.start) / self.length
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pulse {
    pub time: Stretch,
    /// What `over_emitter_life` spans.
    pub life: Stretch,
    /// The key of what is drawn once for each pulse.
    pub key: Key,
    pub is_first_of_run: bool,
    number: u32,
    /// When the next pulse or run takes over.
    next: f64,
    has_begun: bool,
}

/// The frame within which a source has its pulses.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub run: Stretch,
    /// Whether another run follows each.
    pub loops: bool,
    /// When all runs are cut off.
    pub end: f64,
    /// What `over_emitter_life` spans for pulses without a duration, if that is not the run.
    pub life: Option<Stretch>,
}

impl Term {
    /// One run from `start` on.
    pub fn once(start: f64, length: Option<f64>) -> Self {
        Self {
            run: Stretch { start, length: length.unwrap_or(f64::INFINITY) },
            loops: false,
            end: f64::INFINITY,
            life: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    pub term: Term,
    pub pulse: Pulse,
}

impl Schedule {
    /// `source` has the source's key, and all else that its timing may depend on.
    pub fn new(term: Term, rules: &Rules, source: Occasion<'_>) -> Self {
        Self { term, pulse: plan_pulse(&term, 0, None, rules, source) }
    }

    /// Calls `visit` for each pulse that the step touches: with the pulse's ages at the two ends of the part that
    /// it covers, and whether the pulse starts in it.
    pub fn advance(
        &mut self,
        clock: &Clock,
        rules: &Rules,
        source: Occasion<'_>,
        mut visit: impl FnMut(&Self, [f64; 2], bool),
    ) {
        loop {
            let Stretch { start, length } = self.pulse.time;
            if start <= clock.end + SLACK {
                let starts = !std::mem::replace(&mut self.pulse.has_begun, true);
                // A birth that is due at the end of a step belongs to it, however late the pulse began.
                let rounding = start.abs() * 4.0 * f64::EPSILON;
                let from = if starts { 0.0 } else { (clock.start() - start + rounding).max(0.0) };
                // A birth that is due at the very end of the pulse does not happen.
                let last = length.min(self.term.end - start) * (1.0 - 1e-13) - rounding;
                if from < last {
                    visit(self, [from, (clock.end - start + rounding).max(from).min(last)], starts);
                }
            }
            if !self.has_next() || self.pulse.next > clock.end + SLACK {
                return;
            }
            let is_new_run = self.pulse.next >= self.term.run.end();
            if is_new_run {
                self.term.run.start = self.pulse.next;
            }
            self.pulse = plan_pulse(
                &self.term,
                self.pulse.number.wrapping_add(1),
                (!is_new_run).then_some(self.pulse.next),
                rules,
                source,
            );
        }
    }

    fn has_next(&self) -> bool {
        self.pulse.next < self.term.end - SLACK
    }

    /// Whether nothing comes after `time`. `is_spent` says that the present pulse has no more to give.
    pub fn is_over(&self, time: f64, is_spent: bool) -> bool {
        let Pulse { time: pulse, has_begun, .. } = self.pulse;
        let is_past = pulse.length <= 0.0 || pulse.end().min(self.term.end) <= time.max(pulse.start);
        !self.has_next() && (is_past || has_begun && is_spent)
    }
}

/// The pulse that starts at `start`, or else the first of the term's present run.
fn plan_pulse(term: &Term, number: u32, start: Option<f64>, rules: &Rules, source: Occasion<'_>) -> Pulse {
    let (run, run_life) = (term.run, term.life.unwrap_or(term.run));
    let key = source.key.with(number);
    let read = |dial: &Option<Dial>| {
        dial.as_ref().map(|dial| {
            dial.read(&Occasion { key, life: run_life.share(start.unwrap_or(run.start)), ..source })
        })
    };
    let is_first_of_run = start.is_none();
    let start = start.unwrap_or_else(|| run.start + read(&rules.delay).unwrap_or(0.0).max(0.0));
    let (duration, period) =
        (read(&rules.duration), read(&rules.period).map_or(f64::INFINITY, |period| period.max(LEAST_PERIOD)));
    let after_run = if term.loops { run.end() } else { f64::INFINITY };
    Pulse {
        time: Stretch {
            start,
            length: duration.unwrap_or(f64::INFINITY).min(period).min(run.length - (start - run.start)),
        },
        life: duration.map_or(run_life, |length| Stretch { start, length }),
        key,
        is_first_of_run,
        number,
        next: if start + period < run.end() - SLACK { start + period } else { after_run },
        has_begun: false,
    }
}

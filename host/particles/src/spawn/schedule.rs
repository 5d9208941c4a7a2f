//! The timing of a source's pulses: delay, duration, period and looping.

use crate::clock::Clock;
use crate::program::{EmitterParam, ParamContext, SpawnRules};
use crate::random::Key;

/// A pulse that is due at the very end of a step must not slip into the next by rounding.
const TOLERANCE: f64 = 1e-9;
/// The tolerance for the rounding in the sum of a cycle's pulses.
const CYCLE_TOLERANCE: f64 = 1e-6;
const LEAST_PERIOD: f64 = 1e-3;

/// An interval of time, whose length may be infinite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub start: f64,
    pub length: f64,
}

impl Interval {
    pub fn end(self) -> f64 {
        self.start + self.length
    }

    /// The share of the interval that has passed at `time`.
    pub fn share(self, time: f64) -> f64 {
        (time - self.start) / self.length
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pulse {
    pub time: Interval,
    /// What `over_emitter_life` spans.
    pub life: Interval,
    /// The key of what is drawn once for each pulse.
    pub key: Key,
    pub is_first_of_run: bool,
    /// Whether the pulse is one whole cycle of a continuous stream, which the next cycle carries on.
    pub is_cycle: bool,
    /// The number of earlier cycles.
    pub cycle: u32,
    number: u32,
    /// When the next pulse or run takes over.
    next: f64,
    has_begun: bool,
}

/// The runs within which a source has its pulses.
#[derive(Clone, Copy)]
pub(crate) struct Timeline {
    pub run: Interval,
    /// Whether the run repeats.
    pub loops: bool,
    /// When all runs are cut off.
    pub end: f64,
    /// What `over_emitter_life` spans for pulses without a duration, if that is not the run.
    pub life: Option<Interval>,
    /// The current cycle of a source that never ends, in a periodic effect. The source starts over after each cycle.
    pub cycle: Option<Interval>,
    /// The number of the effect's periods before the current one.
    pub cycles_before: u32,
}

impl Timeline {
    /// A single run from `start` on.
    pub fn once(start: f64, length: Option<f64>) -> Self {
        Self {
            run: Interval { start, length: length.unwrap_or(f64::INFINITY) },
            loops: false,
            end: f64::INFINITY,
            life: None,
            cycle: None,
            cycles_before: 0,
        }
    }

    pub fn is_endless(&self) -> bool {
        self.end.is_infinite() && (self.loops || self.run.length.is_infinite())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    pub timeline: Timeline,
    pub pulse: Pulse,
}

impl Schedule {
    /// A schedule at its first pulse. `source` has the source's key, and all else that its timing may depend on.
    pub fn new(timeline: Timeline, rules: &SpawnRules, source: ParamContext<'_>) -> Self {
        Self { timeline, pulse: plan_pulse(&timeline, 0, None, rules, source) }
    }

    /// Has the schedule start over after each `period`, with the same random numbers.
    pub fn wrap(&mut self, period: f64, rules: &SpawnRules, source: ParamContext<'_>) {
        let Timeline { run, loops, .. } = self.timeline;
        self.timeline.cycle =
            Some(Interval { start: if loops { run.start } else { self.pulse.time.start }, length: period });
        if loops {
            self.timeline.run.length = fitted(run.length, period);
        }
        self.pulse = plan_pulse(&self.timeline, 0, None, rules, source);
    }

    /// Calls `visit` for each pulse that the step touches: with the pulse's ages at the two ends of the part that
    /// it covers, and whether the pulse starts in it.
    pub fn advance(
        &mut self,
        clock: &Clock,
        rules: &SpawnRules,
        source: ParamContext<'_>,
        mut visit: impl FnMut(&Self, [f64; 2], bool),
    ) {
        loop {
            let Interval { start, length } = self.pulse.time;
            if start <= clock.end + TOLERANCE {
                let starts = !std::mem::replace(&mut self.pulse.has_begun, true);
                // A birth that is due at the end of a step belongs to it, however late the pulse began.
                let rounding = start.abs() * 4.0 * f64::EPSILON;
                let from = if starts { 0.0 } else { (clock.start() - start + rounding).max(0.0) };
                // A birth that is due at the very end of the pulse does not happen.
                let last = length.min(self.timeline.end - start) * (1.0 - 1e-13) - rounding;
                if from < last {
                    visit(self, [from, (clock.end - start + rounding).max(from).min(last)], starts);
                }
            }
            if !self.has_next() || self.pulse.next > clock.end + TOLERANCE {
                return;
            }
            let next = self.pulse.next;
            let new_cycle = self.timeline.cycle.as_mut().filter(|cycle| next >= cycle.end());
            let is_new_cycle = new_cycle.map(|cycle| cycle.start = next).is_some();
            let is_new_run = next >= self.timeline.run.end() || is_new_cycle && self.timeline.loops;
            if is_new_run {
                self.timeline.run.start = next;
            }
            self.timeline.cycles_before += u32::from(is_new_cycle);
            let number = if is_new_cycle { 0 } else { self.pulse.number.wrapping_add(1) };
            self.pulse = plan_pulse(&self.timeline, number, (!is_new_run).then_some(next), rules, source);
            self.pulse.is_first_of_run |= is_new_cycle;
        }
    }

    fn has_next(&self) -> bool {
        self.pulse.next < self.timeline.end - TOLERANCE
    }

    /// Whether nothing comes after `time`. `is_spent` says that the present pulse has no more to give.
    pub fn is_over(&self, time: f64, is_spent: bool) -> bool {
        let Pulse { time: pulse, has_begun, .. } = self.pulse;
        let is_past = pulse.length <= 0.0 || pulse.end().min(self.timeline.end) <= time.max(pulse.start);
        !self.has_next() && (is_past || has_begun && is_spent)
    }
}

/// The pulse that starts at `start`, or else the first pulse of the timeline's current run.
fn plan_pulse(
    timeline: &Timeline,
    number: u32,
    start: Option<f64>,
    rules: &SpawnRules,
    source: ParamContext<'_>,
) -> Pulse {
    let (run, run_life) = (timeline.run, timeline.life.unwrap_or(timeline.run));
    let key = source.key.with(number);
    let read = |param: &Option<EmitterParam>| {
        param.as_ref().map(|param| {
            param.evaluate(&ParamContext { key, life: run_life.share(start.unwrap_or(run.start)), ..source })
        })
    };
    let is_first_of_run = start.is_none();
    let start = start.unwrap_or_else(|| run.start + read(&rules.delay).unwrap_or(0.0).max(0.0));
    let (duration, period) =
        (read(&rules.duration), read(&rules.period).map_or(f64::INFINITY, |period| period.max(LEAST_PERIOD)));
    let period = timeline
        .cycle
        .filter(|_| period.is_finite() && !timeline.loops)
        .map_or(period, |cycle| fitted(period, cycle.length));
    let after_run = if timeline.loops { run.end() } else { f64::INFINITY };
    let next = if start + period < run.end() - TOLERANCE { start + period } else { after_run };
    let length = duration.unwrap_or(f64::INFINITY).min(period).min(run.length - (start - run.start));
    let cycle_end = timeline.cycle.map_or(f64::INFINITY, Interval::end);
    Pulse {
        time: Interval { start, length: length.min(cycle_end - start) },
        life: duration.map_or(run_life, |length| Interval { start, length }),
        key,
        is_first_of_run,
        is_cycle: timeline.cycle.is_some() && length.is_infinite(),
        cycle: timeline.cycles_before,
        number,
        next: if next > cycle_end - CYCLE_TOLERANCE { cycle_end } else { next },
        has_begun: false,
    }
}

/// The length near `length` that goes into `period` a whole number of times.
fn fitted(length: f64, period: f64) -> f64 {
    period / (period / length).round().max(1.0)
}

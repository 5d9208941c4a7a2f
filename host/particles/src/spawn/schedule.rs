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

    /// When the present pulse starts, if it has yet to and nothing happens before.
    pub fn waits_until(&self) -> Option<f64> {
        (!self.pulse.has_begun).then(|| self.pulse.time.start.min(self.pulse.next))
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const SOURCE: ParamContext<'static> =
        ParamContext { key: Key(1), results: &[], age: 0.0, life: 0.0, speed: 0.0, period: None };

    fn rules(delay: f64, duration: Option<f64>, period: Option<f64>) -> SpawnRules {
        let [delay, duration, period] =
            [Some(delay), duration, period].map(|value| value.map(EmitterParam::Constant));
        SpawnRules { delay, duration, period, ..SpawnRules::default() }
    }

    /// The start and the length of each pulse before `end`, put together from the windows of steps of this length.
    fn pulses(mut schedule: Schedule, rules: &SpawnRules, step: f64, end: f64) -> Vec<[f64; 2]> {
        let mut pulses: Vec<[f64; 2]> = Vec::new();
        for index in 0..(2.0 * end / step) as u64 {
            schedule.advance(&Clock::whole(index, step), rules, SOURCE, |schedule, [from, to], starts| {
                pulses.extend(starts.then_some([schedule.pulse.time.start, 0.0]));
                let [_, covered] = pulses.last_mut().unwrap();
                assert!((from - *covered).abs() < 1e-8, "the windows of a pulse must join");
                *covered = to;
            });
        }
        pulses.retain(|&[start, _]| start < end);
        pulses
    }

    fn assert_pulses(actual: &[[f64; 2]], expected: &[[f64; 2]]) {
        let mut pairs = actual.as_flattened().iter().zip(expected.as_flattened());
        assert!(actual.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-8), "{actual:?}");
    }

    #[test]
    fn each_run_of_a_loop_has_its_delay_and_cuts_its_last_pulse_short() {
        let rules = rules(0.1, Some(0.3), Some(0.4));
        let schedule =
            Schedule::new(Timeline { loops: true, ..Timeline::once(0.0, Some(1.0)) }, &rules, SOURCE);
        let expected = [[0.1, 0.3], [0.5, 0.3], [0.9, 0.1], [1.1, 0.3], [1.5, 0.3], [1.9, 0.1]];
        assert_pulses(&pulses(schedule, &rules, 1.0 / 60.0, 2.0), &expected);
    }

    #[test]
    fn a_periodic_effect_fits_a_whole_number_of_pulses_into_each_cycle() {
        let rules = rules(0.0, Some(0.1), Some(0.45));
        let mut schedule = Schedule::new(Timeline::once(0.0, None), &rules, SOURCE);
        schedule.wrap(1.0, &rules, SOURCE);
        assert_pulses(
            &pulses(schedule, &rules, 1.0 / 60.0, 1.9),
            &[0.0, 0.5, 1.0, 1.5].map(|start| [start, 0.1]),
        );
    }

    #[test]
    fn a_single_pulse_is_over_at_its_end_or_once_it_is_spent() {
        let rules = rules(0.0, Some(1.0), None);
        let mut schedule = Schedule::new(Timeline::once(0.0, None), &rules, SOURCE);
        assert!(!schedule.is_over(0.0, true));
        schedule.advance(&Clock::whole(0, 0.5), &rules, SOURCE, |_, _, _| {});
        assert!(!schedule.is_over(0.5, false) && schedule.is_over(0.5, true) && schedule.is_over(1.0, false));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn pulse_k_starts_at_delay_plus_k_periods_whatever_the_step(
            delay in 0.0..1.0,
            duration in 0.01..1.0_f64,
            period in 0.01..1.0,
            step in 0.005..0.5,
        ) {
            let rules = rules(delay, Some(duration), Some(period));
            let schedule = Schedule::new(Timeline::once(0.0, None), &rules, SOURCE);
            let starts = (0..).map(|k| delay + f64::from(k) * period).take_while(|&start| start < 3.0);
            let expected: Vec<_> = starts.map(|start| [start, duration.min(period)]).collect();
            assert_pulses(&pulses(schedule, &rules, step, 3.0), &expected);
        }
    }
}

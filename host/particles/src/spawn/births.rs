//! Asks a component's spawners for the births of a step.

use std::ops::Range;
use std::time::{Duration, Instant};

use mote_document::Role;
use mote_plugin_api::abi::{Births, RVec, SpawnBatch, SpawnMemory, SpawnWindow};
use mote_plugin_api::{Error, Result};

use super::schedule::Pulse;
use super::source::Strand;
use super::{Anchor, Failure, OverBudget, Source, Sources};
use crate::clock::Clock;
use crate::emitter::{Emitter, Emitters};
use crate::program::{EmitterParam, ParamContext, Program, SpawnCall};
use crate::random::Key;

/// The most windows in one call of a spawner, which bounds what it can ask for at once.
const BATCH: usize = 1024;

/// A particle that is about to be created.
#[derive(Clone, Copy)]
pub(crate) struct Birth {
    /// The seconds from the start of the step.
    pub offset: f32,
    /// The particle's share of all its random draws.
    pub key: Key,
    /// The index of the particle's source.
    pub source: u32,
    /// The low bits of the particle's id.
    pub id: u32,
    /// The number of earlier births in the source's pulse.
    pub order: u32,
    /// The id of the first particle of the same strand.
    pub strand: u32,
    /// The share of the emitter's life that has passed.
    pub emitter_life: f32,
}

/// A birth that a spawner has asked for, before births are sorted, limited and numbered.
#[derive(Clone, Copy)]
struct Candidate {
    offset: f32,
    key: Key,
    /// The index of the spawn window.
    window: u32,
    /// Breaks ties in time, so that a partial step numbers its births as the whole step does.
    sequence: u32,
    /// Whether a pause or a jump lies between this birth and the one before.
    breaks_strand: bool,
    gate_epoch: u32,
    emitter_life: f32,
}

// With equal layouts, `collect` turns a vector of the one into a vector of the other in place. So the two stages
// share one buffer, which matters in a burst of millions.
const _: () =
    assert!(size_of::<Candidate>() == size_of::<Birth>() && align_of::<Candidate>() == align_of::<Birth>());

/// What the host keeps with each [`SpawnWindow`].
#[derive(Clone, Copy)]
struct WindowState {
    source: u32,
    pulse: Pulse,
    /// The middle of the pulse's part of the whole step. A partial step uses it too, so that its births are the
    /// first births of the whole step.
    middle: f64,
    /// The births of the pulse so far.
    order: u32,
    /// The index of the source's first window in this step, whose `births_left` counts for all the source's windows.
    first: usize,
    births_left: u64,
}

/// Finds the births of each step. Its buffers are kept, so that a step allocates nothing.
#[derive(Default)]
pub(crate) struct BirthPlanner {
    /// The births of the step, in the order of time.
    pub births: Vec<Birth>,
    /// A copy of the source of each pulse that started in the step, if a child needs to know.
    pub pulses: Vec<Source>,
    /// The births while they are collected. Between steps the list is empty, and `births` has its memory.
    candidates: Vec<Candidate>,
    window_states: Vec<WindowState>,
    windows: Vec<SpawnWindow>,
    values: Vec<f64>,
    memory: Vec<SpawnMemory>,
    runs: RVec<Births>,
}

/// The inputs for planning the births of one component in one step.
pub(crate) struct SpawnStep<'a> {
    pub program: &'a Program,
    pub sources: &'a mut Sources,
    pub emitters: &'a mut Emitters,
    pub clock: Clock,
    /// What is left of the budget.
    pub budget_left: usize,
    /// The time spent in each feature. The list is empty unless the step is timed.
    pub times: &'a mut [Duration],
}

impl BirthPlanner {
    /// Finds the births of a step, and counts them with their sources and emitters.
    pub fn plan(&mut self, mut step: SpawnStep<'_>) -> Result<(), Failure> {
        self.births.clear();
        self.pulses.clear();
        self.open_windows(&mut step)?;
        if self.windows.is_empty() {
            return Ok(());
        }
        self.candidates = std::mem::take(&mut self.births).into_iter().filter_map(|_| None).collect();
        let program = step.program;
        if program.component().role == Role::Particles && !program.rules.is_muted {
            for (number, call) in program.spawners.iter().enumerate() {
                let start = (!step.times.is_empty()).then(Instant::now);
                for first in (0..self.window_states.len()).step_by(BATCH) {
                    self.call_spawner(
                        &mut step,
                        number,
                        call,
                        first..self.window_states.len().min(first + BATCH),
                    )
                    .map_err(|error| call.factory.blame(error))?;
                    self.expand(&mut step, first, Some((number, call.key)))?;
                }
                start.into_iter().for_each(|start| step.times[call.feature] += start.elapsed());
            }
            if let Some(count) = &program.rules.on_demand {
                self.answer_requests(&step, count);
                self.expand(&mut step, 0, None)?;
            }
        }
        self.candidates.sort_unstable_by_key(|candidate| (candidate.offset.to_bits(), candidate.sequence));
        self.number(&mut step);
        Ok(())
    }

    fn open_windows(&mut self, step: &mut SpawnStep<'_>) -> Result<(), OverBudget> {
        self.window_states.clear();
        self.windows.clear();
        let (program, rules, clock) = (step.program, &step.program.rules, step.clock);
        for place in 0..step.sources.len() {
            let index = step.sources.index_at(place);
            let source = &step.sources[index];
            if !source.is_running {
                continue;
            }
            if source.schedule.waits_until().is_some_and(|start| start > clock.end + clock.step) {
                step.sources[index].strand.is_growing = false;
                continue;
            }
            let emitter = &step.emitters[source.emitter];
            let is_enabled =
                program.component().is_enabled && program.component().qualities.contains(&emitter.quality);
            let (mut schedule, mut strand, first) =
                (source.schedule, source.strand, self.window_states.len());
            strand.is_growing = false;
            schedule.advance(&clock, rules, source.param_context(emitter), |schedule, [from, to], starts| {
                let pulse = schedule.pulse;
                let middle =
                    0.5 * (from + (clock.start() + clock.step - pulse.time.start).min(pulse.time.length));
                let mut state = WindowState {
                    source: index,
                    pulse,
                    middle,
                    order: if starts { 0 } else { source.order },
                    first,
                    births_left: u64::MAX,
                };
                let read = |param: &Option<EmitterParam>| {
                    param.as_ref().map(|param| state.read(param, from, source, emitter))
                };
                let is_fast = read(&rules.min_speed).is_none_or(|least| f64::from(source.speed) >= least);
                let scale = if is_enabled && is_fast {
                    read(&rules.scale).unwrap_or(1.0).max(0.0)
                        * read(&rules.copies).unwrap_or(1.0)
                        * emitter.spawn_scale
                } else {
                    0.0
                };
                state.births_left = read(&rules.limit).map_or(u64::MAX, |limit| limit as u64);

                let distance = source.distance([from, to].map(|age| pulse.time.start + age), emitter);
                strand.is_growing = clock.end < pulse.time.end().min(schedule.timeline.end);
                strand.epoch.take_if(|_| scale == 0.0);
                self.window_states.push(state);
                let period = emitter.program.period.filter(|_| pulse.is_cycle).unwrap_or(0.0);
                self.windows.push(SpawnWindow { from, to, distance, scale, period, starts });
                if starts && is_enabled && is_fast && program.subscriptions.pulses {
                    self.pulses.push(Source { schedule: *schedule, ..*source });
                }
            });
            (step.sources[index].schedule, step.sources[index].strand) = (schedule, strand);
            if self.window_states.len() > step.sources.len() + step.budget_left {
                return Err(OverBudget);
            }
        }
        Ok(())
    }

    /// Fills `runs` from one spawner, for this range of windows.
    fn call_spawner(
        &mut self,
        step: &mut SpawnStep<'_>,
        number: usize,
        call: &SpawnCall,
        range: Range<usize>,
    ) -> Result<()> {
        self.values.clear();
        self.memory.clear();
        self.runs.clear();
        let (window_states, windows) = (&self.window_states[range.clone()], &self.windows[range]);
        for (state, window) in window_states.iter().zip(windows) {
            let source = &step.sources[state.source];
            let read =
                |param: &EmitterParam| state.read(param, window.from, source, &step.emitters[source.emitter]);
            self.values.extend(call.params.iter().map(|param| param.as_ref().map_or(0.0, read)));
            // A request is answered by its own count alone.
            let fresh = SpawnMemory { is_spent: source.requested_times.is_some(), ..SpawnMemory::default() };
            self.memory.push(if window.starts {
                fresh
            } else {
                step.sources.spawner_states_mut(state.source)[number].memory
            });
        }
        call.plan.spawners[call.index].spawn.call(&mut SpawnBatch {
            windows: windows.into(),
            values: self.values.as_slice().into(),
            memory: self.memory.as_mut_slice().into(),
            births: &mut self.runs,
        })?;
        for (state, &memory) in window_states.iter().zip(&self.memory) {
            step.sources.spawner_states_mut(state.source)[number].memory = memory;
        }
        let is_sound =
            |run: &Births| run.window < window_states.len() && (run.first + run.interval).is_finite();
        let unsound = self.runs.iter().find(|run| !is_sound(run));
        unsound.map_or(Ok(()), |run| Err(Error::internal(format!("it asked for impossible births: {run:?}"))))
    }

    /// Fills `runs` with the births that code has asked for.
    fn answer_requests(&mut self, step: &SpawnStep<'_>, count: &EmitterParam) {
        self.runs.clear();
        for (index, (state, window)) in
            self.window_states.iter().zip(&self.windows).enumerate().filter(|(_, (_, window))| window.starts)
        {
            let source = &step.sources[state.source];
            if let Some(times) = source.requested_times {
                let count = state.read(count, 0.0, source, &step.emitters[source.emitter])
                    * f64::from(times)
                    * window.scale;
                self.runs.push(Births {
                    window: index,
                    count: count.round() as u64,
                    first: 0.0,
                    interval: 0.0,
                    follows_pause: true,
                });
            }
        }
    }

    /// Turns `runs`, whose windows count from `first`, into candidates. The runs come from the spawner with this
    /// number and key, or else from requests.
    fn expand(
        &mut self,
        step: &mut SpawnStep<'_>,
        first: usize,
        spawner: Option<(usize, Key)>,
    ) -> Result<(), OverBudget> {
        let (keeps_life, keeps_strands) =
            (step.program.columns.emitter_life.is_some(), step.program.columns.strand.is_some());
        for run in &self.runs {
            let index = first + run.window;
            let (state, window) = (&self.window_states[index], self.windows[index]);
            let first_born = spawner.map_or(0, |(number, _)| {
                let own = &mut step.sources.spawner_states_mut(state.source)[number];
                let born = if own.cycle == state.pulse.cycle { own.born } else { 0 };
                (own.born, own.cycle) = (born.wrapping_add(run.count as u32), state.pulse.cycle);
                born
            });
            let source = &step.sources[state.source];
            let emitter = &step.emitters[source.emitter];
            // Switching emission off stops neither requests nor the children of the particles that are left.
            let gate = (source.anchor == Anchor::Emitter && spawner.is_some()).then_some(&emitter.gate);
            if window.scale == 0.0 || gate.is_some_and(|gate| gate.is_always_closed()) {
                continue;
            }
            let count = run.count.min(state.births_left);
            if count > (step.budget_left - self.candidates.len()) as u64 {
                return Err(OverBudget);
            }

            // A particle's key counts its own source's births, so no other source affects its looks.
            let stream = source.key.with(spawner.map_or(0, |(_, key)| key.0));
            let (start, first_sequence) = (state.pulse.time.start, self.candidates.len() as u32);
            let step_start = step.clock.start() - start;
            let age =
                |number: u32| (run.first + f64::from(number) * run.interval).clamp(window.from, window.to);
            // Keyframes may jump anywhere within a step, so each birth asks whether one lies behind it.
            let follows_jump = |number: u32| {
                let since = if number == 0 { source.strand.last_birth } else { start + age(number - 1) };
                keeps_strands
                    && source.anchor == Anchor::Emitter
                    && emitter.path.jumps(since - emitter.start, start - emitter.start + age(number))
            };
            let candidate = |number: u32| Candidate {
                offset: (age(number) - step_start).max(0.0).abs() as f32,
                key: stream.with(first_born.wrapping_add(number)),
                window: index as u32,
                sequence: first_sequence + number,
                breaks_strand: run.follows_pause && number == 0 || follows_jump(number),
                gate_epoch: gate
                    .filter(|_| keeps_strands)
                    .map_or(0, |gate| gate.epoch_at(start - emitter.start + age(number))),
                emitter_life: if keeps_life {
                    state.pulse.life.share(start + age(number)) as f32
                } else {
                    0.0
                },
            };
            match gate.filter(|gate| !gate.is_always_open()) {
                None => self.candidates.extend((0..count as u32).map(candidate)),
                Some(gate) => {
                    let passing = (0..count as u32)
                        .filter(|&number| gate.is_open_at(start - emitter.start + age(number)));
                    self.candidates.extend(
                        passing
                            .zip(first_sequence..)
                            .map(|(number, sequence)| Candidate { sequence, ..candidate(number) }),
                    );
                }
            }
        }
        Ok(())
    }

    /// Turns the sorted candidates into births with ids, orders and strands, and drops those past their source's
    /// limit.
    fn number(&mut self, step: &mut SpawnStep<'_>) {
        // A ribbon goes on from one cycle into the next.
        let keeps_strands = step.program.columns.strand.is_some();
        let continues_order = |state: &WindowState| state.pulse.is_cycle && keeps_strands;
        let number = |Candidate { offset, key, window, breaks_strand, gate_epoch, emitter_life, .. }| {
            let first = self.window_states[window as usize].first;
            self.window_states[first].births_left = self.window_states[first].births_left.checked_sub(1)?;
            let state = &mut self.window_states[window as usize];
            let source = &mut step.sources[state.source];
            let spawned = &mut step.emitters[source.emitter].birth_counts[step.program.index].spawned_by_now;
            if continues_order(state) {
                (state.order, source.order) = (source.order, source.order.wrapping_add(1));
            }
            if state.order == 0 || breaks_strand || source.strand.epoch != Some(gate_epoch) {
                // A strand is known by the id of its first particle.
                let is_gated = source.anchor == Anchor::Emitter && source.requested_times.is_none();
                source.strand =
                    Strand { number: *spawned as u32, epoch: Some(gate_epoch), is_gated, ..source.strand };
            }
            source.strand.last_birth = step.clock.start() + f64::from(offset);
            let (id, order, strand) = (*spawned as u32, state.order, source.strand.number);
            (*spawned, state.order, source.live) =
                (*spawned + 1, state.order.wrapping_add(1), source.live + 1);
            Some(Birth { offset, key, source: state.source, id, order, strand, emitter_life })
        };
        self.births = std::mem::take(&mut self.candidates).into_iter().filter_map(number).collect();
        self.window_states
            .iter()
            .filter(|state| !continues_order(state))
            .for_each(|state| step.sources[state.source].order = state.order);
    }
}

impl WindowState {
    /// Evaluates a parameter for this window: a count at its start `from`, and a rate in its middle.
    fn read(&self, param: &EmitterParam, from: f64, source: &Source, emitter: &Emitter) -> f64 {
        let age = if param.is_int() { from } else { self.middle };
        let life = self.pulse.life.share(self.pulse.time.start + age);
        param.evaluate(&ParamContext { key: self.pulse.key, age, life, ..source.param_context(emitter) })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Simulation;
    use crate::testing::{compile, seeded, start};

    const STEP: f64 = 1.0 / 60.0;

    fn planned(simulation: &mut Simulation) -> &Vec<Birth> {
        &simulation.groups()[0].populations[0].spawning.births
    }

    /// The births of the first `steps` steps of a component with these features, each with its time.
    fn births(features: &str, steps: u32) -> Vec<(f64, Birth)> {
        let ((mut simulation, _), mut births) = (start(&compile(features)), Vec::new());
        for step in (0..steps).map(f64::from) {
            simulation.advance_to((step + 1.0) * STEP).unwrap();
            births.extend(
                planned(&mut simulation).iter().map(|&birth| (step * STEP + f64::from(birth.offset), birth)),
            );
        }
        births
    }

    #[test]
    fn a_limit_keeps_the_earliest_births_of_each_step_and_leaves_no_gap_in_the_ids() {
        let features = "{ type = 'SpawnRate', rate = 599 }, { type = 'SpawnRate', rate = 421 }, { type = 'SpawnLimit', per_step = 3 }";
        let mut due: Vec<_> =
            [599.0, 421.0].iter().flat_map(|rate| (0..100).map(move |k| f64::from(k) / rate)).collect();
        due.sort_by(f64::total_cmp);
        let expected =
            (0..5).flat_map(|step| due.iter().filter(move |&&time| time >= f64::from(step) * STEP).take(3));
        let births = births(features, 5);
        assert!(births.iter().map(|(_, birth)| birth.id).eq(0..15));
        assert!(births.iter().zip(expected).all(|((time, _), expected)| (time - expected).abs() < 1e-8));
    }

    #[test]
    fn each_pulse_restarts_the_order_and_begins_a_strand() {
        let features = "{ type = 'SpawnRate', rate = 100 }, { type = 'SpawnTiming', duration = 0.045, period = 0.11 }, { type = 'Ribbon' }";
        let numbers =
            births(features, 18).into_iter().map(|(_, birth)| (birth.id, birth.order, birth.strand));
        assert!(numbers.eq((0..15).map(|id| (id, id % 5, id - id % 5))));
    }

    #[test]
    fn candidates_and_births_share_one_buffer_from_step_to_step() {
        let (mut simulation, _) =
            start(&compile("{ type = 'SpawnCount', count = 5000 }, { type = 'SpawnRate', rate = 600 }"));
        let buffers = [1.0, 2.0, 3.0].map(|steps| {
            simulation.advance_to(steps * STEP).unwrap();
            let planner = &simulation.groups()[0].populations[0].spawning;
            (planner.births.as_ptr(), planner.births.capacity() > 5000, planner.candidates.capacity())
        });
        assert_eq!(buffers, [(buffers[0].0, true, 0); 3]);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_births_of_two_rates_are_merged_and_numbered_in_the_order_of_time(
            first in 1..900_u32,
            second in 1..900_u32,
        ) {
            let features = format!(
                "{{ type = 'SpawnRate', rate = {first} }}, {{ type = 'SpawnRate', rate = {second} }}"
            );
            let stream = |rate: u32| (0..=rate / 2).map(move |k| f64::from(k) / f64::from(rate));
            let mut expected: Vec<_> = stream(first).chain(stream(second)).collect();
            expected.sort_by(f64::total_cmp);
            let births = births(&features, 30);
            prop_assert!(births.iter().map(|(_, birth)| birth.id).eq(0..expected.len() as u32));
            prop_assert!(
                births.iter().zip(expected).all(|((time, _), expected)| (time - expected).abs() < 1e-8)
            );
        }
    }
}

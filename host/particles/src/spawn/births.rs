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
use crate::program::{Dial, Occasion, Program, SpawnCall};
use crate::random::Key;

/// The most windows in one call of a spawner, which bounds what it can ask for at once.
const BATCH: usize = 1024;

/// One particle that is about to be made.
#[derive(Clone, Copy)]
pub(crate) struct Birth {
    /// Seconds from the start of the step.
    pub offset: f32,
    pub key: Key,
    /// The index of its window until births are numbered, and then that of its source.
    pub source: u32,
    /// Until births are numbered, it breaks ties, so that a partial step numbers them as the whole one does.
    pub id: u32,
    /// Until births are numbered, it is 1 if this one follows a pause.
    pub order: u32,
    /// Until births are numbered, the epoch of the emitter's gate.
    pub strand: u32,
    pub emitter_life: f32,
}

/// What the host keeps with each [`SpawnWindow`].
#[derive(Clone, Copy)]
struct Turn {
    source: u32,
    pulse: Pulse,
    /// The middle of the pulse's part of the whole step, also in a partial one, whose births must be its first.
    middle: f64,
    /// The births of the pulse so far.
    order: u32,
    /// The index of its source's first turn in this step, which counts the `allowance` down.
    first: usize,
    allowance: u64,
}

/// The buffers are kept, so that a step allocates nothing.
#[derive(Default)]
pub(crate) struct Spawning {
    /// The births of the step, in the order of time.
    pub births: Vec<Birth>,
    /// A copy of the source of each pulse that started in the step, if a child needs to know.
    pub pulses: Vec<Source>,
    turns: Vec<Turn>,
    windows: Vec<SpawnWindow>,
    values: Vec<f64>,
    memory: Vec<SpawnMemory>,
    runs: RVec<Births>,
}

/// One component in one step.
pub(crate) struct Situation<'a> {
    pub program: &'a Program,
    pub sources: &'a mut Sources,
    pub emitters: &'a mut Emitters,
    pub clock: Clock,
    /// What is left of the budget.
    pub room: usize,
    /// By feature, if the step is timed.
    pub times: &'a mut [Duration],
}

impl Spawning {
    /// Finds the births of a step, and counts them with their sources and emitters.
    pub fn plan(&mut self, mut at: Situation<'_>) -> Result<(), Failure> {
        self.births.clear();
        self.pulses.clear();
        self.open_windows(&mut at)?;
        let program = at.program;
        if program.component().role == Role::Particles && !program.rules.is_muted {
            for (number, call) in program.spawners.iter().enumerate() {
                let start = (!at.times.is_empty()).then(Instant::now);
                for first in (0..self.turns.len()).step_by(BATCH) {
                    self.ask(&mut at, number, call, first..self.turns.len().min(first + BATCH))
                        .map_err(|error| call.factory.blame(error))?;
                    self.expand(&mut at, first, Some((number, call.key)))?;
                }
                start.into_iter().for_each(|start| at.times[call.feature] += start.elapsed());
            }
            if let Some(count) = &program.rules.on_demand {
                self.answer_requests(&at, count);
                self.expand(&mut at, 0, None)?;
            }
        }
        self.births.sort_unstable_by_key(|birth| (birth.offset.to_bits(), birth.id));
        self.number(&mut at);
        Ok(())
    }

    fn open_windows(&mut self, at: &mut Situation<'_>) -> Result<(), OverBudget> {
        self.turns.clear();
        self.windows.clear();
        let (program, rules, clock) = (at.program, &at.program.rules, at.clock);
        for place in 0..at.sources.len() {
            let index = at.sources.index_at(place);
            let source = &at.sources[index];
            if !source.is_running {
                continue;
            }
            let emitter = &at.emitters[source.emitter];
            let is_enabled =
                program.component().is_enabled && program.component().qualities.contains(&emitter.quality);
            let (mut schedule, mut strand, first) = (source.schedule, source.strand, self.turns.len());
            strand.is_growing = false;
            schedule.advance(&clock, rules, source.occasion(emitter), |schedule, [from, to], starts| {
                let pulse = schedule.pulse;
                let middle =
                    0.5 * (from + (clock.start() + clock.step - pulse.time.start).min(pulse.time.length));
                let mut turn = Turn {
                    source: index,
                    pulse,
                    middle,
                    order: if starts { 0 } else { source.order },
                    first,
                    allowance: u64::MAX,
                };
                let read =
                    |dial: &Option<Dial>| dial.as_ref().map(|dial| turn.read(dial, from, source, emitter));
                let is_fast = read(&rules.min_speed).is_none_or(|least| f64::from(source.speed) >= least);
                let scale = if is_enabled && is_fast {
                    read(&rules.scale).unwrap_or(1.0).max(0.0)
                        * read(&rules.copies).unwrap_or(1.0)
                        * emitter.spawn_scale
                } else {
                    0.0
                };
                turn.allowance = read(&rules.limit).map_or(u64::MAX, |limit| limit as u64);

                let distance = source.distance([from, to].map(|age| pulse.time.start + age), emitter);
                strand.is_growing = clock.end < pulse.time.end().min(schedule.term.end);
                strand.epoch.take_if(|_| scale == 0.0);
                self.turns.push(turn);
                let period = emitter.program.period.filter(|_| pulse.is_lap).unwrap_or(0.0);
                self.windows.push(SpawnWindow { from, to, distance, scale, period, starts });
                if starts && is_enabled && is_fast && program.audience.pulses {
                    self.pulses.push(Source { schedule: *schedule, ..*source });
                }
            });
            (at.sources[index].schedule, at.sources[index].strand) = (schedule, strand);
            if self.turns.len() > at.sources.len() + at.room {
                return Err(OverBudget);
            }
        }
        Ok(())
    }

    /// Fills `runs` from one spawner, for these turns.
    fn ask(
        &mut self,
        at: &mut Situation<'_>,
        number: usize,
        call: &SpawnCall,
        range: Range<usize>,
    ) -> Result<()> {
        self.values.clear();
        self.memory.clear();
        self.runs.clear();
        let (turns, windows) = (&self.turns[range.clone()], &self.windows[range]);
        for (turn, window) in turns.iter().zip(windows) {
            let source = &at.sources[turn.source];
            let read = |dial: &Dial| turn.read(dial, window.from, source, &at.emitters[source.emitter]);
            self.values.extend(call.dials.iter().map(|dial| dial.as_ref().map_or(0.0, read)));
            // A request is answered by its own count alone.
            let fresh = SpawnMemory { is_spent: source.requests.is_some(), ..SpawnMemory::default() };
            self.memory.push(if window.starts {
                fresh
            } else {
                at.sources.progress_mut(turn.source)[number].memory
            });
        }
        call.plan.spawners[call.index].spawn.call(&mut SpawnBatch {
            windows: windows.into(),
            values: self.values.as_slice().into(),
            memory: self.memory.as_mut_slice().into(),
            births: &mut self.runs,
        })?;
        for (turn, &memory) in turns.iter().zip(&self.memory) {
            at.sources.progress_mut(turn.source)[number].memory = memory;
        }
        let is_sound = |run: &Births| run.window < turns.len() && (run.first + run.interval).is_finite();
        let unsound = self.runs.iter().find(|run| !is_sound(run));
        unsound.map_or(Ok(()), |run| Err(Error::internal(format!("it asked for impossible births: {run:?}"))))
    }

    /// Fills `runs` with the births that code has asked for.
    fn answer_requests(&mut self, at: &Situation<'_>, count: &Dial) {
        self.runs.clear();
        for (index, (turn, window)) in
            self.turns.iter().zip(&self.windows).enumerate().filter(|(_, (_, window))| window.starts)
        {
            let source = &at.sources[turn.source];
            if let Some(times) = source.requests {
                let count = turn.read(count, 0.0, source, &at.emitters[source.emitter])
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

    /// Turns `runs`, whose windows count from `first`, into births. They come from the spawner with this number
    /// and key, or else from requests.
    fn expand(
        &mut self,
        at: &mut Situation<'_>,
        first: usize,
        spawner: Option<(usize, Key)>,
    ) -> Result<(), OverBudget> {
        let (keeps_life, keeps_strands) =
            (at.program.columns.emitter_life.is_some(), at.program.columns.strand.is_some());
        for run in &self.runs {
            let index = first + run.window;
            let (turn, window) = (&self.turns[index], self.windows[index]);
            let first_born = spawner.map_or(0, |(number, _)| {
                let progress = &mut at.sources.progress_mut(turn.source)[number];
                let born = if progress.lap == turn.pulse.lap { progress.born } else { 0 };
                (progress.born, progress.lap) = (born.wrapping_add(run.count as u32), turn.pulse.lap);
                born
            });
            let source = &at.sources[turn.source];
            let emitter = &at.emitters[source.emitter];
            // Switching emission off stops neither requests nor the children of the particles that are left.
            let gate = (source.anchor == Anchor::Emitter && spawner.is_some()).then_some(&emitter.gate);
            if window.scale == 0.0 || gate.is_some_and(|gate| gate.is_shut()) {
                continue;
            }
            let count = run.count.min(turn.allowance);
            if count > (at.room - self.births.len()) as u64 {
                return Err(OverBudget);
            }

            // A particle's key counts its own source's births, so no other source affects its looks.
            let stream = source.key.with(spawner.map_or(0, |(_, key)| key.0));
            let (start, first_sequence) = (turn.pulse.time.start, self.births.len() as u32);
            let step_start = at.clock.start() - start;
            let age =
                |number: u32| (run.first + f64::from(number) * run.interval).clamp(window.from, window.to);
            // Keyframes may jump anywhere within a step, so each birth asks whether one lies behind it.
            let follows_jump = |number: u32| {
                let since = if number == 0 { source.strand.last_birth } else { start + age(number - 1) };
                keeps_strands
                    && source.anchor == Anchor::Emitter
                    && emitter.path.jumps(since - emitter.start, start - emitter.start + age(number))
            };
            let birth = |number: u32| Birth {
                offset: (age(number) - step_start).max(0.0).abs() as f32,
                key: stream.with(first_born.wrapping_add(number)),
                source: index as u32,
                id: first_sequence + number,
                order: u32::from(run.follows_pause && number == 0 || follows_jump(number)),
                strand: gate
                    .filter(|_| keeps_strands)
                    .map_or(0, |gate| gate.epoch_at(start - emitter.start + age(number))),
                emitter_life: if keeps_life {
                    turn.pulse.life.share(start + age(number)) as f32
                } else {
                    0.0
                },
            };
            match gate.filter(|gate| !gate.is_wide_open()) {
                None => self.births.extend((0..count as u32).map(birth)),
                Some(gate) => {
                    let passing = (0..count as u32)
                        .filter(|&number| gate.lets_pass(start - emitter.start + age(number)));
                    self.births.extend(
                        passing.zip(first_sequence..).map(|(number, id)| Birth { id, ..birth(number) }),
                    );
                }
            }
        }
        Ok(())
    }

    /// Gives births their ids and orders, and drops those past their source's limit.
    fn number(&mut self, at: &mut Situation<'_>) {
        // A ribbon goes on from one lap into the next.
        let keeps_strands = at.program.columns.strand.is_some();
        let counts_on = |turn: &Turn| turn.pulse.is_lap && keeps_strands;
        self.births.retain_mut(|birth| {
            let first = self.turns[birth.source as usize].first;
            let Some(allowance) = self.turns[first].allowance.checked_sub(1) else { return false };
            self.turns[first].allowance = allowance;
            let turn = &mut self.turns[birth.source as usize];
            let source = &mut at.sources[turn.source];
            let spawned = &mut at.emitters[source.emitter].tallies[at.program.index].spawned_by_now;
            if counts_on(turn) {
                (turn.order, source.order) = (source.order, source.order.wrapping_add(1));
            }
            if turn.order == 0 || birth.order == 1 || source.strand.epoch != Some(birth.strand) {
                // A strand is known by the id of its first particle.
                let is_gated = source.anchor == Anchor::Emitter && source.requests.is_none();
                source.strand =
                    Strand { number: *spawned as u32, epoch: Some(birth.strand), is_gated, ..source.strand };
            }
            (birth.strand, source.strand.last_birth) =
                (source.strand.number, at.clock.start() + f64::from(birth.offset));
            (birth.source, birth.id, birth.order) = (turn.source, *spawned as u32, turn.order);
            (*spawned, turn.order, source.live) = (*spawned + 1, turn.order.wrapping_add(1), source.live + 1);
            true
        });
        self.turns
            .iter()
            .filter(|turn| !counts_on(turn))
            .for_each(|turn| at.sources[turn.source].order = turn.order);
    }
}

impl Turn {
    /// A count is read at the window's start `from`, and a rate in its middle.
    fn read(&self, dial: &Dial, from: f64, source: &Source, emitter: &Emitter) -> f64 {
        let age = if dial.is_int() { from } else { self.middle };
        let life = self.pulse.life.share(self.pulse.time.start + age);
        dial.read(&Occasion { key: self.pulse.key, age, life, ..source.occasion(emitter) })
    }
}

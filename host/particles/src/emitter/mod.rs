//! One placed instance of an effect.

mod gate;
mod options;
mod path;

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use gate::EmissionGate;
use glam::Vec3;
use mote_document::scene::Spark;
use mote_document::{Global, MAX_WARM_START, Quality, Site};
use mote_plugin_api::world::World;
use mote_plugin_api::{Error, Frame, Result, Status, Value};
pub use options::EmitterOptions;
pub use path::Path;
pub(crate) use path::checked_frame;
use slotmap::SlotMap;

use crate::aabb::Bounds;
use crate::clock::Clock;
use crate::program::{Attachment, EffectProgram, EmitterSite, ParamContext};
use crate::random::Key;

pub(crate) type EmitterKey = slotmap::DefaultKey;
pub(crate) type Emitters = SlotMap<EmitterKey, Emitter>;

pub(crate) const TIME_SCALES: RangeInclusive<f64> = 0.0..=1000.0;
pub(crate) const SPAWN_SCALES: RangeInclusive<f64> = 0.0..=1e6;

/// A handle to one emitter. No other emitter ever has the same, in any simulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EmitterId {
    pub(crate) simulation: u32,
    pub(crate) key: EmitterKey,
}

/// An emitter's membership in a group, which the next regrouping acts on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Membership {
    /// The emitter is in a group, with its particles.
    Member,
    /// The emitter is in a group, and its particles are to be removed.
    Cleared,
    /// The emitter is to start without particles, in a group that suits it.
    Starting,
    /// The emitter is to be in no group.
    Stopped,
    Removed,
}

/// What an emitter had left after the last whole step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Activity {
    Idle,
    /// The emitter has only sources that give no births while emission is off.
    Emitting,
    /// The emitter has particles, or sources that do not depend on emission.
    Busy,
}

/// The number of an emitter's births in one component.
#[derive(Clone, Copy, Default)]
pub(crate) struct BirthCount {
    /// The births of all whole steps.
    pub spawned: u64,
    /// `spawned`, plus the births of the step that was last planned.
    pub spawned_by_now: u64,
}

impl BirthCount {
    /// A particle's id from the low bits that it stores. It is right unless 2³² particles have been born since.
    #[inline]
    pub fn full_id(self, low_bits: u32) -> u64 {
        self.spawned_by_now - u64::from((self.spawned_by_now as u32).wrapping_sub(low_bits))
    }
}

/// A request from code for particles.
#[derive(Clone, Copy)]
pub(crate) struct SpawnRequest {
    pub age: f64,
    pub serial: u32,
    /// The only component that is asked, or `None` for all that take requests.
    pub component: Option<usize>,
    pub times: u32,
    pub spark: Option<Spark>,
}

/// An emitter's ages and frames at both ends of the current step.
#[derive(Clone, Copy)]
pub(crate) struct EmitterStep {
    pub age_before: f64,
    pub age: f64,
    pub frame_before: Frame,
    pub frame: Frame,
    pub target: Vec3,
    pub is_still: bool,
    /// Whether the emitter is just as it was in the last whole step, and will stay so until code changes it.
    pub is_asleep: bool,
}

pub(crate) struct Emitter {
    pub id: EmitterId,
    pub key: Key,
    seed: u64,
    /// The effect's program, or a variant for this emitter's mesh, queries or added features.
    pub program: Arc<EffectProgram>,
    pub parameters: Vec<Value>,
    /// The values of the program's formulas.
    pub results: Vec<f64>,
    pub attachment: Option<Attachment>,

    pub path: Path,
    target: Option<Path>,
    /// Where the emitter and its target are to be at the next time that the simulation is advanced to.
    pub destinations: [Option<Frame>; 2],
    /// The velocity that particles inherit, if code has overridden the true one.
    pub velocity: Option<Vec3>,
    pub step: EmitterStep,

    pub membership: Membership,
    /// The time on the group's clock at which the emitter's age is zero.
    pub start: f64,
    /// The emitter's age now. If its group's clock gives a lower age, the emitter has to catch up.
    pub age: f64,
    pub first_age: f64,
    pub time_scale: f64,
    pub is_paused: bool,

    pub gate: EmissionGate,
    pub spawn_scale: f64,
    pub quality: Quality,
    pub layers: u64,
    /// The pending spawn requests, in the order of age.
    pub requests: VecDeque<SpawnRequest>,
    requests_made: u32,
    sparks: Vec<(f64, Spark)>,

    pub birth_counts: Vec<BirthCount>,
    /// Whether the emitter has yet to take a whole step.
    pub is_new: bool,
    pub activity: Activity,
    /// Whether an input that particles read has changed since the last whole step.
    pub inputs_changed: bool,
    /// Whether the emitter is static, so that steps can skip its bookkeeping. Any call from code wakes it.
    pub can_sleep: bool,
    /// The time on the group's clock before which the emitter has no particles and starts no pulse, as of the last
    /// whole step. It is infinite once the emitter has finished.
    pub idle_until: f64,
    /// Whether the emitter's group skips it until `idle_until`. Its `age` is then out of date.
    pub is_suspended: bool,
    /// The component and index of each source, while the emitter is suspended.
    pub suspended_sources: Vec<(usize, u32)>,
    /// Whether all particles were born with the inputs that the emitter has now.
    pub is_unmodified: bool,
    /// A cache of the predicted bounds, which any call from code clears.
    pub static_bounds: Option<Option<Bounds>>,
    /// The emitter's index in the last list from `Simulation::list_emitters`.
    pub list_index: u32,
}

impl Emitter {
    pub fn new(id: EmitterId, program: Arc<EffectProgram>, options: EmitterOptions) -> Result<Self> {
        let path = options.path.checked()?;
        let delay = within("a delay", options.delay, 0.0..=1e12)?;
        let warm_start =
            within("a warm start", options.warm_start.unwrap_or(program.warm_start), 0.0..=MAX_WARM_START)?;
        let first_age = if delay > 0.0 { -delay } else { warm_start };
        let mut sparks = options.sparks;
        sparks
            .iter()
            .try_for_each(|(age, spark)| within("a spark's age", *age, 0.0..=1e12).and(check_spark(spark)))?;
        sparks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let frame = path.at(0.0);
        let mut emitter = Self {
            id,
            key: Key::default().with_bytes(&options.seed.to_le_bytes()),
            seed: options.seed,
            parameters: program.defaults(),
            results: Vec::new(),
            attachment: options.attachment,
            path,
            target: options.target.map(Path::checked).transpose()?,
            destinations: [None; 2],
            velocity: None,
            step: EmitterStep {
                age_before: 0.0,
                age: 0.0,
                frame_before: frame,
                frame,
                target: frame.position,
                is_still: true,
                is_asleep: false,
            },
            membership: Membership::Starting,
            start: 0.0,
            age: first_age,
            first_age,
            time_scale: within("a time scale", options.time_scale, TIME_SCALES)?,
            is_paused: false,
            gate: EmissionGate::new(options.is_emitting),
            spawn_scale: within("a spawn scale", options.spawn_scale, SPAWN_SCALES)?,
            quality: options.quality,
            layers: options.layers,
            requests: VecDeque::new(),
            requests_made: 0,
            sparks,
            birth_counts: vec![BirthCount::default(); program.components().len()],
            is_new: true,
            activity: Activity::Idle,
            inputs_changed: false,
            can_sleep: false,
            idle_until: 0.0,
            is_suspended: false,
            suspended_sources: Vec::new(),
            is_unmodified: true,
            static_bounds: None,
            list_index: 0,
            program,
        };
        emitter.restart(first_age);
        emitter.assign(options.parameters)?;
        Ok(emitter)
    }

    /// Sets parameters: all of them, or after an error none.
    pub fn assign(&mut self, values: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Result<()> {
        let (globals, mut parameters) = (self.program.globals(), self.parameters.clone());
        for (name, value) in values {
            let name = name.as_ref();
            let (index, value) = Global::assign(globals, &self.program.source, name, value)?;
            if globals[index].is_fixed && value != globals[index].default {
                let message = format!(
                    "the parameter `{name}` feeds a curve or a constant, so it can only be set when the effect is loaded"
                );
                return Err(Error::new(Status::ReadOnly, message).at_parameter(name));
            }
            parameters[index] = value;
        }
        self.results = self.program.results(&parameters)?;
        self.parameters = parameters;
        Ok(())
    }

    /// Has the emitter start again without particles, and be simulated up to `age`.
    pub fn restart(&mut self, age: f64) {
        (self.membership, self.age, self.is_new, self.is_unmodified, self.activity) =
            (Membership::Starting, age, true, true, Activity::Idle);
        self.birth_counts.fill(BirthCount::default());
        self.gate = EmissionGate::new(self.gate.is_open());
        self.target.iter_mut().chain([&mut self.path]).for_each(Path::rewind);
        self.requests.clear();
        self.requests_made = 0;
        for index in 0..self.sparks.len() {
            let (age, spark) = self.sparks[index];
            self.push_request(age, None, 1, Some(spark));
        }
    }

    pub fn push_request(&mut self, age: f64, component: Option<usize>, times: u32, spark: Option<Spark>) {
        self.requests_made = self.requests_made.wrapping_add(1);
        let place = self.requests.partition_point(|request| request.age <= age);
        self.requests
            .insert(place, SpawnRequest { age, serial: self.requests_made, component, times, spark });
    }

    /// The requests of the step that is being taken.
    pub fn due_requests(&self) -> impl Iterator<Item = &SpawnRequest> {
        self.requests.iter().take_while(|request| request.age <= self.step.age + 1e-9)
    }

    /// What the arguments of the emitter's features may depend on.
    pub fn site<'a>(&'a self, world: &'a Arc<dyn World>) -> EmitterSite<'a> {
        let names = self.program.globals().iter().map(|global| global.name.as_str());
        let (position, parameters) = (self.path.at(self.age).position, names.zip(&self.parameters).collect());
        let site = Site { world, position, seed: self.seed, parameters, mesh: None };
        EmitterSite { site, attachment: self.attachment.as_ref() }
    }

    /// The transform from the attached mesh's space to the emitter's.
    pub fn mesh_frame(&self) -> Frame {
        self.attachment.as_ref().map_or(Frame::IDENTITY, |attachment| attachment.frame)
    }

    /// The context for evaluating the parameters of a source with this key and speed, at age zero.
    pub fn param_context(&self, key: Key, speed: f32) -> ParamContext<'_> {
        ParamContext {
            key,
            results: &self.results,
            age: 0.0,
            life: 0.0,
            speed: speed.into(),
            period: self.program.period,
        }
    }

    /// The emitter's seconds for each of the simulation's, which is zero while it is paused.
    pub fn effective_time_scale(&self) -> f64 {
        if self.is_paused { 0.0 } else { self.time_scale }
    }

    /// Sets the age that the emitter is being advanced to, and extends its paths to their destinations.
    pub fn set_target_age(&mut self, age: f64) {
        let [own, target] = if self.can_sleep { [None; 2] } else { std::mem::take(&mut self.destinations) };
        if let Some(frame) = own {
            self.path.move_linearly(self.age, age, frame);
        }
        if let Some(frame) = target {
            self.target.get_or_insert_with(|| frame.into()).move_linearly(self.age, age, frame);
        }
        self.age = age;
    }

    pub fn begin_step(&mut self, clock: &Clock) {
        let (age_before, age) = (clock.start() - self.start, clock.end - self.start);
        if self.can_sleep {
            (self.step.age_before, self.step.age, self.step.is_asleep) = (age_before, age, true);
        } else {
            let frame_before = if self.is_new { self.path.at(age_before) } else { self.step.frame_before };
            let frame = self.path.at(age);
            let target = self.target.as_ref().map_or(frame, |target| target.at(age)).position;
            let is_still = frame == frame_before && self.path.is_still(age_before, age);
            self.step =
                EmitterStep { age_before, age, frame_before, frame, target, is_still, is_asleep: false };
        }
        self.birth_counts.iter_mut().for_each(|count| count.spawned_by_now = count.spawned);
        if clock.is_whole() {
            (self.activity, self.idle_until) = (Activity::Idle, f64::INFINITY);
        }
    }

    /// Commits a whole step, and forgets the requests, switches and path keys that lie before its end.
    pub fn end_step(&mut self) {
        let age = self.step.age;
        if !self.step.is_asleep {
            self.requests.drain(..self.due_requests().count());
            self.target.iter_mut().chain([&mut self.path]).for_each(|path| path.forget(age));
            self.gate.forget(age);
            let is_stationary =
                self.step.is_still && self.target.iter().chain([&self.path]).all(Path::is_fixed);
            self.can_sleep = is_stationary
                && self.destinations == [None; 2]
                && self.requests.is_empty()
                && self.gate.is_steady();
            self.step.frame_before = self.step.frame;
        }
        self.birth_counts.iter_mut().for_each(|count| count.spawned = count.spawned_by_now);
        (self.is_new, self.inputs_changed) = (false, false);
    }

    /// The emitter's frame at a time on its group's clock, within the current step.
    pub fn frame_at(&self, time: f64) -> Frame {
        if self.step.is_still { self.step.frame } else { self.path.at(time - self.start) }
    }

    /// The velocity that particles inherit at this age, from a source that stands at `local` in the emitter.
    pub fn velocity_at(&self, age: f64, local: Frame) -> Vec3 {
        self.velocity.unwrap_or_else(|| self.path.velocity(age, local.position))
    }
}

pub(crate) fn within(what: &str, number: f64, range: RangeInclusive<f64>) -> Result<f64> {
    let outside = || {
        Error::invalid_input(format!(
            "{what} must be from {} to {}, but is {number}",
            range.start(),
            range.end()
        ))
    };
    range.contains(&number).then_some(number).ok_or_else(outside)
}

pub(crate) fn check_spark(spark: &Spark) -> Result<()> {
    let is_finite = [spark.position, spark.normal, spark.velocity].iter().all(|vector| vector.is_finite());
    is_finite
        .then_some(())
        .ok_or_else(|| Error::invalid_input(format!("a spark must be finite, but this is {spark:?}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_go_on_past_the_32_bits_that_a_particle_stores() {
        let births = BirthCount { spawned: 0, spawned_by_now: (3 << 32) + 10 };
        assert_eq!([9, u32::MAX].map(|low_bits| births.full_id(low_bits)), [(3 << 32) + 9, (3 << 32) - 1]);
    }
}

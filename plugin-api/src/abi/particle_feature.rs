//! Particle features, which spawn particles and change them.

use super::{Binding, Entry, InterfaceId, Kernel, RSlice, RSliceMut, RVec, StableAbi, Table, Value};
use crate::abi_closure;

/// The parts of a step after spawning, in the order in which they run.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Once for each particle, at its birth.
    Initialise,
    /// Adds to the acceleration.
    Forces,
    /// Advances position and velocity.
    Move,
    /// Corrects the move.
    Collide,
    /// Sets what is drawn.
    Appearance,
}

/// One loop over particles.
#[repr(C)]
#[derive(StableAbi)]
pub struct Pass {
    /// When it runs.
    pub stage: Stage,
    /// What it reads and writes.
    pub bindings: RVec<Binding>,
    /// The loop. A batch may mix the particles of many emitters.
    pub kernel: Kernel,
}

/// The part of an emitter's life that a step covers, in seconds since the emitter started.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct SpawnWindow {
    /// The start, which belongs to the step before unless the emitter `starts`.
    pub from: f64,
    /// The end, which belongs to this step.
    pub to: f64,
    /// Whether this is the emitter's first step.
    pub starts: bool,
}

/// What a spawner remembers of one emitter; zeros at first. The host keeps it, so that it can rewind.
pub type EmitterMemory = [f64; 4];

/// Evenly spaced births from one emitter.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Births {
    /// The emitter's index in the batch.
    pub emitter: usize,
    /// How many are born.
    pub count: u64,
    /// The emitter's age at the first birth. The host clamps births to the window.
    pub first: f64,
    /// The seconds between births.
    pub interval: f64,
}

/// All running emitters of a component.
#[repr(C)]
#[derive(StableAbi)]
pub struct SpawnBatch<'a> {
    /// One window for each emitter.
    pub windows: RSlice<'a, SpawnWindow>,
    /// For each emitter, a number for each of the factory's parameters. Per-emitter ones are filled in.
    pub values: RSlice<'a, f64>,
    /// One memory for each emitter.
    pub memory: RSliceMut<'a, EmitterMemory>,
    /// The host's list, to which the spawner appends.
    pub births: &'a mut RVec<Births>,
}

abi_closure! {
    /// Decides when particles are born. A shorter window must give the first births of a longer one.
    pub fn Spawner(batch: &mut SpawnBatch<'_>) -> ();
}

/// Everything that a feature does, for one set of arguments. It holds no state that changes.
#[repr(C)]
#[derive(StableAbi, Default)]
pub struct FeaturePlan {
    /// Its sources of particles.
    pub spawners: RVec<Spawner>,
    /// Its loops over particles.
    pub passes: RVec<Pass>,
    /// Its settings for the whole component, such as `texture`.
    pub properties: RVec<Entry>,
}

abi_closure! {
    /// Plans a feature from one argument for each parameter. The host owns the plan.
    pub fn PlanFeature(arguments: RSlice<'_, Value>) -> FeaturePlan;
}

/// The table of a `particle-feature` factory.
#[repr(C)]
#[derive(StableAbi)]
pub struct ParticleFeatureTable {
    /// Plans a feature.
    pub plan: PlanFeature,
}

impl Table for ParticleFeatureTable {
    const ID: InterfaceId = InterfaceId::new("mote.particle-feature", 1);
}

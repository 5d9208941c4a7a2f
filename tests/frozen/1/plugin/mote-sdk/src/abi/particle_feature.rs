//! Particle features, which spawn particles and change them.

use super::{
    Advise, Binding, Entry, FindReach, InterfaceId, Kernel, QueryContext, ROption, RSlice, RSliceMut, RStr,
    RVec, StableAbi, Table, Value,
};
use crate::abi_closure;

/// When a pass runs. The first four run once for each particle, at its birth, and the others at each step.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Sets what the place of birth may depend on, such as the size.
    Prepare,
    /// Adds to the position, in the frame of the particle's source.
    Locate,
    /// Sets the other attributes, still in that frame.
    Initialise,
    /// Follows the host's turning of position, velocity and normal into world space, where they stay.
    Launch,
    /// Takes the particle along with its emitter.
    Carry,
    /// Adds to the acceleration and the drift.
    Forces,
    /// Advances position and velocity.
    Move,
    /// Corrects the move.
    Constrain,
    /// Looks for the move's first [contact](crate::collision).
    Collide,
    /// Answers that contact. The host then looks for the next.
    Respond,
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
    /// Whether it just sets its first binding to its second, while all further ones have their initial values.
    pub copies: bool,
    /// The same for one particle on the GPU.
    pub gpu: ROption<GpuKernel>,
}

/// A WGSL function. It takes an argument for each binding, which is a pointer if that is written; then the
/// `constants`; and then, if there is `data`, the index of that in the global array `data`.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct GpuKernel {
    /// WGSL that has it, and may use `shaders/simulation/library.wgsl`. Equal sources are included once.
    pub source: RStr<'static>,
    /// Its name.
    pub function: RStr<'static>,
    /// Its further arguments.
    pub constants: RVec<f32>,
    /// A table for it to look things up in.
    pub data: ROption<RVec<f32>>,
}

/// The part of one pulse of one source that a step covers, in seconds since the pulse began.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct SpawnWindow {
    /// The start, which belongs to the step before unless the pulse `starts`.
    pub from: f64,
    /// The end, which belongs to this step.
    pub to: f64,
    /// The metres that the source travels in between.
    pub distance: f64,
    /// The factor by which a spawner must multiply its rate or count.
    pub scale: f64,
    /// If the pulse is one period of a stream that is made to loop, its seconds; or else zero.
    pub period: f64,
    /// Whether this is the pulse's first step.
    pub starts: bool,
}

/// What a spawner remembers of one pulse. The host keeps it, so that it can rewind.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct SpawnMemory {
    /// The spawner's own; zeros at first.
    pub numbers: [f64; 4],
    /// Set once no more births will come, so that the host can let the source go.
    pub is_spent: bool,
}

/// Evenly spaced births in one window.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Births {
    /// The window's index in the batch.
    pub window: usize,
    /// How many are born.
    pub count: u64,
    /// The pulse's age at the first birth. The host clamps births to the window.
    pub first: f64,
    /// The seconds between births.
    pub interval: f64,
    /// Whether they follow a pause, and so begin a new [strand](crate::attributes::STRAND).
    pub follows_pause: bool,
}

/// All running pulses of a component.
#[repr(C)]
#[derive(StableAbi)]
pub struct SpawnBatch<'a> {
    /// One window for each pulse.
    pub windows: RSlice<'a, SpawnWindow>,
    /// For each window, a number for each of the factory's parameters. Per-emitter ones are filled in.
    pub values: RSlice<'a, f64>,
    /// One memory for each window.
    pub memory: RSliceMut<'a, SpawnMemory>,
    /// The host's list, to which the spawner appends.
    pub births: &'a mut RVec<Births>,
}

abi_closure! {
    /// Decides when particles are born. A shorter window must give the first births of a longer one.
    ///
    /// Thread: any. Ownership: borrows `batch`.
    pub fn Spawn(batch: &mut SpawnBatch<'_>) -> ();
}

/// One cause of births.
#[repr(C)]
#[derive(StableAbi)]
pub struct Spawner {
    /// Whether it is never spent.
    pub is_endless: bool,
    /// Finds the births.
    pub spawn: Spawn,
}

/// Everything that a feature does, for one set of arguments. It holds no state that changes.
#[repr(C)]
#[derive(StableAbi, Default)]
pub struct FeaturePlan {
    /// Its causes of births.
    pub spawners: RVec<Spawner>,
    /// Its loops over particles.
    pub passes: RVec<Pass>,
    /// Its [settings](crate::properties) for the whole component.
    pub properties: RVec<Entry>,
    /// How far it can take a particle. Without it, a feature that moves or sizes particles has no bound.
    pub reach: ROption<FindReach>,
    /// Its doubts about its arguments.
    pub advice: RVec<Advise>,
    /// Whether it asks the world, and so must be planned again for another.
    pub uses_world: bool,
}

abi_closure! {
    /// Plans a feature from one argument for each parameter.
    ///
    /// Thread: any. Ownership: borrows `arguments` and `world`; the caller owns the result.
    pub fn PlanFeature(arguments: RSlice<'_, Value>, world: &QueryContext) -> FeaturePlan;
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

//! Particle features, which spawn particles and change them.

use super::{
    Advise, Binding, Entry, FindReach, InterfaceId, Kernel, QueryContext, ROption, RSlice, RSliceMut, RStr,
    RVec, StableAbi, Table, Value,
};
use crate::abi_closure;

/// The stage in which a pass runs. The first four run once for each particle, at its birth, and the others at each
/// step.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Sets what the place of birth may depend on, such as the size.
    Prepare,
    /// Adds to the position, in the frame of the particle's source.
    Locate,
    /// Sets the other attributes, still in the source's frame.
    Initialise,
    /// Runs after the host has transformed position, velocity and normal into world space, where they stay.
    Launch,
    /// Moves the particle along with its emitter.
    Carry,
    /// Adds to the acceleration and the drift.
    Forces,
    /// Advances position and velocity.
    Move,
    /// Corrects the move.
    Constrain,
    /// Looks for the move's first [contact](crate::collision).
    Collide,
    /// Responds to the contact that was found. The host then looks for the next.
    Respond,
    /// Sets what is drawn.
    Appearance,
}

/// One loop over particles.
#[repr(C)]
#[derive(StableAbi)]
pub struct Pass {
    /// When the pass runs.
    pub stage: Stage,
    /// What the pass reads and writes.
    pub bindings: RVec<Binding>,
    /// The loop. A batch may mix the particles of many emitters.
    pub kernel: Kernel,
    /// Whether the pass just sets its first binding to its second, while all further ones have their initial values.
    pub copies: bool,
    /// The pass's WGSL, which processes one particle on the GPU.
    pub gpu: ROption<GpuKernel>,
}

/// A WGSL function. It takes an argument for each binding, which is a pointer if that is written; then the
/// `constants`; and then, if there is `data`, the index of that in the global array `data`.
#[repr(C)]
#[derive(StableAbi, Clone, Debug)]
pub struct GpuKernel {
    /// The WGSL that defines the function, and may use `shaders/simulation/library.wgsl`. Equal sources are
    /// included once.
    pub source: RStr<'static>,
    /// The function's name.
    pub function: RStr<'static>,
    /// The arguments that follow the bindings.
    pub constants: RVec<f32>,
    /// A lookup table for the function.
    pub data: ROption<RVec<f32>>,
}

/// The part of one pulse of one source that a step covers, in seconds since the pulse began.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct SpawnWindow {
    /// The window's start, which belongs to the step before unless the pulse `starts`.
    pub from: f64,
    /// The window's end, which belongs to this step.
    pub to: f64,
    /// The metres that the source travels during the window.
    pub distance: f64,
    /// The factor by which a spawner must multiply its rate or count.
    pub scale: f64,
    /// The pulse's length in seconds, if it is one period of a stream that is made to loop; or else zero.
    pub period: f64,
    /// Whether this is the pulse's first step.
    pub starts: bool,
}

/// A spawner's state for one pulse. The host stores the state, so that it can rewind.
#[doc(alias = "SpawnerState")]
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default)]
pub struct SpawnMemory {
    /// Numbers for the spawner's own use; zeros at first.
    pub numbers: [f64; 4],
    /// Whether the pulse will have no more births, so that the host can remove the source.
    pub is_spent: bool,
}

/// Evenly spaced births in one window.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Births {
    /// The window's index in the batch.
    pub window: usize,
    /// How many particles are born.
    pub count: u64,
    /// The pulse's age at the first birth. The host clamps births to the window.
    pub first: f64,
    /// The seconds between births.
    pub interval: f64,
    /// Whether the births follow a pause, and so begin a new [strand](crate::attributes::STRAND).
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

/// The part of a feature that decides when particles are born.
#[repr(C)]
#[derive(StableAbi)]
pub struct Spawner {
    /// Whether the spawner goes on for ever.
    pub is_endless: bool,
    /// Finds the births.
    pub spawn: Spawn,
}

/// Everything that a feature does, for one set of arguments. It holds no state that changes.
#[repr(C)]
#[derive(StableAbi, Default)]
pub struct FeaturePlan {
    /// The feature's spawners.
    pub spawners: RVec<Spawner>,
    /// The feature's loops over particles.
    pub passes: RVec<Pass>,
    /// The feature's [settings](crate::properties) for the whole component.
    pub properties: RVec<Entry>,
    /// Computes the feature's bounds. A feature that moves or sizes particles is otherwise unbounded.
    pub reach: ROption<FindReach>,
    /// The checks that warn about the feature's arguments.
    pub advice: RVec<Advise>,
    /// Whether the feature asks the world, and so must be planned again for another world.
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

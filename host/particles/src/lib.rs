//! The particle simulation.
//!
//! An effect is compiled into a `program` for each component: its features' plans, and the columns that
//! they need. A [`Simulation`] has `emitter`s. Emitters that keep the same time and run the same programs form
//! a `group`, which has one `population` of particles for each component.
//!
//! A step takes the components from parents to children. For each, `spawn` starts sources from the
//! parent's events and finds their births, and `step` runs all passes over one chunk before the next, with
//! chunks in parallel. For a component on the GPU, `device` has a shader take that step.
//!
//! A module imports only those that come before it in this table.
//!
//! | modules | job |
//! |---|---|
//! | `aabb`, `clock`, `random`, `storage` | boxes, time, hashes and memory |
//! | `draw_plan`, `program` | the compiled effect, which never changes |
//! | `emitter`, `bounds` | the state of one instance, and its predicted bounds |
//! | `report`, `contacts`, `spawn` | events, and the sources and births that follow from them |
//! | `step`, `particles` | updating and reading one chunk |
//! | `store`, `device`, `population` | all particles of one component, on the CPU or the GPU |
//! | `group`, `regroup` | emitters that step together |
//! | `simulation` | the public interface |
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod aabb;
mod bounds;
mod clock;
mod contacts;
pub mod device;
mod draw_plan;
mod emitter;
mod group;
mod particles;
mod population;
mod program;
mod random;
mod regroup;
mod report;
mod simulation;
mod spawn;
mod step;
mod storage;
mod store;
#[cfg(test)]
mod testing;

pub use aabb::Bounds;
pub use bounds::ImageAspects;
pub use contacts::Contact;
pub use draw_plan::{is_render_feature, plan_draw};
pub use emitter::{EmitterId, EmitterOptions, Path};
pub use particles::{Particle, ParticleColumns, ParticleExtent, Particles};
pub use program::{
    AttachedMesh, EffectProgram, ExtraFeature, FeatureId, Inputs, NoLevel, ParameterChannel, Program, Scalar,
    check_bindings,
};
pub use simulation::{
    ComponentStatistics, Counts, DEFAULT_MAX_PARTICLES, EmitterDrawInfo, EmitterInfo, EmitterMut,
    FeatureStatistics, Simulation,
};
pub use storage::Slab;

//! The particle simulation.
//!
//! An effect is compiled into a `program` for each component: its features' plans, and the columns that
//! they need. A [`Simulation`] has `emitter`s. Those that keep the same time and run the same programs form
//! a `group`, which has one `population` of particles for each component.
//!
//! A step takes the components from parents to children. For each, `spawn` starts sources from the
//! parent's events and finds their births, and `step` runs all passes over one chunk before the next, with
//! chunks in parallel. For a component on the GPU, `device` has a shader take that step.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod bounds;
mod clock;
mod contacts;
pub mod device;
mod emitter;
mod group;
mod particles;
mod population;
mod program;
mod random;
mod regroup;
mod simulation;
mod spawn;
mod statistics;
mod step;
mod storage;

pub use bounds::{Bounds, Covering, Drawing, ImageAspects, Outline};
pub use contacts::Contact;
pub use emitter::{EmitterId, EmitterMut, EmitterOptions, Path};
pub use particles::{Particle, Particles};
pub use program::{
    Amount, EffectProgram, ExtraFeature, FeatureId, NoLevel, ParameterChannel, Program, check_bindings,
};
pub use simulation::{Counts, DEFAULT_MAX_PARTICLES, Simulation};
pub use statistics::{ComponentStatistics, FeatureStatistics};
pub use step::Inputs;
pub use storage::Slab;

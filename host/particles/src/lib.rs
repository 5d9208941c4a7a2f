//! The particle simulation.
//!
//! An effect is compiled into one [`Program`] for each component: its features' plans, and a `layout`
//! of the columns that they need. A [`Simulation`] keeps each component's particles in `chunk`s. At
//! each step it asks the spawners for births (`spawn`), and runs all passes over one chunk before the
//! next (`step`), with chunks in parallel.
//!
//! Internal to mote: no part of this crate is a stable API.

mod chunk;
mod clock;
mod inputs;
mod layout;
mod lints;
mod particles;
mod pool;
mod population;
mod prefetch;
mod program;
mod random;
mod sampler;
mod simulation;
mod spawn;
mod step;

pub use inputs::Inputs;
pub use particles::{Particle, Particles};
pub use program::{EffectProgram, Program, check_bindings};
pub use simulation::{Counts, DEFAULT_MAX_PARTICLES, Simulation};

//! Conformance checks of a plugin's factories, for panics, crashes, hangs, NaNs and results that differ between runs.
//!
//! The `parent` runs no code of the plugin. A `child` process takes one factory through its `cases`, and feeds its
//! kernels from a `harness` as their `kinds` require. The child tells the parent of each step before taking it, so
//! that a crash or a hang has a name.

mod cases;
mod child;
mod harness;
mod kinds;
mod metadata;
mod parent;
mod protocol;
mod queries;
mod render;

pub use child::run_child;
pub use parent::{Checker, Verdict};

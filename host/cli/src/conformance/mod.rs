//! The checks of `mote plugins check`.
//!
//! The `parent` runs no code of the plugin. A `child` process takes one factory through its `cases`,
//! feeds its kernels from a `rig` as their `kinds` require, and tells the parent of each step before
//! taking it, so that a crash or a hang has a name.

mod cases;
mod child;
mod kinds;
mod metadata;
mod parent;
mod queries;
mod rig;

pub use child::Examine;
pub use parent::Examiner;
use serde::{Deserialize, Serialize};

/// One line from the child to the parent.
#[derive(Serialize, Deserialize)]
enum Message {
    /// The plugin has a factory of this name.
    Factory(String),
    /// This is about to be tried.
    Trying(String),
    /// A hash of what that gave.
    Digest(u64),
    /// What went wrong in it.
    Problem {
        kind: ProblemKind,
        detail: String,
    },
    Done,
}

/// Only the first problem of each kind is shown for a factory, since the rest tend to be the same one.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum ProblemKind {
    /// The exception: all of these are shown.
    Metadata,
    Failure,
    NotANumber,
    Unsteady,
}

const UNSTEADY: &str = "two runs gave different results; use no clock, counter or random numbers of your own";

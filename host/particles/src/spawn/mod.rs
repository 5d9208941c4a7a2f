//! From emitters and events to sources, and from sources to the births of a step.

mod births;
mod schedule;
mod source;
mod sources;
mod start;

pub(crate) use births::{Birth, BirthPlanner, SpawnStep};
use mote_plugin_api::Error;
pub(crate) use source::{Anchor, Source, SourceState};
pub(crate) use sources::Sources;
pub(crate) use start::SourceUpdater;

use crate::program::Program;

/// The share of the particle budget that one source of a component takes. A child's sources can multiply, and each
/// takes the memory of about eight particles.
pub(crate) fn source_cost(program: &Program) -> usize {
    if program.component().parent.is_some() { 8 } else { 0 }
}

/// The error that the particle budget is used up.
pub(crate) struct OverBudget;

pub(crate) enum Failure {
    OverBudget,
    Feature(Error),
}

impl From<OverBudget> for Failure {
    fn from(OverBudget: OverBudget) -> Self {
        Self::OverBudget
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Feature(error)
    }
}

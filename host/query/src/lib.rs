//! Runs spatial queries, at once or a little in each frame.
//!
//! A `task` is a query cut into steps of some microseconds. Each `regular` query in it runs its generator
//! (`generation`), passes batches of `items` through its `evaluator`s in `job`s, keeps them in a `ranking` by
//! `score`, and lets the `selection` take from that. The [`Scheduler`] shares a time budget among many tasks. No
//! result depends on how the steps are spread over frames or threads.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod answer;
mod check;
mod environment;
mod evaluator;
mod generation;
mod history;
mod items;
mod job;
mod ranking;
mod regular;
mod request;
mod scheduler;
mod score;
mod selection;
mod step_size;
mod task;
#[cfg(test)]
mod testing;

pub use answer::{Answer, Found};
pub use check::check_defaults;
pub use generation::MAX_ITEMS;
pub use history::{Considered, Fate, History};
pub use request::Request;
pub use scheduler::{QueryId, Scheduler};

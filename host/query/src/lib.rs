//! Runs spatial queries, at once or a little in each frame.
//!
//! A `Task` is a query cut into steps of some microseconds. It takes each `round` through
//! `generation`, has `job`s carry batches of items past the `judge`s, keeps them in a `ranking`, and
//! lets the `selection` draw from that. The [`Scheduler`] shares a budget among many tasks. No result
//! depends on how the steps are spread over frames or threads.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod answer;
mod check;
mod generation;
mod job;
mod judge;
mod ranking;
mod request;
mod round;
mod scheduler;
mod selection;
mod task;

pub use answer::{Answer, Considered, Fate, Found, History};
pub use check::check_defaults;
pub use generation::MAX_ITEMS;
pub use request::Request;
pub use scheduler::{QueryId, Scheduler};

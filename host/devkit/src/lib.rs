//! Tools for the authors of effects and plugins: starter files, samples, import, JSON Schemas, and the scaffolding
//! and conformance checks of plugins.
//!
//! Internal to mote: no part of this crate is a stable API.

pub mod conformance;
pub mod import;
pub mod json;
pub mod samples;
pub mod scaffold;
pub mod schema;
pub mod starter;

//! End-to-end tests, through the `mote` binary, real libraries and a real graphics adapter.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod commands;
mod compatibility;
mod determinism;
mod diagnostics;
mod embedding;
mod features;
mod hazards;
mod hot_reload;
mod kernel;
mod manual;
mod plugin_check;
mod query_evaluators;
mod query_files;
mod query_generators;
mod query_levels;
mod query_scheduler;
mod query_search;
mod render_output;
mod render_pixels;
mod scaffold;
mod structure;
mod support;
mod varying;

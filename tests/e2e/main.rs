//! End-to-end tests, through the `mote` binary, real libraries and a real graphics adapter.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod commands;
mod determinism;
mod diagnostics;
mod embedding;
mod features;
mod kernel;
mod render_output;
mod render_pixels;
mod structure;
mod support;
mod varying;

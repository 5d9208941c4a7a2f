//! One file for each command.

pub mod bake;
pub mod check;
pub mod completions;
pub mod edit;
pub mod factories;
pub mod import;
pub mod new;
pub mod pack;
pub mod plugins;
pub mod query;
pub mod render;
pub mod schema;
pub mod simulate;

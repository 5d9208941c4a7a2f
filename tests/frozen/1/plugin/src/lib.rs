//! One factory of every kind, each with an exact formula. The files beside `Cargo.toml` use them.

mod editor_tool;
mod evaluator;
mod function;
mod generator;
mod importer;
mod item;
mod particle_feature;
mod render_feature;
mod spawner;
mod transform;

mote_plugin_api::export_plugin!();

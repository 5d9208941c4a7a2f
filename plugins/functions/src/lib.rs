//! The standard item types and functions.

mod arithmetic;
mod geometry;
mod items;
mod logic;
mod ranges;

mote_plugin_api::export_plugin!("functions");

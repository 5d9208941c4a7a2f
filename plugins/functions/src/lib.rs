//! The standard item types and functions.

mod arithmetic;
mod items;

mote_plugin_api::export_plugin!("functions");

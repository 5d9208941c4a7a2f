//! The standard editor tools, one to a file or folder.

mod debugger;
mod gizmos;
mod inspector;
mod outliner;
mod palette;
mod reports;
mod style;
mod timeline;
mod values;

mote_plugin_api::export_plugin!("editor-tools");

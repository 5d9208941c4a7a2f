//! The standard render features. Their shaders are in `shaders/`.

mod sprites;

mote_plugin_api::export_plugin!("render-features");

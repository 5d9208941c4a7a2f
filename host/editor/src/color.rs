//! The tools' colours, as egui's.

use egui::Color32;
use mote_plugin_api::abi::editor::Color;

pub fn color([red, green, blue, alpha]: Color) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

//! The colours and sizes that the tools share.

use mote_plugin_api::editor::{Canvas, Color};
use mote_plugin_api::glam::Vec2;

pub const TEXT: Color = [205, 205, 205, 255];
pub const DIM: Color = [125, 125, 125, 255];
pub const FAINT: Color = [255, 255, 255, 22];
pub const WELL: Color = [12, 12, 14, 255];
pub const SELECTED: Color = [0, 92, 128, 255];
pub const ACCENT: Color = [255, 190, 70, 255];
pub const WARNING: Color = [255, 143, 0, 255];
pub const ERROR: Color = [255, 110, 100, 255];
pub const WHITE: Color = [255; 4];

pub const TEXT_SIZE: f32 = 13.0;
pub const ROW_HEIGHT: f32 = 20.0;

/// Shows rows of text on a canvas of this width. The first is the head, and the first column takes what is left.
pub fn table(canvas: Canvas, name: &str, width: f32, column_width: f32, rows: &[Vec<String>]) {
    canvas.show(name, Vec2::new(width, ROW_HEIGHT * rows.len() as f32), || {
        for (index, row) in rows.iter().enumerate() {
            let (top, first) = (
                ROW_HEIGHT * index as f32,
                (width - column_width * (row.len() - 1) as f32).clamp(70.0, 220.0),
            );
            if index % 2 == 1 {
                canvas.fill([0.0, top, width, ROW_HEIGHT], [255, 255, 255, 8], 1);
            }
            for (column, cell) in row.iter().enumerate() {
                let (left, width) = if column == 0 {
                    (0.0, first)
                } else {
                    (first + column_width * (column - 1) as f32, column_width)
                };
                canvas.panel(
                    mote_plugin_api::editor::PanelSpec::at([left, top, width - 4.0, ROW_HEIGHT]),
                    || {
                        canvas.text(
                            cell,
                            Vec2::splat(2.0),
                            TEXT_SIZE,
                            if index == 0 { DIM } else { TEXT },
                            0,
                        );
                    },
                );
            }
        }
    });
}

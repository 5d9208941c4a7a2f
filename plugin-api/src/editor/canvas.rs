//! Drawing in two dimensions.

use glam::Vec2;

use super::{Area, Color, Figure, PanelSpec, Pointer, record_failure, with_body};
use crate::abi::editor::CanvasTable;

/// Draws in points, from the top left of the present canvas or panel, which clips. Greater depths are drawn first.
#[derive(Clone, Copy)]
pub struct Canvas(pub(super) &'static CanvasTable);

impl Canvas {
    /// Makes room for a canvas among the widgets, for `body` to draw on.
    pub fn show<T>(self, name: &str, size: Vec2, body: impl FnOnce() -> T) -> Option<T> {
        with_body(body, |body| self.0.canvas.call(name.into(), &size.into(), body))
    }

    /// Has `body` fill a panel of the present canvas, with figures, widgets and further panels.
    pub fn panel<T>(self, panel: PanelSpec, body: impl FnOnce() -> T) -> Option<T> {
        with_body(body, |body| self.0.panel.call(panel, body))
    }

    /// Draws any figure.
    pub fn draw(self, figure: Figure, color: Color, depth: i16) {
        record_failure(self.0.draw.call(figure, &color, depth));
    }

    /// Draws a line through some points.
    pub fn line(self, points: impl IntoIterator<Item = Vec2>, width: f32, color: Color, depth: i16) {
        self.draw(Figure::Polyline(points.into_iter().map(Into::into).collect(), width), color, depth);
    }

    /// Fills a rectangle.
    pub fn fill(self, [left, top, width, height]: Area, color: Color, depth: i16) {
        let corners =
            vec![[left, top], [left + width, top], [left, top + height], [left + width, top + height]];
        self.draw(Figure::Strip(corners.into(), Default::default()), color, depth);
    }

    /// Draws a line of text in the editor's font, from its top left.
    pub fn text(self, text: &str, corner: Vec2, size: f32, color: Color, depth: i16) {
        self.draw(Figure::Text(text.into(), corner.into(), "".into(), size), color, depth);
    }

    /// The pointer, and the size of the present canvas or panel.
    pub fn pointer(self) -> Pointer {
        record_failure(self.0.pointer.call())
    }

    /// Scrolls until an area shows.
    pub fn reveal(self, area: Area) {
        record_failure(self.0.reveal.call(&area));
    }
}

impl PanelSpec {
    /// A panel at its parent's depth, with no depth range of its own.
    pub fn at(area: Area) -> Self {
        Self { area, depth: 0, depth_range: [u16::MAX; 2] }
    }
}

//! The `Canvas` table: canvases, and the panels in them.

use std::ops::RangeInclusive;

use egui::{Layout, PointerButton, Rect, Role, Sense, Shape, Ui, UiBuilder, WidgetInfo};
use mote_plugin_api::abi::Body;
use mote_plugin_api::abi::editor::{
    Area, CanvasTable, Color, DrawFigure, Figure, PanelSpec, Pointer, ReadPointer, Reveal, ShowCanvas,
    ShowPanel,
};
use mote_plugin_api::{Error, Result};

use super::{Shared, enter, figures, with_call, with_ui};

/// The longest side of a canvas, in points.
const MAX_SIDE: f32 = 1e7;

pub(super) struct Canvas {
    response: egui::Response,
    /// The canvas itself, and the panels that are open in it.
    panels: Vec<Panel>,
    /// The shapes to paint, each with its depth and its clip rectangle.
    shapes: Vec<(i32, Rect, Shape)>,
}

#[derive(Clone)]
struct Panel {
    rect: Rect,
    clip: Rect,
    depth: i32,
    /// The range to which the depths of the panel's figures are clamped.
    range: RangeInclusive<i32>,
}

impl Panel {
    fn clamp(&self, depth: i32) -> i32 {
        depth.clamp(*self.range.start(), *self.range.end())
    }

    fn place(&self, [left, top, width, height]: Area) -> Rect {
        Rect::from_min_size(self.rect.min + egui::vec2(left, top), egui::vec2(width, height))
    }

    fn nest(&self, PanelSpec { area, depth, depth_range }: PanelSpec) -> Self {
        let (rect, depth) = (self.place(area), self.clamp(self.depth + i32::from(depth)));
        let [front, back] =
            depth_range.map(|reach| if reach == u16::MAX { 1 << 30 } else { i32::from(reach) });
        Self {
            rect,
            clip: self.clip.intersect(rect),
            depth,
            range: self.clamp(depth - front)..=self.clamp(depth + back),
        }
    }
}

pub(super) fn table() -> CanvasTable {
    CanvasTable {
        canvas: ShowCanvas::new(|name, &size, body| {
            with_ui(|ui| {
                let (_, rect) = ui.allocate_space(finite(size)?.map(|side| side.clamp(0.0, MAX_SIDE)).into());
                let response = ui.interact(rect, ui.scope_id().with(name.as_str()), Sense::click_and_drag());
                response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, &name));
                on_canvas(ui, response, || body.call())
            })
        }),
        panel: ShowPanel::new(|spec, body| with_ui(|ui| panel(ui, spec, body))),
        draw: DrawFigure::new(|figure, &color, depth| with_ui(|ui| draw(ui, &figure, color, depth))),
        pointer: ReadPointer::new(|| {
            with_canvas(|canvas, panel, shared| {
                pointer(&canvas.response, &panel, shared.session.borrow().ignores_edits)
            })
        }),
        reveal: Reveal::new(|&area| {
            let rect = with_canvas(|_, panel, _| panel.place(area))?;
            with_ui(|ui| finite(area).map(|_| ui.scroll_to_rect(rect, None)))
        }),
    }
}

fn finite<const N: usize>(numbers: [f32; N]) -> Result<[f32; N]> {
    numbers
        .iter()
        .all(|number| number.is_finite())
        .then_some(numbers)
        .ok_or_else(|| Error::invalid_input(format!("a size or an area must be finite, and not {numbers:?}")))
}

fn with_canvas<T>(work: impl FnOnce(&mut Canvas, Panel, &Shared) -> T) -> Result<T> {
    with_call(|call| {
        let present =
            call.canvases.last_mut().and_then(|canvas| Some((canvas.panels.last()?.clone(), canvas)));
        let (panel, canvas) =
            present.ok_or_else(|| Error::invalid_input("this needs a canvas; open one first"))?;
        Ok(work(canvas, panel, &call.shared))
    })
}

/// egui's response for the current canvas.
pub(super) fn response() -> Result<egui::Response> {
    with_canvas(|canvas, _, _| canvas.response.clone())
}

/// Makes the area of `response` the current canvas during `work`, and then paints what was drawn.
pub(crate) fn on_canvas(
    ui: &mut Ui,
    response: egui::Response,
    work: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let (rect, clip) = (response.rect, response.rect.intersect(ui.clip_rect()));
    let root = Panel { rect, clip, depth: 0, range: -(1 << 29)..=1 << 29 };
    // A slot has one clipping, so figures that differ in theirs need several, before any widget takes one.
    let slots: Vec<_> = (0..ui.data(|data| data.get_temp(response.id).unwrap_or(0_usize)).max(4))
        .map(|_| ui.painter().add(Shape::Noop))
        .collect();
    let id = response.id;
    with_call(|call| {
        call.canvases.push(Canvas { response, panels: vec![root], shapes: Vec::new() });
        Ok(())
    })?;
    let outcome = enter(&mut child(ui, rect, clip), work);
    let mut shapes =
        with_call(|call| Ok(call.canvases.pop().map(|canvas| canvas.shapes).unwrap_or_default()))?;
    shapes.sort_by_key(|&(depth, ..)| std::cmp::Reverse(depth));
    let mut count = 0;
    for run in shapes.chunk_by_mut(|a, b| a.1 == b.1) {
        let painter = ui.painter().with_clip_rect(run[0].1);
        let shape =
            Shape::Vec(run.iter_mut().map(|(.., shape)| std::mem::replace(shape, Shape::Noop)).collect());
        painter.set(slots.get(count).copied().unwrap_or_else(|| painter.add(Shape::Noop)), shape);
        count += 1;
    }
    ui.data_mut(|data| data.insert_temp(id, count));
    if count > slots.len() {
        ui.request_repaint();
    }
    outcome
}

fn child(ui: &mut Ui, rect: Rect, clip: Rect) -> Ui {
    let mut child = ui.new_child(UiBuilder::new().max_rect(rect).layout(Layout::top_down(egui::Align::Min)));
    child.set_clip_rect(clip);
    child
}

fn panel(ui: &mut Ui, spec: PanelSpec, body: Body<'_>) -> Result<()> {
    let [left, top, width, height] = finite(spec.area)?;
    let spec = PanelSpec { area: [left, top, width.max(0.0), height.max(0.0)], ..spec };
    let Panel { rect, clip, .. } = with_canvas(|canvas, parent, _| {
        canvas.panels.push(parent.nest(spec));
        parent.nest(spec)
    })?;
    let outcome = enter(&mut child(ui, rect, clip), || body.call());
    with_canvas(|canvas, _, _| _ = canvas.panels.pop()).and(outcome)
}

fn draw(ui: &Ui, figure: &Figure, color: Color, depth: i16) -> Result<()> {
    with_canvas(|canvas, panel, shared| {
        let shape = figures::shape(ui, figure, panel.rect.min, crate::color::color(color), shared)?;
        if let Figure::Text(text, ..) = figure {
            // A label lets screen readers find the text.
            let label = ui.interact(
                shape.visual_bounding_rect().intersect(panel.clip),
                canvas.response.id.with(canvas.shapes.len()),
                Sense::hover(),
            );
            label.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
        }
        canvas.shapes.push((panel.clamp(panel.depth + i32::from(depth)), panel.clip, shape));
        Ok(())
    })?
}

fn pointer(response: &egui::Response, panel: &Panel, is_cancelled: bool) -> Pointer {
    let (position, is_pressed) = response
        .ctx
        .input(|input| (super::pointer_position(input).unwrap_or_default(), input.pointer.primary_pressed()));
    let (is_inside, visible) =
        (panel.clip.contains(position), panel.clip.translate(-panel.rect.min.to_vec2()));
    Pointer {
        size: panel.rect.size().into(),
        visible: [visible.left(), visible.top(), visible.width(), visible.height()],
        position: (position - panel.rect.min).into(),
        is_over: is_inside && response.contains_pointer(),
        is_pressed: is_inside && is_pressed && response.hovered(),
        is_dragged: !is_cancelled && response.dragged_by(PointerButton::Primary),
        is_dropped: !is_cancelled && response.drag_stopped_by(PointerButton::Primary),
        clicks: if is_inside {
            u8::from(response.clicked()) + u8::from(response.double_clicked())
        } else {
            0
        },
        is_right_clicked: is_inside && response.secondary_clicked(),
    }
}

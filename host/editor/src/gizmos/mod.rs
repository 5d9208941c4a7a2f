//! The gizmos in the viewport: picking, dragging and painting the handles of all tools.

mod geometry;

use egui::{Color32, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo};
use glam::{Vec2, Vec3};
use mote_plugin_api::Guid;
use mote_plugin_api::editor::{Drag, Handle, HandleKind};

pub use self::geometry::ViewCamera;
use self::geometry::{ActiveDrag, PlacedHandle};
use crate::color::color;

const HIGHLIGHT: Color32 = Color32::from_rgb(255, 220, 80);

/// A tool, and its name for a handle.
type Key = (Guid, String);

#[derive(Default)]
pub struct Gizmos {
    /// The viewport's camera, which is set only while tools are called for the viewport.
    pub camera: Option<ViewCamera>,
    pointer: Option<Vec2>,
    /// The handles of this frame or, before `begin`, of the last.
    shown: Vec<(Key, PlacedHandle, Color32)>,
    hovered: Option<Key>,
    active: Option<(Key, ActiveDrag)>,
}

impl Gizmos {
    pub fn is_dragging(&self) -> bool {
        self.active.is_some()
    }

    /// Picks among the handles that the user sees, which are those of the last frame.
    pub fn begin(&mut self, camera: ViewCamera, pointer: Option<Vec2>, is_pressed: bool, may_hold: bool) {
        let picks = self
            .shown
            .drain(..)
            .filter_map(|(key, handle, _)| Some((key, handle, handle.pick(&camera, pointer?)?)));
        let nearest = picks.min_by(|(.., a), (.., b)| a.1.total_cmp(&b.1));
        self.hovered = nearest.as_ref().map(|(key, ..)| key.clone());
        if let Some(((key, handle, (point, _)), pointer)) = nearest.zip(pointer).filter(|_| is_pressed) {
            self.active = Some((key, ActiveDrag::new(handle, &camera, pointer, point)));
        }
        self.active.take_if(|_| !may_hold);
        (self.camera, self.pointer) = (Some(camera), pointer);
    }

    pub fn show(&mut self, tool: Guid, handle: Handle) -> Option<Drag> {
        let (camera, key) = (self.camera?, (tool, handle.name.to_string()));
        self.shown.extend(
            PlacedHandle::new(&handle, &camera).map(|placed| (key.clone(), placed, color(handle.color))),
        );
        let (_, active) = self.active.as_mut().filter(|(held, _)| *held == key)?;
        active.follow(&camera, self.pointer?, handle.snap);
        Some(Drag { is_new: std::mem::take(&mut active.drag.is_new), ..active.drag })
    }

    /// Paints the handles over the viewport at `rect`.
    pub fn end(&mut self, ui: &Ui, rect: Rect, is_down: bool) {
        self.active.take_if(|_| !is_down);
        let Some(camera) = self.camera.take() else { return };
        let (painter, highlighted) =
            (ui.painter_at(rect), self.active.as_ref().map(|(key, _)| key).or(self.hovered.as_ref()));
        let on_screen = |point: Vec3| {
            Some(camera.project(point))
                .filter(|point| point.z > 0.0)
                .map(|point| rect.min + egui::vec2(point.x, point.y))
        };
        for (key, handle, own) in &self.shown {
            let Some(points) = handle.outline().into_iter().map(on_screen).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let grip = match handle.kind {
                HandleKind::Plane => points[0].lerp(points[2], 0.5),
                HandleKind::Disc => points[points.len() / 3],
                HandleKind::Arrow | HandleKind::Knob => points[1],
            };
            let label = ui.interact(
                Rect::from_center_size(grip, egui::Vec2::splat(2.0)),
                ui.scope_id().with(key),
                Sense::hover(),
            );
            label.widget_info(|| WidgetInfo::labeled(Role::Label, true, &key.1));
            painter.extend(shapes(
                handle.kind,
                points,
                if highlighted == Some(key) { HIGHLIGHT } else { *own },
            ));
        }
        if let Some((_, ActiveDrag { handle, drag, .. })) =
            self.active.as_ref().filter(|(_, active)| active.handle.kind == HandleKind::Disc)
        {
            let arc = (0..=48_u8)
                .map(|step| handle.rim(drag.start_angle + drag.total[0] % 360.0 * f32::from(step) / 48.0));
            painter.line(
                [handle.center].into_iter().chain(arc).chain([handle.center]).filter_map(on_screen).collect(),
                Stroke::new(1.0, HIGHLIGHT),
            );
            on_screen(handle.center).map(|center| {
                painter.text(
                    center,
                    egui::Align2::CENTER_BOTTOM,
                    format!("{:.0}°", drag.total[0]),
                    egui::FontId::proportional(14.0),
                    HIGHLIGHT,
                )
            });
        }
    }
}

fn shapes(kind: HandleKind, mut points: Vec<Pos2>, color: Color32) -> Vec<Shape> {
    let (tip, along) = (points[1], (points[1] - points[0]).normalized());
    let head = match kind {
        HandleKind::Arrow => Shape::convex_polygon(
            vec![
                tip + along * 5.0,
                tip - along * 10.0 + along.rot90() * 5.5,
                tip - along * 10.0 - along.rot90() * 5.5,
            ],
            color,
            Stroke::NONE,
        ),
        HandleKind::Knob => {
            Shape::rect_filled(Rect::from_center_size(tip, egui::Vec2::splat(10.0)), 1.0, color)
        }
        HandleKind::Plane => {
            Shape::convex_polygon(points[..4].to_vec(), color.gamma_multiply(0.35), Stroke::NONE)
        }
        HandleKind::Disc => Shape::Noop,
    };
    points.dedup();
    let width = if kind == HandleKind::Plane { 1.0 } else { 2.5 };
    vec![
        Shape::line(points.clone(), Stroke::new(width + 2.0, Color32::from_black_alpha(110))),
        Shape::line(points, Stroke::new(width, color)),
        head,
    ]
}

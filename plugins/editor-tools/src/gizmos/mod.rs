//! Handles that move, turn and scale what is selected.

mod outline;
mod target;

use mote_plugin_api::abi::ROption;
use mote_plugin_api::editor::{
    Color, Dock, Drag, Edit, Editor, EditorTool, Handle, HandleKind, PanelSpec, ScopeKind,
};
use mote_plugin_api::glam::Quat;
use mote_plugin_api::{Params, Value, Vec3};
use target::{Slot, Target, from_angles, to_angles};

use crate::values::rounded;

const AXES: [(&str, Vec3, Color); 3] = [
    ("x", Vec3::X, [235, 80, 80, 255]),
    ("y", Vec3::Y, [120, 210, 70, 255]),
    ("z", Vec3::Z, [80, 150, 255, 255]),
];
/// The snapping steps for moving, turning and scaling: in metres, degrees, and shares of a size.
const SNAPS: [f32; 3] = [0.25, 15.0, 0.25];

/// Moves, turns and scales what is selected, in the viewport.
///
/// A vector in metres is a place; `rotation`, `normal`, `direction` and `axis` turn; and `scale`, or `size`, `radius`, `height`,
/// `range` and `outer` in metres, are sizes. So a plugin's feature gets handles by naming its parameters so.
#[derive(Params)]
#[factory(editor_tool, name = "std::Gizmos", guid = "0f63cce9-c8c2-49c3-9e92-3a89ab84f7c8")]
struct Gizmos;

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Move,
    Turn,
    Scale,
}

#[derive(Default)]
struct State {
    mode: Mode,
    snaps: bool,
    /// The value that is being dragged, as it was at first.
    start: Vec3,
}

struct Gizmo<'a> {
    editor: Editor,
    start: &'a mut Vec3,
    target: &'a Target,
    snap: f32,
}

impl EditorTool for Gizmos {
    type State = State;
    const TITLE: &str = "Gizmos";
    const DOCK: Dock = Dock::Nowhere;

    fn viewport(state: &mut State, editor: Editor) {
        let Editor { ui, canvas, document, .. } = editor;
        let (workspace, input) = (document.workspace(), ui.input());
        let target = &Target::of(
            document,
            workspace.selection.last().map_or("", |address| address.as_str()),
            &workspace.kind,
        );
        let modes = [
            (Mode::Move, "Move", "w", !target.points.is_empty()),
            (Mode::Turn, "Turn", "e", target.angles.is_some() || target.direction.is_some()),
            (Mode::Scale, "Scale", "r", !target.sizes.is_empty()),
        ];
        let modes: Vec<_> = modes.into_iter().filter(|&(.., is_possible)| is_possible).collect();
        let Some(&(mode, ..)) = modes.iter().find(|(mode, ..)| *mode == state.mode).or(modes.first()) else {
            return;
        };
        canvas.panel(PanelSpec { depth: -100, ..PanelSpec::at([6.0, 6.0, 300.0, 40.0]) }, || {
            ui.scope(ScopeKind::Toolbar, "modes", "", || {
                for &(own, title, key, _) in &modes {
                    if ui.toggle(title, &key.to_uppercase(), own == mode) || input.has(key) {
                        state.mode = own;
                        ui.wish(mote_plugin_api::editor::Wish::Repaint);
                    }
                }
                ui.separator();
                state.snaps ^=
                    ui.toggle("Snap", "In steps of 0.25 m and 15°. Ctrl does the opposite.", state.snaps);
            });
        });

        outline::draw(editor, target);
        let mut gizmo = Gizmo {
            editor,
            start: &mut state.start,
            target,
            snap: if state.snaps != input.ctrl { SNAPS[mode as usize] } else { 0.0 },
        };
        match mode {
            Mode::Move => target.points.iter().for_each(|point| gizmo.arrows(point)),
            Mode::Turn => {
                target.angles.iter().chain(&target.direction).take(1).for_each(|slot| gizmo.discs(slot))
            }
            Mode::Scale => gizmo.knobs(),
        }
    }
}

impl Gizmo<'_> {
    /// Shows a handle, and while it is dragged sets the slot to what `change` makes of its first value.
    fn show(&mut self, slot: &Slot, handle: Handle, change: impl FnOnce(Vec3, Drag) -> Vec3) {
        let (verb, decimals) = match handle.kind {
            HandleKind::Arrow | HandleKind::Plane => ("Move", 3),
            HandleKind::Disc => ("Turn", if slot.name == "rotation" { 1 } else { 3 }),
            HandleKind::Knob => ("Scale", 3),
        };
        let Some(drag) = self.editor.handles.show(Handle {
            name: format!("{verb} {} {}", slot.name, handle.name).into(),
            snap: self.snap,
            ..handle
        }) else {
            return;
        };
        if drag.is_new {
            *self.start = slot.value;
        }
        if drag.delta != [0.0; 3] {
            let numbers = change(*self.start, drag)
                .to_array()
                .map(|number| rounded(number, decimals).max(slot.range[0].into()).min(slot.range[1].into()));
            let value = if slot.is_vector { Value::from_iter(numbers) } else { numbers[0].into() };
            self.editor.document.edit(&slot.address, Edit::Set(value), &format!("{verb} {}", slot.name));
        }
    }

    fn arrows(&mut self, slot: &Slot) {
        let base = self.target.base();
        let (center, rotation) = (base.point(slot.value), Quat::from(base.rotation));
        let moved =
            |start: Vec3, drag: Drag| start + rotation.inverse() * Vec3::from(drag.total) / base.scale;
        for (index, (name, axis, color)) in AXES.into_iter().enumerate() {
            self.show(slot, Handle::new(name, HandleKind::Arrow, center, rotation * axis, color), moved);
            let plane =
                Handle::new(&format!("across {name}"), HandleKind::Plane, center, rotation * axis, color);
            self.show(slot, Handle { across: (rotation * AXES[(index + 1) % 3].1).into(), ..plane }, moved);
        }
    }

    fn discs(&mut self, slot: &Slot) {
        let (center, base) = (self.target.center(), Quat::from(self.target.base().rotation));
        let eye = self.editor.handles.toward_eye(center);
        for (name, axis, color) in AXES {
            // Angles count from the side that faces the eye, so the far half starts at 90°.
            let cutoff =
                if (base * axis).dot(eye).abs() < 0.9 { ROption::RSome(90.0) } else { ROption::RNone };
            let disc = Handle {
                across: eye.into(),
                cutoff,
                ..Handle::new(name, HandleKind::Disc, center, base * axis, color)
            };
            self.show(slot, disc, |start, drag| {
                let turn = Quat::from_axis_angle(axis, drag.total[0].to_radians());
                if slot.name == "rotation" {
                    to_angles(turn * from_angles(start), slot.value)
                } else {
                    turn * start
                }
            });
        }
    }

    fn knobs(&mut self) {
        let (target, rotation) = (self.target, self.target.rotation());
        let has_height = target.sizes.iter().any(|size| size.name == "height");
        for size in &target.sizes {
            for (name, axis, color) in AXES
                .into_iter()
                .filter(|&(_, axis, _)| !has_height || (axis == Vec3::Z) == (size.name == "height"))
            {
                self.show(
                    size,
                    Handle::new(name, HandleKind::Knob, target.center(), rotation * axis, color),
                    |start, drag| {
                        let along = if size.is_vector { axis } else { Vec3::ONE };
                        // No factor would get it away from zero.
                        (start
                            + along * Vec3::select(start.cmpeq(Vec3::ZERO), Vec3::ONE, start) * drag.total[0])
                            .max(Vec3::ZERO)
                    },
                );
            }
        }
    }
}

//! A third party's editor tools: the history, the canvas, failure and reloading.

use std::fs;

use eframe::egui::{Color32, Key, Pos2, Rect, Shape, pos2, vec2};
use epaint_default_fonts::HACK_REGULAR;
use glam::Vec3;
use mote_plugin_api::Value;

use crate::support::editor::{CTRL, TestEditor};
use crate::support::fixtures::{fixture, numbered};
use crate::support::{Sandbox, assert_near, effect_text};

const BARE: &str = "format = 1\n";

fn probe() -> TestEditor {
    let mut editor = TestEditor::probed("a.effect.toml", BARE);
    editor.menu(&["History", "Probe"]);
    editor
}

fn easel() -> TestEditor {
    let sandbox = Sandbox::with_plugins(&["probe"]);
    sandbox.write_image("wide.png", [40, 20], |_, _| [0, 255, 0, 255]);
    sandbox.write("hack.ttf", HACK_REGULAR);
    let mut editor = TestEditor::with(sandbox, "a.effect.toml", BARE);
    editor.click("Easel");
    editor
}

fn area([left, top, width, height]: [f32; 4]) -> Rect {
    Rect::from_min_size(pos2(left, top), vec2(width, height))
}

#[track_caller]
fn assert_area(actual: Rect, expected: [f32; 4]) {
    let expected = area(expected);
    assert!(
        actual.min.distance(expected.min) + actual.max.distance(expected.max) < 0.01,
        "{actual} is not {expected}"
    );
}

#[test]
fn a_plugins_handle_makes_one_step() {
    let text = "format = 1\n[params]\nreach = 0.5\n";
    let mut editor = TestEditor::probed("a.effect.toml", text);
    let (view, grip) = (editor.view(), editor.label("Reach").center());
    editor.drag(grip, view.project(view.on_line(grip, Vec3::ZERO, Vec3::X) - 1.25 * Vec3::X));
    editor.assert_numbers("params/reach", &[-0.75], 0.005);
    editor.undo();
    assert_eq!(editor.text(), text);
}

#[test]
fn nested_groups_are_one_step_without_what_was_cancelled() {
    let mut editor = probe();
    editor.click("Nest");
    let nested = "format = 1\nduration = 2\nloop = true\n";
    assert_eq!(editor.text(), nested);
    ["Outer", "Counted 1", "Heard 2"].into_iter().for_each(|text| editor.assert_shows(text));
    assert!(!editor.shows("Kept") && !editor.shows("Dropped"));
    editor.undo();
    assert_eq!(editor.text(), BARE);
    ["Outer (undone)", "Counted 0", "Heard 0"].into_iter().for_each(|text| editor.assert_shows(text));
    editor.redo();
    assert_eq!(editor.text(), nested);
    editor.assert_shows("Counted 1");
}

#[test]
fn a_cancelled_group_does_not_name_the_step() {
    let mut editor = probe();
    editor.click("Think again");
    assert_eq!(editor.text(), "format = 1\nduration = 3\n");
    editor.assert_shows("Second thought");
}

#[test]
fn the_history_jumps_and_a_new_step_ends_what_was_undone() {
    let mut editor = probe();
    editor.menu(&["Count", "Nest", "Count", "Count to 1"]);
    assert_eq!(editor.text(), BARE);
    editor.assert_shows("Counted 1");
    editor.click("Count to 3 (undone)");
    assert_eq!(editor.get("duration"), 2.into());
    editor.assert_shows("Counted 3");
    editor.menu(&["The start", "Count"]);
    editor.redo();
    editor.assert_shows("Counted 1");
    assert!(!editor.shows("Outer"));
}

#[test]
fn every_shortcut_counts_however_slow_the_frame() {
    let mut editor = probe();
    editor.menu(&["Nest", "Count", "Count"]);
    editor.send([Key::Z, Key::Z, Key::S].into_iter().flat_map(|key| TestEditor::stroke(CTRL, key)));
    editor.assert_shows("Counted 1");
    assert_eq!(editor.title(), "a.effect.toml - mote");
}

#[test]
fn the_oldest_steps_go_when_the_history_holds_too_much() {
    let mut editor = probe();
    // Two of 30 MiB fit into 64.
    editor.menu(&["Count heavily", "Count heavily", "Count heavily", "The start"]);
    editor.assert_shows("Counted 1");
    assert!(editor.shows("Count to 2") && !editor.shows("Count to 1"));
}

#[test]
fn a_tool_that_panics_or_fails_is_closed_and_the_document_stays() {
    let mut editor = probe();
    editor.click("Think again");
    let before = editor.text();
    for (button, message) in
        [("Edit and panic", "the probe broke"), ("Misplace a handle", "only in the viewport")]
    {
        editor.click(button);
        editor.assert_shows(message);
        assert!(!editor.shows("Counted") && editor.probe_shapes().is_empty());
        assert_eq!(editor.text(), before);
        editor.click("Open it again");
        editor.assert_shows("Counted 0");
    }
    editor.undo();
    assert_eq!(editor.text(), BARE);
}

#[test]
fn the_canvas_paints_every_figure_where_it_is_told() {
    let editor = easel();
    let (origin, probe_shapes) = (editor.widget("Figures").min.to_vec2(), editor.probe_shapes());
    let figure = |red: u8| {
        let mut shape = probe_shapes.iter().find(|(own, ..)| *own == red).unwrap().2.clone();
        shape.translate(-origin);
        shape
    };
    let mesh = |red| match figure(red) {
        Shape::Mesh(mesh) => mesh,
        other => panic!("{other:?} is no mesh"),
    };
    let Shape::Path(line) = figure(1) else { panic!("no line") };
    assert_eq!((line.points.len(), line.stroke.width, line.closed), (6, 3.0, false));
    assert_area(Rect::from_points(&line.points), [0.0, 0.0, 10.0, 20.0]);
    assert_eq!(mesh(2).indices, [0, 1, 2, 3, 4, 5]);
    assert_eq!(mesh(3).indices, [0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 5]);
    assert_eq!(mesh(3).vertices[2].color, Color32::BLACK);
    assert_area(figure(4).visual_bounding_rect(), [43.0, 53.0, 14.0, 14.0]);

    // An image of 40 by 20 in a square of 80: stretched, fitted, cropped, repeated, and at its own size.
    let (square, all) = ([10.0, 20.0, 80.0, 80.0], [0.0, 0.0, 1.0, 1.0]);
    for (red, place, part) in [
        (5, square, all),
        (6, [10.0, 40.0, 80.0, 40.0], all),
        (7, square, [0.25, 0.0, 0.5, 1.0]),
        (8, square, [0.0, 0.0, 2.0, 4.0]),
        (9, [10.0, 20.0, 40.0, 20.0], all),
    ] {
        let corners: Vec<Pos2> = mesh(red).vertices.iter().map(|vertex| vertex.uv).collect();
        assert_area(mesh(red).calc_bounds(), place);
        assert_area(Rect::from_points(&corners), part);
        assert_eq!(editor.texture(mesh(red).texture_id).pixels[0], Color32::GREEN);
    }

    let [narrow, small, large] = [10, 11, 12].map(|red| match figure(red) {
        Shape::Text(text) if text.pos.distance(pos2(30.0, 100.0)) < 0.01 => f64::from(text.galley.size().x),
        other => panic!("{other:?} is no text in its place"),
    });
    // Each letter of Hack is 0.602 of its size wide.
    assert_near(small, 4.0 * 0.602 * 20.0, 2.0);
    assert_near(large, 4.0 * 0.602 * 40.0, 2.0);
    assert!(narrow < 0.6 * small);
    let from_file = mesh(13).calc_bounds();
    assert!(
        area([28.0, 98.0, 100.0, 50.0]).contains_rect(from_file) && from_file.width() > 80.0,
        "{from_file}"
    );
    assert!(probe_shapes.iter().all(|(red, ..)| *red != 14));
}

#[test]
fn panels_nest_clip_and_clamp_depths() {
    let editor = easel();
    let origin = editor.widget("Depths").min.to_vec2();
    let dots: Vec<_> =
        editor.probe_shapes().into_iter().filter(|(red, ..)| (100..200).contains(red)).collect();
    assert_eq!(dots.iter().map(|(red, ..)| *red).collect::<Vec<_>>(), Vec::from_iter(100..110));
    for (index, [x, y], clip) in [
        (0, [0.0, 0.0], [0.0, 0.0, 200.0, 200.0]),
        (2, [20.0, 30.0], [20.0, 30.0, 100.0, 100.0]),
        (4, [70.0, 20.0], [70.0, 30.0, 50.0, 30.0]),
    ] {
        assert_area(dots[index].1.translate(-origin), clip);
        assert_area(dots[index].2.visual_bounding_rect().translate(-origin), [x - 2.0, y - 2.0, 4.0, 4.0]);
    }
}

#[test]
fn plugins_come_change_and_go_while_the_editor_runs() {
    let sandbox = Sandbox::with_plugins(&["too_new"]);
    sandbox.add_plugin("sized", numbered(0, 2));
    let features = "{ type = 'SpawnCount' }, { type = 'numbered::Size0' }, { type = 'Sprites' }";
    let mut editor = TestEditor::with(sandbox, "a.effect.toml", &effect_text("", &[features]));
    editor.menu(&["Step", "Plugins"]);
    ["editor-tools 0.", "numbered 0.", "too_new"].into_iter().for_each(|text| editor.assert_shows(text));

    let lit =
        |editor: &TestEditor| editor.picture().pixels.iter().filter(|pixel| pixel.b() > 200).count() as f64;
    let before = lit(&editor);
    editor.sandbox.add_plugin("sized", numbered(0, 1));
    editor.until("the smaller sprite", |editor| lit(editor) != before);
    assert_near(lit(&editor) / before, 0.25, 0.02);

    let library = editor.sandbox.add_plugin("probe", fixture("probe"));
    editor.until("the new panel", |editor| editor.shows("Probe"));
    editor.menu(&["Probe", "Nest"]);
    // Other bytes make it another build, which starts afresh.
    editor.sandbox.add_plugin("probe", [fixture("probe"), vec![0]].concat());
    editor.until("the rebuilt tool", |editor| editor.shows("Counted 0"));
    fs::remove_file(library).unwrap();
    editor.until("the panel to go", |editor| !editor.shows("Probe"));
    editor.undo();
    assert_eq!(editor.get("duration"), Value::None);
}

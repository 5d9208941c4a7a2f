//! The editor's handles and camera, against the geometry of a pinhole camera.

use eframe::egui::{Event, Key, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, vec2};
use glam::{Quat, Vec3};

use crate::support::editor::{CTRL, SHIFT, TestEditor};
use crate::support::{Sandbox, assert_near, effect_text};

const FEATURE: &str = "component/0/features/0";

/// With one component, which has these lines and features.
fn component(lines: &str, features: &str, selected: &str) -> TestEditor {
    let text = format!("format = 1\n[[component]]\nname = 'c'\n{lines}\nfeatures = [{features}]\n");
    let mut editor = TestEditor::probed("a.effect.toml", &text);
    editor.select(selected);
    editor
}

/// Where an arrow through `center` is held, and where that is after a move `by`.
#[track_caller]
fn way(editor: &TestEditor, handle: &str, center: Vec3, by: Vec3) -> (Pos2, Pos2) {
    let (view, grip) = (editor.view(), editor.label(handle).center());
    (grip, view.project(view.on_line(grip, center, by) + by))
}

#[track_caller]
fn pull(editor: &mut TestEditor, handle: &str, center: Vec3, by: Vec3) {
    let (from, to) = way(editor, handle, center, by);
    editor.drag(from, to);
}

/// Takes a knob to `factor` times its distance from `center`.
#[track_caller]
fn stretch(editor: &mut TestEditor, handle: &str, center: Vec3, axis: Vec3, factor: f32) {
    let (view, grip) = (editor.view(), editor.label(handle).center());
    editor.drag(grip, view.project(center.lerp(view.on_line(grip, center, axis), factor)));
}

/// Leads the pointer along a disc's rim.
#[track_caller]
fn turn(editor: &mut TestEditor, handle: &str, center: Vec3, axis: Vec3, degrees: f32) {
    let (view, grip) = (editor.view(), editor.label(handle).center());
    let (spoke, steps) = (view.on_plane(grip, center, axis) - center, (degrees.abs() / 60.0).ceil() + 1.0);
    editor.press_at(grip);
    for step in 1..=steps as u8 {
        let turn = Quat::from_axis_angle(axis, degrees.to_radians() * f32::from(step) / steps);
        editor.move_to(view.project(center + turn * spoke));
    }
    editor.release();
}

#[test]
fn a_component_moves_along_arrows_and_in_planes_and_snaps() {
    let mut editor = component("", "", "c");
    let (position, eye) = ("component/0/position", editor.view().eye);
    pull(&mut editor, "Move position x", Vec3::ZERO, 0.6 * Vec3::X);
    editor.assert_numbers(position, &[0.6, 0.0, 0.0], 0.005);
    editor.undo();
    editor.holding(CTRL, |editor| pull(editor, "Move position z", Vec3::ZERO, 0.9 * Vec3::Z));
    editor.assert_numbers(position, &[0.0, 0.0, 1.0], 0.0);

    editor.click("Snap");
    // The arrow along Y ends in the middle of this square.
    let (view, grip) = (editor.view(), editor.label("Move position across y").center() - vec2(6.0, 6.0));
    editor.drag(grip, view.project(view.on_plane(grip, Vec3::Z, Vec3::Y) + Vec3::new(-0.7, 0.0, 0.3)));
    editor.assert_numbers(position, &[-0.75, 0.0, 1.25], 0.0);
    assert_eq!(editor.view().eye, eye);
}

#[test]
fn a_component_turns_past_a_full_turn_and_scales() {
    let mut editor = component("position = [0, 0, -0.5]", "", "c");
    let center = -0.5 * Vec3::Z;
    editor.key(Key::E);
    turn(&mut editor, "Turn rotation z", center, Vec3::Z, 400.0);
    editor.assert_numbers("component/0/rotation", &[0.0, 0.0, 400.0], 0.5);
    editor.undo();
    editor.holding(CTRL, |editor| turn(editor, "Turn rotation y", center, Vec3::Y, -130.0));
    editor.assert_numbers("component/0/rotation", &[0.0, -135.0, 0.0], 0.0);
    editor.undo();
    editor.click("Scale");
    stretch(&mut editor, "Scale scale z", center, Vec3::Z, 1.5);
    editor.assert_numbers("component/0/scale", &[1.5], 0.005);
}

#[test]
fn a_drag_is_one_step_and_escape_cancels_it() {
    let mut editor = component("", "{ type = 'Motion' }", "c");
    let (before, eye) = (editor.text(), editor.view().eye);
    let (from, to) = way(&editor, "Move position z", Vec3::ZERO, Vec3::Z);
    editor.press_at(from);
    editor.slide_to(to);
    editor.assert_numbers("component/0/position", &[0.0, 0.0, 1.0], 0.005);
    editor.key(Key::Escape);
    editor.slide_to(to + vec2(30.0, 30.0));
    editor.release();
    assert_eq!((editor.text(), editor.view().eye), (before.clone(), eye));

    editor.drag(from, to);
    let after = editor.text();
    editor.undo();
    assert_eq!(editor.text(), before);
    editor.redo();
    assert_eq!(editor.text(), after);
    assert_eq!(editor.names().iter().filter(|name| *name == "Move position").count(), 1);
}

#[test]
fn a_handle_is_taken_where_the_button_went_down_however_slow_the_frame() {
    let mut editor = component("", "", "c");
    let (from, to) = way(&editor, "Move position z", Vec3::ZERO, Vec3::Z);
    editor.move_to(from);
    editor.frame([editor.button(PointerButton::Primary, true), Event::PointerMoved(from.lerp(to, 0.5))]);
    editor.move_to(to);
    editor.release();
    editor.assert_numbers("component/0/position", &[0.0, 0.0, 1.0], 0.005);
}

#[test]
fn a_force_moves_in_the_frame_of_its_component_unless_it_is_in_the_world() {
    let frame = "position = [0, 0, 1]\nrotation = [0, 0, 90]\nscale = 2";
    let features = "{ type = 'Attractor', position = [0, 0.25, 0] }, { type = 'Rotator', space = 'world' }";
    let mut editor = component(frame, features, "Attractor");
    // Its Y is the world's −X, at twice the length.
    pull(&mut editor, "Move position y", Vec3::new(-0.5, 0.0, 1.0), -Vec3::X);
    editor.assert_numbers(&format!("{FEATURE}/position"), &[0.0, 0.75, 0.0], 0.005);
    editor.select("Rotator");
    pull(&mut editor, "Move position x", Vec3::ZERO, Vec3::X);
    editor.assert_numbers("component/0/features/1/position", &[1.0, 0.0, 0.0], 0.005);
    editor.key(Key::E);
    turn(&mut editor, "Turn axis y", Vec3::X, Vec3::Y, 30.0);
    editor.assert_numbers("component/0/features/1/axis", &[0.5, 0.0, 0.75_f64.sqrt()], 0.005);
}

#[test]
fn shapes_scale_and_keep_their_variation() {
    let features = "{ type = 'LocationBox', size = [1, 2, 3] }, \
                    { type = 'LocationCylinder', radius = { value = 2, spread = 0.1 } }";
    let mut editor = component("", features, "LocationBox");
    stretch(&mut editor, "Scale size z", Vec3::ZERO, Vec3::Z, 2.0);
    editor.holding(CTRL, |editor| stretch(editor, "Scale size x", Vec3::ZERO, Vec3::X, 0.55));
    editor.assert_numbers(&format!("{FEATURE}/size"), &[0.5, 2.0, 6.0], 0.01);
    editor.select("LocationCylinder");
    stretch(&mut editor, "Scale radius x", Vec3::ZERO, Vec3::X, 1.5);
    stretch(&mut editor, "Scale height z", Vec3::ZERO, Vec3::Z, -1.0);
    for (key, expected) in [("radius/value", 3.0), ("radius/spread", 0.1), ("height", 0.0)] {
        editor.assert_numbers(&format!("component/0/features/1/{key}"), &[expected], 0.01);
    }
}

#[test]
fn a_deflector_moves_turns_and_has_the_size_of_its_shape() {
    let mut editor = component("", "{ type = 'Deflector', shape = 'sphere' }", "Deflector");
    pull(&mut editor, "Move position z", Vec3::ZERO, 0.5 * Vec3::Z);
    editor.key(Key::R);
    assert!(!editor.shows("Scale size"));
    stretch(&mut editor, "Scale radius x", 0.5 * Vec3::Z, Vec3::X, 2.0);
    editor.key(Key::E);
    turn(&mut editor, "Turn rotation y", 0.5 * Vec3::Z, Vec3::Y, 40.0);
    editor.assert_numbers(&format!("{FEATURE}/position"), &[0.0, 0.0, 0.5], 0.005);
    editor.assert_numbers(&format!("{FEATURE}/radius"), &[2.0], 0.01);
    editor.assert_numbers(&format!("{FEATURE}/rotation"), &[0.0, 40.0, 0.0], 0.3);
}

#[test]
fn a_scene_is_seen_from_its_camera_and_its_emitter_follows_the_handle() {
    let sandbox = Sandbox::with_plugins(&["probe"]);
    sandbox.effect("{ type = 'SpawnCount' }, { type = 'Size', size = 0.4 }, { type = 'Sprites' }");
    let scene = "format = 1\n[[camera]]\nposition = [3, -8, 4]\nlook_at = [0, 0, 1]\n\
                 [[emitter]]\nname = 'e'\neffect = 'a.effect.toml'\nposition = [0, 0, 1]\n";
    let mut editor = TestEditor::with(sandbox, "a.scene.toml", scene);
    editor.click("Step");
    assert!(editor.view().eye.distance(Vec3::new(3.0, -8.0, 4.0)) < 0.02);
    assert!(editor.view().project(Vec3::Z).distance(editor.widget("Scene view").center()) < 1.0);
    editor.select("Emitter: e");
    let is_lit = |editor: &TestEditor| [0.0, 1.5].map(|x| editor.color_at(Vec3::new(x, 0.0, 1.0)).b() > 200);
    assert_eq!(is_lit(&editor), [true, false]);

    let (from, to) = way(&editor, "Move position x", Vec3::Z, 1.5 * Vec3::X);
    editor.press_at(from);
    editor.move_to(to);
    editor.frames(1);
    assert_eq!(is_lit(&editor), [false, true]);
    editor.release();
    editor.assert_numbers("emitter/0/position", &[1.5, 0.0, 1.0], 0.005);
}

#[test]
fn a_querys_parameters_have_handles_and_it_runs_again_during_the_drag() {
    let query = "format = 1\n[params]\ngoal = [0, 0, 0]\nhome = { type = 'vec3', default = [-2, 0, 1] }\n\
                 [generator]\ntype = 'PointsOnPureGrid'\ncenter = '[0, 0, 0]'\nsize = 6\nspacing = 1\n\
                 [[evaluator]]\ntype = 'ScoreDistance'\nfrom = 'goal'\nto = 'item'\nmax = 10\nweight = -1\n";
    let mut editor = TestEditor::probed("a.query.toml", query);
    editor.click("Query");
    editor.assert_shows("1. (0, 0, 0)");
    let (from, to) = way(&editor, "Move goal x", Vec3::ZERO, 2.1 * Vec3::X);
    editor.press_at(from);
    editor.slide_to(to);
    editor.frames(1);
    editor.assert_shows("1. (2, 0, 0)");
    editor.release();
    editor.assert_numbers("params/goal", &[2.1, 0.0, 0.0], 0.01);
    pull(&mut editor, "Move home z", Vec3::new(-2.0, 0.0, 1.0), Vec3::Z);
    editor.assert_numbers("params/home/default", &[-2.0, 0.0, 2.0], 0.01);
}

#[test]
fn the_camera_orbits_pans_zooms_and_frames_the_selection() {
    let dot = |x| {
        format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = [{x}, 0, 0] }}, {{ type = 'Size', size = 4 }}"
        )
    };
    let text = effect_text("", &[&dot(-3), &dot(3)]);
    let mut editor = TestEditor::probed("a.effect.toml", &text);
    let (middle, start) = (editor.widget("Scene view").center(), editor.view().eye);
    let assert_shown =
        |editor: &TestEditor, point, place: Pos2| assert!(editor.view().project(point).distance(place) < 1.5);
    assert_shown(&editor, Vec3::ZERO, middle);

    editor.drag(middle, middle + vec2(60.0, 0.0));
    let turned = editor.view().eye;
    assert_near(turned.length().into(), start.length().into(), 0.1);
    assert_near(turned.z.into(), start.z.into(), 0.05);
    assert!(start.cross(turned).z < -10.0);

    let (unit, delta, phase) = (MouseWheelUnit::Point, vec2(0.0, 100.0), TouchPhase::Move);
    editor.send([Event::MouseWheel {
        unit,
        delta,
        phase,
        source: MouseWheelSource::Wheel,
        modifiers: Default::default(),
    }]);
    editor.frames(20);
    let nearer = editor.view().eye;
    assert!(nearer.length() < 0.9 * turned.length() && nearer.angle_between(turned) < 0.01);

    editor.holding(SHIFT, |editor| editor.drag(middle, middle + vec2(50.0, -30.0)));
    assert_shown(&editor, Vec3::ZERO, middle + vec2(50.0, -30.0));
    editor.select("c1");
    editor.key(Key::F);
    assert_shown(&editor, 3.0 * Vec3::X, middle);
    assert_eq!(editor.text(), text);
}

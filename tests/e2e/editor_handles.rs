//! The editor's handles and camera, against the geometry of a pinhole camera.

use eframe::egui::{Event, Key, MouseWheelSource, MouseWheelUnit, PointerButton, Pos2, TouchPhase, vec2};
use glam::{Quat, Vec3};

use crate::support::editor::{CTRL, Desk, SHIFT};
use crate::support::{Sandbox, assert_near, effect_text};

const FEATURE: &str = "component/0/features/0";

/// With one component, which has these lines and features.
fn component(lines: &str, features: &str, selected: &str) -> Desk {
    let text = format!("format = 1\n[[component]]\nname = 'c'\n{lines}\nfeatures = [{features}]\n");
    let mut desk = Desk::probed("a.effect.toml", &text);
    desk.select(selected);
    desk
}

/// Where an arrow through `center` is held, and where that is after a move `by`.
#[track_caller]
fn way(desk: &Desk, handle: &str, center: Vec3, by: Vec3) -> (Pos2, Pos2) {
    let (view, grip) = (desk.view(), desk.label(handle).center());
    (grip, view.project(view.on_line(grip, center, by) + by))
}

#[track_caller]
fn pull(desk: &mut Desk, handle: &str, center: Vec3, by: Vec3) {
    let (from, to) = way(desk, handle, center, by);
    desk.drag(from, to);
}

/// Takes a knob to `factor` times its distance from `center`.
#[track_caller]
fn stretch(desk: &mut Desk, handle: &str, center: Vec3, axis: Vec3, factor: f32) {
    let (view, grip) = (desk.view(), desk.label(handle).center());
    desk.drag(grip, view.project(center.lerp(view.on_line(grip, center, axis), factor)));
}

/// Leads the pointer along a disc's rim.
#[track_caller]
fn turn(desk: &mut Desk, handle: &str, center: Vec3, axis: Vec3, degrees: f32) {
    let (view, grip) = (desk.view(), desk.label(handle).center());
    let (spoke, steps) = (view.on_plane(grip, center, axis) - center, (degrees.abs() / 60.0).ceil() + 1.0);
    desk.press_at(grip);
    for step in 1..=steps as u8 {
        let turn = Quat::from_axis_angle(axis, degrees.to_radians() * f32::from(step) / steps);
        desk.move_to(view.project(center + turn * spoke));
    }
    desk.release();
}

#[test]
fn a_component_moves_along_arrows_and_in_planes_and_snaps() {
    let mut desk = component("", "", "c");
    let (position, eye) = ("component/0/position", desk.view().eye);
    pull(&mut desk, "Move position x", Vec3::ZERO, 0.6 * Vec3::X);
    desk.assert_numbers(position, &[0.6, 0.0, 0.0], 0.005);
    desk.undo();
    desk.holding(CTRL, |desk| pull(desk, "Move position z", Vec3::ZERO, 0.9 * Vec3::Z));
    desk.assert_numbers(position, &[0.0, 0.0, 1.0], 0.0);

    desk.click("Snap");
    // The arrow along Y ends in the middle of this square.
    let (view, grip) = (desk.view(), desk.label("Move position across y").center() - vec2(6.0, 6.0));
    desk.drag(grip, view.project(view.on_plane(grip, Vec3::Z, Vec3::Y) + Vec3::new(-0.7, 0.0, 0.3)));
    desk.assert_numbers(position, &[-0.75, 0.0, 1.25], 0.0);
    assert_eq!(desk.view().eye, eye);
}

#[test]
fn a_component_turns_past_a_full_turn_and_scales() {
    let mut desk = component("position = [0, 0, -0.5]", "", "c");
    let center = -0.5 * Vec3::Z;
    desk.key(Key::E);
    turn(&mut desk, "Turn rotation z", center, Vec3::Z, 400.0);
    desk.assert_numbers("component/0/rotation", &[0.0, 0.0, 400.0], 0.5);
    desk.undo();
    desk.holding(CTRL, |desk| turn(desk, "Turn rotation y", center, Vec3::Y, -130.0));
    desk.assert_numbers("component/0/rotation", &[0.0, -135.0, 0.0], 0.0);
    desk.undo();
    desk.click("Scale");
    stretch(&mut desk, "Scale scale z", center, Vec3::Z, 1.5);
    desk.assert_numbers("component/0/scale", &[1.5], 0.005);
}

#[test]
fn a_drag_is_one_step_and_escape_cancels_it() {
    let mut desk = component("", "{ type = 'Motion' }", "c");
    let (before, eye) = (desk.text(), desk.view().eye);
    let (from, to) = way(&desk, "Move position z", Vec3::ZERO, Vec3::Z);
    desk.press_at(from);
    desk.slide_to(to);
    desk.assert_numbers("component/0/position", &[0.0, 0.0, 1.0], 0.005);
    desk.key(Key::Escape);
    desk.slide_to(to + vec2(30.0, 30.0));
    desk.release();
    assert_eq!((desk.text(), desk.view().eye), (before.clone(), eye));

    desk.drag(from, to);
    let after = desk.text();
    desk.undo();
    assert_eq!(desk.text(), before);
    desk.redo();
    assert_eq!(desk.text(), after);
    assert_eq!(desk.names().iter().filter(|name| *name == "Move position").count(), 1);
}

#[test]
fn a_handle_is_taken_where_the_button_went_down_however_slow_the_frame() {
    let mut desk = component("", "", "c");
    let (from, to) = way(&desk, "Move position z", Vec3::ZERO, Vec3::Z);
    desk.move_to(from);
    desk.frame([desk.button(PointerButton::Primary, true), Event::PointerMoved(from.lerp(to, 0.5))]);
    desk.move_to(to);
    desk.release();
    desk.assert_numbers("component/0/position", &[0.0, 0.0, 1.0], 0.005);
}

#[test]
fn a_force_moves_in_the_frame_of_its_component_unless_it_is_in_the_world() {
    let frame = "position = [0, 0, 1]\nrotation = [0, 0, 90]\nscale = 2";
    let features = "{ type = 'Attractor', position = [0, 0.25, 0] }, { type = 'Rotator', space = 'world' }";
    let mut desk = component(frame, features, "Attractor");
    // Its Y is the world's −X, at twice the length.
    pull(&mut desk, "Move position y", Vec3::new(-0.5, 0.0, 1.0), -Vec3::X);
    desk.assert_numbers(&format!("{FEATURE}/position"), &[0.0, 0.75, 0.0], 0.005);
    desk.select("Rotator");
    pull(&mut desk, "Move position x", Vec3::ZERO, Vec3::X);
    desk.assert_numbers("component/0/features/1/position", &[1.0, 0.0, 0.0], 0.005);
    desk.key(Key::E);
    turn(&mut desk, "Turn axis y", Vec3::X, Vec3::Y, 30.0);
    desk.assert_numbers("component/0/features/1/axis", &[0.5, 0.0, 0.75_f64.sqrt()], 0.005);
}

#[test]
fn shapes_scale_and_keep_their_variation() {
    let features = "{ type = 'LocationBox', size = [1, 2, 3] }, \
                    { type = 'LocationCylinder', radius = { value = 2, spread = 0.1 } }";
    let mut desk = component("", features, "LocationBox");
    stretch(&mut desk, "Scale size z", Vec3::ZERO, Vec3::Z, 2.0);
    desk.holding(CTRL, |desk| stretch(desk, "Scale size x", Vec3::ZERO, Vec3::X, 0.55));
    desk.assert_numbers(&format!("{FEATURE}/size"), &[0.5, 2.0, 6.0], 0.01);
    desk.select("LocationCylinder");
    stretch(&mut desk, "Scale radius x", Vec3::ZERO, Vec3::X, 1.5);
    stretch(&mut desk, "Scale height z", Vec3::ZERO, Vec3::Z, -1.0);
    for (key, expected) in [("radius/value", 3.0), ("radius/spread", 0.1), ("height", 0.0)] {
        desk.assert_numbers(&format!("component/0/features/1/{key}"), &[expected], 0.01);
    }
}

#[test]
fn a_deflector_moves_turns_and_has_the_size_of_its_shape() {
    let mut desk = component("", "{ type = 'Deflector', shape = 'sphere' }", "Deflector");
    pull(&mut desk, "Move position z", Vec3::ZERO, 0.5 * Vec3::Z);
    desk.key(Key::R);
    assert!(!desk.shows("Scale size"));
    stretch(&mut desk, "Scale radius x", 0.5 * Vec3::Z, Vec3::X, 2.0);
    desk.key(Key::E);
    turn(&mut desk, "Turn rotation y", 0.5 * Vec3::Z, Vec3::Y, 40.0);
    desk.assert_numbers(&format!("{FEATURE}/position"), &[0.0, 0.0, 0.5], 0.005);
    desk.assert_numbers(&format!("{FEATURE}/radius"), &[2.0], 0.01);
    desk.assert_numbers(&format!("{FEATURE}/rotation"), &[0.0, 40.0, 0.0], 0.3);
}

#[test]
fn a_scene_is_seen_from_its_camera_and_its_emitter_follows_the_handle() {
    let sandbox = Sandbox::with_plugins(&["probe"]);
    sandbox.effect("{ type = 'SpawnCount' }, { type = 'Size', size = 0.4 }, { type = 'Sprites' }");
    let scene = "format = 1\n[[camera]]\nposition = [3, -8, 4]\nlook_at = [0, 0, 1]\n\
                 [[emitter]]\nname = 'e'\neffect = 'a.effect.toml'\nposition = [0, 0, 1]\n";
    let mut desk = Desk::with(sandbox, "a.scene.toml", scene);
    desk.click("Step");
    assert!(desk.view().eye.distance(Vec3::new(3.0, -8.0, 4.0)) < 0.02);
    assert!(desk.view().project(Vec3::Z).distance(desk.widget("Scene view").center()) < 1.0);
    desk.select("Emitter: e");
    let is_lit = |desk: &Desk| [0.0, 1.5].map(|x| desk.color_at(Vec3::new(x, 0.0, 1.0)).b() > 200);
    assert_eq!(is_lit(&desk), [true, false]);

    let (from, to) = way(&desk, "Move position x", Vec3::Z, 1.5 * Vec3::X);
    desk.press_at(from);
    desk.move_to(to);
    desk.frames(1);
    assert_eq!(is_lit(&desk), [false, true]);
    desk.release();
    desk.assert_numbers("emitter/0/position", &[1.5, 0.0, 1.0], 0.005);
}

#[test]
fn a_querys_parameters_have_handles_and_it_runs_again_during_the_drag() {
    let query = "format = 1\n[params]\ngoal = [0, 0, 0]\nhome = { type = 'vec3', default = [-2, 0, 1] }\n\
                 [generator]\ntype = 'PointsOnPureGrid'\ncenter = '[0, 0, 0]'\nsize = 6\nspacing = 1\n\
                 [[evaluator]]\ntype = 'ScoreDistance'\nfrom = 'goal'\nto = 'item'\nmax = 10\nweight = -1\n";
    let mut desk = Desk::probed("a.query.toml", query);
    desk.click("Query");
    desk.assert_shows("1. (0, 0, 0)");
    let (from, to) = way(&desk, "Move goal x", Vec3::ZERO, 2.1 * Vec3::X);
    desk.press_at(from);
    desk.slide_to(to);
    desk.frames(1);
    desk.assert_shows("1. (2, 0, 0)");
    desk.release();
    desk.assert_numbers("params/goal", &[2.1, 0.0, 0.0], 0.01);
    pull(&mut desk, "Move home z", Vec3::new(-2.0, 0.0, 1.0), Vec3::Z);
    desk.assert_numbers("params/home/default", &[-2.0, 0.0, 2.0], 0.01);
}

#[test]
fn the_camera_orbits_pans_zooms_and_frames_the_selection() {
    let dot = |x| {
        format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = [{x}, 0, 0] }}, {{ type = 'Size', size = 4 }}"
        )
    };
    let text = effect_text("", &[&dot(-3), &dot(3)]);
    let mut desk = Desk::probed("a.effect.toml", &text);
    let (middle, start) = (desk.widget("Scene view").center(), desk.view().eye);
    let assert_shown =
        |desk: &Desk, point, place: Pos2| assert!(desk.view().project(point).distance(place) < 1.5);
    assert_shown(&desk, Vec3::ZERO, middle);

    desk.drag(middle, middle + vec2(60.0, 0.0));
    let turned = desk.view().eye;
    assert_near(turned.length().into(), start.length().into(), 0.1);
    assert_near(turned.z.into(), start.z.into(), 0.05);
    assert!(start.cross(turned).z < -10.0);

    let (unit, delta, phase) = (MouseWheelUnit::Point, vec2(0.0, 100.0), TouchPhase::Move);
    desk.send([Event::MouseWheel {
        unit,
        delta,
        phase,
        source: MouseWheelSource::Wheel,
        modifiers: Default::default(),
    }]);
    desk.frames(20);
    let nearer = desk.view().eye;
    assert!(nearer.length() < 0.9 * turned.length() && nearer.angle_between(turned) < 0.01);

    desk.holding(SHIFT, |desk| desk.drag(middle, middle + vec2(50.0, -30.0)));
    assert_shown(&desk, Vec3::ZERO, middle + vec2(50.0, -30.0));
    desk.select("c1");
    desk.key(Key::F);
    assert_shown(&desk, 3.0 * Vec3::X, middle);
    assert_eq!(desk.text(), text);
}

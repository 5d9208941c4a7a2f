//! The editor's timeline, picture, statistics and query debugger.

use std::sync::Arc;

use eframe::egui::{Key, vec2};
use glam::Vec3;

use crate::support::editor::{CTRL, TestEditor};
use crate::support::queries::points;
use crate::support::{assert_near, effect_text};

const STREAM: &str = "{ type = 'SpawnRate', rate = 40 }, { type = 'Lifetime', seconds = { value = 0.6, spread = 0.3 } }, \
    { type = 'VelocityCone', speed = 3 }, { type = 'Motion', gravity = [0, 0, -9.8], drag = 1 }, \
    { type = 'Size', size = 0.1 }, { type = 'Sprites' }";
const GRID: &str = "format = 1\nkeep = 2\n\
    [generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 4\nspacing = 1\n\
    [[evaluator]]\ntype = 'TestDistance'\nfrom = [0, 0, 0]\nto = 'item'\nmax = 2.1\n\
    [[evaluator]]\ntype = 'ScoreDistance'\nfrom = [-6, -1, 0]\nto = 'item'\nmax = 10\nweight = 2\n";

/// One sprite of this colour at x.
fn dot(x: i32, color: &str) -> String {
    format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = [{x}, 0, 1] }}, \
         {{ type = 'Color', color = '{color}' }}, {{ type = 'Sprites' }}"
    )
}

#[test]
fn the_transport_steps_plays_loops_and_stops() {
    let mut editor = TestEditor::effect(&effect_text("step = 0.1", &["{ type = 'SpawnRate' }"]));
    for (button, time) in [("Step", 0.1), ("Step", 0.2), ("Back", 0.1), ("Stop", 0.0), ("Back", 0.0)] {
        editor.click(button);
        assert_eq!(editor.number("Time"), time);
    }
    editor.fill("Length", "1");
    editor.fill("Speed", "6");
    editor.key(Key::Space);
    // Each frame is a sixtieth of a second, and so a tenth of the length.
    let start = editor.number("Time");
    editor.frames(13);
    assert_near(editor.number("Time"), (start + 1.3) % 1.0, 0.011);
    editor.key(Key::Space);
    let paused = editor.number("Time");
    editor.click("Loop");
    assert_eq!(editor.number("Time"), paused);
    editor.click("Play");
    editor.frames(11);
    assert_eq!(editor.number("Time"), 1.0);
    editor.assert_shows("Play");
    assert!(!editor.title().contains('*'));
}

#[test]
fn scrubbing_lands_where_playing_and_the_command_line_do() {
    let mut editor = TestEditor::effect(&effect_text("", &[STREAM]));
    let state = |editor: &mut TestEditor| {
        editor.click("Statistics");
        let counts = editor.cells("Costs", "c0")[..2].to_vec();
        editor.click("Timeline");
        (counts, editor.picture())
    };
    editor.fill("Length", "1");
    editor.fill("Speed", "4.3");
    editor.click("Loop");
    editor.key(Key::Space);
    editor.frames(16);
    let (played, simulated) = (state(&mut editor), editor.sandbox.simulate(1.0, ""));
    assert_eq!(played.0, [simulated.live.to_string(), simulated.spawned.to_string()]);

    let ruler = editor.widget("Ruler");
    editor.click_at(ruler.center());
    assert_eq!(editor.number("Time"), 0.5);
    assert!(editor.picture() != played.1);
    editor.drag(ruler.center(), ruler.right_center() + vec2(5.0, 0.0));
    assert!(state(&mut editor) == played, "forward");
    editor.fill("Length", "2");
    editor.drag(ruler.right_center() - vec2(20.0, 0.0), ruler.center());
    assert!(state(&mut editor) == played, "backward");
}

#[test]
fn nothing_is_drawn_while_paused_and_idle() {
    let mut editor = TestEditor::effect(&effect_text("", &[STREAM]));
    editor.select("c0");
    let picture = editor.picture();
    for panel in ["Statistics", "Problems", "Plugins", "History", "Timeline"] {
        editor.click(panel);
        editor.move_to(editor.widget("Scene view").left_bottom() + vec2(5.0, -5.0));
        (0..6).for_each(|_| editor.rest());
        assert!(!editor.wants_repaint(), "{panel}: {:?}", editor.harness.ctx.repaint_causes());
    }
    assert!(Arc::ptr_eq(&picture, &editor.picture()));
    editor.key(Key::Space);
    editor.frames(3);
    assert!(editor.wants_repaint() && !Arc::ptr_eq(&picture, &editor.picture()));
}

#[test]
fn solo_hides_the_others_and_disabling_reaches_the_file() {
    let text = effect_text("", &[&dot(-2, "#ff0000"), &dot(2, "#0000ff")]);
    let mut editor = TestEditor::probed("a.effect.toml", &text);
    // The history's steps would have the names of the menu's items.
    editor.menu(&["Step", "Plugins"]);
    let seen = |editor: &TestEditor| {
        [-2.0, 2.0].map(|x| {
            [0, 1, 2].map(|channel| u8::from(editor.color_at(Vec3::new(x, 0.0, 1.0))[channel] > 200))
        })
    };
    let choose = |editor: &mut TestEditor, row, item| {
        editor.right_click_at(editor.row(row).center());
        editor.click(item);
    };
    assert_eq!(seen(&editor), [[1, 0, 0], [0, 0, 1]]);
    choose(&mut editor, "c1", "Solo");
    assert_eq!((seen(&editor), editor.text()), ([[0, 0, 0], [0, 0, 1]], text));
    editor.click_at(editor.label("solo").center());
    choose(&mut editor, "Color", "Disable");
    assert_eq!(seen(&editor), [[1, 1, 1], [0, 0, 1]]);
    choose(&mut editor, "c1", "Disable");
    assert_eq!(seen(&editor), [[1, 1, 1], [0, 0, 0]]);

    editor.chord(CTRL, Key::S);
    let components = editor.sandbox.components("a.effect.toml", 0.5, "");
    let colors: Vec<_> = components.iter().flat_map(|own| &own.particles).map(|own| own.color).collect();
    assert_eq!(colors, [[1.0; 4]]);
}

#[test]
fn the_grid_can_be_hidden() {
    let mut editor = TestEditor::effect(&effect_text("", &[""]));
    let is_blank = |editor: &TestEditor| editor.picture().pixels.windows(2).all(|pair| pair[0] == pair[1]);
    assert!(!is_blank(&editor));
    editor.menu(&["View", "Grid"]);
    assert!(is_blank(&editor));
}

#[test]
fn statistics_count_each_component_and_its_share_of_the_screen() {
    let unseen = "{ type = 'SpawnCount', count = 5000 }, { type = 'Lifetime', seconds = 0.5 }";
    let mut editor = TestEditor::probed("a.effect.toml", &effect_text("", &[&dot(0, "#ffffff"), unseen]));
    editor.fill("Time", "1");
    editor.click("Statistics");
    let [first, second, all] = ["c0", "c1", "all"].map(|row| editor.cells("Costs", row));
    assert_eq!([&first[..2], &second[..2], &all[..2]], [["1", "1"], ["0", "5000"], ["1", "5001"]]);
    assert!(first[2].ends_with(" ms") && first[3].ends_with(" KiB"), "{first:?}");
    assert_eq!(second[4], "0%");

    // The sprite is a metre square, and faces the camera.
    let view = editor.view();
    let across = 0.5 * view.eye.cross(Vec3::Z).normalize();
    let side = view.project(Vec3::Z - across).distance(view.project(Vec3::Z + across));
    let share = side * side / editor.widget("Scene view").area();
    assert_near(first[4].trim_end_matches('%').parse().unwrap(), f64::from(100.0 * share), 2.0);
}

#[test]
fn the_debugger_colours_items_by_score_and_tells_each_verdict() {
    let mut editor = TestEditor::probed("a.query.toml", GRID);
    editor.click("Query");
    editor.assert_shows("25 items, 13 passed, 2 kept.");
    let view = editor.view();
    let place = |x: f32, y: f32| view.project(Vec3::new(x, y, 0.0));
    let dots = editor.discs_on("Scene view");
    let lightness = |(x, y)| {
        let dot = dots.iter().find(|dot| dot.radius > 1.0 && dot.center.distance(place(x, y)) < 0.5);
        dot.unwrap().fill.intensity()
    };
    // One that failed, and then ever higher scores.
    let lights = [(2.0, 2.0), (-2.0, 0.0), (-1.0, 0.0), (0.0, 0.0), (1.0, 0.0)].map(lightness);
    assert!(lights.is_sorted_by(|a, b| a < b), "{lights:?}");
    assert!(editor.label("1").center().distance(place(2.0, 0.0)) < 5.0);

    editor.click_at(place(0.0, -1.0));
    assert_eq!(editor.cells("Verdicts", "1. TestDistance"), ["passed"]);
    assert_eq!(editor.cells("Verdicts", "2. ScoreDistance"), ["0.600", "× 2"]);
    editor.click_at(place(-2.0, -2.0));
    editor.assert_shows("It failed test 1.");
    assert_eq!(editor.cells("Verdicts", "2. ScoreDistance")[0], "not asked");
}

#[test]
fn evaluators_are_disabled_and_added_here_and_for_the_command_line() {
    let mut editor = TestEditor::probed("a.query.toml", GRID);
    editor.click("Query");
    editor.right_click_at(editor.row("TestDistance").center());
    editor.click("Disable");
    editor.assert_shows("25 items, 25 passed");
    editor.chord(CTRL, Key::S);
    assert_eq!(
        points(&editor.sandbox.run("query a.query.toml --json").json())[0].to_array(),
        [2.0, 2.0, 0.0]
    );

    editor.click("Add evaluator");
    editor.enter("TestDistance");
    editor.fill("max", "1.1");
    editor.assert_shows("25 items, 5 passed");
}

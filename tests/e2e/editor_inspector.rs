//! The editor's inspector, with its curve and gradient editors.

use eframe::egui::epaint::text::MissingGlyphPolicy;
use eframe::egui::{Key, Pos2, Shape, vec2};
use mote_plugin_api::Value;

use crate::support::editor::{CTRL, TestEditor};
use crate::support::queries::points;
use crate::support::{Sandbox, assert_near, effect_text};

const FIRST: &str = "component/0/features/0";

fn at(key: &str) -> String {
    format!("{FIRST}/{key}")
}

/// With the first of these features selected.
fn inspect(sandbox: Sandbox, features: &str) -> TestEditor {
    let text = effect_text("[params]\npower = 3", &[&format!("{features}, {{ type = 'SpawnCount' }}")]);
    let mut editor = TestEditor::with(sandbox, "a.effect.toml", &text);
    editor.select(&editor.rows()[1]);
    editor
}

/// Where the keys of a curve or a gradient are.
fn keys(editor: &TestEditor, canvas: &str) -> Vec<Pos2> {
    let mut places: Vec<_> = editor.discs_on(canvas).iter().map(|disc| disc.center).collect();
    places.dedup();
    places
}

#[test]
fn a_third_partys_feature_gets_its_unit_range_tooltip_and_reset() {
    let mut editor =
        TestEditor::with(Sandbox::with_plugins(&["springs"]), "a.effect.toml", &effect_text("", &[""]));
    editor.click("Add feature");
    editor.write("stiffness");
    editor.frames(2);
    editor.click("springs::Spring");
    editor.assert_shows("Pulls each particle back");
    assert_eq!(editor.number("stiffness"), 1.0);
    let has_unit =
        |(_, shape): &(_, Shape)| matches!(shape, Shape::Text(text) if text.galley.text().ends_with("/s²"));
    assert!(editor.shapes().iter().any(has_unit));
    editor.rest();
    editor.move_to(editor.label("stiffness").center());
    (0..4).for_each(|_| editor.rest());
    editor.assert_shows("The pull at a distance of one metre.\nFrom 0 to 1000.");

    for (typed, expected) in [("2.5", 2.5), ("5000", 1000.0), ("-1", 0.0), ("much", 0.0)] {
        editor.fill("stiffness", typed);
        editor.assert_numbers(&at("stiffness"), &[expected], 0.0);
    }
    editor.more("stiffness", "Reset");
    assert_eq!(editor.get(FIRST), Value::record([("type", "springs::Spring".into())]));
}

#[test]
fn vectors_choices_whole_numbers_and_texts_are_written_as_files_have_them() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Deflector', friction = 0.123456789012 }");
    let before = editor.text();
    editor.click("friction");
    editor.key(Key::Enter);
    assert_eq!(editor.text(), before);

    editor.fill("position y", "-2.5");
    editor.menu(&["shape", "sphere"]);
    editor.fill("mask", "2.7");
    editor.fill("surface", "wet stone");
    let written = r#"position = [0, -2.5, 0], shape = "sphere", mask = 3, surface = "wet stone" }"#;
    assert!(editor.text().contains(written), "{}", editor.text());
    (0..4).for_each(|_| editor.undo());
    assert_eq!(editor.text(), before);
}

#[test]
fn the_files_own_keys_and_parameters_can_be_set() {
    let mut editor = TestEditor::effect("format = 1\n");
    editor.click_beside("duration", "not set");
    editor.fill("duration", "4");
    editor.click("loop");
    editor.fill("Name of a new parameter", "wind speed");
    editor.menu(&["Add a parameter", "Vector"]);
    editor.fill("wind_speed z", "2");
    assert_eq!(editor.text(), "format = 1\nduration = 4\nloop = true\n\n[params]\nwind_speed = [0, 0, 2]\n");
}

#[test]
fn what_is_typed_counts_when_another_row_is_clicked_or_the_file_is_saved() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Deflector' }");
    for (field, typed, expected) in [("friction", "7", Value::from(7)), ("surface", "ice", "ice".into())] {
        editor.click(field);
        editor.write(typed);
        editor.select("SpawnCount");
        assert_eq!(editor.get(&at(field)), expected);
        editor.select("Deflector");
    }
    editor.click("friction");
    editor.write("8");
    editor.chord(CTRL, Key::S);
    assert!(String::from_utf8(editor.sandbox.read("a.effect.toml")).unwrap().contains("friction = 8"));
}

#[test]
fn dragging_a_number_is_one_step_which_escape_cancels() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Size', size = 2 }");
    let (before, field) = (editor.text(), editor.widget("size").center());
    editor.press_at(field);
    editor.slide_to(field + vec2(60.0, 0.0));
    assert!(editor.get(&at("size")).number().unwrap() > 2.0);
    editor.key(Key::Escape);
    editor.slide_to(field + vec2(90.0, 0.0));
    editor.release();
    assert_eq!(editor.text(), before);
    editor.drag(field, field - vec2(60.0, 0.0));
    assert!(editor.get(&at("size")).number().unwrap() < 2.0);
    editor.undo();
    assert_eq!(editor.text(), before);
}

#[test]
fn an_expression_shows_its_error_under_its_field() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Motion', drag = 2 }, { type = 'Size', size = 2 }");
    editor.more("drag", "Write an expression");
    assert_eq!(editor.get(&at("drag")), "2".into());
    editor.fill("drag", "2 * powr");
    let message = editor.names().into_iter().find(|name| name.contains("did you mean `power`")).unwrap();
    let (above, below) = (editor.label("drag"), editor.label("wind"));
    let inline = editor.shapes().into_iter().any(|(_, shape)| {
        matches!(shape, Shape::Text(text) if text.galley.text().contains("`power`")
            && text.pos.x >= above.left() - 20.0 && (above.bottom()..below.top()).contains(&text.pos.y))
    });
    assert!(inline, "{message}");
    editor.more("drag", "Use a plain value");
    assert_eq!(editor.get(&at("drag")), 0.into());
    assert!(!editor.shows("did you mean"));

    editor.select("Size");
    editor.more("size", "Write an expression");
    editor.fill("size", "2 * power");
    editor.chord(CTRL, Key::S);
    assert_eq!(editor.sandbox.simulate(0.1, "").particles[0].size, 6.0);
}

#[test]
fn a_colour_is_picked_and_made_brighter_than_white() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Color', color = '#ff8000' }");
    editor.fill("color brightness", "4");
    let green = ((128.0 / 255.0 + 0.055) / 1.055_f64).powf(2.4);
    editor.assert_numbers(&at("color"), &[4.0, 4.0 * green, 0.0, 1.0], 1e-3);
    editor.fill("color brightness", "1");
    assert_eq!(editor.get(&at("color")), "#ff8000".into());

    // egui's fonts lack the sign on its picker's copy button.
    editor.harness.ctx.set_missing_glyph_policy(MissingGlyphPolicy::Tofu);
    editor.click("color");
    // The largest disc marks the top right of the picker's square, which is black all along its bottom.
    let discs = editor.shapes().into_iter().filter(|(_, shape)| matches!(shape, Shape::Circle(_)));
    let mark = discs.map(|(_, disc)| disc.visual_bounding_rect()).max_by_key(|disc| disc.area() as u32);
    let inside = mark.unwrap().left_bottom();
    editor.drag(inside, inside + vec2(0.0, 400.0));
    assert_eq!(editor.get(&at("color")), "#000000".into());
    editor.undo();
    assert_eq!(editor.get(&at("color")), "#ff8000".into());
}

#[test]
fn the_asset_picker_offers_the_images_beside_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write_image("art/leaf.png", [2, 2], |_, _| [0, 255, 0, 255]);
    sandbox.write("art/tree.obj", "");
    let mut editor = inspect(sandbox, "{ type = 'Material' }");
    editor.click("Pick");
    assert!(editor.shows("builtin:") && !editor.shows("tree.obj"));
    editor.click("art/leaf.png");
    assert_eq!(editor.get(&at("texture")), "art/leaf.png".into());
    editor.assert_shows("Picture of art/leaf.png");
}

#[test]
fn a_list_is_edited_as_toml_and_bad_toml_changes_nothing() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'LocationPoints' }");
    editor.fill("points", "[[1, 2, 3], [4, 5, 6]]");
    editor.fill("points", "[[1, 2");
    editor.assert_shows("is no value");
    editor.assert_numbers(&at("points/1"), &[4.0, 5.0, 6.0], 0.0);
}

#[test]
fn every_variation_runs_folds_and_goes_again() {
    let mut editor = inspect(Sandbox::new(), "{ type = 'Size', size = 2 }, { type = 'Lifetime' }");
    let before = editor.text();
    editor.click("Problems");
    for key in ["spread", "over_life", "over_emitter_life", "over_speed", "over_order", "pick", "noise"] {
        let words = key.replace('_', " ");
        editor.more("size", &format!("Add {words}"));
        assert_eq!(editor.get(&at("size/value")), 2.into());
        assert_ne!(editor.get(&at(&format!("size/{key}"))), Value::None);
        assert!(!editor.shows("unknown"), "{:?}", editor.names());
        editor.click_beside(&words, "×");
        assert!(editor.text().starts_with(&before), "{}", editor.text());
    }
    editor.more("size", "Add spread");
    editor.fill("size spread", "0.75");
    editor.assert_numbers(&at("size/spread"), &[0.75], 0.0);
    editor.click("Variation");
    assert!(!editor.shows("size spread"));
}

#[test]
fn a_curves_keys_are_added_dragged_typed_and_removed() {
    let size = "{ type = 'Size', size = { value = 2, over_life = [[0, 0], [1, 1]] } }";
    let mut editor = inspect(Sandbox::new(), &format!("{size}, {{ type = 'Lifetime', seconds = 1 }}"));
    let (curve, ends) = (at("size/over_life"), keys(&editor, "Curve"));
    let place = |time: f32, value: f32| ends[0] + (ends[1] - ends[0]) * vec2(time, value);
    editor.double_click_at(place(0.25, 0.75));
    editor.assert_numbers(&curve, &[0.0, 0.0, 0.25, 0.75, 1.0, 1.0], 1e-6);
    editor.drag(place(0.25, 0.75), place(1.02, 0.3));
    editor.assert_numbers(&curve, &[0.0, 0.0, 1.0, 0.3, 1.0, 1.0], 1e-6);
    editor.undo();
    editor.assert_numbers(&format!("{curve}/1"), &[0.25, 0.75], 1e-6);
    editor.fill("Time of the key", "0.5");
    editor.fill("Value of the key", "0.8");
    editor.chord(CTRL, Key::S);
    assert_near(editor.sandbox.simulate(0.25, "").particles[0].size, 2.0 * 0.4, 0.01);

    editor.right_click_at(place(0.5, 0.8));
    editor.right_click_at(place(0.0, 0.0));
    editor.right_click_at(place(1.0, 1.0));
    editor.assert_numbers(&curve, &[1.0, 1.0], 0.0);
}

#[test]
fn delete_takes_what_was_clicked_last() {
    let mut editor =
        inspect(Sandbox::new(), "{ type = 'Size', size = { over_life = [[0, 0], [0.5, 1], [1, 1]] } }");
    editor.click_at(keys(&editor, "Curve")[1]);
    for _ in 0..2 {
        editor.key(Key::Delete);
        editor.assert_numbers(&at("size/over_life"), &[0.0, 0.0, 1.0, 1.0], 0.0);
    }
    editor.click_at(keys(&editor, "Curve")[0]);
    editor.select(&editor.rows()[1]);
    editor.key(Key::Delete);
    assert_eq!(editor.each("component/0/features", "type"), ["SpawnCount"]);
}

#[test]
fn a_new_key_of_a_gradient_has_the_light_that_was_there() {
    let color = "{ type = 'Color', color = { over_life = [[0, '#ff0000'], [1, '#0000ff']] } }";
    let mut editor = inspect(Sandbox::new(), &format!("{color}, {{ type = 'Lifetime' }}"));
    let (before, ends) = (editor.get(&at("color/over_life")), keys(&editor, "Gradient"));
    let middle = |editor: &TestEditor| editor.get(&at("color/over_life/1"));
    // Half of the light is 188 in sRGB.
    let key = |time: f64| Value::from_iter([Value::from(time), "#bc00bc".into()]);
    editor.double_click_at(ends[0].lerp(ends[1], 0.5));
    assert_eq!(middle(&editor), key(0.5));
    editor.drag(ends[0].lerp(ends[1], 0.5), ends[0].lerp(ends[1], 0.8));
    assert_eq!(middle(&editor), key(0.8));
    editor.drag(ends[1], ends[0]);
    assert_eq!(editor.get(&at("color/over_life/2/0")), 0.8.into());
    editor.undo();
    editor.right_click_at(ends[0].lerp(ends[1], 0.8));
    assert_eq!(editor.get(&at("color/over_life")), before);
}

#[test]
fn a_querys_generator_is_exchanged_for_one_that_runs() {
    let query = "format = 1\nkeep = 'all'\n[generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 2\nspacing = 1\n";
    let mut editor = TestEditor::with(Sandbox::new(), "a.query.toml", query);
    editor.select("PointsOnPureGrid");
    editor.menu(&["generator", "PointsOnCircle"]);
    editor.fill("radius", "3");
    editor.chord(CTRL, Key::S);
    let circle = points(&editor.sandbox.run("query a.query.toml --json").json());
    assert_eq!(circle.len(), 16);
    circle.iter().for_each(|point| assert_near(point.length(), 3.0, 1e-4));
}

//! The editor's inspector, with its curve and gradient editors.

use eframe::egui::epaint::text::MissingGlyphPolicy;
use eframe::egui::{Key, Pos2, Shape, vec2};
use mote_plugin_api::Value;

use crate::support::editor::{CTRL, Desk};
use crate::support::queries::points;
use crate::support::{Sandbox, assert_near, effect_text};

const FIRST: &str = "component/0/features/0";

fn at(key: &str) -> String {
    format!("{FIRST}/{key}")
}

/// With the first of these features selected.
fn inspect(sandbox: Sandbox, features: &str) -> Desk {
    let text = effect_text("[params]\npower = 3", &[&format!("{features}, {{ type = 'SpawnCount' }}")]);
    let mut desk = Desk::with(sandbox, "a.effect.toml", &text);
    desk.select(&desk.rows()[1]);
    desk
}

/// Where the keys of a curve or a gradient are.
fn keys(desk: &Desk, canvas: &str) -> Vec<Pos2> {
    let mut places: Vec<_> = desk.discs_on(canvas).iter().map(|disc| disc.center).collect();
    places.dedup();
    places
}

#[test]
fn a_third_partys_feature_gets_its_unit_range_tooltip_and_reset() {
    let mut desk = Desk::with(Sandbox::with_plugins(&["springs"]), "a.effect.toml", &effect_text("", &[""]));
    desk.click("Add feature");
    desk.write("stiffness");
    desk.frames(2);
    desk.click("springs::Spring");
    desk.assert_shows("Pulls each particle back");
    assert_eq!(desk.number("stiffness"), 1.0);
    let has_unit =
        |(_, shape): &(_, Shape)| matches!(shape, Shape::Text(text) if text.galley.text().ends_with("/s²"));
    assert!(desk.shapes().iter().any(has_unit));
    desk.rest();
    desk.move_to(desk.label("stiffness").center());
    (0..4).for_each(|_| desk.rest());
    desk.assert_shows("The pull at a distance of one metre.\nFrom 0 to 1000.");

    for (typed, expected) in [("2.5", 2.5), ("5000", 1000.0), ("-1", 0.0), ("much", 0.0)] {
        desk.fill("stiffness", typed);
        desk.assert_numbers(&at("stiffness"), &[expected], 0.0);
    }
    desk.more("stiffness", "Reset");
    assert_eq!(desk.get(FIRST), Value::record([("type", "springs::Spring".into())]));
}

#[test]
fn vectors_choices_whole_numbers_and_texts_are_written_as_files_have_them() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Deflector', friction = 0.123456789012 }");
    let before = desk.text();
    desk.click("friction");
    desk.key(Key::Enter);
    assert_eq!(desk.text(), before);

    desk.fill("position y", "-2.5");
    desk.menu(&["shape", "sphere"]);
    desk.fill("mask", "2.7");
    desk.fill("surface", "wet stone");
    let written = r#"position = [0, -2.5, 0], shape = "sphere", mask = 3, surface = "wet stone" }"#;
    assert!(desk.text().contains(written), "{}", desk.text());
    (0..4).for_each(|_| desk.undo());
    assert_eq!(desk.text(), before);
}

#[test]
fn the_files_own_keys_and_parameters_can_be_set() {
    let mut desk = Desk::effect("format = 1\n");
    desk.click_beside("duration", "not set");
    desk.fill("duration", "4");
    desk.click("loop");
    desk.fill("Name of a new parameter", "wind speed");
    desk.menu(&["Add a parameter", "Vector"]);
    desk.fill("wind_speed z", "2");
    assert_eq!(desk.text(), "format = 1\nduration = 4\nloop = true\n\n[params]\nwind_speed = [0, 0, 2]\n");
}

#[test]
fn what_is_typed_counts_when_another_row_is_clicked_or_the_file_is_saved() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Deflector' }");
    for (field, typed, expected) in [("friction", "7", Value::from(7)), ("surface", "ice", "ice".into())] {
        desk.click(field);
        desk.write(typed);
        desk.select("SpawnCount");
        assert_eq!(desk.get(&at(field)), expected);
        desk.select("Deflector");
    }
    desk.click("friction");
    desk.write("8");
    desk.chord(CTRL, Key::S);
    assert!(String::from_utf8(desk.sandbox.read("a.effect.toml")).unwrap().contains("friction = 8"));
}

#[test]
fn dragging_a_number_is_one_step_which_escape_cancels() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Size', size = 2 }");
    let (before, field) = (desk.text(), desk.widget("size").center());
    desk.press_at(field);
    desk.slide_to(field + vec2(60.0, 0.0));
    assert!(desk.get(&at("size")).number().unwrap() > 2.0);
    desk.key(Key::Escape);
    desk.slide_to(field + vec2(90.0, 0.0));
    desk.release();
    assert_eq!(desk.text(), before);
    desk.drag(field, field - vec2(60.0, 0.0));
    assert!(desk.get(&at("size")).number().unwrap() < 2.0);
    desk.undo();
    assert_eq!(desk.text(), before);
}

#[test]
fn an_expression_shows_its_error_under_its_field() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Motion', drag = 2 }, { type = 'Size', size = 2 }");
    desk.more("drag", "Write an expression");
    assert_eq!(desk.get(&at("drag")), "2".into());
    desk.fill("drag", "2 * powr");
    let message = desk.names().into_iter().find(|name| name.contains("did you mean `power`")).unwrap();
    let (above, below) = (desk.label("drag"), desk.label("wind"));
    let inline = desk.shapes().into_iter().any(|(_, shape)| {
        matches!(shape, Shape::Text(text) if text.galley.text().contains("`power`")
            && text.pos.x >= above.left() - 20.0 && (above.bottom()..below.top()).contains(&text.pos.y))
    });
    assert!(inline, "{message}");
    desk.more("drag", "Use a plain value");
    assert_eq!(desk.get(&at("drag")), 0.into());
    assert!(!desk.shows("did you mean"));

    desk.select("Size");
    desk.more("size", "Write an expression");
    desk.fill("size", "2 * power");
    desk.chord(CTRL, Key::S);
    assert_eq!(desk.sandbox.simulate(0.1, "").particles[0].size, 6.0);
}

#[test]
fn a_colour_is_picked_and_made_brighter_than_white() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Color', color = '#ff8000' }");
    desk.fill("color brightness", "4");
    let green = ((128.0 / 255.0 + 0.055) / 1.055_f64).powf(2.4);
    desk.assert_numbers(&at("color"), &[4.0, 4.0 * green, 0.0, 1.0], 1e-3);
    desk.fill("color brightness", "1");
    assert_eq!(desk.get(&at("color")), "#ff8000".into());

    // egui's fonts lack the sign on its picker's copy button.
    desk.harness.ctx.set_missing_glyph_policy(MissingGlyphPolicy::Tofu);
    desk.click("color");
    // The largest disc marks the top right of the picker's square, which is black all along its bottom.
    let discs = desk.shapes().into_iter().filter(|(_, shape)| matches!(shape, Shape::Circle(_)));
    let mark = discs.map(|(_, disc)| disc.visual_bounding_rect()).max_by_key(|disc| disc.area() as u32);
    let inside = mark.unwrap().left_bottom();
    desk.drag(inside, inside + vec2(0.0, 400.0));
    assert_eq!(desk.get(&at("color")), "#000000".into());
    desk.undo();
    assert_eq!(desk.get(&at("color")), "#ff8000".into());
}

#[test]
fn the_asset_picker_offers_the_images_beside_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write_image("art/leaf.png", [2, 2], |_, _| [0, 255, 0, 255]);
    sandbox.write("art/tree.obj", "");
    let mut desk = inspect(sandbox, "{ type = 'Material' }");
    desk.click("Pick");
    assert!(desk.shows("builtin:") && !desk.shows("tree.obj"));
    desk.click("art/leaf.png");
    assert_eq!(desk.get(&at("texture")), "art/leaf.png".into());
    desk.assert_shows("Picture of art/leaf.png");
}

#[test]
fn a_list_is_edited_as_toml_and_bad_toml_changes_nothing() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'LocationPoints' }");
    desk.fill("points", "[[1, 2, 3], [4, 5, 6]]");
    desk.fill("points", "[[1, 2");
    desk.assert_shows("is no value");
    desk.assert_numbers(&at("points/1"), &[4.0, 5.0, 6.0], 0.0);
}

#[test]
fn every_variation_runs_folds_and_goes_again() {
    let mut desk = inspect(Sandbox::new(), "{ type = 'Size', size = 2 }, { type = 'Lifetime' }");
    let before = desk.text();
    desk.click("Problems");
    for key in ["spread", "over_life", "over_emitter_life", "over_speed", "over_order", "pick", "noise"] {
        let words = key.replace('_', " ");
        desk.more("size", &format!("Add {words}"));
        assert_eq!(desk.get(&at("size/value")), 2.into());
        assert_ne!(desk.get(&at(&format!("size/{key}"))), Value::None);
        assert!(!desk.shows("unknown"), "{:?}", desk.names());
        desk.click_beside(&words, "×");
        assert!(desk.text().starts_with(&before), "{}", desk.text());
    }
    desk.more("size", "Add spread");
    desk.fill("size spread", "0.75");
    desk.assert_numbers(&at("size/spread"), &[0.75], 0.0);
    desk.click("Variation");
    assert!(!desk.shows("size spread"));
}

#[test]
fn a_curves_keys_are_added_dragged_typed_and_removed() {
    let size = "{ type = 'Size', size = { value = 2, over_life = [[0, 0], [1, 1]] } }";
    let mut desk = inspect(Sandbox::new(), &format!("{size}, {{ type = 'Lifetime', seconds = 1 }}"));
    let (curve, ends) = (at("size/over_life"), keys(&desk, "Curve"));
    let place = |time: f32, value: f32| ends[0] + (ends[1] - ends[0]) * vec2(time, value);
    desk.double_click_at(place(0.25, 0.75));
    desk.assert_numbers(&curve, &[0.0, 0.0, 0.25, 0.75, 1.0, 1.0], 1e-6);
    desk.drag(place(0.25, 0.75), place(1.02, 0.3));
    desk.assert_numbers(&curve, &[0.0, 0.0, 1.0, 0.3, 1.0, 1.0], 1e-6);
    desk.undo();
    desk.assert_numbers(&format!("{curve}/1"), &[0.25, 0.75], 1e-6);
    desk.fill("Time of the key", "0.5");
    desk.fill("Value of the key", "0.8");
    desk.chord(CTRL, Key::S);
    assert_near(desk.sandbox.simulate(0.25, "").particles[0].size, 2.0 * 0.4, 0.01);

    desk.right_click_at(place(0.5, 0.8));
    desk.right_click_at(place(0.0, 0.0));
    desk.right_click_at(place(1.0, 1.0));
    desk.assert_numbers(&curve, &[1.0, 1.0], 0.0);
}

#[test]
fn delete_takes_what_was_clicked_last() {
    let mut desk =
        inspect(Sandbox::new(), "{ type = 'Size', size = { over_life = [[0, 0], [0.5, 1], [1, 1]] } }");
    desk.click_at(keys(&desk, "Curve")[1]);
    for _ in 0..2 {
        desk.key(Key::Delete);
        desk.assert_numbers(&at("size/over_life"), &[0.0, 0.0, 1.0, 1.0], 0.0);
    }
    desk.click_at(keys(&desk, "Curve")[0]);
    desk.select(&desk.rows()[1]);
    desk.key(Key::Delete);
    assert_eq!(desk.each("component/0/features", "type"), ["SpawnCount"]);
}

#[test]
fn a_new_key_of_a_gradient_has_the_light_that_was_there() {
    let color = "{ type = 'Color', color = { over_life = [[0, '#ff0000'], [1, '#0000ff']] } }";
    let mut desk = inspect(Sandbox::new(), &format!("{color}, {{ type = 'Lifetime' }}"));
    let (before, ends) = (desk.get(&at("color/over_life")), keys(&desk, "Gradient"));
    let middle = |desk: &Desk| desk.get(&at("color/over_life/1"));
    // Half of the light is 188 in sRGB.
    let key = |time: f64| Value::from_iter([Value::from(time), "#bc00bc".into()]);
    desk.double_click_at(ends[0].lerp(ends[1], 0.5));
    assert_eq!(middle(&desk), key(0.5));
    desk.drag(ends[0].lerp(ends[1], 0.5), ends[0].lerp(ends[1], 0.8));
    assert_eq!(middle(&desk), key(0.8));
    desk.drag(ends[1], ends[0]);
    assert_eq!(desk.get(&at("color/over_life/2/0")), 0.8.into());
    desk.undo();
    desk.right_click_at(ends[0].lerp(ends[1], 0.8));
    assert_eq!(desk.get(&at("color/over_life")), before);
}

#[test]
fn a_querys_generator_is_exchanged_for_one_that_runs() {
    let query = "format = 1\nkeep = 'all'\n[generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 2\nspacing = 1\n";
    let mut desk = Desk::with(Sandbox::new(), "a.query.toml", query);
    desk.select("PointsOnPureGrid");
    desk.menu(&["generator", "PointsOnCircle"]);
    desk.fill("radius", "3");
    desk.chord(CTRL, Key::S);
    let circle = points(&desk.sandbox.run("query a.query.toml --json").json());
    assert_eq!(circle.len(), 16);
    circle.iter().for_each(|point| assert_near(point.length(), 3.0, 1e-4));
}

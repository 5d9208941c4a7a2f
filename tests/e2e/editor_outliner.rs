//! The editor's outliner.

use eframe::egui::{Event, Key, PointerButton, Pos2, vec2};
use mote_plugin_api::Value;

use crate::support::editor::{CTRL, Desk, SHIFT};
use crate::support::{Sandbox, assert_contains, effect_text};

const FAMILY: &str = r#"format = 1

# It goes up.
[[component]]
name = "rocket"
features = [
  { type = "SpawnCount" },
  # Not for long.
  { type = "Lifetime", seconds = 2 },
  { type = "Motion" },
  { type = "Size" },
]

[[component]]
name = "sparks"
parent = "rocket"
features = [{ type = "ChildOnDeath" }, { type = "SpawnRate" }]

[[component]]
name = "smoke"
features = [{ type = "Color" }]
"#;

fn features(desk: &Desk, component: usize) -> Vec<String> {
    desk.each(&format!("component/{component}/features"), "type")
}

/// The rows that Delete would take away.
fn selection(desk: &mut Desk) -> Vec<String> {
    let (text, mut rows) = (desk.text(), desk.rows());
    desk.key(Key::Delete);
    let left = desk.rows();
    rows.retain(|row| !left.contains(row));
    desk.undo();
    assert_eq!(desk.text(), text);
    rows
}

/// A place near the top or the bottom edge of a row.
fn edge(desk: &Desk, row: &str, down: f32) -> Pos2 {
    let pitch = desk.row("SpawnCount").center().y - desk.row("rocket").center().y;
    desk.row(row).center() + vec2(0.0, 0.38 * down * pitch)
}

#[test]
fn clicks_select_one_a_range_or_several() {
    let mut desk = Desk::effect(FAMILY);
    assert_eq!(
        desk.rows().join(" "),
        "rocket SpawnCount Lifetime Motion Size sparks ChildOnDeath SpawnRate smoke Color"
    );
    assert!(desk.row("sparks").left() > desk.row("smoke").left());
    desk.select("Motion");
    assert_eq!(selection(&mut desk), ["Motion"]);
    desk.select("Size");
    desk.holding(SHIFT, |desk| desk.select("Lifetime"));
    assert_eq!(selection(&mut desk), ["Lifetime", "Motion", "Size"]);
    desk.select("Size");
    desk.holding(CTRL, |desk| {
        ["Color", "Motion", "SpawnCount", "Motion"].into_iter().for_each(|row| desk.select(row))
    });
    assert_eq!(selection(&mut desk), ["SpawnCount", "Size", "Color"]);
    desk.select("rocket");
    assert_eq!(selection(&mut desk).len(), 8);
}

#[test]
fn keys_walk_extend_and_fold() {
    let mut desk = Desk::effect(FAMILY);
    [Key::ArrowDown; 3].into_iter().for_each(|key| desk.key(key));
    desk.chord(SHIFT, Key::ArrowDown);
    assert_eq!(selection(&mut desk), ["Lifetime", "Motion"]);
    [Key::End, Key::ArrowUp].into_iter().for_each(|key| desk.key(key));
    assert_eq!(selection(&mut desk), ["smoke", "Color"]);
    desk.select("Size");
    [Key::ArrowLeft; 2].into_iter().for_each(|key| desk.key(key));
    assert_eq!(desk.rows(), ["rocket", "smoke", "Color"]);
    [Key::Home, Key::ArrowDown, Key::ArrowRight, Key::ArrowRight].into_iter().for_each(|key| desk.key(key));
    assert_eq!(selection(&mut desk), ["SpawnCount"]);
}

#[test]
fn a_renamed_component_keeps_its_children_and_a_name_of_its_own() {
    let mut desk = Desk::effect(FAMILY);
    desk.select("rocket");
    desk.key(Key::F2);
    desk.write("never");
    desk.key(Key::Escape);
    assert_eq!(desk.text(), FAMILY);

    desk.key(Key::F2);
    desk.enter("big shell");
    assert_eq!(desk.each("component", "parent"), ["", "big shell", ""]);
    desk.double_click_at(desk.row("smoke").center());
    desk.write("sparks");
    desk.select("Motion");
    assert_eq!(desk.each("component", "name"), ["big shell", "sparks", "sparks 2"]);
    desk.undo();
    desk.undo();
    assert_eq!(desk.text(), FAMILY);
}

#[test]
fn dragging_reorders_and_reparents_but_never_into_a_descendant() {
    let mut desk = Desk::effect(FAMILY);
    desk.drag(desk.row("Lifetime").center(), edge(&desk, "Size", 1.0));
    assert_eq!(features(&desk, 0), ["SpawnCount", "Motion", "Size", "Lifetime"]);
    assert_contains(&desk.text(), &["  # Not for long.\n  { type = \"Lifetime\", seconds = 2 },\n]"]);
    desk.holding(CTRL, |desk| desk.select("Motion"));
    desk.drag(desk.row("Motion").center(), desk.row("smoke").center());
    assert_eq!(features(&desk, 0), ["SpawnCount", "Size"]);
    assert_eq!(features(&desk, 2), ["Color", "Motion", "Lifetime"]);
    desk.undo();
    desk.undo();
    assert_eq!(desk.text(), FAMILY);

    for descendant in ["sparks", "SpawnRate", "Motion"] {
        desk.drag(desk.row("rocket").center(), desk.row(descendant).center());
        assert_eq!(desk.text(), FAMILY);
    }
    desk.press_at(desk.row("smoke").center());
    desk.slide_to(desk.row("sparks").center());
    desk.key(Key::Escape);
    desk.release();
    assert_eq!(desk.text(), FAMILY);

    desk.drag(desk.row("smoke").center(), desk.row("sparks").center());
    assert_eq!(desk.each("component", "parent"), ["", "rocket", "sparks"]);
    desk.drag(desk.row("smoke").center(), edge(&desk, "rocket", -1.0));
    assert_eq!(desk.each("component", "name"), ["smoke", "rocket", "sparks"]);
    assert_eq!(desk.each("component", "parent"), ["", "", "rocket"]);
    assert_contains(&desk.text(), &["# It goes up.\n[[component]]\nname = \"rocket\""]);
}

#[test]
fn a_drag_takes_the_row_that_was_pressed_however_slow_the_frame() {
    let mut desk = Desk::effect(FAMILY);
    let target = desk.row("smoke").center();
    desk.move_to(desk.row("Motion").center());
    desk.frame([
        desk.button(PointerButton::Primary, true),
        Event::PointerMoved(desk.row("SpawnRate").center()),
    ]);
    desk.move_to(target);
    desk.release();
    assert_eq!(features(&desk, 2), ["Color", "Motion"]);
}

#[test]
fn a_drag_opens_the_folded_row_that_it_rests_on() {
    let mut desk = Desk::effect(FAMILY);
    desk.select("rocket");
    desk.key(Key::ArrowLeft);
    desk.press_at(desk.row("Color").center());
    desk.slide_to(desk.row("rocket").center());
    assert_eq!(desk.rows().len(), 3);
    desk.rest();
    desk.frames(2);
    desk.slide_to(edge(&desk, "Motion", -1.0));
    desk.release();
    assert_eq!(features(&desk, 0), ["SpawnCount", "Lifetime", "Color", "Motion", "Size"]);
}

#[test]
fn a_long_tree_scrolls_for_a_drag_and_for_a_ping() {
    let mut components = vec![""; 60];
    components[0] = "{ type = 'Lifetime', seconds = 'nothing' }";
    let mut desk = Desk::effect(&effect_text("", &components));
    let bottom = desk.row(desk.rows().last().unwrap()).center() + vec2(0.0, 8.0);
    // So large an effect opens folded.
    assert!(!desk.rows().iter().any(|row| row == "Lifetime" || row == "c55"));
    desk.press_at(desk.row("c1").center());
    desk.slide_to(bottom);
    (0..8).for_each(|_| desk.rest());
    desk.frames(2);
    desk.slide_to(desk.row("c55").center());
    desk.release();
    assert_eq!([desk.get("component/59/name"), desk.get("component/59/parent")], ["c1".into(), "c55".into()]);

    desk.click("Problems");
    desk.click_at(desk.named("Show", false)[0].rect().center());
    assert!(desk.rows().contains(&"Lifetime".to_owned()), "{:?}", desk.rows());
    assert_eq!(desk.node("seconds").value().unwrap(), "nothing");
}

#[test]
fn cut_copy_paste_and_duplicate_take_comments_and_children_along() {
    let mut desk = Desk::effect(FAMILY);
    desk.select("Lifetime");
    desk.send([Event::Cut]);
    assert!(!desk.text().contains("Not for long"));
    desk.select("Color");
    desk.paste();
    assert_eq!(features(&desk, 2), ["Color", "Lifetime"]);
    desk.undo();
    desk.select("SpawnCount");
    desk.paste();
    assert!(desk.text().starts_with(FAMILY), "{}", desk.text());

    desk.select("rocket");
    desk.send([Event::Copy]);
    desk.chord(CTRL, Key::D);
    assert_eq!(desk.each("component", "name"), ["rocket", "rocket 2", "sparks 2", "sparks", "smoke"]);
    assert_eq!(desk.each("component", "parent"), ["", "", "rocket 2", "rocket", ""]);

    let mut other = Desk::effect("format = 1\n");
    other.send([Event::Paste("a shopping list".to_owned())]);
    assert_eq!(other.text(), "format = 1\n");
    other.send([Event::Paste(desk.clipboard)]);
    assert_eq!(other.each("component", "name"), ["rocket", "sparks"]);
    assert_contains(&other.text(), &["# It goes up.", "# Not for long."]);
}

#[test]
fn the_context_menu_acts_on_the_row_under_it() {
    let mut desk = Desk::effect(FAMILY);
    let choose = |desk: &mut Desk, item| {
        desk.right_click_at(desk.row("Size").center());
        desk.click(item);
    };
    choose(&mut desk, "Disable");
    assert_eq!(desk.get("component/0/features/3/enabled"), false.into());
    choose(&mut desk, "Enable");
    assert_eq!(desk.get("component/0/features/3/enabled"), Value::None);
    choose(&mut desk, "Duplicate");
    assert_eq!(features(&desk, 0)[2..], ["Motion", "Size", "Size"]);
    choose(&mut desk, "Delete");
    assert!(desk.text().starts_with(FAMILY), "{}", desk.text());
}

#[test]
fn an_effect_can_be_built_from_nothing() {
    let mut desk = Desk::effect("format = 1\n");
    desk.click("Add component");
    desk.click("Add feature");
    desk.write("no such thing");
    desk.frames(2);
    desk.assert_shows("No loaded plugin has that.");
    desk.enter("locationsph");
    assert_eq!(features(&desk, 0).last().unwrap(), "LocationSphere");
    desk.fill("radius", "3");
    desk.select("SpawnRate");
    desk.fill("rate", "20");
    desk.chord(CTRL, Key::S);
    let particles = desk.sandbox.simulate(0.99, "").particles;
    assert_eq!(particles.len(), 20);
    assert!(particles.iter().any(|particle| particle.position().length() > 2.0));
}

#[test]
fn a_row_is_switched_at_its_right_and_folded_at_its_left() {
    let mut desk = Desk::effect(FAMILY);
    let switch = Pos2::new(desk.widget("Tree").right() - 12.0, desk.row("Motion").center().y);
    desk.click_at(switch);
    assert_eq!(desk.get("component/0/features/2/enabled"), false.into());
    desk.click_at(switch);
    assert!(desk.text().starts_with(FAMILY), "{}", desk.text());
    desk.click_at(desk.row("rocket").left_center() - vec2(9.0, 0.0));
    assert_eq!(desk.rows(), ["rocket", "smoke", "Color"]);
}

#[test]
fn a_scene_can_be_built_from_nothing() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount' }");
    let mut desk = Desk::with(sandbox, "a.scene.toml", "format = 1\n");
    for item in ["Box", "Entity", "Light", "Camera", "Emitter"] {
        desk.menu(&["Add", item]);
    }
    desk.menu(&["Pick", "a.effect.toml"]);
    desk.fill("position z", "4");
    desk.key(Key::F2);
    desk.enter("lamp");
    assert!(desk.rows().len() == 5 && desk.rows().contains(&"Emitter: lamp".to_owned()), "{:?}", desk.rows());
    desk.chord(CTRL, Key::S);
    let particles = desk.sandbox.components("a.scene.toml", 0.1, "").remove(0).particles;
    assert_eq!(particles[0].position().to_array(), [0.0, 0.0, 4.0]);
}

//! The editor's outliner.

use eframe::egui::{Event, Key, PointerButton, Pos2, vec2};
use mote_plugin_api::Value;

use crate::support::editor::{CTRL, SHIFT, TestEditor};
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

fn features(editor: &TestEditor, component: usize) -> Vec<String> {
    editor.each(&format!("component/{component}/features"), "type")
}

/// The rows that Delete would take away.
fn selection(editor: &mut TestEditor) -> Vec<String> {
    let (text, mut rows) = (editor.text(), editor.rows());
    editor.key(Key::Delete);
    let left = editor.rows();
    rows.retain(|row| !left.contains(row));
    editor.undo();
    assert_eq!(editor.text(), text);
    rows
}

/// A place near the top or the bottom edge of a row.
fn edge(editor: &TestEditor, row: &str, down: f32) -> Pos2 {
    let pitch = editor.row("SpawnCount").center().y - editor.row("rocket").center().y;
    editor.row(row).center() + vec2(0.0, 0.38 * down * pitch)
}

#[test]
fn clicks_select_one_a_range_or_several() {
    let mut editor = TestEditor::effect(FAMILY);
    assert_eq!(
        editor.rows().join(" "),
        "rocket SpawnCount Lifetime Motion Size sparks ChildOnDeath SpawnRate smoke Color"
    );
    assert!(editor.row("sparks").left() > editor.row("smoke").left());
    editor.select("Motion");
    assert_eq!(selection(&mut editor), ["Motion"]);
    editor.select("Size");
    editor.holding(SHIFT, |editor| editor.select("Lifetime"));
    assert_eq!(selection(&mut editor), ["Lifetime", "Motion", "Size"]);
    editor.select("Size");
    editor.holding(CTRL, |editor| {
        ["Color", "Motion", "SpawnCount", "Motion"].into_iter().for_each(|row| editor.select(row))
    });
    assert_eq!(selection(&mut editor), ["SpawnCount", "Size", "Color"]);
    editor.select("rocket");
    assert_eq!(selection(&mut editor).len(), 8);
}

#[test]
fn keys_walk_extend_and_fold() {
    let mut editor = TestEditor::effect(FAMILY);
    [Key::ArrowDown; 3].into_iter().for_each(|key| editor.key(key));
    editor.chord(SHIFT, Key::ArrowDown);
    assert_eq!(selection(&mut editor), ["Lifetime", "Motion"]);
    [Key::End, Key::ArrowUp].into_iter().for_each(|key| editor.key(key));
    assert_eq!(selection(&mut editor), ["smoke", "Color"]);
    editor.select("Size");
    [Key::ArrowLeft; 2].into_iter().for_each(|key| editor.key(key));
    assert_eq!(editor.rows(), ["rocket", "smoke", "Color"]);
    [Key::Home, Key::ArrowDown, Key::ArrowRight, Key::ArrowRight].into_iter().for_each(|key| editor.key(key));
    assert_eq!(selection(&mut editor), ["SpawnCount"]);
}

#[test]
fn a_renamed_component_keeps_its_children_and_a_name_of_its_own() {
    let mut editor = TestEditor::effect(FAMILY);
    editor.select("rocket");
    editor.key(Key::F2);
    editor.write("never");
    editor.key(Key::Escape);
    assert_eq!(editor.text(), FAMILY);

    editor.key(Key::F2);
    editor.enter("big shell");
    assert_eq!(editor.each("component", "parent"), ["", "big shell", ""]);
    editor.double_click_at(editor.row("smoke").center());
    editor.write("sparks");
    editor.select("Motion");
    assert_eq!(editor.each("component", "name"), ["big shell", "sparks", "sparks 2"]);
    editor.undo();
    editor.undo();
    assert_eq!(editor.text(), FAMILY);
}

#[test]
fn dragging_reorders_and_reparents_but_never_into_a_descendant() {
    let mut editor = TestEditor::effect(FAMILY);
    editor.drag(editor.row("Lifetime").center(), edge(&editor, "Size", 1.0));
    assert_eq!(features(&editor, 0), ["SpawnCount", "Motion", "Size", "Lifetime"]);
    assert_contains(&editor.text(), &["  # Not for long.\n  { type = \"Lifetime\", seconds = 2 },\n]"]);
    editor.holding(CTRL, |editor| editor.select("Motion"));
    editor.drag(editor.row("Motion").center(), editor.row("smoke").center());
    assert_eq!(features(&editor, 0), ["SpawnCount", "Size"]);
    assert_eq!(features(&editor, 2), ["Color", "Motion", "Lifetime"]);
    editor.undo();
    editor.undo();
    assert_eq!(editor.text(), FAMILY);

    for descendant in ["sparks", "SpawnRate", "Motion"] {
        editor.drag(editor.row("rocket").center(), editor.row(descendant).center());
        assert_eq!(editor.text(), FAMILY);
    }
    editor.press_at(editor.row("smoke").center());
    editor.slide_to(editor.row("sparks").center());
    editor.key(Key::Escape);
    editor.release();
    assert_eq!(editor.text(), FAMILY);

    editor.drag(editor.row("smoke").center(), editor.row("sparks").center());
    assert_eq!(editor.each("component", "parent"), ["", "rocket", "sparks"]);
    editor.drag(editor.row("smoke").center(), edge(&editor, "rocket", -1.0));
    assert_eq!(editor.each("component", "name"), ["smoke", "rocket", "sparks"]);
    assert_eq!(editor.each("component", "parent"), ["", "", "rocket"]);
    assert_contains(&editor.text(), &["# It goes up.\n[[component]]\nname = \"rocket\""]);
}

#[test]
fn a_drag_takes_the_row_that_was_pressed_however_slow_the_frame() {
    let mut editor = TestEditor::effect(FAMILY);
    let target = editor.row("smoke").center();
    editor.move_to(editor.row("Motion").center());
    editor.frame([
        editor.button(PointerButton::Primary, true),
        Event::PointerMoved(editor.row("SpawnRate").center()),
    ]);
    editor.move_to(target);
    editor.release();
    assert_eq!(features(&editor, 2), ["Color", "Motion"]);
}

#[test]
fn a_drag_opens_the_folded_row_that_it_rests_on() {
    let mut editor = TestEditor::effect(FAMILY);
    editor.select("rocket");
    editor.key(Key::ArrowLeft);
    editor.press_at(editor.row("Color").center());
    editor.slide_to(editor.row("rocket").center());
    assert_eq!(editor.rows().len(), 3);
    editor.rest();
    editor.frames(2);
    editor.slide_to(edge(&editor, "Motion", -1.0));
    editor.release();
    assert_eq!(features(&editor, 0), ["SpawnCount", "Lifetime", "Color", "Motion", "Size"]);
}

#[test]
fn a_long_tree_scrolls_for_a_drag_and_for_a_ping() {
    let mut components = vec![""; 60];
    components[0] = "{ type = 'Lifetime', seconds = 'nothing' }";
    let mut editor = TestEditor::effect(&effect_text("", &components));
    let bottom = editor.row(editor.rows().last().unwrap()).center() + vec2(0.0, 8.0);
    // So large an effect opens folded.
    assert!(!editor.rows().iter().any(|row| row == "Lifetime" || row == "c55"));
    editor.press_at(editor.row("c1").center());
    editor.slide_to(bottom);
    (0..8).for_each(|_| editor.rest());
    editor.frames(2);
    editor.slide_to(editor.row("c55").center());
    editor.release();
    assert_eq!(
        [editor.get("component/59/name"), editor.get("component/59/parent")],
        ["c1".into(), "c55".into()]
    );

    editor.click("Problems");
    editor.click_at(editor.named("Show", false)[0].rect().center());
    assert!(editor.rows().contains(&"Lifetime".to_owned()), "{:?}", editor.rows());
    assert_eq!(editor.node("seconds").value().unwrap(), "nothing");
}

#[test]
fn cut_copy_paste_and_duplicate_take_comments_and_children_along() {
    let mut editor = TestEditor::effect(FAMILY);
    editor.select("Lifetime");
    editor.send([Event::Cut]);
    assert!(!editor.text().contains("Not for long"));
    editor.select("Color");
    editor.paste();
    assert_eq!(features(&editor, 2), ["Color", "Lifetime"]);
    editor.undo();
    editor.select("SpawnCount");
    editor.paste();
    assert!(editor.text().starts_with(FAMILY), "{}", editor.text());

    editor.select("rocket");
    editor.send([Event::Copy]);
    editor.chord(CTRL, Key::D);
    assert_eq!(editor.each("component", "name"), ["rocket", "rocket 2", "sparks 2", "sparks", "smoke"]);
    assert_eq!(editor.each("component", "parent"), ["", "", "rocket 2", "rocket", ""]);

    let mut other = TestEditor::effect("format = 1\n");
    other.send([Event::Paste("a shopping list".to_owned())]);
    assert_eq!(other.text(), "format = 1\n");
    other.send([Event::Paste(editor.clipboard)]);
    assert_eq!(other.each("component", "name"), ["rocket", "sparks"]);
    assert_contains(&other.text(), &["# It goes up.", "# Not for long."]);
}

#[test]
fn the_context_menu_acts_on_the_row_under_it() {
    let mut editor = TestEditor::effect(FAMILY);
    let choose = |editor: &mut TestEditor, item| {
        editor.right_click_at(editor.row("Size").center());
        editor.click(item);
    };
    choose(&mut editor, "Disable");
    assert_eq!(editor.get("component/0/features/3/enabled"), false.into());
    choose(&mut editor, "Enable");
    assert_eq!(editor.get("component/0/features/3/enabled"), Value::None);
    choose(&mut editor, "Duplicate");
    assert_eq!(features(&editor, 0)[2..], ["Motion", "Size", "Size"]);
    choose(&mut editor, "Delete");
    assert!(editor.text().starts_with(FAMILY), "{}", editor.text());
}

#[test]
fn an_effect_can_be_built_from_nothing() {
    let mut editor = TestEditor::effect("format = 1\n");
    editor.click("Add component");
    editor.click("Add feature");
    editor.write("no such thing");
    editor.frames(2);
    editor.assert_shows("No loaded plugin has that.");
    editor.enter("locationsph");
    assert_eq!(features(&editor, 0).last().unwrap(), "LocationSphere");
    editor.fill("radius", "3");
    editor.select("SpawnRate");
    editor.fill("rate", "20");
    editor.chord(CTRL, Key::S);
    let particles = editor.sandbox.simulate(0.99, "").particles;
    assert_eq!(particles.len(), 20);
    assert!(particles.iter().any(|particle| particle.position().length() > 2.0));
}

#[test]
fn a_row_is_switched_at_its_right_and_folded_at_its_left() {
    let mut editor = TestEditor::effect(FAMILY);
    let switch = Pos2::new(editor.widget("Tree").right() - 12.0, editor.row("Motion").center().y);
    editor.click_at(switch);
    assert_eq!(editor.get("component/0/features/2/enabled"), false.into());
    editor.click_at(switch);
    assert!(editor.text().starts_with(FAMILY), "{}", editor.text());
    editor.click_at(editor.row("rocket").left_center() - vec2(9.0, 0.0));
    assert_eq!(editor.rows(), ["rocket", "smoke", "Color"]);
}

#[test]
fn a_scene_can_be_built_from_nothing() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount' }");
    let mut editor = TestEditor::with(sandbox, "a.scene.toml", "format = 1\n");
    for item in ["Box", "Entity", "Light", "Camera", "Emitter"] {
        editor.menu(&["Add", item]);
    }
    editor.menu(&["Pick", "a.effect.toml"]);
    editor.fill("position z", "4");
    editor.key(Key::F2);
    editor.enter("lamp");
    assert!(
        editor.rows().len() == 5 && editor.rows().contains(&"Emitter: lamp".to_owned()),
        "{:?}",
        editor.rows()
    );
    editor.chord(CTRL, Key::S);
    let particles = editor.sandbox.components("a.scene.toml", 0.1, "").remove(0).particles;
    assert_eq!(particles[0].position().to_array(), [0.0, 0.0, 4.0]);
}

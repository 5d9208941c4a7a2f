//! The editor's files: saving, opening, outside changes, recovery and export.

use std::fs;
use std::rc::Rc;

use eframe::egui::{Key, ViewportEvent, ViewportId};

use crate::support::editor::{CTRL, SAMPLE, SHIFT, TestEditor};
use crate::support::queries::YARD;
use crate::support::{Sandbox, assert_contains, effect_text};

const FILE: &str = "a.effect.toml";
const TIMED: &str = "format = 1\nduration = 2\n";
const EDITED: &str = "format = 1\nduration = 3\n";

fn stored(editor: &TestEditor, name: &str) -> String {
    String::from_utf8(editor.sandbox.read(name)).unwrap()
}

/// With an edit that is not saved.
fn edited() -> TestEditor {
    let mut editor = TestEditor::effect(TIMED);
    editor.fill("duration", "3");
    editor
}

/// Types a path in the sandbox into the file dialog.
fn choose(editor: &mut TestEditor, name: &str) {
    editor.enter(&editor.sandbox.path(name).to_string_lossy());
}

fn close(editor: &mut TestEditor) {
    let window = editor.harness.input_mut().viewports.get_mut(&ViewportId::ROOT).unwrap();
    window.events.push(ViewportEvent::Close);
    editor.frames(4);
}

/// Ends it as a kill would, and starts another.
fn restart(editor: TestEditor) -> TestEditor {
    let sandbox = editor.sandbox.clone();
    drop(editor);
    let mut editor = TestEditor::start(sandbox, FILE, None);
    editor.frames(2);
    editor
}

#[test]
fn saving_keeps_comments_order_line_ends_and_unknown_features() {
    let text = "# Above all.\nformat = 1\n\n[[component]]   # The only one.\nfeatures = [\n  \
                { seconds = 2,   type = 'Lifetime' }, # Short.\n  { type = 'absent::Wobble', by = [1.50, 0x10] },\n]\n\
                name = 'c'\n";
    let mut editor = TestEditor::effect(&text.replace('\n', "\r\n"));
    assert_eq!(editor.title(), "a.effect.toml - mote");
    editor.select("Lifetime");
    editor.fill("seconds", "5");
    assert_eq!(editor.title(), "a.effect.toml* - mote");
    editor.chord(CTRL, Key::S);
    assert_eq!(editor.title(), "a.effect.toml - mote");
    let pins = "\n[factories]\nLifetime = \"a9056789-acaa-4bd0-8faa-b46e1283c2ed\"\n";
    assert_eq!(stored(&editor, FILE), (text.replace("= 2,", "= 5,") + pins).replace('\n', "\r\n"));
    editor.undo();
    editor.chord(CTRL, Key::S);
    assert_eq!(stored(&editor, FILE), text.replace('\n', "\r\n"));
}

#[test]
fn a_pin_finds_a_factory_that_has_been_renamed() {
    let text = effect_text("", &["{ type = 'Span' }"])
        + "[factories]\nSpan = 'a9056789-acaa-4bd0-8faa-b46e1283c2ed'\n";
    let mut editor = TestEditor::effect(&text);
    editor.select("Span");
    editor.fill("seconds", "5");
    assert_eq!(editor.text(), text.replace("'Span' }", "'Span', seconds = 5 }"));
}

#[test]
fn saving_always_writes_and_replaces_the_file_whole() {
    let mut editor = TestEditor::effect(TIMED);
    fs::remove_file(editor.sandbox.path(FILE)).unwrap();
    editor.chord(CTRL, Key::S);
    fs::hard_link(editor.sandbox.path(FILE), editor.sandbox.path("old")).unwrap();
    editor.fill("duration", "3");
    editor.menu(&["File", "Save"]);
    assert_eq!([stored(&editor, "old"), stored(&editor, FILE)], [TIMED, EDITED]);
}

#[test]
fn saving_elsewhere_keeps_paths_leading_to_their_files() {
    let sandbox = Sandbox::new();
    sandbox.write_image("work/leaf.png", [1, 1], |_, _| [255; 4]);
    let text = effect_text("", &["{ type = 'SpawnCount' }, { type = 'Material', texture = 'leaf.png' }"]);
    let mut editor = TestEditor::with(sandbox, "work/a.effect.toml", &text);
    editor.chord(CTRL | SHIFT, Key::S);
    editor.enter("../new/b");
    assert_eq!(editor.title(), "b.effect.toml - mote");
    assert_contains(&stored(&editor, "new/b.effect.toml"), &["\"../work/leaf.png\""]);
    assert_eq!(stored(&editor, "work/a.effect.toml"), text);
}

#[test]
fn saving_as_warns_of_a_file_that_is_there_and_tells_of_failure() {
    let mut editor = edited();
    editor.sandbox.write("b.effect.toml", "precious");
    editor.chord(CTRL | SHIFT, Key::S);
    editor.enter("b.effect.toml/below");
    editor.assert_shows("cannot write");
    editor.click("OK");
    assert_eq!(editor.title(), "a.effect.toml* - mote");
    editor.chord(CTRL | SHIFT, Key::S);
    editor.enter("b");
    assert_eq!(stored(&editor, "b.effect.toml"), "precious");
    editor.click("Replace");
    assert_eq!([stored(&editor, FILE), stored(&editor, "b.effect.toml")], [TIMED, EDITED]);
}

#[test]
fn files_are_made_opened_and_opened_again() {
    let mut editor = edited();
    editor.menu(&["File", "New query", "Cancel"]);
    assert_eq!(editor.text(), EDITED);
    editor.menu(&["File", "New query", "Discard"]);
    assert_eq!(
        (editor.title().as_str(), stored(&editor, FILE).as_str()),
        ("untitled.query.toml - mote", TIMED)
    );
    editor.chord(CTRL, Key::S);
    choose(&mut editor, "b");
    editor.sandbox.run("query b.query.toml").succeeds();

    editor.menu(&["File", "New from a sample", "spark.effect", "Write"]);
    assert_eq!([editor.text(), stored(&editor, "spark.effect.toml")], [SAMPLE; 2]);
    editor.chord(CTRL, Key::O);
    editor.enter("absent.effect.toml");
    editor.assert_shows("absent.effect.toml");
    editor.click("OK");
    editor.chord(CTRL, Key::O);
    editor.menu(&["b.query.toml", "Choose"]);
    assert_eq!(editor.title(), "b.query.toml - mote");
    editor.menu(&["File", "Open recent", &editor.sandbox.path(FILE).to_string_lossy()]);
    editor.undo();
    assert_eq!(editor.text(), TIMED);
}

#[test]
fn a_file_that_is_no_toml_is_shown_and_never_harmed() {
    let mut editor = TestEditor::effect("format = 1\n[[component\n");
    editor.click("Add component");
    editor.assert_shows("no valid TOML");
    editor.chord(CTRL, Key::S);
    assert_eq!(stored(&editor, FILE), "format = 1\n[[component\n");
}

#[test]
fn outside_changes_reload_or_ask() {
    let mut editor = TestEditor::effect(TIMED);
    editor.sandbox.write(FILE, EDITED);
    editor.until("the new text", |editor| editor.text() == EDITED);
    assert_eq!(editor.title(), "a.effect.toml - mote");

    editor.fill("duration", "4");
    for (theirs, answer, duration, title) in
        [(5, "Keep mine", 4, "a.effect.toml* - mote"), (6, "Load theirs", 6, "a.effect.toml - mote")]
    {
        editor.sandbox.write(FILE, format!("format = 1\nduration = {theirs}\n"));
        editor.until("the question", |editor| editor.shows(answer));
        editor.click(answer);
        assert_eq!((editor.get("duration"), editor.title().as_str()), (duration.into(), title));
    }
    editor.undo();
    assert_eq!(editor.get("duration"), 4.into());
}

#[test]
fn closing_asks_about_edits_and_leaves_nothing_to_recover() {
    for (answer, expected) in [("Save", EDITED), ("Discard", TIMED)] {
        let mut editor = edited();
        close(&mut editor);
        editor.click("Cancel");
        assert!(!editor.is_closed);
        close(&mut editor);
        editor.click(answer);
        assert!(editor.is_closed);
        assert_eq!(stored(&editor, FILE), expected);
        let mut editor = restart(editor);
        assert!(!editor.shows("Recover"));
        close(&mut editor);
        assert!(editor.is_closed);
    }
}

#[test]
fn unsaved_work_is_offered_after_a_kill_until_it_is_discarded() {
    let editor = edited();
    assert!(!TestEditor::start(editor.sandbox.clone(), FILE, None).shows("Recover"), "its editor still runs");
    let mut editor = restart(editor);
    editor.click("Ask next time");
    assert_eq!(editor.text(), TIMED);
    let mut editor = restart(editor);
    editor.click("Recover");
    assert_eq!(
        [editor.text(), editor.title(), stored(&editor, FILE)],
        [EDITED, "a.effect.toml* - mote", TIMED]
    );
    let mut editor = restart(editor);
    editor.click("Discard");
    assert!(!restart(editor).shows("Recover"));
}

#[test]
fn recovered_work_stays_in_the_level_that_it_was_opened_in() {
    let sandbox = Rc::new(Sandbox::new());
    sandbox.write("yard.scene.toml", YARD);
    sandbox.write("a.query.toml", "format = 1\n[generator]\ntype = 'EntitiesByTag'\ntag = 'enemy'\n");
    let start = || TestEditor::start(sandbox.clone(), "a.query.toml", Some("yard.scene.toml"));
    start().fill("keep", "2");
    let mut editor = start();
    editor.menu(&["Recover", "Query"]);
    editor.assert_shows("2 items, 2 passed, 2 kept");
}

#[test]
fn export_and_bake_write_what_is_not_yet_saved() {
    let features = "{ type = 'SpawnCount' }, { type = 'Color', color = '#ff0000' }, { type = 'Sprites' }";
    let mut editor = TestEditor::effect(&effect_text("", &[features]));
    editor.select("Color");
    editor.more("color", "Reset");
    editor.fill("Time", "1");
    let write = |editor: &mut TestEditor, name| {
        editor.click("Choose a file…");
        editor.enter(name);
        editor.until("the export", |editor| editor.shows("Wrote") || editor.shows("OK"));
        editor.assert_shows("Wrote");
        editor.sandbox.open(name)
    };
    editor.chord(CTRL, Key::E);
    editor.fill("Pixels across", "48");
    editor.fill("Pixels down", "32");
    editor.click("Only the picture at 1.00 s");
    let still = write(&mut editor, "still.png");
    assert_eq!(still.dimensions(), (48, 32));
    assert!(still[(24, 16)].0.iter().all(|&level| level > 200));

    editor.chord(CTRL, Key::B);
    for (field, number) in [
        ("Cells across", "3"),
        ("Cells down", "2"),
        ("Pixels of a cell across", "16"),
        ("Pixels of a cell down", "8"),
    ] {
        editor.fill(field, number);
    }
    let sheet = write(&mut editor, "sheet.png");
    assert_eq!((sheet.dimensions(), sheet[(0, 0)].0[3]), ((48, 16), 0));
    let mut names = fs::read_dir(editor.sandbox.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(names.all(|name| !name.to_string_lossy().starts_with('.')));
}

#[test]
fn a_query_cannot_be_exported_by_its_shortcut_either() {
    let mut editor = TestEditor::effect(TIMED);
    editor.menu(&["File", "New query"]);
    for key in [Key::E, Key::B] {
        editor.chord(CTRL, key);
        assert!(!editor.shows("Choose a file…"));
    }
}

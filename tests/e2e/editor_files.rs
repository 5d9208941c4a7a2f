//! The editor's files: saving, opening, outside changes, recovery and export.

use std::fs;
use std::rc::Rc;

use eframe::egui::{Key, ViewportEvent, ViewportId};

use crate::support::editor::{CTRL, Desk, SAMPLE, SHIFT};
use crate::support::queries::YARD;
use crate::support::{Sandbox, assert_contains, effect_text};

const FILE: &str = "a.effect.toml";
const TIMED: &str = "format = 1\nduration = 2\n";
const EDITED: &str = "format = 1\nduration = 3\n";

fn stored(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.sandbox.read(name)).unwrap()
}

/// With an edit that is not saved.
fn edited() -> Desk {
    let mut desk = Desk::effect(TIMED);
    desk.fill("duration", "3");
    desk
}

/// Types a path in the sandbox into the file dialog.
fn choose(desk: &mut Desk, name: &str) {
    desk.enter(&desk.sandbox.path(name).to_string_lossy());
}

fn close(desk: &mut Desk) {
    let window = desk.harness.input_mut().viewports.get_mut(&ViewportId::ROOT).unwrap();
    window.events.push(ViewportEvent::Close);
    desk.frames(4);
}

/// Ends it as a kill would, and starts another.
fn restart(desk: Desk) -> Desk {
    let sandbox = desk.sandbox.clone();
    drop(desk);
    let mut desk = Desk::start(sandbox, FILE, None);
    desk.frames(2);
    desk
}

#[test]
fn saving_keeps_comments_order_line_ends_and_unknown_features() {
    let text = "# Above all.\nformat = 1\n\n[[component]]   # The only one.\nfeatures = [\n  \
                { seconds = 2,   type = 'Lifetime' }, # Short.\n  { type = 'absent::Wobble', by = [1.50, 0x10] },\n]\n\
                name = 'c'\n";
    let mut desk = Desk::effect(&text.replace('\n', "\r\n"));
    assert_eq!(desk.title(), "a.effect.toml - mote");
    desk.select("Lifetime");
    desk.fill("seconds", "5");
    assert_eq!(desk.title(), "a.effect.toml* - mote");
    desk.chord(CTRL, Key::S);
    assert_eq!(desk.title(), "a.effect.toml - mote");
    let pins = "\n[factories]\nLifetime = \"a9056789-acaa-4bd0-8faa-b46e1283c2ed\"\n";
    assert_eq!(stored(&desk, FILE), (text.replace("= 2,", "= 5,") + pins).replace('\n', "\r\n"));
    desk.undo();
    desk.chord(CTRL, Key::S);
    assert_eq!(stored(&desk, FILE), text.replace('\n', "\r\n"));
}

#[test]
fn a_pin_finds_a_factory_that_has_been_renamed() {
    let text = effect_text("", &["{ type = 'Span' }"])
        + "[factories]\nSpan = 'a9056789-acaa-4bd0-8faa-b46e1283c2ed'\n";
    let mut desk = Desk::effect(&text);
    desk.select("Span");
    desk.fill("seconds", "5");
    assert_eq!(desk.text(), text.replace("'Span' }", "'Span', seconds = 5 }"));
}

#[test]
fn saving_always_writes_and_replaces_the_file_whole() {
    let mut desk = Desk::effect(TIMED);
    fs::remove_file(desk.sandbox.path(FILE)).unwrap();
    desk.chord(CTRL, Key::S);
    fs::hard_link(desk.sandbox.path(FILE), desk.sandbox.path("old")).unwrap();
    desk.fill("duration", "3");
    desk.menu(&["File", "Save"]);
    assert_eq!([stored(&desk, "old"), stored(&desk, FILE)], [TIMED, EDITED]);
}

#[test]
fn saving_elsewhere_keeps_paths_leading_to_their_files() {
    let sandbox = Sandbox::new();
    sandbox.write_image("work/leaf.png", [1, 1], |_, _| [255; 4]);
    let text = effect_text("", &["{ type = 'SpawnCount' }, { type = 'Material', texture = 'leaf.png' }"]);
    let mut desk = Desk::with(sandbox, "work/a.effect.toml", &text);
    desk.chord(CTRL | SHIFT, Key::S);
    desk.enter("../new/b");
    assert_eq!(desk.title(), "b.effect.toml - mote");
    assert_contains(&stored(&desk, "new/b.effect.toml"), &["\"../work/leaf.png\""]);
    assert_eq!(stored(&desk, "work/a.effect.toml"), text);
}

#[test]
fn saving_as_warns_of_a_file_that_is_there_and_tells_of_failure() {
    let mut desk = edited();
    desk.sandbox.write("b.effect.toml", "precious");
    desk.chord(CTRL | SHIFT, Key::S);
    desk.enter("b.effect.toml/below");
    desk.assert_shows("cannot write");
    desk.click("OK");
    assert_eq!(desk.title(), "a.effect.toml* - mote");
    desk.chord(CTRL | SHIFT, Key::S);
    desk.enter("b");
    assert_eq!(stored(&desk, "b.effect.toml"), "precious");
    desk.click("Replace");
    assert_eq!([stored(&desk, FILE), stored(&desk, "b.effect.toml")], [TIMED, EDITED]);
}

#[test]
fn files_are_made_opened_and_opened_again() {
    let mut desk = edited();
    desk.menu(&["File", "New query", "Cancel"]);
    assert_eq!(desk.text(), EDITED);
    desk.menu(&["File", "New query", "Discard"]);
    assert_eq!((desk.title().as_str(), stored(&desk, FILE).as_str()), ("untitled.query.toml - mote", TIMED));
    desk.chord(CTRL, Key::S);
    choose(&mut desk, "b");
    desk.sandbox.run("query b.query.toml").succeeds();

    desk.menu(&["File", "New from a sample", "spark.effect", "Write"]);
    assert_eq!([desk.text(), stored(&desk, "spark.effect.toml")], [SAMPLE; 2]);
    desk.chord(CTRL, Key::O);
    desk.enter("absent.effect.toml");
    desk.assert_shows("absent.effect.toml");
    desk.click("OK");
    desk.chord(CTRL, Key::O);
    desk.menu(&["b.query.toml", "Choose"]);
    assert_eq!(desk.title(), "b.query.toml - mote");
    desk.menu(&["File", "Open recent", &desk.sandbox.path(FILE).to_string_lossy()]);
    desk.undo();
    assert_eq!(desk.text(), TIMED);
}

#[test]
fn a_file_that_is_no_toml_is_shown_and_never_harmed() {
    let mut desk = Desk::effect("format = 1\n[[component\n");
    desk.click("Add component");
    desk.assert_shows("no valid TOML");
    desk.chord(CTRL, Key::S);
    assert_eq!(stored(&desk, FILE), "format = 1\n[[component\n");
}

#[test]
fn outside_changes_reload_or_ask() {
    let mut desk = Desk::effect(TIMED);
    desk.sandbox.write(FILE, EDITED);
    desk.until("the new text", |desk| desk.text() == EDITED);
    assert_eq!(desk.title(), "a.effect.toml - mote");

    desk.fill("duration", "4");
    for (theirs, answer, duration, title) in
        [(5, "Keep mine", 4, "a.effect.toml* - mote"), (6, "Load theirs", 6, "a.effect.toml - mote")]
    {
        desk.sandbox.write(FILE, format!("format = 1\nduration = {theirs}\n"));
        desk.until("the question", |desk| desk.shows(answer));
        desk.click(answer);
        assert_eq!((desk.get("duration"), desk.title().as_str()), (duration.into(), title));
    }
    desk.undo();
    assert_eq!(desk.get("duration"), 4.into());
}

#[test]
fn closing_asks_about_edits_and_leaves_nothing_to_recover() {
    for (answer, expected) in [("Save", EDITED), ("Discard", TIMED)] {
        let mut desk = edited();
        close(&mut desk);
        desk.click("Cancel");
        assert!(!desk.is_closed);
        close(&mut desk);
        desk.click(answer);
        assert!(desk.is_closed);
        assert_eq!(stored(&desk, FILE), expected);
        let mut desk = restart(desk);
        assert!(!desk.shows("Recover"));
        close(&mut desk);
        assert!(desk.is_closed);
    }
}

#[test]
fn unsaved_work_is_offered_after_a_kill_until_it_is_discarded() {
    let desk = edited();
    assert!(!Desk::start(desk.sandbox.clone(), FILE, None).shows("Recover"), "its editor still runs");
    let mut desk = restart(desk);
    desk.click("Ask next time");
    assert_eq!(desk.text(), TIMED);
    let mut desk = restart(desk);
    desk.click("Recover");
    assert_eq!([desk.text(), desk.title(), stored(&desk, FILE)], [EDITED, "a.effect.toml* - mote", TIMED]);
    let mut desk = restart(desk);
    desk.click("Discard");
    assert!(!restart(desk).shows("Recover"));
}

#[test]
fn recovered_work_stays_in_the_level_that_it_was_opened_in() {
    let sandbox = Rc::new(Sandbox::new());
    sandbox.write("yard.scene.toml", YARD);
    sandbox.write("a.query.toml", "format = 1\n[generator]\ntype = 'EntitiesByTag'\ntag = 'enemy'\n");
    let start = || Desk::start(sandbox.clone(), "a.query.toml", Some("yard.scene.toml"));
    start().fill("keep", "2");
    let mut desk = start();
    desk.menu(&["Recover", "Query"]);
    desk.assert_shows("2 items, 2 passed, 2 kept");
}

#[test]
fn export_and_bake_write_what_is_not_yet_saved() {
    let features = "{ type = 'SpawnCount' }, { type = 'Color', color = '#ff0000' }, { type = 'Sprites' }";
    let mut desk = Desk::effect(&effect_text("", &[features]));
    desk.select("Color");
    desk.more("color", "Reset");
    desk.fill("Time", "1");
    let write = |desk: &mut Desk, name| {
        desk.click("Choose a file…");
        desk.enter(name);
        desk.until("the export", |desk| desk.shows("Wrote") || desk.shows("OK"));
        desk.assert_shows("Wrote");
        desk.sandbox.open(name)
    };
    desk.chord(CTRL, Key::E);
    desk.fill("Pixels across", "48");
    desk.fill("Pixels down", "32");
    desk.click("Only the picture at 1.00 s");
    let still = write(&mut desk, "still.png");
    assert_eq!(still.dimensions(), (48, 32));
    assert!(still[(24, 16)].0.iter().all(|&level| level > 200));

    desk.chord(CTRL, Key::B);
    for (field, number) in [
        ("Cells across", "3"),
        ("Cells down", "2"),
        ("Pixels of a cell across", "16"),
        ("Pixels of a cell down", "8"),
    ] {
        desk.fill(field, number);
    }
    let sheet = write(&mut desk, "sheet.png");
    assert_eq!((sheet.dimensions(), sheet[(0, 0)].0[3]), ((48, 16), 0));
    let mut names = fs::read_dir(desk.sandbox.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(names.all(|name| !name.to_string_lossy().starts_with('.')));
}

#[test]
fn a_query_cannot_be_exported_by_its_shortcut_either() {
    let mut desk = Desk::effect(TIMED);
    desk.menu(&["File", "New query"]);
    for key in [Key::E, Key::B] {
        desk.chord(CTRL, key);
        assert!(!desk.shows("Choose a file…"));
    }
}

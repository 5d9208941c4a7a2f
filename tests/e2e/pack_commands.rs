//! `mote pack`, and packs as the input of the other commands.

use std::fs;
use std::rc::Rc;

use eframe::egui::Key;

use crate::support::editor::{CTRL, TestEditor};
use crate::support::pictures::STRAIGHT_ON;
use crate::support::queries::YARD;
use crate::support::{Sandbox, effect_text};

const RED: [u8; 4] = [255, 0, 0, 255];

/// `work/fx/a.effect.toml` is a red square, whose texture lies outside its folder.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_image("work/red.png", [2, 2], |_, _| RED);
    let features =
        "{ type = 'SpawnCount' }, { type = 'Material', texture = '../red.png' }, { type = 'Sprites' }";
    sandbox.write("work/fx/a.effect.toml", effect_text("duration = 2", &[features]));
    sandbox
}

/// Packs files of the folder `work`, each as `NAME.motepack`, and removes that folder.
fn pack_and_remove(sandbox: &Sandbox, files: &[(&str, &str)]) {
    for (name, file) in files {
        let pack = format!("{name}.motepack");
        sandbox.run(&format!("pack work/{file} -o {pack}")).succeeds().prints(&[&pack]);
    }
    fs::remove_dir_all(sandbox.path("work")).unwrap();
}

#[test]
fn every_command_reads_a_pack_as_it_reads_the_files() {
    let sandbox = project();
    sandbox.write("work/yard.scene.toml", YARD);
    sandbox.write("work/a.query.toml", "format = 1\n[generator]\ntype = 'EntitiesByTag'\ntag = 'enemy'\n");
    let results = |[effect, scene, query]: [&str; 3]| {
        sandbox.run(&format!("check {effect} {scene} {query}")).succeeds();
        sandbox.run(&format!("render {effect} --scene {scene} --size 32x32 -o a.png")).succeeds();
        sandbox.run(&format!("bake {effect} --grid 2x1 --size 32x16 -o sheet.png")).succeeds();
        let state = sandbox.run(&format!("simulate {effect} --time 1 --particles --json")).json();
        let answer = sandbox.run(&format!("query {query} --scene {scene} --json")).json();
        assert_eq!((&state["components"][0]["live"], &answer["generated"]), (&1.into(), &2.into()));
        (state, answer, ["a.png", "sheet.png", "sheet.json"].map(|name| sandbox.read(name)))
    };
    let from_files = results(["work/fx/a.effect.toml", "work/yard.scene.toml", "work/a.query.toml"]);
    pack_and_remove(
        &sandbox,
        &[("effect", "fx/a.effect.toml"), ("scene", "yard.scene.toml"), ("query", "a.query.toml")],
    );
    assert!(results(["effect.motepack", "scene.motepack", "query.motepack"]) == from_files);
}

#[test]
fn a_wrong_name_or_a_faulty_file_gives_no_pack() {
    let sandbox = project();
    sandbox.run("pack work/fx/a.effect.toml -o a.zip").exits(2).says(&["must end in .motepack"]);
    fs::remove_file(sandbox.path("work/red.png")).unwrap();
    sandbox.run("pack work/fx/a.effect.toml -o a.motepack").exits(1).says(&["a.effect.toml:", "red.png"]);
    assert!(!sandbox.path("a.zip").exists() && !sandbox.path("a.motepack").exists());
}

#[test]
fn the_editor_exports_recovers_and_saves_an_edited_pack_and_leaves_the_original() {
    let sandbox = Rc::new(project());
    pack_and_remove(&sandbox, &[("a", "fx/a.effect.toml")]);
    let original = sandbox.read("a.motepack");
    let start = |file| TestEditor::start(sandbox.clone(), file, None);
    let mut editor = start("a.motepack");
    editor.click("Stop");
    editor.fill("duration", "3");
    drop(editor);
    let mut editor = start("a.motepack");
    editor.click("Recover");

    editor.chord(CTRL, Key::B);
    for field in ["Cells across", "Cells down"] {
        editor.fill(field, "1");
    }
    editor.click("Choose a file…");
    editor.enter("sheet.png");
    editor.until("the export", |editor| editor.shows("Wrote") || editor.shows("OK"));
    editor.assert_shows("Wrote");
    assert_eq!(sandbox.open("sheet.png")[(128, 128)].0, RED);

    editor.chord(CTRL, Key::S);
    editor.enter("a.motepack");
    editor.click("Replace");
    editor.assert_shows("choose another output");
    editor.click("OK");
    editor.chord(CTRL, Key::S);
    editor.click("Write");
    assert_eq!(editor.title(), "a-edited.motepack - mote");
    assert!(sandbox.read("a.motepack") == original);

    start("a-edited.motepack").assert_numbers("duration", &[3.0], 0.0);
    sandbox.run(&format!("render a-edited.motepack {STRAIGHT_ON} -o a.png")).succeeds();
    assert_eq!(sandbox.open("a.png")[(100, 50)].0, RED);
}

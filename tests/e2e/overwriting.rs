//! No output replaces a file that its job reads.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use eframe::egui::Key;

use crate::support::editor::{CTRL, TestEditor};
use crate::support::{Sandbox, effect_text, godot};

const QUERY: &str =
    "format = 1\n[generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 1\nspacing = 1\n";

/// A project with an effect that uses `t_1.png`, a level that uses `level.png`, and a query.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["t_1.png", "level.png"] {
        sandbox.write_image(name, [2, 2], |_, _| [255, 0, 0, 255]);
    }
    sandbox.effect(&textured("t_1.png"));
    sandbox.write("level.scene.toml", "format = 1\n[[mesh]]\nfile = 'level.obj'\n");
    sandbox.write(
        "level.obj",
        "mtllib level.mtl\nusemtl m\nv -1 0 0\nv 1 0 0\nv 0 2 0\nvt 0 0\nf 1/1 2/1 3/1\n",
    );
    sandbox.write("level.mtl", "newmtl m\nmap_Kd level.png\n");
    sandbox.write("a.query.toml", QUERY);
    sandbox
}

fn textured(texture: &str) -> String {
    format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'Material', texture = '{texture}' }}, {{ type = 'Sprites' }}"
    )
}

/// Every file and folder below `folder`, with its content, apart from mote's own.
fn snapshot(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if !["cache", "data", "state"].iter().any(|own| path.ends_with(own)) {
            if path.is_dir() {
                files.extend(snapshot(&path));
            }
            files.insert(path.clone(), fs::read(path).unwrap_or_default());
        }
    }
    files
}

/// Checks that a command is refused for the sake of `input`, and has written nothing.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, command: &str, input: &str) {
    let before = snapshot(&sandbox.path(""));
    sandbox.run(command).exits(2).says(&[&format!("{input}, and writing"), "choose another output"]);
    assert!(snapshot(&sandbox.path("")) == before, "`{command}` has changed files");
}

#[test]
fn a_picture_replaces_no_input_by_any_spelling() {
    let sandbox = project();
    symlink("t_1.png", sandbox.path("soft.png")).unwrap();
    symlink("a.effect.toml", sandbox.path("effect.gif")).unwrap();
    fs::hard_link(sandbox.path("t_1.png"), sandbox.path("hard.png")).unwrap();
    let absolute = sandbox.path("t_1.png").display().to_string();
    for output in [
        "t_1.png",
        &absolute,
        "soft.png",
        "hard.png",
        "new/../t_1.png",
        "t_1.png --duration 1",
        "t_1.png --watch",
    ] {
        assert_refused(&sandbox, &format!("render a.effect.toml -o {output}"), "t_1.png");
    }
    assert_refused(&sandbox, "render a.effect.toml -o effect.gif", "a.effect.toml");
}

#[test]
fn no_numbered_frame_replaces_an_input() {
    let sandbox = project();
    let render = "render a.effect.toml --size 8x8 --duration 0.1 -o t_%d.png";
    assert_refused(&sandbox, render, "t_1.png");
    assert_refused(&sandbox, &format!("{render} --skip-existing"), "t_1.png");
    sandbox.run(&format!("{render} --frames 2..3")).succeeds();
    assert_eq!(["t_1.png", "t_2.png"].map(|name| sandbox.open(name).width()), [2, 8]);
}

#[test]
fn the_texture_of_a_level_is_an_input_of_every_command_that_takes_the_level() {
    let sandbox = project();
    for command in [
        "render level.scene.toml",
        "bake level.scene.toml",
        "render a.effect.toml --scene level.scene.toml",
        "bake a.effect.toml --scene level.obj",
        "query a.query.toml --scene level.scene.toml",
        "query a.query.toml --scene level.obj",
    ] {
        assert_refused(&sandbox, &format!("{command} -o level.png"), "level.png");
    }
    symlink("a.query.toml", sandbox.path("map.png")).unwrap();
    assert_refused(&sandbox, "query a.query.toml -o map.png", "a.query.toml");
}

#[test]
fn an_image_that_an_svg_links_is_an_input() {
    let sandbox = project();
    let image = r#"<image href="t_1.png" width="8" height="8"/>"#;
    sandbox.write(
        "a.svg",
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">{image}</svg>"#),
    );
    sandbox.effect(&textured("a.svg"));
    assert_refused(&sandbox, "render a.effect.toml -o t_1.png", "t_1.png");
}

#[test]
fn neither_file_of_a_flipbook_replaces_an_input() {
    let sandbox = project();
    assert_refused(&sandbox, "bake a.effect.toml -o t_1.png", "t_1.png");
    fs::rename(sandbox.path("level.mtl"), sandbox.path("sheet.json")).unwrap();
    sandbox.write("level.obj", "mtllib sheet.json\nusemtl m\nv -1 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n");
    assert_refused(&sandbox, "bake level.scene.toml -o sheet.png", "sheet.json");
}

#[test]
fn a_pack_replaces_neither_a_packed_file_nor_the_pack_that_is_read() {
    let sandbox = project();
    symlink("level.png", sandbox.path("link.motepack")).unwrap();
    assert_refused(&sandbox, "pack level.scene.toml -o link.motepack", "level.png");
    sandbox.run("pack a.effect.toml -o a.motepack").succeeds();
    assert_refused(&sandbox, "pack a.motepack -o ./a.motepack", "a.motepack");
    symlink("a.motepack", sandbox.path("pack.png")).unwrap();
    assert_refused(&sandbox, "render a.motepack -o pack.png", "a.motepack");
}

#[test]
fn an_import_replaces_none_of_its_sources() {
    let sandbox = Sandbox::new();
    sandbox.write("project.godot", "config_version=5\n");
    // Both images are called `dot.png`, and one of them lies where the attachments go.
    sandbox.write_image("art/dot.png", [2, 2], |_, _| [255, 0, 0, 255]);
    sandbox.write_image("a.assets/dot.png", [2, 2], |_, _| [0, 0, 255, 255]);
    let (mut resources, mut nodes) = (vec![godot::process("m", "")], Vec::new());
    for (id, folder) in [("red", "art"), ("blue", "a.assets")] {
        let header = format!("ext_resource type=\"Texture2D\" path=\"res://{folder}/dot.png\" id=\"{id}\"");
        resources.push(godot::section(&header, ""));
        resources.push(godot::resource(
            "StandardMaterial3D",
            id,
            &format!("albedo_texture = ExtResource(\"{id}\")"),
        ));
        nodes.push(godot::gpu_node(id, ".", "m", &format!("material_override = SubResource(\"{id}\")")));
    }
    sandbox.write("a.tscn", godot::scene(&resources, &nodes));
    assert_refused(&sandbox, "import a.tscn -o a.effect.toml", "dot.png");

    symlink("a.tscn", sandbox.path("b.effect.toml")).unwrap();
    assert_refused(&sandbox, "import a.tscn -o b.effect.toml", "a.tscn");
    // The outputs of an earlier import are no inputs.
    for _ in 0..2 {
        sandbox.run("import a.tscn -o c.effect.toml").succeeds();
    }
}

#[test]
fn the_editor_exports_over_neither_an_asset_nor_the_edited_file() {
    let sandbox = Rc::new(project());
    sandbox.write("a.effect.toml", effect_text("duration = 2", &[&textured("t_1.png")]));
    symlink("a.effect.toml", sandbox.path("effect.png")).unwrap();
    let before = snapshot(&sandbox.path(""));
    let mut editor = TestEditor::start(sandbox.clone(), "a.effect.toml", None);
    editor.click("Stop");
    editor.fill("duration", "3");
    for output in ["t_1.png", "effect.png"] {
        editor.chord(CTRL, Key::E);
        editor.click("Choose a file…");
        editor.enter(output);
        editor.click("Replace");
        editor.until("the export", |editor| editor.shows("Wrote") || editor.shows("OK"));
        editor.assert_shows("choose another output");
        editor.click("OK");
    }
    assert!(snapshot(&sandbox.path("")) == before);
}

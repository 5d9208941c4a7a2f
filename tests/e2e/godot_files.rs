//! Finding a Godot scene's emitters and resources, and what is said of those that cannot be carried over.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::godot::{gpu_node, node, process, resource, scene, section};
use crate::support::{Sandbox, project, shared};

fn external(path: &str, id: &str) -> String {
    section(&format!("ext_resource type=\"Resource\" path=\"{path}\" id=\"{id}\""), "")
}

fn names(sandbox: &Sandbox) -> Vec<String> {
    sandbox.components("a.effect.toml", 0.0, "").into_iter().map(|component| component.name).collect()
}

#[test]
fn components_are_named_after_their_nodes_and_node_picks_some() {
    let sandbox = Sandbox::new();
    let mut nodes = vec![gpu_node("Искры \\\"1\\\"", ".", "m", "")];
    for side in ["Left", "Right"] {
        nodes.extend([node(side, "Node3D", ".", ""), gpu_node("Smoke", side, "m", "")]);
    }
    let text = scene(&[process("m", "")], &nodes);
    for (options, expected) in [
        ("", &["Искры \"1\"", "Left.Smoke", "Right.Smoke"][..]),
        ("--node Left", &["Smoke"]),
        ("--node Root/Right/Smoke", &["Smoke"]),
    ] {
        sandbox.import(&text, options).prints(&["a.effect.toml"]);
        assert_eq!(names(&sandbox), expected);
    }
    sandbox.run("import game/scenes/a.tscn -o b.effect.toml --node Smoke").exits(1).says(&[
        "several",
        "Left/Smoke",
        "Right/Smoke",
    ]);
    sandbox
        .run("import game/scenes/a.tscn -o b.effect.toml --node Fire")
        .exits(1)
        .says(&["no node `Fire`", "Left/Smoke"]);
}

#[test]
fn resources_and_instanced_scenes_are_followed_with_their_overrides() {
    let sandbox = Sandbox::new();
    let material = "[gd_resource type=\"ParticleProcessMaterial\" format=3]\n[resource]\nscale_min = 3.0\n";
    sandbox.write("game/fx/Big.tres", material);
    let emitter = gpu_node("Fire", ".", "m", "process_material = ExtResource(\"1\"); explosiveness = 1.0");
    sandbox.write("game/fx/torch.tscn", scene(&[process("m", ""), external("big.tres", "1")], &[emitter]));
    let nodes = [
        section(
            "node name=\"Torch\" parent=\".\" instance=ExtResource(\"2\")",
            "position = Vector3(0, 2, 0)",
        ),
        section("node name=\"Fire\" parent=\"Torch\" index=\"0\"", "amount = 5"),
    ];
    assert_eq!(sandbox.import(&scene(&[external("res://fx/torch.tscn", "2")], &nodes), "").stderr, "");
    let fire = sandbox.simulate(0.0, "");
    assert_eq!(
        (fire.name.as_str(), fire.live, fire.particles[0].size, fire.particles[0].position().z),
        ("Fire", 5, 3.0, 2.0)
    );
}

#[test]
fn what_cannot_be_carried_over_is_named_with_its_node_and_something_is_drawn() {
    let sandbox = Sandbox::new();
    let resources = [
        external("res://gone.png", "1"),
        external("res://rock.res", "2"),
        external("res://scenes/a.tscn", "3"),
        resource("ShaderMaterial", "shader", ""),
        resource("StandardMaterial3D", "s", "albedo_texture = ExtResource(\"1\"); rim_enabled = true"),
        resource("Animation", "walk", "tracks/0/path = NodePath(\"Odd:amount\")"),
        resource("AnimationLibrary", "all", "_data = {&\"walk\": SubResource(\"walk\")}"),
        process("m", "from_the_future = 1; spread = nan"),
    ];
    let nodes = [
        gpu_node("Custom", ".", "shader", "material_override = SubResource(\"shader\")"),
        gpu_node("Odd", ".", "m", "material_override = SubResource(\"s\"); draw_pass_1 = ExtResource(\"2\")"),
        node("Player", "AnimationPlayer", ".", "libraries = {\"\": SubResource(\"all\")}"),
        section("node name=\"Again\" parent=\".\" instance=ExtResource(\"3\")", ""),
    ];
    sandbox.import(&scene(&resources, &nodes), "").says(&[
        "warning: Custom: `process_material`: a custom shader",
        "Custom: `material_override`: a custom shader",
        "Odd: `material_override.albedo_texture`: res://gone.png is missing",
        "Odd: `material_override.rim_enabled`",
        "Odd: `draw_pass_1`: res://rock.res",
        "Odd: `process_material.from_the_future`",
        "Odd: `process_material.spread`",
        "Odd: `amount`: its animation",
        "Again: `instance`",
    ]);
    assert!(sandbox.picture("--time 1 --size 64x64").pixels().any(|pixel| pixel[0] > 100));
}

#[test]
fn a_scene_that_cannot_be_imported_says_why_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", "old");
    let good = scene(&[process("m", "")], &[gpu_node("A", ".", "m", "")]);
    for (text, message) in [
        (good.replace("format=3", "format=2"), "Godot 3"),
        (scene(&[], &[]), "no particle emitters"),
        (good.replace("id=\"m\"", "id=\"n\""), "no SubResource with the id `m`"),
        (good.replace("process_material =", "process_material"), "a.tscn:13:18: expected `=`"),
        (format!("{good}a = {}", "[".repeat(100_000)), "nested 128 deep"),
        (good[..good.len() - 8].to_owned(), "a.tscn:14:"),
        ("RSRC\0\0".to_owned(), "binary"),
        (String::new(), "no particle emitters"),
    ] {
        sandbox.write("a.tscn", text);
        sandbox.run("import a.tscn -o a.effect.toml").exits(1).says(&["a.tscn", message]);
    }
    sandbox.run("import a.efk -o a.effect.toml").exits(1).says(&["no importer", "`.tscn`"]);
    sandbox.run("import a.tscn -o a.effect.toml --no-bundled-plugins").exits(1).says(&["no importer"]);
    sandbox.run("import a.tscn -o a.tscn").exits(2);
    assert_eq!(sandbox.read("a.effect.toml"), b"old");
}

#[test]
fn a_scene_gives_the_same_effect_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let text = fs::read_to_string(project("tests/fixtures/godot/everything.tscn")).unwrap();
    let import = |bytes: Vec<u8>| {
        sandbox.write("a.tscn", bytes);
        sandbox.run("import a.tscn -o a.effect.toml").succeeds();
        sandbox.read("a.effect.toml")
    };
    let (clean, windows) =
        (import(text.clone().into()), format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n")));
    assert!(import(windows.encode_utf16().flat_map(u16::to_le_bytes).collect()) == clean);
    assert!(import(windows.into()) == clean);
}

fn scenes_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { scenes_in(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "tscn")).collect()
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn real_scenes_import_pass_the_check_and_render() {
    let folder = shared("godot");
    let (sandbox, mut emitters) = (Sandbox::new(), 0);
    for scene in scenes_in(Path::new(&folder)) {
        sandbox.run(&format!("import {} -o a.effect.toml", scene.display())).succeeds();
        assert_eq!(sandbox.run("check a.effect.toml").succeeds().stderr, "", "{}", scene.display());
        assert!(
            sandbox.picture("--time 0.4 --size 160x120").pixels().any(|pixel| pixel[0] > 30),
            "{}",
            scene.display()
        );
        emitters += names(&sandbox).iter().filter(|name| !name.ends_with(".trail")).count();
    }
    assert_eq!(emitters, 40);
}

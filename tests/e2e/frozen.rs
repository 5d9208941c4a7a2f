//! What was written against a release still works. Nothing in `tests/frozen/1` may change.

#[path = "../frozen/1/game.rs"]
mod game;

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::editor::TestEditor;
use crate::support::fixtures::{lean_cargo, library_name, target_dir, third_party_target};
use crate::support::particles::assert_close;
use crate::support::pictures::{assert_light, lit_bounds};
use crate::support::{Ran, Sandbox, assert_near, files_in, project};

/// Manifests end in `.in`, since cargo takes every `Cargo.toml` in a git dependency for one of its packages.
fn copy_files(sandbox: &Sandbox, folder: &str, into: &str) {
    for path in files_in(&format!("tests/frozen/1/{folder}"), "") {
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            copy_files(sandbox, &format!("{folder}/{name}"), &format!("{into}{name}/"));
        } else {
            sandbox.write(&format!("{into}{}", name.trim_end_matches(".in")), fs::read(&path).unwrap());
        }
    }
}

/// The expected results are those in the doc comments of the plugin's factories.
fn try_every_kind(library: &[u8]) {
    let sandbox = Sandbox::new();
    copy_files(&sandbox, "plugin", "");
    let path = sandbox.add_plugin("frozen", library);
    Ran::of(sandbox.command("plugins check").arg(path)).succeeds();
    for backend in ["cpu", "gpu"] {
        let options = format!("--plugin-dir plugins --backend {backend}");
        let particles = sandbox.components("stairs.effect.toml", 1.5, &options).remove(0).particles;
        assert_eq!(particles.len(), 10);
        particles.iter().for_each(|own| assert_close(own.position(), [3.0, 2.0, own.age * own.age], 1e-3));
        let view = "--time 0.25 --size 200x100 --camera 3,1,0 --look-at 3,2,0 --fov 90";
        let drawn = sandbox.run(&format!("render stairs.effect.toml -o a.png {view} {options}")).succeeds();
        assert_eq!(drawn.stderr, "");
        let picture = sandbox.open("a.png");
        assert_light(&picture, (100, 50), [1.0, 0.2159, 0.0]);
        let [left, top, right, bottom] = lit_bounds(&picture);
        assert!((11..=13).contains(&(right - left)) && (22..=26).contains(&(bottom - top)));
    }

    let answer = sandbox.run("query seats.query.toml --json --plugin-dir plugins").json();
    assert_eq!(answer["items"][1], serde_json::json!({ "value": { "row": 2, "number": 6 }, "score": 0.5 }));
    sandbox.run("import three.sizes -o a.effect.toml --plugin-dir plugins").succeeds();
    assert_eq!(sandbox.components("a.effect.toml", 0.0, "--plugin-dir plugins")[2].particles[0].size, 1.5);

    let mut editor = TestEditor::with(sandbox, "b.effect.toml", "format = 1\nduration = 2\n");
    editor.click("Longer");
    editor.click("Add a second");
    editor.assert_numbers("duration", &[3.0], 0.0);
}

#[test]
fn a_plugin_with_the_released_abi_works() {
    let sandbox = Sandbox::new();
    copy_files(&sandbox, "plugin", "");
    // A folder of its own, since cargo would take this SDK and today's for one crate.
    let target = target_dir().join("frozen");
    Ran::of(&mut lean_cargo(&sandbox.path(""), "build --locked", &target)).succeeds();
    try_every_kind(&fs::read(target.join("debug").join(library_name("frozen"))).unwrap());
}

#[test]
fn its_source_builds_with_todays_sdk() {
    let sandbox = Sandbox::new();
    sandbox.run("plugins new frozen").succeeds();
    copy_files(&sandbox, "plugin/src", "frozen/src/");
    Ran::of(&mut sandbox.cargo("frozen", "build --release")).succeeds();
    try_every_kind(&fs::read(third_party_target().join("release").join(library_name("frozen"))).unwrap());
}

#[test]
fn a_game_builds_and_runs() {
    game::play(&project("tests/frozen/1/files")).unwrap();
}

/// Keys may be added, and rounding may change.
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (_, Value::Object(table)) => {
            table.iter().for_each(|(key, then)| assert_holds(&now[key], then, &format!("{place}.{key}")))
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, place))
        }
        (Value::Number(now), Value::Number(then)) => {
            assert!(
                (now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-3,
                "{place}: {now} was {then}"
            )
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[test]
fn files_of_every_format_give_their_results() {
    let (sandbox, results) = (Sandbox::new(), project("tests/frozen/1/results"));
    copy_files(&sandbox, "files", "");
    // Each line has the name of a result, and the arguments that print it or write it.
    for line in fs::read_to_string(results.join("commands")).unwrap().lines() {
        let (name, arguments) = line.split_once(' ').unwrap();
        let ran = sandbox.run(arguments).succeeds();
        if name.ends_with(".png") {
            let (now, then) = (sandbox.open(name), image::open(results.join(name)).unwrap().into_rgba8());
            assert_eq!(now.dimensions(), then.dimensions());
            // Adapters differ a little in their edges and filters.
            let sum: f64 =
                now.iter().zip(then.iter()).map(|(now, then)| f64::from(now.abs_diff(*then))).sum();
            assert_near(sum / now.len() as f64, 0.0, 0.5);
        } else {
            let now = fs::read_to_string(sandbox.path(name)).unwrap_or(ran.stdout);
            let then = fs::read_to_string(results.join(name)).unwrap();
            assert_holds(&serde_json::from_str(&now).unwrap(), &serde_json::from_str(&then).unwrap(), name);
        }
    }
}

/// A line for each factory, parameter and choice, with all that a saved file relies on.
fn factory_names(sandbox: &Sandbox) -> Vec<String> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let mut lines = Vec::new();
    for factory in sandbox.run("factories --json").json().as_array().unwrap() {
        let name = word(&factory["name"]);
        lines.push(format!("{name} {} {}", word(&factory["kind"]), word(&factory["guid"])));
        lines.extend(factory["alias"].as_str().map(|alias| format!("{name} alias {alias}")));
        for param in factory["params"].as_array().unwrap() {
            let [key, id, type_name] = ["name", "id", "type"].map(|key| word(&param[key]));
            let default =
                if param["default"].is_null() { String::new() } else { format!(" = {}", param["default"]) };
            lines.push(format!("{name}.{key} {id} {type_name}{default}"));
            lines.extend(
                (param["shape"] != "constant").then(|| format!("{name}.{key} is {}", word(&param["shape"]))),
            );
            let choices = param["choices"].as_array().unwrap();
            lines.extend(
                choices.iter().map(|choice| format!("{name}.{key} choice {}", word(&choice["name"]))),
            );
        }
    }
    lines
}

/// A line for a command and for each of its flags, and the same for the commands below it.
fn command_names(sandbox: &Sandbox, command: &str) -> Vec<String> {
    let help = sandbox.run(&format!("{command} -h")).succeeds().stdout;
    let own = format!("mote {command}").trim_end().to_owned();
    let heads = help
        .lines()
        .filter_map(|line| line.trim_start().split("  ").next())
        .filter(|head| head.starts_with('-'));
    let flags = heads.flat_map(|head| head.split([',', ' ']).filter(|word| word.starts_with('-')));
    let mut lines: Vec<_> = flags.map(|flag| format!("{own} {flag}")).collect();
    let below = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    for name in below.filter(|&name| name != "help") {
        lines.extend(command_names(sandbox, format!("{command} {name}").trim_start()));
    }
    lines.retain(|line| {
        command.is_empty()
            || ![" -h", "--help", "--plugin-dir", "--no-bundled-plugins"]
                .iter()
                .any(|flag| line.ends_with(flag))
    });
    lines.push(own);
    lines
}

/// A line for each key and each choice that a format has of its own.
fn key_names(place: &str, schema: &Value, lines: &mut Vec<String>) {
    for (key, own) in schema["properties"].as_object().into_iter().flatten() {
        lines.push(format!("{place}.{key}"));
        key_names(&format!("{place}.{key}"), own, lines);
    }
    lines.extend(
        schema["enum"].as_array().into_iter().flatten().map(|choice| format!("{place} choice {choice}")),
    );
    let inner = [schema.get("items"), schema.get("additionalProperties")].into_iter().flatten();
    inner
        .chain(schema["anyOf"].as_array().into_iter().flatten())
        .for_each(|own| key_names(place, own, lines));
}

#[test]
fn no_name_disappears() {
    let sandbox = Sandbox::new();
    let mut now = [factory_names(&sandbox), command_names(&sandbox, "")].concat();
    for format in ["effect", "query", "scene", "material"] {
        let schema = sandbox.run(&format!("schema {format}")).json();
        key_names(format, &schema, &mut now);
        key_names("variation", &schema["definitions"]["variation"], &mut now);
    }
    now.extend(
        mote_document::keys::query::evaluator::ALL
            .iter()
            .map(|key| format!("query.evaluator.{}", key.name())),
    );
    let listed = fs::read_to_string(project("tests/frozen/names")).unwrap();
    let (now, listed): (BTreeSet<_>, BTreeSet<_>) =
        (now.iter().map(String::as_str).collect(), listed.lines().collect());
    let [lost, new] = [&listed - &now, &now - &listed].map(|lines| Vec::from_iter(lines).join("\n"));
    assert!(lost.is_empty(), "These were released, and must stay:\n{lost}");
    assert!(new.is_empty(), "Add these lines to tests/frozen/names:\n{new}\n");
}

//! The reference, the JSON Schemas and the completions.

use std::fs;
use std::process::Command;

use mote_document::edit::Outline;
use mote_document::keys::{self, Keys};
use mote_plugin_api::Value;
use serde_json::json;

use crate::support::{Ran, Sandbox, files_in, project};

const FORMATS: [(&str, Keys); 4] = [
    ("effect", keys::effect::FILE),
    ("query", keys::query::FILE),
    ("scene", keys::scene::FILE),
    ("material", keys::material::FILE),
];

#[test]
fn the_docs_are_not_stale() {
    let schemas =
        FORMATS.map(|(format, _)| (format!("schema {format}"), format!("docs/schemas/{format}.json")));
    for (arguments, file) in
        schemas.into_iter().chain([("factories --markdown".into(), "docs/factories.md".into())])
    {
        let is_current =
            Sandbox::new().run(&arguments).succeeds().stdout == fs::read_to_string(project(&file)).unwrap();
        assert!(is_current, "{file} is stale; run scripts/generate");
    }
}

fn to_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Bool(flag) => json!(flag),
        Value::Number(number) => json!(number),
        Value::Text(text) => json!(text.as_str()),
        Value::List(values) => values.iter().map(to_json).collect(),
        Value::Record(entries) => {
            entries.iter().map(|entry| (entry.key.as_str(), to_json(&entry.value))).collect()
        }
        _ => json!(null),
    }
}

/// What an independent validator says of each text. It checks the schema itself too.
fn verdicts(sandbox: &Sandbox, arguments: &str, texts: &[String]) -> Vec<bool> {
    sandbox.write("schema.json", sandbox.run(&format!("schema {arguments}")).succeeds().stdout);
    let mut validator = Command::new("/usr/bin/python3");
    validator.args(["-m", "jsonschema", "--output", "pretty", "schema.json"]).current_dir(sandbox.path(""));
    for (index, text) in texts.iter().enumerate() {
        sandbox.write(&format!("{index}.json"), to_json(&Outline::of(text).get("")).to_string());
        validator.args(["--instance", &format!("{index}.json")]);
    }
    let ran = Ran::of(&mut validator);
    assert!(ran.stdout.contains("SUCCESS"), "{}", ran.stderr);
    (0..texts.len()).map(|index| ran.stdout.contains(&format!("[SUCCESS]===({index}.json)"))).collect()
}

#[test]
fn samples_meet_the_schema_of_their_format_and_the_general_one() {
    let sandbox = Sandbox::new();
    let files = ["samples", "samples/materials", "tests/frozen/1/files"]
        .map(|folder| files_in(folder, ".toml"))
        .concat();
    // A schema cannot follow `[factories]` to the factory that a name is pinned to.
    let texts: Vec<_> = files
        .iter()
        .map(|file| fs::read_to_string(file).unwrap().replace("\"Renamed\"", "\"Color\""))
        .collect();
    for format in ["", "effect", "query", "scene", "material"] {
        for (file, is_valid) in files.iter().zip(verdicts(&sandbox, format, &texts)) {
            let is_own = format.is_empty() || file.to_str().unwrap().ends_with(&format!(".{format}.toml"));
            assert_eq!(is_valid, is_own, "{} as `{format}`", file.display());
        }
    }
}

#[test]
fn the_schema_refuses_mistakes_and_knows_a_third_partys_features() {
    let cases = [
        ("type = 'SpawnRate', RATE = { value = 3, spread = 1 }", true),
        ("type = 'springs::Spring'", true),
        ("type = 'SpawnRat'", false),
        ("rate = 3", false),
        ("type = 'SpawnRate', rat = 3", false),
        ("type = 'SpawnRate', RATE = -3", false),
        ("type = 'SpawnRate', rate = { valeu = 3 }", false),
        ("type = 'Motion', gravity = [0, 1]", false),
        ("type = 'Sprites', facing = 'sideways'", false),
    ];
    let texts = cases.map(|(keys, _)| crate::support::effect_text("", &[&format!("{{ {keys} }}")]));
    let sandbox = Sandbox::with_plugins(&["springs"]);
    assert_eq!(
        verdicts(&sandbox, "effect --plugin-dir plugins", &texts),
        cases.map(|(_, is_valid)| is_valid)
    );
}

#[test]
#[cfg(unix)]
fn bash_completes_commands_flags_and_choices() {
    let sandbox = Sandbox::new();
    sandbox.write("mote.bash", sandbox.run("completions bash").succeeds().stdout);
    for (typed, expected) in
        [("sim", "simulate"), ("render --look", "--look-at"), ("simulate --backend g", "gpu")]
    {
        let script = format!(
            "source mote.bash; COMP_WORDS=(mote {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _mote mote \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; printf %s \"${{COMPREPLY[*]}}\""
        );
        assert_eq!(
            Ran::of(Command::new("bash").args(["-c", &script]).current_dir(sandbox.path(""))).stdout,
            expected
        );
    }
}

#[test]
fn factories_are_found_by_prefix_and_by_plugin() {
    let sandbox = Sandbox::with_plugins(&["springs"]);
    for (filter, name) in [("springs", "springs::Spring"), ("godot-import", "std::GodotScene")] {
        assert_eq!(
            sandbox.run(&format!("factories {filter} --json --plugin-dir plugins")).json()[0]["name"],
            name
        );
    }
}

//! Files as people save them give the same result as clean ones.

use eframe::egui::Key;
use serde_json::{Value, json};

use crate::support::editor::{CTRL, TestEditor};
use crate::support::queries::points;
use crate::support::{Ran, Sandbox, effect_text};

const EFFECT: &str = "format = 1
params = { power = 2.0 }
[[component]]
name = 'fumée'
features = [
  { type = 'SpawnCount', count = 3 },
  { type = 'VelocityCone', angle = 20.0, speed = 'power' },
  { type = 'Color', color = '#ff80a0' },
  { type = 'Sprites', facing = 'velocity' },
]
";

/// Keeps those of four points, one in each quarter of the square from (0, 0) to (2, 2), that have a floor.
const FLOORED: &str = "format = 1
keep = 'all'
generator = { type = 'PointsOnPureGrid', center = [1.1, 0.95, 1], size = 1, spacing = 1 }
evaluator = [{ type = 'TestRaycast', from = 'item', to = 'item - [0, 0, 2]', clear = false }]
";

/// The square without its far quarter.
const CORNER: &str = "v 2 0 0\nv 2 0 -1\nv 1 0 -1\nv 1 0 -2\nv 0 0 -2\nv 0 0 0\nf 1 2 3 4 5 6\n";
const CORNER_QUARTERS: [[i32; 2]; 3] = [[0, 0], [0, 1], [1, 0]];

/// A text in other encodings and with other line ends.
fn savings(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{text}");
    [
        marked.replace('\n', "\r\n").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|letter| letter as u8).collect(),
        text.trim_end().into(),
    ]
}

fn simulate(sandbox: &Sandbox, effect: impl AsRef<[u8]>) -> Value {
    sandbox.write("a.effect.toml", effect);
    sandbox.run("simulate a.effect.toml --time 1 --json --particles").json()
}

fn query(sandbox: &Sandbox, scene: &str) -> Ran {
    sandbox.write("a.query.toml", FLOORED);
    sandbox.run(&format!("query a.query.toml --scene {scene} --json"))
}

fn floored_quarters(sandbox: &Sandbox, scene: &str) -> Vec<[i32; 2]> {
    points(&query(sandbox, scene).json()).iter().map(|point| [point.x as i32, point.y as i32]).collect()
}

fn check_feature(sandbox: &Sandbox, feature: &str) -> Ran {
    sandbox.effect(&format!("{{ type = 'SpawnCount', count = 1 }}, {feature}"));
    sandbox.run("check a.effect.toml")
}

/// A strip without indices or normals, which two nested nodes mirror and move to the quarter at (1, 0).
fn write_strip(sandbox: &Sandbox, uri: &str, required: &[&str]) {
    let corners = [[0.0_f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [1.0, 0.0, -1.0]];
    let bytes: Vec<u8> = corners.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
    sandbox.write("Data/my strip.bin", bytes);
    let document = json!({
        "asset": { "version": "2.0" },
        "extensionsRequired": required,
        "nodes": [{ "translation": [2, 0, 0], "children": [1] }, { "scale": [-1, 1, 1], "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5 }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 48 }],
        "buffers": [{ "byteLength": 48, "uri": uri }]
    });
    sandbox.write("a.gltf", document.to_string());
}

#[test]
fn an_effect_means_the_same_however_it_is_saved_or_spelled() {
    let sandbox = Sandbox::new();
    let clean = simulate(&sandbox, EFFECT);
    assert_eq!(clean["components"][0]["live"], 3);
    let respelled = [
        ("0.0,", "0,"),
        ("count = 3", "count = 3.0"),
        ("format = 1", "format = 1.0"),
        ("VelocityCone", "velocitycone"),
        ("'velocity'", "'VELOCITY'"),
        ("#ff80a0", "#FF80A0"),
        ("power =", "'速度' ="),
        ("power", "速度"),
    ]
    .iter()
    .fold(EFFECT.to_owned(), |text, &(from, to)| text.replace(from, to));
    for bytes in savings(EFFECT).into_iter().chain([respelled.into_bytes()]) {
        assert_eq!(simulate(&sandbox, bytes), clean);
    }
}

#[test]
fn the_other_formats_are_read_however_they_are_saved() {
    let sandbox = Sandbox::new();
    let files = [
        ("a.query.toml", FLOORED),
        ("a.scene.toml", "format = 1\nmesh = [{ shape = 'BOX', surface = 'béton' }]\n"),
        ("a.material.toml", "format = 1\n# Rosé.\nalbedo = { color = '#FFaaBB' }\n"),
    ];
    for index in 0..savings("").len() {
        for (name, text) in files {
            sandbox.write(name, &savings(text)[index]);
        }
        sandbox.run("check a.query.toml a.scene.toml a.material.toml").succeeds();
    }
}

#[test]
fn a_newer_file_says_which_mote_it_needs() {
    let sandbox = Sandbox::new();
    for kind in ["effect", "query", "scene", "material"] {
        sandbox.write(&format!("a.{kind}.toml"), "format = 2\nnovelty = true\n");
        let ran = sandbox.run(&format!("check a.{kind}.toml")).exits(1).says(&["a mote that reads format 2"]);
        assert!(!ran.stderr.contains("unknown key"), "{}", ran.stderr);
    }
}

#[test]
fn paths_from_other_systems_lead_to_their_files() {
    let sandbox = Sandbox::new();
    sandbox.write("My Art/tourn\u{e9}.obj", CORNER);
    for written in [r"'My Art\tourné.obj'", r#""My Art\tourné.obj""#, "'my art/TOURNE\u{301}.OBJ'"] {
        sandbox.write("a.scene.toml", format!("format = 1\nmesh = [{{ file = {written} }}]"));
        assert_eq!(floored_quarters(&sandbox, "a.scene.toml"), CORNER_QUARTERS, "{written}");
    }

    sandbox.write_image("My Art/Dot.png", [2, 2], |_, _| [255; 4]);
    check_feature(&sandbox, r"{ type = 'Material', texture = 'my art\dot.PNG' }, { type = 'Sprites' }")
        .succeeds();

    sandbox.write("My Art/Burst.effect.toml", effect_text("", &["{ type = 'SpawnCount', count = 4 }"]));
    let outer = "format = 1\n[[component]]\nname = 'outer'\ninclude = 'MY ART/burst.effect.toml'\n";
    let state = simulate(&sandbox, outer);
    assert!(state["components"].as_array().unwrap().iter().any(|component| component["live"] == 4));
}

#[test]
fn paths_inside_meshes_are_found_in_the_same_way() {
    let sandbox = Sandbox::new();
    sandbox.write_image("Looks/Red Dot.png", [2, 2], |_, _| [255; 4]);
    sandbox.write("Looks/Red.mtl", "newmtl red\nmap_Kd ..\\looks\\red dot.PNG\n");
    sandbox.write("a.obj", format!("mtllib looks\\red.MTL\nusemtl red\n{CORNER}"));
    let ran = check_feature(&sandbox, "{ type = 'Meshes', mesh = 'A.obj' }").succeeds();
    assert!(!ran.stderr.contains("missing"), "{}", ran.stderr);

    write_strip(&sandbox, "data\\My%20Strip.BIN", &[]);
    assert_eq!(floored_quarters(&sandbox, "a.gltf"), [[1, 0]]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_that_fits_two_files_names_both() {
    let sandbox = Sandbox::new();
    sandbox.write("floor.obj", CORNER);
    sandbox.write("Floor.obj", "damaged");
    sandbox.write("a.scene.toml", "format = 1\nmesh = [{ file = 'floor.obj' }]");
    assert_eq!(floored_quarters(&sandbox, "a.scene.toml"), CORNER_QUARTERS);

    let cause = ["`Floor.obj` or `floor.obj`", "letter case"];
    sandbox.write("a.scene.toml", "format = 1\nmesh = [{ file = 'FLOOR.obj' }]");
    query(&sandbox, "a.scene.toml").exits(1).says(&cause);
    check_feature(&sandbox, "{ type = 'Meshes', mesh = 'FLOOR.obj' }").exits(1).says(&cause);
}

#[test]
fn an_untidy_obj_file_has_the_same_surface() {
    let sandbox = Sandbox::new();
    let untidy = "mtllib absent.mtl\r\nusemtl red\r\nv\t2 0 0\t1 0 0\r\nv 2 0 -1 0 1 0\r\nv 1 0 \\\r\n-1\r\n\
                  v 1 0 -2\r\nv 0 0 -2\r\nv 0 0 0\r\nf 1 1 2\r\nf 1 2\r\nf -6 -5 -4 \\\r\n-3 -2 -1";
    sandbox.write("a.obj", untidy);
    assert_eq!(floored_quarters(&sandbox, "a.obj"), CORNER_QUARTERS);
    check_feature(&sandbox, "{ type = 'Meshes', mesh = 'a.obj' }")
        .succeeds()
        .says(&["absent.mtl` is missing"]);
}

#[test]
fn an_unsupported_required_extension_is_named() {
    let sandbox = Sandbox::new();
    write_strip(&sandbox, "Data/my%20strip.bin", &["KHR_draco_mesh_compression"]);
    query(&sandbox, "a.gltf").exits(1).says(&["`KHR_draco_mesh_compression`"]);
    write_strip(&sandbox, "Data/my%20strip.bin", &["KHR_texture_basisu"]);
    check_feature(&sandbox, "{ type = 'Meshes', mesh = 'a.gltf' }")
        .succeeds()
        .says(&["`KHR_texture_basisu`"]);
}

#[test]
fn saving_keeps_mixed_line_ends() {
    let text = "# From Unix.\nformat = 1\r\nduration = 2\r\n";
    let mut editor = TestEditor::effect(text);
    editor.fill("duration", "3");
    editor.chord(CTRL, Key::S);
    assert_eq!(editor.sandbox.read("a.effect.toml"), text.replace('2', "3").into_bytes());
}

#[test]
fn names_may_have_combining_marks() {
    let sandbox = Sandbox::new();
    let clean = simulate(&sandbox, EFFECT);
    for name in ["เร็ว", "सत्य", "e\u{301}lan"] {
        assert_eq!(simulate(&sandbox, EFFECT.replace("power =", "'power' =").replace("power", name)), clean);
    }
}

#[test]
fn what_toml_forbids_is_explained() {
    let sandbox = Sandbox::new();
    for (line, cause) in [
        (r#"name = "art\smoke.png""#, "backslash"),
        (r#"name = "art\ui.png""#, "backslash"),
        ("duration\u{a0}= 1", "no-break"),
        ("速度 = 1", "A to Z in quotes"),
    ] {
        sandbox.write("a.effect.toml", effect_text(line, &[]));
        sandbox.run("check a.effect.toml").exits(1).says(&[cause]);
    }
}

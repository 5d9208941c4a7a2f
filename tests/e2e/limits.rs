//! Past a limit, and out of memory or disk, mote says so and leaves old files alone.

use std::fs::{self, File};

use serde_json::json;

use crate::support::{Sandbox, effect_text};

const DOT: &str = "{ type = 'SpawnCount' }, { type = 'Sprites' }";
const GRID: &str = "format = 1\n[params]\nsize = 2\n\
                    [generator]\ntype = 'PointsOnPureGrid'\ncenter = [0, 0, 0]\nsize = 'size'\nspacing = 1\n";

/// A sandbox with `a.effect.toml` and `a.query.toml`, which are sound.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.effect(DOT);
    sandbox.write("a.query.toml", GRID);
    sandbox
}

fn numbered(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// A file of zeros, which take no room on disk.
fn write_zeros(sandbox: &Sandbox, name: &str, bytes: u64) {
    File::create(sandbox.path(name)).unwrap().set_len(bytes).unwrap();
}

/// Writes `0.effect.toml` and so on. Each has the `components` that include the next, and the last uses `p`.
fn write_includes(sandbox: &Sandbox, depth: usize, components: impl Fn(&str) -> String) {
    for level in 0..depth {
        let components = components(&format!("include = '{}.effect.toml'", level + 1));
        sandbox.write(&format!("{level}.effect.toml"), format!("format = 1\n[params]\np = 1\n{components}"));
    }
    let last = effect_text("[params]\np = 1", &["{ type = 'SpawnRate', rate = 'p' }, { type = 'Sprites' }"]);
    sandbox.write(&format!("{depth}.effect.toml"), last);
}

#[test]
fn a_file_that_is_too_large_too_dense_or_too_deep() {
    let sandbox = sandbox();
    write_zeros(&sandbox, "b.effect.toml", (16 << 20) + 1);
    sandbox.run("check b.effect.toml").exits(1).says(&["16 MiB"]);
    write_zeros(&sandbox, "b.obj", (1 << 30) + 1);
    sandbox.run("query a.query.toml --scene b.obj").exits(1).says(&["1 GiB"]);
    for (head, refusal) in [
        (format!("x = [{}]", ("1,".repeat(1000) + "\n").repeat(2000)), "at most 2000000 values"),
        (format!("x = {}", "[".repeat(10_000)), "recursion"),
        (
            format!("[params]\n{}", numbered(1025, |index| format!("p{index} = 1\n"))),
            "at most 1024 parameters",
        ),
    ] {
        sandbox.write("b.effect.toml", effect_text(&head, &[DOT]));
        sandbox.run("check b.effect.toml").exits(1).says(&[refusal]);
    }
}

#[test]
fn includes_that_are_too_deep_or_double_at_each_level() {
    let sandbox = Sandbox::new();
    let component = |name: &str, include: &str| format!("[[component]]\nname = '{name}'\n{include}\n");
    write_includes(&sandbox, 32, |include| component("a", include));
    sandbox.run("check 0.effect.toml").succeeds();
    write_includes(&sandbox, 33, |include| component("a", include));
    sandbox.run("check 0.effect.toml").exits(1).says(&["nested 32 deep"]);
    write_includes(&sandbox, 30, |include| component("a", include) + &component("b", include));
    sandbox.run("check 0.effect.toml").exits(1).says(&["over 1024 components"]);
    write_includes(&sandbox, 30, |include| component("a", include) + "params = { p = 'p + p' }\n");
    sandbox.run("check 0.effect.toml").exits(1).says(&["at most 1024 calls"]);
}

#[test]
fn a_flood_of_mistakes_is_counted_and_each_is_told_once() {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text(&numbered(5000, |index| format!("k{index} = 1\n")), &[DOT]));
    let include = |index: usize| format!("[[component]]\nname = 'c{index}'\ninclude = 'a.effect.toml'\n");
    sandbox.write("b.effect.toml", format!("format = 1\n{}", numbered(2, include)));
    sandbox.run("check b.effect.toml").exits(1).says(&["`k0`", "and 4900 more"]).prints(&["5000 errors"]);
}

#[test]
fn flags_past_their_limits_are_wrong_calls() {
    let sandbox = sandbox();
    for (arguments, refusal) in [
        ("render a.effect.toml -o a.png --size 8193x1", "8192"),
        ("render a.effect.toml -o a.png --time 86401", "86400"),
        ("render a.effect.toml -o a.apng --duration inf", "86400"),
        ("render a.effect.toml -o a.apng --duration 86400 --fps 10000", "1000000 frames"),
        ("render a.effect.toml -o a.png --camera nan,0,0", "three numbers"),
        ("bake a.effect.toml -o a.png --grid 257x1", "256"),
        ("query a.query.toml --param size=nan", "`size`"),
        ("query a.query.toml --param size=1e39", "`size`"),
    ] {
        sandbox.run(arguments).exits(2).says(&[refusal]);
    }
    sandbox.run("query a.query.toml --param size=4000").exits(1).says(&["the limit is 16000000"]);
}

#[test]
fn numbers_that_are_not_finite() {
    let sandbox = sandbox();
    for number in ["nan", "-inf", "1e39"] {
        sandbox.effect(&format!("{{ type = 'Size', size = {number} }}"));
        sandbox.run("check a.effect.toml").exits(1).says(&["finite"]);
        sandbox.write("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 {number} 1\nf 1 2 3\n"));
        sandbox.run("query a.query.toml --scene a.obj").exits(1).says(&["finite"]);
    }
}

#[test]
fn an_image_whose_header_claims_too_much() {
    let sandbox = Sandbox::new();
    sandbox.effect(&format!("{DOT}, {{ type = 'Material', texture = 'a.png' }}"));
    for side in [8193, 2_000_000_000] {
        let file = File::create(sandbox.path("a.png")).unwrap();
        let mut writer = png::Encoder::new(file, side, side).write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &[0; 16]).unwrap();
        drop(writer);
        sandbox.run("check a.effect.toml").exits(1).says(&["1 to 8192 pixels"]);
    }
}

#[test]
fn a_small_gltf_file_that_claims_too_much() {
    let sandbox = sandbox();
    sandbox.write("a.bin", [0_u8; 36]);
    let dense = json!({ "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3_000_000 });
    let sparse = json!({
        "componentType": 5126, "type": "VEC3", "count": 48_000_000,
        "sparse": {
            "count": 1, "indices": { "bufferView": 0, "componentType": 5125 }, "values": { "bufferView": 0 },
        },
    });
    for (accessor, copies, refusal) in [
        (&dense, 1, "does not hold 3000000"),
        (&dense, 17, "over 16000000 triangles"),
        (&sparse, 1, "more than the buffers have bytes"),
    ] {
        let nodes = vec![json!({ "mesh": 0 }); copies];
        let document = json!({
            "asset": { "version": "2.0" },
            "buffers": [{ "uri": "a.bin", "byteLength": 36 }],
            "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
            "accessors": [accessor],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
            "nodes": nodes,
        });
        sandbox.write("a.gltf", document.to_string());
        sandbox.run("query a.query.toml --scene a.gltf").exits(1).says(&[refusal]);
    }
}

#[test]
fn a_scene_that_repeats_a_mesh_too_often() {
    let sandbox = Sandbox::new();
    sandbox.write("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 0 1\n{}", "f 1 2 3\n".repeat(16_000)));
    sandbox.write("a.scene.toml", format!("format = 1\n{}", "[[mesh]]\nfile = 'a.obj'\n".repeat(1001)));
    sandbox.run("simulate a.scene.toml --time 0").exits(1).says(&["limit of 16000000 triangles"]);
}

#[test]
fn a_sheet_stays_when_its_json_file_cannot_be_written() {
    let sandbox = sandbox();
    sandbox.write("a.png", "old");
    fs::create_dir(sandbox.path("a.json")).unwrap();
    sandbox
        .run("bake a.effect.toml -o a.png --grid 1x1 --size 16x16")
        .exits(1)
        .says(&["cannot write a.json"]);
    assert_eq!(sandbox.read("a.png"), b"old");
}

#[cfg(target_os = "linux")]
mod exhaustion {
    use std::fs::File;
    use std::process::Command;

    use super::{sandbox, write_zeros};
    use crate::support::{MOTE, Ran, Sandbox};

    /// Runs `mote` under `ulimit` with these options.
    fn capped(sandbox: &Sandbox, cap: &str, arguments: &str) -> Ran {
        let mote = sandbox.command(arguments);
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("ulimit {cap} && exec \"$@\"")).args(["sh", MOTE]).args(mote.get_args());
        shell.envs(mote.get_envs().filter_map(|(name, value)| Some((name, value?))));
        Ran::of(shell.env_remove("MOTE_PLUGIN_PATH").current_dir(sandbox.path("")))
    }

    #[test]
    fn running_out_of_memory_is_a_failed_job() {
        let sandbox = sandbox();
        write_zeros(&sandbox, "a.obj", 1 << 30);
        sandbox.write("a.png", "old");
        let arguments = "query a.query.toml --scene a.obj --threads 1 -o a.png";
        capped(&sandbox, "-d 500000", arguments).exits(1).says(&["error: out of memory"]);
        assert_eq!(sandbox.read("a.png"), b"old");
    }

    #[test]
    fn a_cap_on_file_size_is_an_error_and_leaves_no_file() {
        let sandbox = Sandbox::new();
        capped(&sandbox, "-f 0", "new effect a").exits(1).says(&["cannot write a.effect.toml"]);
        assert!(!sandbox.path("a.effect.toml").exists());
    }

    #[test]
    fn a_full_standard_output_is_an_error() {
        let sandbox = sandbox();
        for arguments in [
            "--help",
            "factories",
            "check a.effect.toml",
            "simulate a.effect.toml --time 1",
            "query a.query.toml",
        ] {
            let full = File::options().write(true).open("/dev/full").unwrap();
            Ran::of(sandbox.command(arguments).stdout(full))
                .exits(1)
                .says(&["cannot write to standard output"]);
        }
    }
}

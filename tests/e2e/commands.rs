//! The command line's contract.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Ran, Sandbox, files_in, project, shared};

#[test]
fn every_feature_comes_from_a_library() {
    let sandbox = Sandbox::new();
    fs::copy(project("samples/fountain.effect.toml"), sandbox.path("a.effect.toml")).unwrap();
    assert_eq!(sandbox.run("factories --json --no-bundled-plugins").json(), json!([]));
    let simulate = "simulate a.effect.toml --time 0.5 --json";
    sandbox.run(&format!("{simulate} --no-bundled-plugins")).exits(1).says(&[
        "`SpawnRate`",
        "`Sprites`",
        "--plugin-dir",
    ]);

    for library in sandbox.bundled_libraries() {
        sandbox.write(
            &format!("copies/{}", library.file_name().unwrap().display()),
            fs::read(&library).unwrap(),
        );
    }
    let from_copies = sandbox.run(&format!("{simulate} --no-bundled-plugins --plugin-dir copies")).json();
    assert_eq!(from_copies["components"], json!([{ "name": "drops", "live": 25001, "spawned": 25001 }]));
}

#[test]
fn factories_lists_parameters_as_json_and_as_text() {
    let sandbox = Sandbox::new();
    let factories = sandbox.run("factories --json").json();
    let named =
        |name: &str| factories.as_array().unwrap().iter().find(|factory| factory["name"] == name).unwrap();
    let add = named("std::Vec3Add");
    assert_eq!(add["guid"], "5f4dd307-e32a-450c-a002-3c0e1cad490c");
    assert_eq!(
        [&add["kind"], &add["plugin"], &add["description"]],
        ["function", "functions", "Adds two vectors."]
    );
    for (param, name, id) in [(&add["params"][0], "v1", "VECA"), (&add["params"][1], "v2", "VECB")] {
        assert_eq!([&param["name"], &param["id"], &param["type"]], [name, id, "vec3"]);
    }
    for item in ["float", "vec3"] {
        assert_eq!(named(&format!("std::{item}"))["kind"], "item");
        for leaf in ["Literal", "GlobalParameter", "IteratedItem"] {
            assert_eq!(named(&format!("std::{item}::{leaf}"))["output"], item);
        }
    }
    sandbox.run("factories VelocityCone").succeeds().prints(&["varying float = 30 °, 0 to 180"]);
    sandbox.run("factories Motoin").exits(1).says(&["did you mean `Motion`?"]);
}

#[test]
fn wrong_calls_exit_with_2_and_failed_jobs_with_1() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount' }, { type = 'Sprites' }");
    for arguments in [
        "",
        "simulate a.effect.toml",
        "simulate a.effect.toml --time -1",
        "simulate a.effect.toml --time nan",
        "simulate a.effect.toml --time 1 --fps 0",
        "simulate a.effect.toml --time 1 --threads 0",
        "factories --plugin-dir nowhere",
        "render a.effect.toml -o a.bmp",
        "render a.effect.toml -o a.png --size 0x10",
        "render a.effect.toml -o a.png --time 1 --duration 1",
        "render a.effect.toml -o a.png --duration 0",
        "render a.effect.toml -o a.png --duration 1 --frames 20..31",
        "render a.effect.toml -o a.png --camera 1,2,3 --look-at 1,2,3",
        "render a.effect.toml -o a.png --background red",
    ] {
        assert_eq!(sandbox.run(arguments).exits(2).stdout, "");
    }
    sandbox.run("simulate absent.effect.toml --time 1").exits(1).says(&["absent.effect.toml"]);
    sandbox
        .run("render a.effect.toml -o a.effect.toml/a.png")
        .exits(1)
        .says(&["cannot write a.effect.toml/a.png"]);
}

#[test]
fn a_runaway_effect_meets_the_budget() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount', count = 1_000_000_000 }");
    sandbox.run("simulate a.effect.toml --time 1").exits(1).says(&["budget of 20000000", "--max-particles"]);
    sandbox.effect("{ type = 'SpawnCount', count = 11 }");
    sandbox.run("simulate a.effect.toml --time 1 --max-particles 10").exits(1);
    sandbox
        .run("simulate a.effect.toml --time 1 --max-particles 11 --particles")
        .succeeds()
        .prints(&["c0         11    11", "velocity"]);
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount', count = 10000 }");
    let mut command = sandbox.command("simulate a.effect.toml --time 0 --json --particles");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(Ran::from(child.wait_with_output().unwrap()).succeeds().stderr, "");
}

#[test]
fn the_samples_pass_the_check_without_a_warning() {
    let ran = Ran::of(Sandbox::new().command("check").args(
        ["samples", "samples/materials", "samples/props"].map(|folder| files_in(folder, ".toml")).concat(),
    ))
    .succeeds();
    assert_eq!(ran.stderr, "");
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn the_shared_fountain_and_sprites_work_as_they_are() {
    let fountain = shared("examples/fountain.effect.toml");
    let sandbox = Sandbox::new();
    let drops = &sandbox.run(&format!("simulate {fountain} --time 3 --json")).json()["components"][0];
    assert_eq!(drops["spawned"], 150_001);
    crate::support::assert_near(drops["live"].as_f64().unwrap(), 100_000.0, 400.0);

    let sprites = shared("assets/sprites");
    for sprite in files_in(&sprites, ".png").iter().step_by(4) {
        let material = format!("{{ type = 'Material', texture = '{}' }}", sprite.display());
        sandbox.effect(&format!("{{ type = 'SpawnCount' }}, {material}, {{ type = 'Sprites' }}"));
        let (picture, original) =
            (sandbox.picture("--size 64x64 --background transparent"), image::open(sprite).unwrap());
        let mean_alpha = |image: &image::RgbaImage| {
            image.pixels().map(|pixel| f64::from(pixel[3])).sum::<f64>() / image.len() as f64
        };
        // Alpha is raised to carry the colour, so it is never less than the sprite's share of the picture.
        let aspect = f64::from(original.width()) / f64::from(original.height());
        assert!(
            mean_alpha(&picture) > 0.8 * mean_alpha(&original.into_rgba8()) / aspect,
            "{}",
            sprite.display()
        );
    }
}

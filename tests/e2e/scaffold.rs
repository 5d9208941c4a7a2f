//! `mote plugins new` and `mote new`, as their users go through them.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use crate::support::fixtures::{library_name, third_party_target};
use crate::support::{Ran, Sandbox, assert_contains};

#[test]
fn every_kind_builds_tests_passes_the_check_and_runs_its_sample() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("plugins new -h").succeeds().stdout;
    let kinds = help.split("[possible values: ").nth(1).unwrap().split(']').next().unwrap();
    for kind in kinds.split(", ") {
        let name = format!("my-{kind}");
        let hints = sandbox.run(&format!("plugins new {name} --kind {kind}")).succeeds().stderr;
        let source = String::from_utf8(sandbox.read(&format!("{name}/src/lib.rs"))).unwrap();
        assert!(source.lines().count() <= 40 && !source.contains("unsafe"), "{source}");
        Ran::of(
            Command::new("rustfmt")
                .args(["--check", "--edition", "2024"])
                .arg(sandbox.path(&format!("{name}/src/lib.rs"))),
        )
        .succeeds();
        let built = Ran::of(&mut sandbox.cargo(&name, "build --release")).succeeds();
        assert!(!built.stderr.contains("warning"), "{}", built.stderr);
        Ran::of(&mut sandbox.cargo(&name, "test --release")).succeeds().prints(&["1 passed"]);

        let library = library_name(&name.replace('-', "_"));
        sandbox.write(
            &format!("{name}/target/release/{library}"),
            fs::read(third_party_target().join("release").join(&library)).unwrap(),
        );
        let commands = hints.lines().filter_map(|line| line.trim().strip_prefix("mote "));
        // The editor waits for its user.
        let commands: Vec<_> = commands.filter(|command| !command.starts_with("edit ")).collect();
        let outputs: Vec<_> = commands
            .iter()
            .map(|arguments| Ran::of(sandbox.command(arguments).current_dir(sandbox.path(&name))).succeeds())
            .collect();
        assert!(outputs.iter().all(|ran| ran.stderr.is_empty()), "{outputs:?}");
        assert_contains(&outputs[0].stdout, &[&format!("ok      {name}::")]);
        if kind == "editor-tool" {
            continue;
        }
        if kind == "importer" {
            sandbox
                .run(&format!("render {name}/sample.effect.toml --time 3 -o {name}/sample.png"))
                .succeeds();
        }
        let picture = sandbox.open(&format!("{name}/sample.png"));
        assert!(picture.pixels().collect::<HashSet<_>>().len() > 100, "the sample of {kind} shows nothing");
    }
}

#[test]
fn guids_are_fresh_and_nothing_is_overwritten() {
    let sandbox = Sandbox::new();
    let mut guids = HashSet::new();
    for name in ["a", "b"] {
        sandbox.run(&format!("plugins new {name} --kind item")).succeeds();
        let source = String::from_utf8(sandbox.read(&format!("{name}/src/lib.rs"))).unwrap();
        guids.extend(source.split("guid = \"").skip(1).map(|rest| rest[..36].parse::<uuid::Uuid>().unwrap()));
    }
    assert_eq!(guids.len(), 4);
    sandbox.run("plugins new a").exits(1).says(&["exists already"]);
    for name in ["../up", "a\"b", "1st", "std"] {
        sandbox.run(&format!("plugins new {name}")).exits(2);
    }
}

#[test]
fn a_starter_effect_works_and_is_not_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.run("new effect a").succeeds().prints(&["a.effect.toml"]);
    assert_eq!(sandbox.run("check a.effect.toml").succeeds().stderr, "");
    assert!(sandbox.picture("--size 256x256").pixels().any(|pixel| pixel[0] > 200));
    sandbox.run("new effect a.effect.toml").exits(1).says(&["exists already"]);
}

#[test]
fn the_sdk_refuses_to_build_with_panic_abort() {
    let sandbox = Sandbox::new();
    sandbox.run("plugins new hasty").succeeds();
    let mut build = sandbox.cargo("hasty", "rustc --release --package mote-plugin-api -- -C panic=abort");
    Ran::of(&mut build).exits(101).says(&["needs unwinding"]);
}

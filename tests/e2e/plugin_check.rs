//! `mote plugins check`.

use crate::support::fixtures::{fixture, library_name};
use crate::support::{Ran, Sandbox, assert_contains};

fn check(sandbox: &Sandbox, name: &str) -> Ran {
    Ran::of(
        sandbox
            .command(&format!("plugins check plugins/{}", library_name(name)))
            .env("MOTE_PLUGIN_TIMEOUT", "3"),
    )
}

#[test]
fn every_bundled_plugin_passes() {
    let sandbox = Sandbox::new();
    let factories = sandbox.run("factories --json").json();
    let check = |library| {
        Ran::of(sandbox.command("plugins check").arg(library).env("MOTE_PLUGIN_TIMEOUT", "60"))
            .succeeds()
            .stdout
    };
    let verdicts: String = sandbox.bundled_libraries().iter().map(check).collect();
    for factory in factories.as_array().unwrap() {
        assert_contains(&verdicts, &[&format!("ok      {}\n", factory["name"].as_str().unwrap())]);
    }
}

#[test]
fn every_kind_of_fault_is_found_and_named() {
    let ran = check(&Sandbox::with_plugins(&["flawed"]), "flawed").exits(1).says(&["7 problems"]);
    let ran = ran
        .prints(&["ok      flawed::Sound", "`flawed::Misdescribed`: `size` has a default outside its range"]);
    for (factory, parts) in [
        ("Normalises", ["on a batch of 1", "`velocity` is NaN"]),
        ("OffByOne", ["with index = 1000", "panicked at"]),
        ("Counts", ["with its defaults", "two runs gave different results"]),
        ("KnowsItsProcess", ["with its defaults", "two runs gave different results"]),
        ("Aborts", ["on a batch of 4099", "crashed"]),
        ("Hangs", ["on a batch of 0", "hangs"]),
    ] {
        let mut lines = ran.stdout.lines().skip_while(|line| *line != format!("FAILED  flawed::{factory}"));
        assert_contains(lines.nth(1).unwrap_or(&ran.stdout), &parts);
    }
}

#[test]
fn what_would_be_refused_fails() {
    let sandbox = Sandbox::with_plugins(&["taken_guid", "wrong_layout", "faulty"]);
    sandbox.add_plugin("empty", "");
    sandbox.add_plugin("cut", &fixture("springs")[..5000]);
    for (name, reason) in
        [("taken_guid", "took first"), ("wrong_layout", "layout"), ("empty", "empty"), ("cut", "cut short")]
    {
        check(&sandbox, name).exits(1).prints(&["FAILED  loading", reason]);
    }
    check(&sandbox, "faulty").exits(1).prints(&[
        "its shader is invalid",
        "the door is locked",
        "`age` cannot be written",
    ]);
    check(&sandbox, "absent").exits(1).says(&["there is no file"]);
}

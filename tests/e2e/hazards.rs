//! A bad file in a plugin folder never takes the host down.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use mote_kernel::Hub;
use serde_json::Value;

use crate::support::fixtures::fixture;
use crate::support::{Ran, Sandbox, assert_contains};

const BAD: &str = "plugins/libbad.so";

/// A sandbox whose folder has a sound plugin, which sorts after the bad one.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_plugins(&["springs"]);
    sandbox.effect("{ type = 'SpawnCount' }, { type = 'springs::Spring' }, { type = 'Motion' }");
    sandbox
}

fn with_bad(content: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = sandbox();
    sandbox.write(BAD, content);
    sandbox
}

fn with_hazard(flags: &str) -> Sandbox {
    let sandbox = sandbox();
    sandbox.compile_hazard(BAD, flags);
    sandbox
}

fn with_mood(mood: &str) -> Sandbox {
    let sandbox = with_bad(fixture("moody"));
    sandbox.write("mood", mood);
    sandbox
}

fn command(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = sandbox.command(&format!("{arguments} --json --plugin-dir plugins"));
    command.env("MOOD_FILE", sandbox.path("mood")).env("MOTE_PLUGIN_TIMEOUT", "3");
    command
}

fn entry_of_bad(sandbox: &Sandbox) -> Value {
    let plugins = Ran::of(&mut command(sandbox, "plugins list")).json();
    plugins.as_array().unwrap().iter().find(|plugin| plugin["path"] == BAD).unwrap().clone()
}

/// Checks that the file is refused with one paragraph, while a job that needs the next plugin is done.
#[track_caller]
fn assert_refused(sandbox: &Sandbox, cause: &str, fix: &str) {
    let ran = Ran::of(&mut command(sandbox, "simulate a.effect.toml --time 0.1")).says(&[
        "warning: ",
        BAD,
        cause,
        fix,
    ]);
    assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    assert_eq!(ran.json()["components"][0]["live"], 1);
    let entry = entry_of_bad(sandbox);
    assert_eq!(entry["status"], "refused");
    assert_contains(entry["reason"].as_str().unwrap(), &[BAD, cause, fix]);
}

/// How often `moody` has been loaded.
fn loads(sandbox: &Sandbox) -> usize {
    sandbox.read("mood").iter().filter(|&&byte| byte == b'.').count()
}

#[test]
fn an_empty_file() {
    assert_refused(&with_bad(""), "empty", "build it again");
}

#[test]
fn a_text_file() {
    assert_refused(&with_bad("version https://git-lfs.example/spec\n"), "no dynamic library", "Replace it");
}

#[test]
fn a_truncated_file() {
    let whole = fixture("moody");
    assert_refused(&with_bad(&whole[..whole.len() / 2]), "cut short", "Let its copy finish");
}

#[test]
fn a_file_cut_anywhere_is_refused_without_a_prober() {
    let (sandbox, whole) = (Sandbox::new(), fixture("moody"));
    for length in
        (0..100).step_by(9).chain((100..whole.len()).step_by(whole.len() / 40)).chain([whole.len() - 1])
    {
        let hub = Hub::builder().folder(sandbox.write(BAD, &whole[..length])).start();
        assert!(hub.plugins()[0].refusal().is_some(), "{length} bytes");
    }
}

#[test]
fn a_broken_link_and_a_folder() {
    let sandbox = sandbox();
    symlink("nowhere", sandbox.path(BAD)).unwrap();
    assert_refused(&sandbox, "cannot be read", "remove it");
    fs::create_dir(sandbox.path("plugins/nowhere")).unwrap();
    assert_refused(&sandbox, "ordinary file", "Remove");
}

#[test]
fn a_library_that_is_no_plugin() {
    assert_refused(&with_hazard("-DNO_HEADER -DABORTS"), "no mote plugin", "export_plugin!()");
}

#[test]
fn a_library_for_another_architecture() {
    const MACHINE_FIELD: usize = 18;
    const RISC_V: u16 = 243;
    let mut library = fixture("moody");
    library[MACHINE_FIELD..][..2].copy_from_slice(&RISC_V.to_le_bytes());
    assert_refused(&with_bad(library), "another architecture", "Rebuild it for");
}

#[test]
fn a_library_that_lacks_a_dependency() {
    let sandbox = sandbox();
    sandbox.compile_hazard("libhelper.so", "-DIS_HELPER");
    sandbox.compile_hazard(BAD, "-DCALLS_HELPER -L. -lhelper");
    assert_refused(&sandbox, "libhelper.so", "Install the library that it lacks");
}

#[test]
fn a_library_that_lacks_a_symbol() {
    assert_refused(&with_hazard("-DCALLS_HELPER"), "fixture_helper", "rebuild it");
}

#[test]
fn a_library_that_aborts_while_loading() {
    assert_refused(&with_hazard("-DABORTS"), "SIGABRT", "Remove it");
}

#[test]
fn a_library_that_crashes_while_loading() {
    assert_refused(&with_hazard("-DCRASHES"), "SIGSEGV", "Remove it");
}

#[test]
fn a_library_that_quits_while_loading() {
    assert_refused(&with_hazard("-DQUITS"), "crashed or quit", "Remove it");
}

#[test]
fn a_library_that_hangs_while_loading() {
    assert_refused(&with_hazard("-DHANGS"), "it hangs", "Remove it");
}

#[test]
fn a_plugin_that_aborts_while_registering() {
    assert_refused(&with_mood("abort"), "SIGABRT", "Remove it");
}

#[test]
fn a_plugin_that_panics_while_registering() {
    assert_refused(&with_mood("panic"), "not today", "Ask its author");
}

#[test]
fn a_plugin_that_hangs_while_registering_is_waited_for_once() {
    let sandbox = with_mood("hang");
    assert_refused(&sandbox, "it hangs", "MOTE_PLUGIN_TIMEOUT");
    assert_eq!(loads(&sandbox), 1);
}

#[test]
fn a_header_that_is_not_one() {
    assert_refused(&with_hazard(""), "header", "Rebuild it against");
}

#[test]
fn a_header_without_a_layout() {
    assert_refused(&with_bad(fixture("no_layout")), "no layout", "Rebuild it against");
}

#[test]
fn a_mismatched_root_module() {
    assert_refused(&with_bad(fixture("wrong_root")), "layout of its root module", "Rebuild it against");
}

#[test]
fn a_mismatched_table() {
    assert_refused(
        &with_bad(fixture("wrong_layout")),
        "layout of `mote.function` revision 1",
        "Rebuild it against",
    );
}

#[test]
fn an_interface_that_needs_a_newer_mote() {
    assert_refused(&with_bad(fixture("too_new")), "`mote.function` revision 99", "Update mote");
}

#[test]
fn a_plugin_that_prints_leaves_json_alone() {
    let sandbox = with_mood("print");
    let ran = Ran::of(&mut command(&sandbox, "factories moody::Idle")).says(&["hello from a plugin"]);
    assert_eq!(ran.json()[0]["plugin"], "moody");
}

#[test]
fn a_refusal_is_tried_again_and_a_pass_is_not_until_the_file_changes() {
    let sandbox = with_mood("abort");
    assert_eq!(entry_of_bad(&sandbox)["status"], "refused");
    sandbox.write("mood", "calm");
    // In the child and the host; in the host alone; and, once changed, in both again.
    for (expected, appended) in [(2, ""), (3, ""), (5, "changed")] {
        sandbox.write(BAD, [&fixture("moody"), appended.as_bytes()].concat());
        assert_eq!((entry_of_bad(&sandbox)["status"].as_str(), loads(&sandbox)), (Some("loaded"), expected));
    }
}

#[test]
fn a_plugin_that_turns_bad_after_its_pass_takes_the_host_down_only_once() {
    let sandbox = with_mood("calm");
    assert_eq!(entry_of_bad(&sandbox)["status"], "loaded");
    sandbox.write("mood", "abort");
    assert_eq!(Ran::of(&mut command(&sandbox, "factories")).status, None);
    assert_refused(&sandbox, "SIGABRT", "Remove it");
}

#[test]
fn eight_processes_start_together_on_an_empty_cache() {
    let sandbox = sandbox();
    let start = |_| {
        command(&sandbox, "simulate a.effect.toml --time 0.1")
            .env_remove("MOTE_PLUGIN_TIMEOUT")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    };
    for child in (0..8).map(start).collect::<Vec<_>>() {
        assert_eq!(Ran::from(child.wait_with_output().unwrap()).succeeds().stderr, "");
    }
    let mut kept: Vec<_> =
        fs::read_dir(sandbox.path("cache/mote")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    kept.sort();
    assert_eq!(kept, ["bundled", "entries"]);
}

#[test]
fn a_damaged_cache_mends_itself() {
    let sandbox = sandbox();
    let entries = |sandbox: &Sandbox| {
        fs::read_dir(sandbox.path("cache/mote/entries")).unwrap().map(|entry| entry.unwrap().path())
    };
    for file in sandbox.bundled_libraries().into_iter().chain(entries(&sandbox)) {
        fs::write(file, "damaged").unwrap();
    }
    assert_eq!(Ran::of(&mut command(&sandbox, "simulate a.effect.toml --time 0.1")).succeeds().stderr, "");
}

#[test]
fn a_cache_that_is_unusable_or_open_to_others_is_done_without() {
    let (unusable, open) = (sandbox(), sandbox());
    unusable.write("cache", "a file in the way");
    fs::create_dir_all(open.path("cache/mote")).unwrap();
    fs::set_permissions(open.path("cache/mote"), fs::Permissions::from_mode(0o777)).unwrap();
    for sandbox in [unusable, open] {
        fs::create_dir(sandbox.path("tmp")).unwrap();
        let ran = Ran::of(
            command(&sandbox, "simulate a.effect.toml --time 0.1").env("TMPDIR", sandbox.path("tmp")),
        );
        assert_eq!(ran.succeeds().stderr, "");
        let files_in = |folder| fs::read_dir(sandbox.path(folder)).map_or(0, Iterator::count);
        assert_eq!((files_in("cache/mote"), files_in("tmp")), (0, 0));
    }
}

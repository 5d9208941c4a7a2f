//! Plugins and files that change while the host runs.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::time::Duration;

use crossbeam_channel::Receiver;
use mote_kernel::HubEvent;
use mote_runtime::{Change, Effect, EmitterOptions, Runtime, Vec3};

use crate::support::fixtures::{fixture, numbered};
use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, assert_contains};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);
const NUMBERED: &str = "{ type = 'SpawnCount' }, { type = 'numbered::Size0' }";

fn size(effect: &Effect) -> f32 {
    let (mut simulation, mut size) = (effect.simulation(), 0.0);
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    simulation.for_each_particle(0, |particle| size = particle.size).unwrap();
    size
}

fn next_refusal(events: &Receiver<HubEvent>) -> String {
    loop {
        if let HubEvent::PluginRefused(report) = events.recv_timeout(PATIENCE).unwrap() {
            return report.refusal().unwrap().to_string();
        }
    }
}

#[test]
fn a_library_comes_changes_breaks_and_goes_without_a_restart() {
    let sandbox = Sandbox::new();
    let file = sandbox.effect(NUMBERED);
    // The folder does not exist yet.
    let runtime = Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap();
    let (watcher, events) = (runtime.watch().unwrap(), runtime.hub().subscribe());
    let reloaded = || assert_eq!(watcher.changes().recv_timeout(PATIENCE), Ok(Change::Plugins));
    let current_size = || size(&runtime.load_effect(&file).unwrap());

    let library = sandbox.add_plugin("a", numbered(0, 2));
    reloaded();
    let first = runtime.load_effect(&file).unwrap();

    // In place, and with a pause halfway.
    let rebuilt = numbered(0, 3);
    let mut writer = File::create(&library).unwrap();
    writer.write_all(&rebuilt[..rebuilt.len() / 2]).unwrap();
    assert_contains(&next_refusal(&events), &["liba"]);
    assert_eq!((size(&first), current_size()), (2.0, 2.0));
    writer.write_all(&rebuilt[rebuilt.len() / 2..]).unwrap();
    reloaded();
    assert_eq!((size(&first), current_size()), (2.0, 3.0));

    events.try_iter().for_each(drop);
    fs::rename(sandbox.write("next", fixture("taken_guid")), &library).unwrap();
    assert_contains(&next_refusal(&events), &["took first"]);
    assert_eq!(current_size(), 3.0);

    fs::remove_file(&library).unwrap();
    reloaded();
    assert!(runtime.load_effect(&file).is_err());
    assert_eq!(size(&first), 2.0);
}

#[test]
fn a_running_plugin_keeps_its_names_and_a_rival_takes_over_when_it_goes() {
    let sandbox = Sandbox::new();
    let (file, incumbent) = (sandbox.effect(NUMBERED), sandbox.add_plugin("z", numbered(0, 2)));
    let runtime = Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap();
    let reload = || (runtime.hub().reload(), size(&runtime.load_effect(&file).unwrap()));
    assert_eq!(reload(), (false, 2.0));
    sandbox.add_plugin("a", numbered(0, 5));
    assert_eq!(reload(), (false, 2.0));
    fs::remove_file(incumbent).unwrap();
    assert_eq!(reload(), (true, 5.0));
}

/// Ends the process when the test does, however that is.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn a_file_is_followed_when_a_higher_folder_is_replaced() {
    let sandbox = Sandbox::new();
    let file = sandbox.write("a/b/c/file", "old");
    let watcher = Runtime::builder().bundled_plugins(false).start().unwrap().watch().unwrap();
    watcher.follow([file.clone()]);
    let changed = || assert_eq!(watcher.changes().recv_timeout(PATIENCE), Ok(Change::File(file.clone())));
    fs::rename(sandbox.write("next", "newer"), &file).unwrap();
    changed();
    fs::rename(sandbox.path("a"), sandbox.path("old")).unwrap();
    changed();
}

#[test]
fn render_watch_follows_the_effect_its_assets_and_plugins() {
    let sandbox = Sandbox::new();
    let write_effect = |sprites: &str| {
        sandbox.effect(&format!("{NUMBERED}, {{ type = 'Material', texture = 'art/a.png' }}, {sprites}"))
    };
    let paint = |color: [u8; 4]| {
        sandbox.write_image("next.png", [1, 1], |_, _| color);
        fs::rename(sandbox.path("next.png"), sandbox.path("art/a.png")).unwrap();
    };
    sandbox.write("art/a.png", "");
    paint([255, 0, 0, 255]);
    write_effect("{ type = 'Sprites' }");
    sandbox.add_plugin("a", numbered(0, 1));
    let mut command =
        sandbox.command(&format!("render a.effect.toml -o a.png --watch --plugin-dir plugins {STRAIGHT_ON}"));
    let mut running = Running(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());

    let (sender, lines) = crossbeam_channel::unbounded();
    let stderr = BufReader::new(running.0.stderr.take().unwrap());
    std::thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    // What it says until it is watching again, and its picture then.
    let round = || {
        let said = std::iter::repeat_with(|| lines.recv_timeout(PATIENCE).unwrap());
        (said.take_while(|line| !line.starts_with("Watching")).collect::<String>(), sandbox.open("a.png"))
    };

    assert_eq!(lit_bounds(&round().1), [90, 40, 110, 60]);
    fs::remove_dir_all(sandbox.path("cache")).unwrap();
    paint([0, 255, 0, 255]);
    assert_light(&round().1, (100, 50), [0.0, 1.0, 0.0]);
    write_effect("{ type = 'Sprits' }");
    assert_contains(&round().0, &["did you mean `Sprites`?"]);
    // An asset that keeps the effect from loading is mended.
    write_effect("{ type = 'Meshes', mesh = 'art/late.obj' }");
    assert_contains(&round().0, &["late.obj"]);
    fs::rename(sandbox.write("next", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), sandbox.path("art/late.obj"))
        .unwrap();
    assert_eq!(round().0, "");
    write_effect("{ type = 'Sprites', aspect = 2 }");
    assert_eq!(lit_bounds(&round().1), [80, 40, 120, 60]);
    fs::rename(
        sandbox.write("next", numbered(0, 2)),
        sandbox.path("plugins").join(crate::support::fixtures::library_name("a")),
    )
    .unwrap();
    assert_eq!(lit_bounds(&round().1), [60, 30, 140, 70]);
}

//! Any file is refused as a Godot scene, or gives an effect that loads. It works in the current folder.
#![no_main]

// Built in, since the fuzzer cannot see into a plugin's library.
#[path = "../../plugins/godot-import/src/convert/mod.rs"]
mod convert;
#[path = "../../plugins/godot-import/src/read/mod.rs"]
mod read;

use std::cell::Cell;
use std::fs;
use std::path::Path;

use mote_document::{FileKind, edit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (path, count) = (Path::new("a.tscn"), Cell::new(0));
    fs::write(path, bytes).unwrap();
    let attach = |name: &str, bytes| {
        let name = format!("{}.{}", count.replace(count.get() + 1), name.rsplit('.').next().unwrap());
        fs::write(&name, bytes).unwrap();
        name
    };
    let files = mote_plugin_api::abi::ImportFiles::on_disk();
    let project = read::Project::around(&files, path);
    let imported = read::Scene::open(&project, path).and_then(|scene| convert::effect(&project, &scene, None, &attach));
    if let Ok((effect, _)) = imported {
        let text = edit::compose(&effect).unwrap();
        if let Some(message) = mote_fuzz::mistakes(FileKind::Effect, Path::new("a.effect.toml"), &text) {
            panic!("{message}");
        }
    }
});

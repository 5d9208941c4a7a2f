//! Dependencies point toward `plugin-api`.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::fixtures::cargo;
use crate::support::{Ran, project};

/// For each crate of the workspace: its folder, and the names of all that it links.
fn links() -> BTreeMap<String, (String, BTreeSet<String>)> {
    let metadata = Ran::of(&mut cargo(&project(""), "metadata --format-version 1 --no-deps --locked")).json();
    let mut crates = BTreeMap::new();
    for package in metadata["packages"].as_array().unwrap() {
        let linked = package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|dependency| dependency["kind"] != "dev");
        let names: BTreeSet<_> =
            linked.map(|dependency| dependency["name"].as_str().unwrap().to_owned()).collect();
        let manifest = std::path::Path::new(package["manifest_path"].as_str().unwrap());
        let folder = manifest.strip_prefix(project("")).unwrap().iter().next().unwrap().display().to_string();
        crates.insert(package["name"].as_str().unwrap().to_owned(), (folder, names));
    }
    crates
}

#[test]
fn hosts_and_plugins_meet_only_in_the_plugin_api() {
    let crates = links();
    assert!(crates.values().any(|(folder, _)| folder == "plugins"));
    for (name, (folder, linked)) in &crates {
        let allowed: &[&str] =
            if folder == "host" { &["plugin-api", "kernel", "host"] } else { &["plugin-api"] };
        for (other, (other_folder, _)) in crates.iter().filter(|(other, _)| linked.contains(*other)) {
            assert!(allowed.contains(&other_folder.as_str()), "{name} links {other}");
        }
    }
}

#[test]
fn only_the_renderer_and_what_is_above_it_see_wgpu() {
    for (name, (_, linked)) in links() {
        let sees_wgpu = ["wgpu", "mote-render", "mote-runtime"].iter().any(|heavy| linked.contains(*heavy));
        assert_eq!(
            sees_wgpu,
            ["mote", "mote-devkit", "mote-editor", "mote-export", "mote-render", "mote-runtime"]
                .contains(&name.as_str()),
            "{name}"
        );
    }
}

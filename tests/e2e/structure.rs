//! Each crate links exactly the crates that ARCHITECTURE.md allows it.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::fixtures::cargo;
use crate::support::{Ran, project};

/// The graphics crates, whose users are listed like those of the workspace's own.
const GRAPHICS: [&str; 2] = ["wgpu", "eframe"];

/// Each crate outside `plugins/`, and what it links. Names are without `mote-`.
const ALLOWED: &[(&str, &str)] = &[
    ("plugin-derive", ""),
    ("plugin-api", "plugin-derive"),
    ("fixtures", "plugin-api"),
    ("kernel", "plugin-api"),
    ("bundle", ""),
    ("cache", "plugin-api"),
    ("source", "plugin-api"),
    ("document", "plugin-api kernel source"),
    ("assets", "plugin-api cache source document"),
    ("world", "plugin-api cache source document assets"),
    ("particles", "plugin-api kernel document"),
    ("query", "plugin-api document"),
    ("draw", "plugin-api kernel cache document assets world particles"),
    // Without `particles`, the renderer cannot name a simulation.
    ("render", "plugin-api document draw wgpu"),
    ("runtime", "plugin-api kernel bundle cache source document assets world particles query draw render"),
    ("export", "plugin-api document runtime"),
    ("editor", "plugin-api kernel source document assets runtime eframe"),
    ("devkit", "plugin-api kernel document particles draw runtime editor"),
    ("mote", "plugin-api kernel source document runtime export editor devkit"),
];

fn short(name: &str) -> String {
    name.trim_start_matches("mote-").to_owned()
}

#[test]
fn each_crate_links_exactly_what_it_may() {
    let metadata = Ran::of(&mut cargo(&project(""), "metadata --format-version 1 --no-deps --locked")).json();
    let (mut actual, mut expected) = (BTreeMap::new(), BTreeMap::new());
    expected.extend(
        ALLOWED.iter().map(|(name, links)| (short(name), links.split_whitespace().map(short).collect())),
    );
    for package in metadata["packages"].as_array().unwrap() {
        let name = short(package["name"].as_str().unwrap());
        let linked = package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|dependency| dependency["kind"] != "dev");
        let names = linked.map(|dependency| dependency["name"].as_str().unwrap());
        let listed: BTreeSet<_> =
            names.filter(|name| name.starts_with("mote") || GRAPHICS.contains(name)).map(short).collect();
        if std::path::Path::new(package["manifest_path"].as_str().unwrap()).starts_with(project("plugins")) {
            expected.insert(name.clone(), BTreeSet::from([short("plugin-api")]));
        }
        actual.insert(name, listed);
    }
    assert_eq!(actual, expected);
}

#[test]
fn the_draw_list_needs_no_wgpu() {
    let tree = |feature: &str| {
        let arguments = format!(
            "tree --locked --package mote-runtime --no-default-features --features {feature} --edges normal --prefix none"
        );
        Ran::of(&mut cargo(&project(""), &arguments)).succeeds().stdout
    };
    let has = |tree: &str, name: &str| tree.lines().any(|line| line.starts_with(&format!("{name} ")));
    let (draw, render) = (tree("draw"), tree("render"));
    assert_eq!([has(&draw, "mote-draw"), has(&draw, "wgpu"), has(&render, "wgpu")], [true, false, true]);
}

//! Creates a plugin crate, with one working factory, a test, a sample and a copy of the SDK.

use std::path::Path;
use std::str::FromStr;
use std::{fmt, fs, io};

use mote_plugin_api::{Context, Result};
use uuid::Uuid;

use crate::starter::{self, refuse_existing};

/// The path and the text of each of the SDK's files.
const SDK: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sdk.rs"));
/// The workspace's lock file, from which cargo keeps the versions that mote is tested with.
const LOCK_FILE: &str = include_str!("../../../Cargo.lock");

macro_rules! template {
    ($($part:literal),+) => {
        include_str!(concat!("../templates/", $($part),+, ".in"))
    };
}

/// The template whose source and sample are named after its kind.
macro_rules! of_kind {
    ($kind:literal, $ending:literal) => {
        Template {
            kind: $kind,
            source: template!($kind, ".rs"),
            sample: (concat!("sample", $ending), template!($kind, $ending)),
            further_files: &[],
        }
    };
}

/// The files of a new plugin that depend on the kind of its factory.
pub struct Template {
    /// The kind of factory, such as `particle-feature`.
    pub kind: &'static str,
    source: &'static str,
    /// The name and the text of a file that uses the factory.
    sample: (&'static str, &'static str),
    /// The path and the text of each file that only this kind has.
    further_files: &'static [(&'static str, &'static str)],
}

/// A template for each kind of factory.
pub static TEMPLATES: [Template; 9] = [
    of_kind!("particle-feature", ".effect.toml"),
    Template {
        further_files: &[
            ("src/shader.wgsl", include_str!("../../../shaders/template.wgsl")),
            ("src/triangles.rs", template!("triangles.rs")),
        ],
        ..of_kind!("render-feature", ".effect.toml")
    },
    of_kind!("function", ".effect.toml"),
    of_kind!("item", ".effect.toml"),
    of_kind!("generator", ".query.toml"),
    of_kind!("evaluator", ".query.toml"),
    of_kind!("transform", ".query.toml"),
    Template {
        kind: "editor-tool",
        source: template!("editor-tool.rs"),
        sample: ("sample.effect.toml", starter::EFFECT.text),
        further_files: &[],
    },
    of_kind!("importer", ".xyz"),
];

impl Template {
    /// Creates the crate in a new folder `name`, below the current one. The folder appears whole or not at all.
    pub fn create(&self, name: &CrateName) -> Result<()> {
        refuse_existing(Path::new(&name.0))?;
        self.write(&name.0).context(|| format!("cannot create {name}"))
    }

    fn write(&self, name: &str) -> io::Result<()> {
        let staging = tempfile::Builder::new().prefix(".mote-").tempdir_in(".")?;
        let root = staging.path().join(name);
        let write = |path: &Path, content: &str| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, content)
        };
        let files = [
            ("Cargo.toml", template!("Cargo.toml")),
            ("Cargo.lock", LOCK_FILE),
            (".gitignore", "/target\n"),
            ("src/lib.rs", self.source),
            self.sample,
        ];
        for (path, template) in files.into_iter().chain(self.further_files.iter().copied()) {
            write(&root.join(path), &fill(template, name))?;
        }
        SDK.iter().try_for_each(|(path, content)| write(&root.join("mote-sdk").join(path), content))?;
        fs::rename(root, name)
    }
}

/// Fills in the crate's name, and a new GUID for each placeholder.
fn fill(template: &str, name: &str) -> String {
    let mut text = template.replace("{{name}}", name);
    while text.contains("{{guid}}") {
        text = text.replacen("{{guid}}", &Uuid::new_v4().to_string(), 1);
    }
    text
}

/// A name that a plugin's crate, its folder and the prefix of its factories can all have.
#[derive(Clone, Debug)]
pub struct CrateName(String);

impl FromStr for CrateName {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let is_plain =
            name.chars().all(|letter| letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_'));
        if !is_plain || !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.len() > 64 {
            return Err("a name has up to 64 ASCII letters, digits, `-` and `_`, and starts with a letter");
        }
        let taken = [
            "std",
            "core",
            "alloc",
            "test",
            "self",
            "super",
            "crate",
            "proc_macro",
            "mote_plugin_api",
            "mote_plugin_derive",
        ];
        if taken.contains(&name.to_lowercase().replace('-', "_").as_str()) {
            return Err("Rust or mote uses this name; choose another");
        }
        Ok(Self(name.to_owned()))
    }
}

impl fmt::Display for CrateName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

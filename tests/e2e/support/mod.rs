//! What the tests share.

pub mod allocations;
pub mod drawing;
pub mod editor;
pub mod fixtures;
pub mod godot;
pub mod particles;
pub mod pictures;
pub mod queries;
pub mod rasteriser;
pub mod stage;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const MOTE: &str = env!("CARGO_BIN_EXE_mote");

/// A path in the checkout.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().join(path)
}

/// A file of the material that may lie beside the checkout. A test that calls this must have the attribute
/// `#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]`, so that it counts as skipped without the material.
#[track_caller]
pub fn shared(path: &str) -> String {
    let path = project(&std::env::var("MOTE_TEST_ASSETS").unwrap_or("../shared".into())).join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path.display().to_string()
}

/// A folder to run `mote` in, with a cache and a data folder of its own.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Writes `a.effect.toml`, with one component of these features.
    pub fn effect(&self, features: &str) -> PathBuf {
        self.write("a.effect.toml", effect_text("", &[features]))
    }

    /// `mote` with these arguments, which are split at white space.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MOTE);
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("MOTE_PLUGIN_PATH");
        command.env("XDG_CACHE_HOME", self.path("cache")).env("XDG_DATA_HOME", self.path("data"));
        // Compiling the software driver's shaders afresh for every test would be most of their time.
        command.env("MESA_SHADER_CACHE_DIR", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }
}

/// An effect with these top-level lines, and components `c0`, `c1`, … with these features.
pub fn effect_text(head: &str, components: &[&str]) -> String {
    let component =
        |(index, features)| format!("[[component]]\nname = \"c{index}\"\nfeatures = [\n{features}\n]\n");
    format!("format = 1\n{head}\n") + &components.iter().enumerate().map(component).collect::<String>()
}

/// A finished process.
#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Checks that standard error has each of these.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        assert_contains(&self.stderr, parts);
        self
    }

    /// Checks that standard output has each of these.
    #[track_caller]
    pub fn prints(self, parts: &[&str]) -> Self {
        assert_contains(&self.stdout, parts);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.succeeds().stdout).unwrap()
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}

/// The files of a folder in the checkout whose names end so.
pub fn files_in(folder: &str, ending: &str) -> Vec<PathBuf> {
    let files = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = files.filter(|file| file.to_str().unwrap().ends_with(ending)).collect();
    assert!(!files.is_empty(), "{folder} has no *{ending}");
    files.sort();
    files
}

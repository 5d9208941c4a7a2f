//! The libraries of `tests/fixtures`, built on first use.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use super::{Ran, Sandbox, project};

/// Cargo's target folder.
pub fn target_dir() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

pub fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder).args(arguments.split_whitespace());
    cargo
}

/// Cargo with a target folder of its own, which it keeps small.
pub fn lean_cargo(folder: &Path, arguments: &str, target: &Path) -> Command {
    let mut cargo = cargo(folder, arguments);
    cargo
        .env("CARGO_TARGET_DIR", target)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_INCREMENTAL", "0");
    cargo
}

static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
    // The bundle's folder and profile, where the SDK has been built already.
    let target = target_dir().join("bundle");
    let arguments = "build --locked --package mote-fixtures --examples --profile plugin --target-dir";
    Ran::of(cargo(&project(""), arguments).arg(&target)).succeeds();
    target.join("plugin/examples")
});

pub fn library_name(name: &str) -> String {
    format!("{DLL_PREFIX}{name}{DLL_SUFFIX}")
}

/// The content of the library that `tests/fixtures/rust/NAME.rs` makes.
pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(BUILT.join(library_name(name))).unwrap()
}

impl Sandbox {
    /// A sandbox with these fixtures in its folder `plugins`.
    pub fn with_plugins(names: &[&str]) -> Self {
        let sandbox = Self::new();
        fs::create_dir(sandbox.path("plugins")).unwrap();
        for name in names {
            sandbox.add_plugin(name, fixture(name));
        }
        sandbox
    }

    pub fn add_plugin(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        self.write(&format!("plugins/{}", library_name(name)), content)
    }

    /// The bundled libraries, as they are unpacked.
    pub fn bundled_libraries(&self) -> Vec<PathBuf> {
        let plugins = self.run("plugins list --json").json();
        plugins.as_array().unwrap().iter().map(|plugin| plugin["path"].as_str().unwrap().into()).collect()
    }
}

/// The fixture `numbered`, with the factory `numbered::Size{serial}` that gives particles this size.
pub fn numbered(serial: u16, size: u16) -> Vec<u8> {
    let (mut library, label) = (fixture("numbered"), b"SERIAL=000 SIZE=001");
    let start = library.windows(label.len()).position(|window| window == label).unwrap();
    library[start..][..label.len()].copy_from_slice(format!("SERIAL={serial:03} SIZE={size:03}").as_bytes());
    library
}

impl Sandbox {
    /// Compiles `tests/fixtures/c/hazards.c` into the library `output`.
    pub fn compile_hazard(&self, output: &str, flags: &str) {
        let mut cc = Command::new("cc");
        cc.current_dir(self.path(""))
            .args(["-shared", "-fPIC", "-o", output])
            .arg(project("tests/fixtures/c/hazards.c"));
        Ran::of(cc.args(flags.split_whitespace())).succeeds();
    }

    /// Builds in the crate `folder` as its author would, but into a target folder that is kept.
    pub fn cargo(&self, folder: &str, arguments: &str) -> Command {
        let mut cargo = cargo(&self.path(folder), arguments);
        cargo.env("CARGO_TARGET_DIR", third_party_target());
        cargo
    }
}

pub fn third_party_target() -> PathBuf {
    target_dir().join("third-party")
}

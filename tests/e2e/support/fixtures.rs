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

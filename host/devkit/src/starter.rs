//! New effects, queries and scenes: a starter text, or a copy of a sample.

use std::path::{Path, PathBuf};

use mote_document::atomic;
use mote_plugin_api::{Error, Result, Status};
use mote_runtime::Runtime;

use crate::samples;

/// The starting point of one kind of file.
pub struct Starter {
    ending: &'static str,
    pub(crate) text: &'static str,
}

/// The starter of an effect.
pub const EFFECT: Starter =
    Starter { ending: ".effect.toml", text: include_str!("../templates/starter.effect.toml") };
/// The starter of a query.
pub const QUERY: Starter =
    Starter { ending: ".query.toml", text: include_str!("../templates/starter.query.toml") };
/// The starter of a scene.
pub const SCENE: Starter =
    Starter { ending: ".scene.toml", text: include_str!("../templates/starter.scene.toml") };

impl Starter {
    /// The file for `name`, which may have the ending already.
    pub fn path(&self, name: &str) -> PathBuf {
        format!("{}{}", name.trim_end_matches(self.ending), self.ending).into()
    }

    /// Writes the starter text to a file that does not exist yet.
    pub fn write(&self, path: &Path) -> Result<()> {
        refuse_existing(path)?;
        atomic::write(path, |file| file.write_all(self.text.as_bytes()))
    }

    /// Writes a sample of this kind to a file that does not exist yet, and its assets beside that. Returns the new files.
    pub fn copy_sample(&self, runtime: &Runtime, sample: &str, path: &Path) -> Result<Vec<PathBuf>> {
        refuse_existing(path)?;
        samples::copy(runtime, sample, self.ending, path)
    }
}

pub(crate) fn refuse_existing(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    Err(Error::new(Status::AlreadyExists, format!("{} exists already; choose another name", path.display())))
}

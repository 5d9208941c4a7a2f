//! The small JSON files in the editor's state folder.

use std::fs;
use std::path::Path;

use mote_document::atomic;
use mote_plugin_api::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Returns `None` for a file that is missing or damaged.
pub fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

pub fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    let bytes = serde_json::to_vec(value).map_err(Error::internal)?;
    atomic::write(path, |file| file.write_all(&bytes))
}

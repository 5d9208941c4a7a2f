//! A plugin, and what became of a file.

use std::path::{Path, PathBuf};

use mote_plugin_api::Error;

use crate::Factory;

/// A library that has registered its factories, which may yet clash with those of others.
#[derive(Debug)]
pub(crate) struct Plugin {
    pub name: String,
    pub version: String,
    pub path: PathBuf,
    pub factories: Vec<Factory>,
}

/// What became of one file in a plugin folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PluginReport {
    name: String,
    version: String,
    path: PathBuf,
    refusal: Option<Error>,
}

impl PluginReport {
    pub(crate) fn loaded(plugin: &Plugin) -> Self {
        Self {
            name: plugin.name.clone(),
            version: plugin.version.clone(),
            path: plugin.path.clone(),
            refusal: None,
        }
    }

    pub(crate) fn unreadable(path: &Path, reason: Error) -> Self {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, version: String::new(), path: path.to_owned(), refusal: None }.refused(reason)
    }

    pub(crate) fn refused(self, reason: Error) -> Self {
        Self { refusal: Some(reason.context(format!("refused {}", self.path.display()))), ..self }
    }

    /// The plugin's name, or the file's if it was refused before it could tell.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The plugin's version, or nothing if it was refused before it could tell.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// The library's path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Why the file was refused, with the file's name and the fix; or `None` if it is loaded.
    pub fn refusal(&self) -> Option<&Error> {
        self.refusal.as_ref()
    }
}

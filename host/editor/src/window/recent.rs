//! The list of recently opened files.

use std::path::{Path, PathBuf};

use super::json_file;

const MAX_RECENT: usize = 10;

/// The list is read anew each time, since all running editors share it.
pub struct RecentFiles {
    file: Option<PathBuf>,
}

impl RecentFiles {
    pub fn new(state_folder: Option<&Path>) -> Self {
        Self { file: state_folder.map(|folder| folder.join("recent.json")) }
    }

    /// The files, newest first.
    pub fn list(&self) -> Vec<PathBuf> {
        self.file.as_deref().and_then(json_file::read).unwrap_or_default()
    }

    pub fn add(&self, path: &Path) {
        let others = self.list().into_iter().filter(|other| other != path);
        let recent: Vec<_> = [path.to_owned()].into_iter().chain(others).take(MAX_RECENT).collect();
        // A list that cannot be written is no reason to trouble the user.
        self.file.iter().for_each(|file| drop(json_file::write(file, &recent)));
    }
}

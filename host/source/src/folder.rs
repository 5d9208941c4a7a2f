//! The file system as a source.

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::source::Source;

/// The files in a folder on disk, and below it. Symbolic links are followed, wherever they lead.
#[derive(Clone, Debug)]
pub struct Folder {
    root: PathBuf,
}

impl Folder {
    /// The source whose root is this folder.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }
}

impl Source for Folder {
    /// Pipes and devices count as no files, since reading one may never end.
    fn size(&self, path: &Path) -> Option<u64> {
        fs::metadata(self.root.join(path)).ok().filter(fs::Metadata::is_file).map(|file| file.len())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(self.root.join(path))
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let entries = self.root.join(folder).join(".").read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }

    fn disk_path(&self, path: &Path) -> Option<PathBuf> {
        Some(self.root.join(path))
    }
}

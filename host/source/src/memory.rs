//! Files in memory as a source.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::confined::normalize;
use crate::source::Source;

/// Files in memory, such as those that `include_bytes!` gives.
#[derive(Clone, Default)]
pub struct Memory {
    files: BTreeMap<PathBuf, Cow<'static, [u8]>>,
}

impl Memory {
    /// A source with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or replaces the one at this path. The path is relative to the source's root.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        let path = path.as_ref();
        self.files.insert(normalize(path).unwrap_or_else(|| path.to_owned()), bytes.into());
        self
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.files.keys()).finish()
    }
}

impl Source for Memory {
    fn size(&self, path: &Path) -> Option<u64> {
        self.files.get(path).map(|bytes| bytes.len() as u64)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.files.get(path).ok_or(io::ErrorKind::NotFound)?.to_vec())
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        names_in(folder, &self.files)
    }
}

/// The names in `folder`, in a tree that is stored as the paths of its files.
pub(crate) fn names_in<T>(folder: &Path, files: &BTreeMap<PathBuf, T>) -> Vec<String> {
    // Paths sort by component, so all that is below a folder lies together.
    let below = files.range(folder.to_owned()..).map_while(|(path, _)| path.strip_prefix(folder).ok());
    let mut names: Vec<_> = below.filter_map(|path| path.iter().next()?.to_str()).collect();
    names.dedup();
    names.into_iter().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_lists_each_of_its_own_names_once() {
        let paths = ["a/b/1", "a/b/2", "./a/c", "a.png", "ab/d"];
        let memory = paths.into_iter().fold(Memory::new(), |memory, path| memory.with(path, b""));
        assert_eq!(memory.list(Path::new("")), ["a", "a.png", "ab"]);
        assert_eq!(memory.list(Path::new("a")), ["b", "c"]);
        assert!(memory.list(Path::new("a/c")).is_empty());
    }
}

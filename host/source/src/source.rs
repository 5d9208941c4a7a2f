//! The interface through which every reader gets its bytes.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A tree of files that mote can read, such as a game's archive.
///
/// Every path that mote passes is relative to the source's root, has forward slashes, and has no `.` or `..`. The
/// root is the empty path. Images and level models are read when they are first drawn, so calls can come long after
/// loading, and from any thread.
pub trait Source: Send + Sync + 'static {
    /// The length of the file in bytes, or `None` if there is no file at this path. mote asks before it reads, and
    /// refuses a file that is over the limit of its format.
    fn size(&self, path: &Path) -> Option<u64>;

    /// The content of the file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The names of the files and folders in a folder, in any order; none if there is no such folder.
    ///
    /// mote uses the names to find a file whose path is written in another letter case.
    fn list(&self, folder: &Path) -> Vec<String> {
        let _ = folder;
        Vec::new()
    }

    /// The file on disk that holds this path's content, if there is one to watch for changes.
    fn disk_path(&self, path: &Path) -> Option<PathBuf> {
        let _ = path;
        None
    }
}

impl<S: Source + ?Sized> Source for Arc<S> {
    fn size(&self, path: &Path) -> Option<u64> {
        (**self).size(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        (**self).read(path)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        (**self).list(folder)
    }

    fn disk_path(&self, path: &Path) -> Option<PathBuf> {
        (**self).disk_path(path)
    }
}

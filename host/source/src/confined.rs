//! Keeps paths inside a source's root.

use std::ffi::OsStr;
use std::io;
use std::path::{Component, Path, PathBuf};

use crate::source::Source;

/// The path with forward slashes and without `.` and `..`; or `None` if it is absolute, or climbs above its start.
pub(crate) fn normalize(path: &Path) -> Option<PathBuf> {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name),
            Component::CurDir => {}
            Component::ParentDir => drop(names.pop()?),
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    let normal = PathBuf::from(names.join(OsStr::new("/")));
    // On Windows, `./C:/a` has become absolute.
    normal.components().all(|component| matches!(component, Component::Normal(_))).then_some(normal)
}

/// Takes any path, and passes on only the normal ones that [`Source`] promises.
pub(crate) struct Confined<S>(pub S);

impl<S: Source> Source for Confined<S> {
    fn size(&self, path: &Path) -> Option<u64> {
        self.0.size(&normalize(path)?)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(&normalize(path).ok_or(io::ErrorKind::NotFound)?)
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        normalize(folder).map(|folder| self.0.list(&folder)).unwrap_or_default()
    }

    fn disk_path(&self, path: &Path) -> Option<PathBuf> {
        self.0.disk_path(&normalize(path)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_paths_that_stay_inside_are_normalized() {
        for (path, expected) in [
            ("./a//b/../c.png", Some("a/c.png")),
            ("a/..", Some("")),
            ("a/../../a/c.png", None),
            ("..", None),
            ("/a", None),
        ] {
            assert_eq!(normalize(Path::new(path)).as_deref().and_then(Path::to_str), expected, "{path}");
        }
    }
}

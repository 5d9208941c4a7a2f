//! The check that no output replaces a file which its job reads.

use std::collections::HashMap;
use std::fmt;
use std::path::{Component, Path, PathBuf};

/// The files that a job reads. Every job checks all of its outputs here before it writes the first.
#[derive(Clone, Debug)]
pub struct Inputs {
    subject: &'static str,
    files: HashMap<FileId, PathBuf>,
}

/// An output that is also an input of its job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overwrite {
    subject: &'static str,
    input: PathBuf,
    output: PathBuf,
}

impl Inputs {
    /// `subject` is a noun for what needs the files, such as "effect". Files that do not exist are left out.
    pub fn new(subject: &'static str, files: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { subject, files: files.into_iter().filter_map(|path| Some((file_id(&path)?, path))).collect() }
    }

    /// Fails at the first output that leads to an input, by whatever links and spelling.
    pub fn check(&self, outputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Overwrite> {
        for output in outputs {
            let output = output.as_ref();
            let id = file_id(output).or_else(|| file_id(&once_folders_exist(output)?));
            if let Some(input) = id.and_then(|id| self.files.get(&id)) {
                return Err(Overwrite {
                    subject: self.subject,
                    input: input.clone(),
                    output: output.to_owned(),
                });
            }
        }
        Ok(())
    }
}

impl fmt::Display for Overwrite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (subject, input, output) = (self.subject, self.input.display(), self.output.display());
        write!(f, "the {subject} uses {input}, and writing {output} would replace it; choose another output")
    }
}

/// The device and inode, which all links to a file share.
#[cfg(unix)]
type FileId = (u64, u64);

#[cfg(unix)]
fn file_id(path: &Path) -> Option<FileId> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

/// The canonical path. That misses hard links, but write-then-rename leaves a file's other names as they were.
#[cfg(not(unix))]
type FileId = PathBuf;

#[cfg(not(unix))]
fn file_id(path: &Path) -> Option<FileId> {
    path.canonicalize().ok()
}

/// Where a path with `..` leads after writing has created its missing folders: `new/../a.png` is then `a.png`.
fn once_folders_exist(path: &Path) -> Option<PathBuf> {
    path.components().find(|&component| component == Component::ParentDir)?;
    let mut resolved = PathBuf::new();
    for component in std::path::absolute(path).ok()?.components() {
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    Some(resolved)
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn every_spelling_of_an_input_is_refused_and_no_other_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir_all(path("art/deep")).unwrap();
        for name in ["art/a.png", "a.png"] {
            fs::write(path(name), "equal content").unwrap();
        }
        symlink("art/a.png", path("soft.png")).unwrap();
        symlink("art/deep", path("shortcut")).unwrap();
        fs::hard_link(path("art/a.png"), path("hard.png")).unwrap();

        let inputs = Inputs::new("effect", [path("soft.png"), path("missing.png")]);
        for output in [
            "art/a.png",
            "./art//a.png",
            "soft.png",
            "hard.png",
            "shortcut/../a.png",
            "new/../art/a.png",
            "new/newer/../../soft.png",
            "shortcut/new/../../a.png",
        ] {
            let refusal = inputs.check([path("b.png"), path(output)]).unwrap_err();
            assert_eq!((refusal.input, refusal.output), (path("soft.png"), path(output)));
        }
        assert_eq!(inputs.check(["a.png", "missing.png", "new/../a.png", "art/new/a.png"].map(path)), Ok(()));
    }
}

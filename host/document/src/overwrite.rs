//! The check that no output replaces a file which its job reads.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::fmt;
use std::path::{Component, Path, PathBuf};

/// An output that is also an input of its job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overwrite {
    subject: &'static str,
    input: PathBuf,
    output: PathBuf,
}

/// Fails at the first output that leads to one of the job's inputs, by whatever links and spelling. Every job checks
/// all of its outputs here before it writes the first.
///
/// `subject` is a noun for what needs the inputs, such as "effect". Listing them may load a level, so `inputs` is
/// called only if an output exists.
pub fn check(
    subject: &'static str,
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    inputs: impl FnOnce() -> Vec<PathBuf>,
) -> Result<(), Overwrite> {
    let with_id = |path: PathBuf| Some((file_id(&path)?, path));
    let inputs = LazyCell::new(|| inputs().into_iter().filter_map(with_id).collect::<HashMap<_, _>>());
    for output in outputs {
        let output = output.as_ref();
        let id = file_id(output).or_else(|| file_id(&once_folders_exist(output)?));
        if let Some(input) = id.and_then(|id| inputs.get(&id)) {
            return Err(Overwrite { subject, input: input.clone(), output: output.to_owned() });
        }
    }
    Ok(())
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

        let inputs = || vec![path("soft.png"), path("missing.png")];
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
            let refusal = check("effect", [path("b.png"), path(output)], inputs).unwrap_err();
            assert_eq!((refusal.input, refusal.output), (path("soft.png"), path(output)));
        }
        assert_eq!(
            check("effect", ["a.png", "missing.png", "new/../a.png", "art/new/a.png"].map(path), inputs),
            Ok(())
        );
    }
}

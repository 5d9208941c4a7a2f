//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use mote_plugin_api::{Context, Result};
use tempfile::TempPath;

/// A file that is being written beside its target. Dropping it leaves the target as it was.
pub struct PendingFile {
    temporary: Temporary,
    target: PathBuf,
}

enum Temporary {
    /// A file that has no name yet, and so is gone even if the process is killed.
    #[cfg(target_os = "linux")]
    Nameless(File),
    Named(TempPath),
}

impl PendingFile {
    /// Creates the temporary file, and the folders that lead to it.
    pub fn create(target: &Path) -> Result<(Self, File)> {
        let create = || {
            // Writing through a link keeps the link.
            let target = target.canonicalize().unwrap_or_else(|_| target.to_owned());
            if target.exists() && !target.is_file() {
                return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not an ordinary file"));
            }
            fs::create_dir_all(folder_of(&target))?;
            #[cfg(target_os = "linux")]
            if let Some(file) = nameless::create(folder_of(&target)) {
                return Ok((Self { temporary: Temporary::Nameless(file.try_clone()?), target }, file));
            }
            // Unlike tempfile's own, `File::create_new` gives the permissions of any new file.
            let (file, path) = beside(&target, |path| File::create_new(path))?;
            Ok((Self { temporary: Temporary::Named(path), target }, file))
        };
        let keep_permissions = |(pending, file): (Self, File)| {
            if let Ok(old) = pending.target.metadata() {
                // A rename would replace it regardless.
                if old.permissions().readonly() {
                    return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
                }
                // Some file systems have no permissions to set.
                let _ = file.set_permissions(old.permissions());
            }
            Ok((pending, file))
        };
        create().and_then(keep_permissions).context(|| cannot_write(target))
    }

    /// Gives the file its name. All writes to it must have been flushed.
    pub fn commit(self) -> Result<()> {
        let Self { temporary, target } = self;
        let commit = || {
            let path = match temporary {
                // A link cannot replace a file, so that takes a hidden name first.
                #[cfg(target_os = "linux")]
                Temporary::Nameless(file) => match nameless::link(&file, &target) {
                    Ok(()) => return Ok(()),
                    Err(_) => beside(&target, |path| nameless::link(&file, path))?.1,
                },
                Temporary::Named(path) => path,
            };
            path.persist(&target).map_err(|error| error.error)
        };
        commit().context(|| cannot_write(&target))
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `make` create a file under an unused, hidden name beside `target`.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".mote-").make_in(folder_of(target), make)?.into_parts())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// Creates a file without a name, if the file system can.
    pub fn create(folder: &Path) -> Option<File> {
        let file =
            open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666));
        file.ok().map(File::from).filter(|file| handle(file).exists())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

/// Writes the file `target` by way of a [`PendingFile`].
pub fn write(target: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let (pending, file) = PendingFile::create(target)?;
    let mut writer = BufWriter::new(file);
    content(&mut writer).and_then(|()| writer.flush()).context(|| cannot_write(target))?;
    drop(writer);
    pending.commit()
}

/// The context of an error in writing `target`.
pub fn cannot_write(target: &Path) -> String {
    format!("cannot write {}", target.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_file_keeps_its_permissions_and_a_read_only_one_its_content() {
        use std::os::unix::fs::PermissionsExt;
        let file = tempfile::NamedTempFile::new().unwrap();
        for (mode, content) in [(0o640, "new"), (0o440, "newer")] {
            fs::set_permissions(&file, fs::Permissions::from_mode(mode)).unwrap();
            assert_eq!(write(file.path(), |file| file.write_all(content.as_bytes())).is_ok(), mode == 0o640);
            assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, mode);
            assert_eq!(fs::read(&file).unwrap(), b"new");
        }
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("new/file.txt");
        write(&target, |file| file.write_all(b"old")).unwrap();
        let error = write(&target, |file| file.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into())));
        assert!(error.unwrap_err().to_string().contains("file.txt"));
        assert_eq!(fs::read(&target).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }
}

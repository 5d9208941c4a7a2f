//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use mote_plugin_api::{Context, Result};
use tempfile::TempPath;

/// A file under a temporary name beside its target. Dropping it leaves the target as it was.
pub struct PendingFile {
    temporary: TempPath,
    target: PathBuf,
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
            let folder =
                target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            fs::create_dir_all(folder)?;
            // Unlike tempfile's own, `File::create_new` gives the permissions of any new file.
            let file =
                tempfile::Builder::new().prefix(".mote-").make_in(folder, |path| File::create_new(path))?;
            let (file, temporary) = file.into_parts();
            Ok((Self { temporary, target }, file))
        };
        create().context(|| cannot_write(target))
    }

    /// Gives the file its name. All writes to it must have been flushed.
    pub fn commit(self) -> Result<()> {
        self.temporary
            .persist(&self.target)
            .map_err(|error| error.error)
            .context(|| cannot_write(&self.target))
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

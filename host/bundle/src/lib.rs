//! The standard plugins, embedded so that one executable is a whole installation.
//!
//! Internal to mote: no part of this crate is a stable API.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// Makes sure that a folder in `parent`, named by the libraries' hash, holds them; and returns it.
/// Several processes may do this at once.
pub fn unpack(parent: &Path) -> io::Result<PathBuf> {
    let folder = parent.join(HASH);
    if !folder.is_dir() {
        remove_unused(parent);
        fs::create_dir_all(&folder)?;
    }
    // Marks the folder as in use. Where that fails, it is at worst unpacked again one day.
    let _ = fs::File::open(&folder).and_then(|folder| folder.set_modified(SystemTime::now()));
    for &(name, content) in LIBRARIES {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|unpacked| unpacked == content) {
            let mut file = tempfile::NamedTempFile::new_in(&folder)?;
            file.write_all(content)?;
            file.persist(path)?;
        }
    }
    Ok(folder)
}

/// Removes the libraries of other versions that have not been started for a month.
fn remove_unused(parent: &Path) {
    const MONTH: Duration = Duration::from_hours(30 * 24);
    for folder in fs::read_dir(parent).into_iter().flatten().flatten() {
        let last_use = folder.metadata().and_then(|metadata| metadata.modified());
        if last_use.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > MONTH)) {
            let _ = fs::remove_dir_all(folder.path());
        }
    }
}

//! The standard plugins, embedded so that one executable is a whole installation.
//!
//! Internal to mote: no part of this crate is a stable API.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

include!(concat!(env!("OUT_DIR"), "/libraries.rs"));

/// Makes sure that a folder in `parent`, named by the libraries' hash, holds them; and returns it.
/// Several processes may do this at once.
pub fn unpack(parent: &Path) -> io::Result<PathBuf> {
    let folder = parent.join(HASH);
    fs::create_dir_all(&folder)?;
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

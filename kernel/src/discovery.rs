//! Lists the libraries in plugin folders.

use std::collections::HashSet;
use std::env::consts::DLL_EXTENSION;
use std::path::{Path, PathBuf};
use std::{fs, io};

use mote_plugin_api::Error;

use crate::PluginReport;

/// The libraries in `folders`, in their order and then by file name, and the folders that could not
/// be read. A folder that does not exist is empty.
pub(crate) fn discover(folders: &[PathBuf]) -> (Vec<PathBuf>, Vec<PluginReport>) {
    let (mut files, mut unreadable) = (Vec::new(), Vec::new());
    let mut seen = HashSet::new();
    for folder in folders.iter().filter(|folder| folder.canonicalize().is_ok_and(|real| seen.insert(real))) {
        match libraries_in(folder) {
            Ok(libraries) => files.extend(libraries),
            Err(error) => {
                let reason = Error::from(error).context("the folder cannot be read. Mend its permissions");
                unreadable.push(PluginReport::unreadable(folder, reason));
            }
        }
    }
    (files, unreadable)
}

fn libraries_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    if folder.is_file() {
        return Ok(vec![folder.to_owned()]);
    }
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(DLL_EXTENSION)));
    files.sort();
    Ok(files)
}

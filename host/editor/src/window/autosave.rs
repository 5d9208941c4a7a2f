//! Copies of unsaved work, which the next editor offers after a crash.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use mote_plugin_api::{Context, Result};
use serde::{Deserialize, Serialize};

use super::json_file::{read, write};
use crate::session::OpenFile;

/// The folder in which each running editor has a folder of its own, with the files `WORK` and `LOCK`.
const UNSAVED: &str = "unsaved";
const WORK: &str = "work.json";
const LOCK: &str = "lock";

#[derive(Serialize, Deserialize)]
pub struct UnsavedWork {
    pub path: PathBuf,
    pub is_untitled: bool,
    pub text: String,
}

/// A folder of unsaved work. The lock shows that its editor is running, and the system releases it at a crash.
pub struct LockedFolder {
    folder: PathBuf,
    _lock: File,
}

impl LockedFolder {
    fn take(folder: PathBuf) -> Option<Self> {
        let lock = File::options().create(true).append(true).open(folder.join(LOCK)).ok()?;
        lock.try_lock().ok().map(|()| Self { folder, _lock: lock })
    }

    pub fn discard(self) {
        drop(fs::remove_dir_all(self.folder));
    }
}

pub struct Autosave {
    folder: Option<PathBuf>,
    own: Option<LockedFolder>,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, own: None }
    }

    /// Keeps a copy of the file for as long as it has edits that are not saved.
    pub fn save(&mut self, file: &OpenFile) -> Result<()> {
        let Some(root) = self.folder.as_ref().filter(|_| file.has_edits()).map(|folder| folder.join(UNSAVED))
        else {
            self.discard();
            return Ok(());
        };
        if self.own.is_none() {
            let folder = fs::create_dir_all(&root)
                .and_then(|()| tempfile::Builder::new().prefix("").tempdir_in(&root));
            self.own = LockedFolder::take(
                folder.context(|| format!("cannot keep unsaved work in {}", root.display()))?.keep(),
            );
        }
        let work = UnsavedWork {
            path: file.path.clone(),
            is_untitled: file.is_untitled,
            text: file.text().to_owned(),
        };
        self.own.as_ref().map_or(Ok(()), |own| write(&own.folder.join(WORK), &work))
    }

    pub fn discard(&mut self) {
        self.own.take().into_iter().for_each(LockedFolder::discard);
    }

    /// Finds work that an editor left unsaved when it ended: the work on `file` if there is any, and else the newest.
    pub fn find_abandoned(&self, file: &Path) -> Option<(LockedFolder, UnsavedWork)> {
        let folders =
            self.folder.as_ref()?.join(UNSAVED).read_dir().ok()?.flatten().map(|entry| entry.path());
        let abandoned = folders.filter_map(|folder| {
            Some((read::<UnsavedWork>(&folder.join(WORK))?, LockedFolder::take(folder)?))
        });
        let written =
            |locked: &LockedFolder| locked.folder.join(WORK).metadata().and_then(|file| file.modified()).ok();
        abandoned
            .max_by_key(|(work, locked)| (work.path == file, written(locked)))
            .map(|(work, locked)| (locked, work))
    }
}

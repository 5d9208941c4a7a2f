//! What outlasts the editor: unsaved work, the recent files, and reports of crashes.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use mote_document::atomic;
use mote_plugin_api::{Context, Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::workbench::OpenFile;

const MAX_RECENT: usize = 10;
const RECENT: &str = "recent.json";
/// Each editor has a folder in this one, with these two files.
const UNSAVED: &str = "unsaved";
const WORK: &str = "work.json";
const LOCK: &str = "lock";

#[derive(Serialize, Deserialize)]
pub struct Work {
    pub path: PathBuf,
    pub is_untitled: bool,
    pub text: String,
}

/// A folder of unsaved work. Its lock shows that its editor runs, and ends with that however it ends.
pub struct Claim {
    folder: PathBuf,
    _lock: File,
}

impl Claim {
    fn take(folder: PathBuf) -> Option<Self> {
        let lock = File::options().create(true).append(true).open(folder.join(LOCK)).ok()?;
        lock.try_lock().ok().map(|()| Self { folder, _lock: lock })
    }

    pub fn discard(self) {
        drop(fs::remove_dir_all(self.folder));
    }
}

pub struct Keeper {
    folder: Option<PathBuf>,
    own: Option<Claim>,
}

impl Keeper {
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, own: None }
    }

    /// Keeps a copy of the file for as long as it has edits that are not saved.
    pub fn keep(&mut self, file: &OpenFile) -> Result<()> {
        let Some(root) = self.folder.as_ref().filter(|_| file.has_edits()).map(|folder| folder.join(UNSAVED))
        else {
            self.discard();
            return Ok(());
        };
        if self.own.is_none() {
            let folder = fs::create_dir_all(&root)
                .and_then(|()| tempfile::Builder::new().prefix("").tempdir_in(&root));
            self.own = Claim::take(
                folder.context(|| format!("cannot keep unsaved work in {}", root.display()))?.keep(),
            );
        }
        let work =
            Work { path: file.path.clone(), is_untitled: file.is_untitled, text: file.text().to_owned() };
        self.own.as_ref().map_or(Ok(()), |own| write(&own.folder.join(WORK), &work))
    }

    pub fn discard(&mut self) {
        self.own.take().into_iter().for_each(Claim::discard);
    }

    /// The work of an editor that has ended without saving it: that on `file` if there is any, and else the newest.
    pub fn find_orphan(&self, file: &Path) -> Option<(Claim, Work)> {
        let folders =
            self.folder.as_ref()?.join(UNSAVED).read_dir().ok()?.flatten().map(|entry| entry.path());
        let orphans =
            folders.filter_map(|folder| Some((read::<Work>(&folder.join(WORK))?, Claim::take(folder)?)));
        let written =
            |claim: &Claim| claim.folder.join(WORK).metadata().and_then(|file| file.modified()).ok();
        orphans
            .max_by_key(|(work, claim)| (work.path == file, written(claim)))
            .map(|(work, claim)| (claim, work))
    }

    pub fn recent(&self) -> Vec<PathBuf> {
        self.folder.as_ref().and_then(|folder| read(&folder.join(RECENT))).unwrap_or_default()
    }

    pub fn note_recent(&self, path: &Path) {
        let recent: Vec<_> = [path.to_owned()]
            .into_iter()
            .chain(self.recent().into_iter().filter(|other| other != path))
            .take(MAX_RECENT)
            .collect();
        // A list that cannot be kept is no reason to trouble the user.
        self.folder.iter().for_each(|folder| drop(write(&folder.join(RECENT), &recent)));
    }
}

fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

fn write(path: &Path, value: &impl Serialize) -> Result<()> {
    let bytes = serde_json::to_vec(value).map_err(Error::internal)?;
    atomic::write(path, |file| file.write_all(&bytes))
}

/// Has each panic of the editor's own leave a report in `folder`.
pub fn report_panics(folder: PathBuf) {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        print(panic);
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let path = folder.join(format!("crash-{seconds}.txt"));
        let report = format!(
            "mote {}\n{panic}\n\n{}\n",
            env!("CARGO_PKG_VERSION"),
            std::backtrace::Backtrace::force_capture()
        );
        if atomic::write(&path, |file| file.write_all(report.as_bytes())).is_ok() {
            eprintln!("A report is in {}. The next `mote edit` offers any unsaved work.", path.display());
        }
    }));
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_leaves_a_report() {
        let folder = tempfile::tempdir().unwrap();
        super::report_panics(folder.path().to_owned());
        assert!(std::thread::spawn(|| panic!("on purpose")).join().is_err());
        drop(std::panic::take_hook());
        let report = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
        assert!(std::fs::read_to_string(report).unwrap().contains("on purpose"));
    }
}

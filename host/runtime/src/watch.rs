//! Hot reload: follows the plugin folders, and any other files.
//!
//! The system's events only say when to look. What changed is decided by comparing the files' stamps,
//! which holds for every way of saving a file, and for events that are merged or lost.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, Sender, select};
use mote_kernel::Hub;
use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::{Error, Result};

/// A file is taken to be fully written when it has stayed the same for this long.
const SETTLING_TIME: Duration = Duration::from_millis(200);
/// The system follows folders and not paths, so it says nothing when a higher folder or a link to one is replaced.
const IDLE_TIME: Duration = Duration::from_secs(2);

/// Something that a [`Watcher`] has seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// The Hub's factories have changed. What was loaded before keeps using the old ones.
    Plugins,
    /// A followed file was written, made or removed.
    File(PathBuf),
}

/// Reloads plugins when their folders change, until it is dropped.
pub struct Watcher {
    followed: Arc<Mutex<Stamps>>,
    changes: Receiver<Change>,
    wake: Sender<()>,
    /// Dropping the sender ends the thread.
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

/// `None` for a file that does not exist.
type Stamps = BTreeMap<PathBuf, Option<Stamp>>;

/// Length, modification time, and on Unix the time of any change, which copying cannot preserve.
#[derive(Clone, Copy, PartialEq)]
struct Stamp(u64, Option<SystemTime>, (i64, i64));

fn stamps(files: impl IntoIterator<Item = PathBuf>) -> Stamps {
    let stamp = |metadata: fs::Metadata| {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let changed = (0, 0);
        Stamp(metadata.len(), metadata.modified().ok(), changed)
    };
    files.into_iter().map(|file| (file.clone(), fs::metadata(file).ok().map(stamp))).collect()
}

fn lock(stamps: &Mutex<Stamps>) -> MutexGuard<'_, Stamps> {
    stamps.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    pub(crate) fn start(hub: Arc<Hub>) -> Result<Self> {
        let (wake, woken) = crossbeam_channel::bounded(1);
        let on_event = wake.clone();
        // Without reads, or looking at a folder would be a reason to look again.
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE);
        let system = RecommendedWatcher::new(move |_| _ = on_event.try_send(()), config);
        let system = system.map_err(|error| Error::internal(error).context("cannot watch for changes"))?;

        let (report, changes) = crossbeam_channel::unbounded();
        let (keep_running, stopped) = crossbeam_channel::bounded(0);
        let followed = Arc::default();
        let worker =
            Worker { hub, system, followed: Arc::clone(&followed), libraries: Stamps::new(), report };
        let thread = thread::spawn(move || worker.run(&woken, &stopped));
        Ok(Self { followed, changes, wake, running: Some((keep_running, thread)) })
    }

    /// Follows these files, which need not exist, in place of those that it followed before. Call it
    /// before reading them, and no change can slip through.
    pub fn follow(&self, files: impl IntoIterator<Item = PathBuf>) {
        let mut followed = lock(&self.followed);
        let mut wanted = stamps(files);
        wanted.iter_mut().for_each(|(file, stamp)| *stamp = followed.get(file).copied().unwrap_or(*stamp));
        *followed = wanted;
        _ = self.wake.try_send(());
    }

    /// The changes, each sent once its file has stopped changing.
    pub fn changes(&self) -> &Receiver<Change> {
        &self.changes
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        if let Some((keep_running, thread)) = self.running.take() {
            drop(keep_running);
            _ = thread.join();
        }
    }
}

struct Worker {
    hub: Arc<Hub>,
    system: RecommendedWatcher,
    followed: Arc<Mutex<Stamps>>,
    libraries: Stamps,
    report: Sender<Change>,
}

impl Worker {
    fn run(mut self, woken: &Receiver<()>, stopped: &Receiver<()>) {
        let mut last_look = None;
        loop {
            let is_fully_watched = self.watch_folders();
            let look = (stamps(self.hub.library_files()), stamps(lock(&self.followed).keys().cloned()));
            let is_settled = last_look.as_ref() == Some(&look);
            if is_settled {
                self.take_in(&look.0, &look.1);
            }
            last_look = Some(look);
            if is_settled && is_fully_watched {
                select! {
                    recv(woken) -> _ => last_look = None,
                    recv(stopped) -> _ => return,
                    default(IDLE_TIME) => {}
                }
            } else if stopped.recv_timeout(SETTLING_TIME).is_err_and(|error| error.is_disconnected()) {
                return;
            }
        }
    }

    fn take_in(&mut self, libraries: &Stamps, files: &Stamps) {
        let mut changes = Vec::new();
        if *libraries != self.libraries {
            self.libraries.clone_from(libraries);
            changes.extend(self.hub.reload().then_some(Change::Plugins));
        }
        for (file, known) in lock(&self.followed).iter_mut() {
            if let Some(stamp) = files.get(file).filter(|stamp| *stamp != known) {
                *known = *stamp;
                changes.push(Change::File(file.clone()));
            }
        }
        changes.into_iter().for_each(|change| _ = self.report.send(change));
    }

    /// Watches the folders in which a change could matter. Where that fails, the caller keeps looking.
    fn watch_folders(&mut self) -> bool {
        let files: Vec<_> = lock(&self.followed).keys().cloned().chain(self.hub.library_files()).collect();
        // Editors replace files, so it is their folders that are watched; and those of links' targets.
        let files = files.iter().flat_map(|file| [std::path::absolute(file), file.canonicalize()]).flatten();
        let parents = files.filter_map(|file| file.parent().map(Path::to_owned));
        let folders = self.hub.folders().iter().flat_map(std::path::absolute).chain(parents);
        // A folder that is yet to be made shows up in the nearest one that exists.
        let existing: BTreeSet<_> = folders
            .filter_map(|folder| folder.ancestors().find(|path| path.is_dir()).map(Path::to_owned))
            .collect();
        existing
            .iter()
            .filter(|folder| self.system.watch(folder, RecursiveMode::NonRecursive).is_err())
            .count()
            == 0
    }
}

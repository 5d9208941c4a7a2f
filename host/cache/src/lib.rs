//! A cache that outlives the process, and that any number of threads and processes can share.
//!
//! Each entry is a file, which appears by renaming, so readers take no lock. Writers take turns through
//! a lock on a file, which the system releases if its holder dies.
//!
//! Internal to mote: no part of this crate is a stable API.

mod entry;
mod private;

use std::fs::{self, File, TryLockError};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use mote_plugin_api::{Context, Error, Result};
pub use private::make_private_folder;
use xxhash_rust::xxh3::xxh3_128;

const ENTRY_ENDING: &str = "entry";

/// How long an entry should be kept. All entries of a lower priority are evicted first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// The priority of data that is quick to make again.
    Low,
    /// The usual priority.
    Normal,
    /// The priority of data that is slow to make again, for its size.
    High,
}

/// What became of a write that did not fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// The entry is in the cache.
    Stored,
    /// Entries of a higher priority fill the cache. The key has no entry now.
    Outranked,
    /// Someone else is writing, and the caller chose not to wait.
    Busy,
}

/// A folder of entries whose files, together, stay within a limit.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
    limit: u64,
}

impl Cache {
    /// Opens or makes the cache in `folder`, which must be private to the user. `limit` is in bytes,
    /// and is enforced at each write.
    pub fn open(folder: &Path, limit: u64) -> Result<Self> {
        make_private_folder(folder).context(|| format!("cannot use {} as a cache", folder.display()))?;
        Ok(Self { folder: folder.to_owned(), limit })
    }

    /// The data under `key`. An entry that is damaged or cannot be read is a miss. A hit makes the
    /// entry the most recently used.
    pub fn get(&self, key: &str) -> Option<Vec<u8>> {
        let file = File::options().read(true).write(true).open(self.path(key)).ok()?;
        let mut content = Vec::new();
        (&file).take(self.limit).read_to_end(&mut content).ok()?;
        let data = entry::decode(content, key)?;
        // At worst, the entry is evicted a little early.
        let _ = file.set_modified(SystemTime::now());
        Some(data)
    }

    /// Stores `data` under `key`, after waiting for other writers. An entry over the limit is refused.
    pub fn put(&self, key: &str, data: &[u8], priority: Priority) -> Result<Written> {
        self.write(key, data, priority, |lock| lock.lock().map_err(TryLockError::Error))
    }

    /// As [`put`](Self::put), but gives up at once if someone else is writing.
    pub fn try_put(&self, key: &str, data: &[u8], priority: Priority) -> Result<Written> {
        self.write(key, data, priority, File::try_lock)
    }

    fn write(
        &self,
        key: &str,
        data: &[u8],
        priority: Priority,
        acquire: fn(&File) -> Result<(), TryLockError>,
    ) -> Result<Written> {
        let size = entry::size(data);
        if size > self.limit {
            return Err(Error::invalid_input(format!(
                "an entry of {size} bytes is over the cache's limit of {}",
                self.limit
            )));
        }
        let write = || {
            // A lock belongs to an open file, so opening it anew makes threads take turns too.
            let lock = File::create(self.folder.join("lock"))?;
            match acquire(&lock) {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Ok(Written::Busy),
                Err(TryLockError::Error(error)) => return Err(error),
            }
            let path = self.path(key);
            if !self.make_room(&path, size, priority)? {
                return remove(&path).map(|()| Written::Outranked);
            }
            // One name serves every writer, so one that is killed leaves nothing to pile up.
            let incoming = self.folder.join("incoming");
            entry::write(&incoming, key, data, priority)?;
            fs::rename(incoming, path).map(|()| Written::Stored)
        };
        write().context(|| format!("cannot write to the cache in {}", self.folder.display()))
    }

    /// Evicts by priority and then by age, unless the new entry would be evicted before it fits.
    fn make_room(&self, replaced: &Path, size: u64, priority: Priority) -> io::Result<bool> {
        let mut entries = Vec::new();
        for file in fs::read_dir(&self.folder)? {
            let path = file?.path();
            if path != replaced && path.extension().is_some_and(|ending| ending == ENTRY_ENDING) {
                entries.extend(fs::metadata(&path).map(|metadata| (path, metadata)));
            }
        }
        let mut total = size + entries.iter().map(|(_, metadata)| metadata.len()).sum::<u64>();
        if total <= self.limit {
            return Ok(true);
        }
        // A damaged entry has no priority, and goes first.
        let rank = |(path, metadata): (PathBuf, fs::Metadata)| {
            (entry::priority(&path), metadata.modified().ok(), metadata.len(), path)
        };
        let mut victims: Vec<_> =
            entries.into_iter().map(rank).filter(|(own, ..)| *own <= Some(priority)).collect();
        if total - victims.iter().map(|(_, _, size, _)| size).sum::<u64>() > self.limit {
            return Ok(false);
        }
        victims.sort();
        for (_, _, size, path) in victims {
            if total > self.limit {
                remove(&path)?;
                total -= size;
            }
        }
        Ok(true)
    }

    fn path(&self, key: &str) -> PathBuf {
        self.folder.join(format!("{:032x}.{ENTRY_ENDING}", xxh3_128(key.as_bytes())))
    }
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

//! Loads a private copy of a library, and has its plugin register.

use std::collections::HashMap;
use std::env::consts::DLL_SUFFIX;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs, io};

use mote_plugin_api::abi::{FACTORY_TABLES, TableSpec};
use mote_plugin_api::{Context, Error, Result};
use tempfile::{TempDir, TempPath};
use xxhash_rust::xxh3::xxh3_128;

use crate::event::Subscribers;
use crate::plugin::Plugin;
use crate::{consistency, inspect, library, registration};

const MAX_FILE_BYTES: u64 = 1 << 30;
const COPIES_PREFIX: &str = "mote-load-";
/// No scan takes this long, so a folder of copies that is older has been abandoned.
const ABANDONED: Duration = Duration::from_mins(10);

/// Tries a library somewhere safe before the Hub loads it. This guards against accidents, and is no
/// sandbox.
pub trait Prober: Send + 'static {
    /// Returns what [`probe`] returns for `library` in another process, or else why that process
    /// died. Equal files have an equal `fingerprint`, under which a pass may be cached.
    fn probe(&self, library: &Path, fingerprint: u128) -> Result<()>;
}

/// Loads a library and lets it register, which crashes or hangs the process if the library does.
/// This is for the child process of a [`Prober`] to call.
pub fn probe(library: &Path) -> Result<()> {
    registration::register(library::open(library)?, library, &Subscribers::default()).map(drop)
}

/// The fingerprints of the libraries that other processes are loading in this
/// [copy folder](crate::HubBuilder::copy_folder), or died in loading. A [`Prober`] should not trust an
/// earlier pass of these. What has been abandoned there is removed.
pub fn unfinished_loads(copy_folder: &Path) -> Vec<u128> {
    let list = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let fingerprint =
        |copy: fs::DirEntry| u128::from_str_radix(copy.file_name().to_str()?.split_once('-')?.0, 16).ok();
    let mut fingerprints = Vec::new();
    for folder in
        list(copy_folder).filter(|folder| folder.file_name().to_string_lossy().starts_with(COPIES_PREFIX))
    {
        fingerprints.extend(list(&folder.path()).filter_map(fingerprint));
        let last_use = folder.metadata().and_then(|metadata| metadata.modified());
        if last_use.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > ABANDONED)) {
            let _ = fs::remove_dir_all(folder.path());
        }
    }
    fingerprints
}

pub(crate) struct Loader {
    pub tables: Vec<TableSpec>,
    pub prober: Option<Box<dyn Prober>>,
    pub copy_folder: PathBuf,
    /// Each file's fingerprint, and the result of loading it. Libraries are never unloaded, so none is opened twice
    /// in a row.
    opened: HashMap<PathBuf, (u128, Result<Arc<Plugin>>)>,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            tables: FACTORY_TABLES.to_vec(),
            prober: None,
            copy_folder: env::temp_dir(),
            opened: HashMap::new(),
        }
    }
}

impl Loader {
    /// The plugin in each file, which is the same `Arc` as before if the file is unchanged.
    pub fn load_all(&mut self, files: &[PathBuf], subscribers: &Subscribers) -> Vec<Result<Arc<Plugin>>> {
        self.opened.retain(|path, _| files.contains(path));
        let mut copies = None;
        files.iter().map(|file| self.load(file, &mut copies, subscribers)).collect()
    }

    fn load(
        &mut self,
        path: &Path,
        copies: &mut Option<TempDir>,
        subscribers: &Subscribers,
    ) -> Result<Arc<Plugin>> {
        // Everything below sees these same bytes, whatever happens to the file meanwhile.
        let content = read(path)?;
        let fingerprint = xxh3_128(&content);
        if let Some((_, outcome)) = self.opened.get(path).filter(|(known, _)| *known == fingerprint) {
            return outcome.clone();
        }
        inspect::inspect(&content)?;
        let copy = self
            .private_copy(&content, fingerprint, copies)
            .context(|| "a private copy of it cannot be written")?;
        if let Some(prober) = &self.prober {
            prober.probe(&copy, fingerprint)?;
        }
        let root = library::open(&copy)?;
        let outcome = registration::register(root, path, subscribers)
            .and_then(|plugin| consistency::check_alone(&plugin, &self.tables).map(|()| Arc::new(plugin)));
        self.opened.insert(path.to_owned(), (fingerprint, outcome.clone()));
        outcome
    }

    fn private_copy(
        &self,
        content: &[u8],
        fingerprint: u128,
        copies: &mut Option<TempDir>,
    ) -> io::Result<TempPath> {
        let folder = match copies {
            Some(folder) => folder,
            None => copies
                .insert(private_folder(&self.copy_folder).or_else(|_| private_folder(&env::temp_dir()))?),
        };
        let mut copy = tempfile::Builder::new()
            .prefix(&format!("{fingerprint:032x}-"))
            .suffix(DLL_SUFFIX)
            .tempfile_in(folder)?;
        copy.write_all(content)?;
        Ok(copy.into_temp_path())
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| Error::from(error).context("it cannot be read. Mend it or remove it");
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
        return Err(Error::invalid_input(
            "a plugin is an ordinary file of at most 1 GiB. Remove or rename this",
        ));
    }
    fs::read(path).map_err(unreadable)
}

fn private_folder(parent: &Path) -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix(COPIES_PREFIX).tempdir_in(parent)
}

//! A file in a source, and the load that it belongs to.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::hash::{Hash, Hasher};
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fmt, fs};

use mote_plugin_api::{Context, Error, Result};

use crate::confined::{Confined, normalize};
use crate::lookup::with_forward_slashes;
use crate::origin::{Found, Origin, Paths, folder_of};
use crate::pack::{self, Pack, is_pack};
use crate::source::Source;

/// A file in a source, which need not exist. Clones are cheap.
///
/// Two locations are equal if they are the same file of the same source, however their folders are spelled and
/// whichever load they belong to. A location displays as its [`path`](Self::path).
#[derive(Clone)]
pub struct Location {
    load: Arc<Load>,
    paths: Paths,
}

// A source is only read, and what a load remembers is behind locks.
impl UnwindSafe for Location {}
impl RefUnwindSafe for Location {}

/// What the locations that were found from one root have in common.
struct Load {
    origin: Origin,
    root: Paths,
    /// Every lookup so far, by the canonical path of the file that names another, and then by the written path.
    lookups: Mutex<HashMap<Arc<Path>, BTreeMap<String, Found>>>,
    /// The values of [`Location::shared`].
    shared: Mutex<HashMap<(Arc<Path>, TypeId), SharedValue>>,
}

type SharedValue = Arc<dyn Any + Send + Sync>;

/// The main document of a pack, once the pack has been read.
#[derive(Default)]
struct OpenedPack(OnceLock<Result<Location>>);

impl Location {
    /// Starts a load at a file on disk.
    pub fn on_disk(path: impl AsRef<Path>) -> Self {
        Self::root(Origin::FileSystem, path.as_ref())
    }

    /// Starts a load at a file of `source`.
    pub fn in_source(source: Arc<dyn Source>, path: impl AsRef<Path>) -> Self {
        Self::root(Origin::Source(Arc::new(Confined(source))), path.as_ref())
    }

    /// Starts a load at the main document of the pack in `bytes`, which messages call `name`.
    pub fn in_pack(bytes: &[u8], name: &str) -> Result<Self> {
        Self::in_parsed_pack(Pack::parse(bytes.into()), Path::new(name), None)
    }

    fn in_parsed_pack(pack: Result<Pack>, path: &Path, disk_path: Option<PathBuf>) -> Result<Self> {
        let pack = Arc::new(Confined(pack.context(|| format!("cannot read {}", path.display()))?));
        Ok(Self::root(Origin::Pack { pack: pack.clone(), path: path.to_owned(), disk_path }, pack.0.main()))
    }

    fn root(origin: Origin, path: &Path) -> Self {
        let paths = origin.paths(path);
        let load = Load { origin, root: paths.clone(), lookups: Mutex::default(), shared: Mutex::default() };
        Self { load: Arc::new(load), paths }
    }

    fn at(&self, paths: Paths) -> Self {
        Self { load: self.load.clone(), paths }
    }

    /// The main document of this file if the file is a pack, and else the file itself.
    pub fn document(&self) -> Result<Self> {
        if !is_pack(self.path()) {
            return Ok(self.clone());
        }
        let open = || {
            let bytes = self.read(pack::MAX_MIB, "Split it into several packs");
            Self::in_parsed_pack(
                bytes.and_then(|bytes| Pack::parse(bytes.into())),
                self.path(),
                self.disk_path(),
            )
        };
        self.shared::<OpenedPack>().0.get_or_init(open).clone()
    }

    /// The path for messages: as it was given or found. In a pack, it follows the pack's own path.
    pub fn path(&self) -> &Path {
        &self.paths.shown
    }

    /// The file's path from the root of its source, with no `.` or `..`, and on disk with no links; if it has one.
    pub fn canonical_path(&self) -> Option<PathBuf> {
        match self.load.origin {
            Origin::FileSystem => self.path().canonicalize().ok(),
            _ => normalize(&self.paths.canonical),
        }
    }

    /// The path to load the file by: its own, or that of the pack that it lies in.
    pub fn outer_path(&self) -> &Path {
        if let Origin::Pack { path, .. } = &self.load.origin { path } else { self.path() }
    }

    /// The file on disk that holds this one, if any. For a file in a pack, that is the pack.
    pub fn disk_path(&self) -> Option<PathBuf> {
        match &self.load.origin {
            Origin::Pack { disk_path, .. } => disk_path.clone(),
            origin => origin.source().disk_path(self.source_path()),
        }
    }

    /// Whether the file lies in a pack.
    pub fn is_packed(&self) -> bool {
        matches!(self.load.origin, Origin::Pack { .. })
    }

    /// The file that this one names as `written`. Either kind of slash separates folders.
    ///
    /// A name that is not there as written may differ in letter case, or in how its accents are encoded. It is an
    /// error if a name fits several, or if the path leads outside a pack. A missing file is left for its reader
    /// to report.
    pub fn find(&self, written: &str) -> Result<Self> {
        let lookups = || lock(&self.load.lookups);
        if let Some(known) = lookups().get(&self.paths.canonical).and_then(|own| own.get(written)) {
            return Ok(self.at(known.paths.clone()));
        }
        let found = self.load.origin.find(&self.paths, written)?;
        lookups().entry(self.paths.canonical.clone()).or_default().insert(written.to_owned(), found.clone());
        Ok(self.at(found.paths))
    }

    /// As [`find`](Self::find), for watching and comparing: a path that is refused there stays as it is written.
    pub fn resolve(&self, written: &str) -> Self {
        self.find(written).unwrap_or_else(|_| self.join(with_forward_slashes(written)))
    }

    /// The file at exactly this path from the folder of this one. The load does not list it.
    pub fn join(&self, path: impl AsRef<Path>) -> Self {
        self.at(self.load.origin.paths(&folder_of(self.source_path()).join(path)))
    }

    /// A stand-in for this file, which finds others as it does, but has another name in messages and cannot be read.
    pub fn stand_in(&self, name: &str) -> Self {
        self.at(Paths { shown: self.path().with_file_name(name).into(), ..self.paths.clone() })
    }

    /// The length of the file in bytes, if it exists and is no folder, pipe or device.
    pub fn size(&self) -> Option<u64> {
        self.load.origin.source().size(self.source_path())
    }

    /// Whether the file exists, and is no folder, pipe or device.
    pub fn is_file(&self) -> bool {
        self.size().is_some()
    }

    /// The names in the folder at this location, sorted.
    pub fn list(&self) -> Vec<String> {
        let mut names = self.load.origin.source().list(self.source_path());
        names.sort();
        names
    }

    /// Refuses a path that leads outside its source.
    pub fn check_inside(&self) -> Result<()> {
        self.load.origin.check_inside(&self.paths)
    }

    /// The content of the file. `advice` says what to do about one that is over the limit.
    pub fn read(&self, limit_mib: u64, advice: &str) -> Result<Vec<u8>> {
        self.check_inside()?;
        check_size(self.size().ok_or_else(|| self.why_no_file())?, limit_mib, advice)?;
        let bytes = self.load.origin.source().read(self.source_path())?;
        check_size(bytes.len() as u64, limit_mib, advice).map(|()| bytes)
    }

    /// As [`read`](Self::read), but on disk the file may be a pipe, which is waited for.
    pub fn read_stream(&self, limit_mib: u64, advice: &str) -> Result<Vec<u8>> {
        if !matches!(self.load.origin, Origin::FileSystem) {
            return self.read(limit_mib, advice);
        }
        let mut bytes = Vec::new();
        File::open(self.path())?.take((limit_mib << 20) + 1).read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64, limit_mib, advice).map(|()| bytes)
    }

    fn why_no_file(&self) -> Error {
        match &self.load.origin {
            Origin::FileSystem => fs::metadata(self.path()).map_or_else(Error::from, |_| {
                Error::invalid_input("it is a folder or a device; name a file")
            }),
            Origin::Source(_) => Error::not_found("the source has no such file"),
            Origin::Pack { .. } => Error::not_found("the pack has no such file; make the pack again"),
        }
    }

    /// The one `T` that this load has for this file, in which a decoder keeps what all users of the file share.
    ///
    /// The value lives as long as the load, so it must not own a location of the same load.
    pub fn shared<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        let mut shared = lock(&self.load.shared);
        let value = shared.entry((self.paths.canonical.clone(), TypeId::of::<T>()));
        value.or_insert_with(|| Arc::new(T::default())).clone().downcast().unwrap_or_default()
    }

    /// The file that the load started at, and every file that the load has looked up so far, also missing ones.
    /// The list is sorted by path.
    pub fn files_of_load(&self) -> Vec<Self> {
        let lookups = lock(&self.load.lookups);
        let found = lookups.values().flat_map(BTreeMap::values).map(|found| &found.paths);
        let mut files: Vec<_> = found.chain([&self.load.root]).map(|paths| self.at(paths.clone())).collect();
        files.sort_by(|a, b| a.path().cmp(b.path()));
        files.dedup_by(|a, b| a.path() == b.path());
        files
    }

    /// The lookups from this file, sorted: each written path, its file, and the way to that from this file's folder.
    pub(crate) fn lookups(&self) -> Vec<(String, Self, Option<PathBuf>)> {
        let lookups = lock(&self.load.lookups);
        let own = lookups.get(&self.paths.canonical).into_iter().flatten();
        own.map(|(written, found)| (written.clone(), self.at(found.paths.clone()), found.relative.clone()))
            .collect()
    }

    pub(crate) fn source_path(&self) -> &Path {
        self.load.origin.source_path(&self.paths)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn check_size(bytes: u64, limit_mib: u64, advice: &str) -> Result<()> {
    if bytes <= limit_mib << 20 {
        return Ok(());
    }
    let (limit, unit) =
        if limit_mib >= 1024 { (limit_mib as f64 / 1024.0, "GiB") } else { (limit_mib as f64, "MiB") };
    Err(Error::invalid_input(format!("it is over the limit of {limit} {unit}. {advice}")))
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.paths.canonical == other.paths.canonical && self.load.origin.is(&other.load.origin)
    }
}

impl Eq for Location {}

impl Hash for Location {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.paths.canonical.hash(state);
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path().fmt(f)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.path().display(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::Memory;

    fn memory() -> Arc<dyn Source> {
        Arc::new(Memory::new().with("fx/fire.toml", b"fire").with("art/smoke.png", b"smoke"))
    }

    #[test]
    fn spellings_of_one_file_are_equal_and_files_of_two_sources_are_not() {
        let source = memory();
        let fire = Location::in_source(source.clone(), "fx/fire.toml");
        let smoke = fire.find("..\\ART\\smoke.png").unwrap();
        assert_eq!(smoke.read(1, "").unwrap(), b"smoke");
        assert_eq!(smoke, Location::in_source(source, "art/smoke.png"));
        assert_ne!(smoke, Location::in_source(memory(), "art/smoke.png"));
        assert_ne!(smoke, Location::on_disk("art/smoke.png"));
    }

    #[test]
    fn a_load_lists_its_lookups_and_shares_values_only_within_itself() {
        let source = memory();
        let [first, second] = [0, 1].map(|_| Location::in_source(source.clone(), "fx/fire.toml"));
        let value = |from: &Location, written| from.find(written).unwrap().shared::<u8>();
        let smoke = value(&first, "../art/smoke.png");
        assert!(Arc::ptr_eq(&smoke, &value(&first, "../art/SMOKE.png")));
        assert!(!Arc::ptr_eq(&smoke, &value(&first, "absent.png")));
        assert!(!Arc::ptr_eq(&smoke, &value(&second, "../art/smoke.png")));
        let listed: Vec<_> = first.files_of_load().iter().map(|file| file.path().to_owned()).collect();
        assert_eq!(listed, ["fx/../art/smoke.png", "fx/absent.png", "fx/fire.toml"].map(PathBuf::from));
    }

    #[test]
    fn a_folder_gives_nothing_above_its_root() {
        let folder = tempfile::tempdir().unwrap();
        let outside = folder.path().join("outside.txt");
        fs::create_dir(folder.path().join("root")).unwrap();
        fs::write(&outside, "outside").unwrap();
        let root = Location::in_source(Arc::new(crate::folder::Folder::new(folder.path().join("root"))), "a");
        for written in ["../outside.txt", outside.to_str().unwrap()] {
            let file = root.find(written).unwrap();
            assert!(!file.is_file() && file.disk_path().is_none());
            assert!(file.read(1, "").unwrap_err().to_string().contains("leads outside"));
        }
    }

    #[test]
    fn a_file_over_the_limit_is_refused() {
        let read = |length| {
            Location::in_source(Arc::new(Memory::new().with("a", vec![0; length])), "a").read(1, "Halve it")
        };
        assert_eq!(read(1 << 20).unwrap().len(), 1 << 20);
        assert_eq!(read((1 << 20) + 1).unwrap_err().to_string(), "it is over the limit of 1 MiB. Halve it");
    }
}

//! What a load reads from, and how paths work there.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use mote_plugin_api::{Error, Result};

use crate::confined::{Confined, normalize};
use crate::folder::Folder;
use crate::lookup;
use crate::pack::Pack;
use crate::source::Source;

static FILE_SYSTEM: LazyLock<Folder> = LazyLock::new(|| Folder::new(""));

/// What a load reads from.
#[derive(Clone)]
pub(crate) enum Origin {
    /// The whole file system, where paths may be absolute and the system resolves `..`.
    FileSystem,
    /// A source that a game has given.
    Source(Arc<Confined<Arc<dyn Source>>>),
    /// A pack, with the path that messages call it by and the file on disk that holds it.
    Pack { pack: Arc<Confined<Pack>>, path: PathBuf, disk_path: Option<PathBuf> },
}

/// The two paths of a file.
#[derive(Clone, Debug)]
pub(crate) struct Paths {
    /// The path that messages show.
    pub shown: Arc<Path>,
    /// The path that all spellings of the file's have in common.
    pub canonical: Arc<Path>,
}

/// The result of a lookup.
#[derive(Clone)]
pub(crate) struct Found {
    pub paths: Paths,
    /// The way from the folder in which the lookup started, unless the written path was absolute or a pack's link.
    pub relative: Option<PathBuf>,
}

impl Origin {
    pub fn source(&self) -> &dyn Source {
        match self {
            Self::FileSystem => &*FILE_SYSTEM,
            Self::Source(source) => &**source,
            Self::Pack { pack, .. } => &**pack,
        }
    }

    /// Whether both have the same files.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::FileSystem, Self::FileSystem) => true,
            (Self::Source(own), Self::Source(other)) => Arc::ptr_eq(&own.0, &other.0),
            (Self::Pack { pack: own, .. }, Self::Pack { pack: other, .. }) => Arc::ptr_eq(own, other),
            _ => false,
        }
    }

    /// The paths of the file that [`source`](Self::source) has at `path`.
    pub fn paths(&self, path: &Path) -> Paths {
        let canonical = match self {
            // Only the folder is resolved: a link to a file finds its neighbours beside the link.
            Self::FileSystem => folder_of(path)
                .join(".")
                .canonicalize()
                .ok()
                .zip(path.file_name())
                .map(|(folder, name)| folder.join(name)),
            Self::Source(_) | Self::Pack { .. } => normalize(path),
        };
        let canonical = canonical.as_deref().unwrap_or(path);
        let shown = match self {
            Self::Pack { path: pack, .. } => pack.join(canonical).into(),
            Self::FileSystem | Self::Source(_) => path.into(),
        };
        Paths { shown, canonical: canonical.into() }
    }

    /// The path to give to [`source`](Self::source) for a file.
    pub fn source_path<'a>(&self, file: &'a Paths) -> &'a Path {
        match self {
            Self::FileSystem | Self::Source(_) => &file.shown,
            Self::Pack { .. } => &file.canonical,
        }
    }

    /// The file that `from` names as `written`.
    pub fn find(&self, from: &Paths, written: &str) -> Result<Found> {
        if let Self::Pack { pack, .. } = self
            && let Some(target) = pack.0.link(&from.canonical, written)
        {
            return Ok(Found { paths: self.paths(target), relative: None });
        }
        let (folder, path) = (folder_of(self.source_path(from)), lookup::with_forward_slashes(written));
        let found = lookup::find(self.source(), folder, &path)?;
        // Even the missing files of a sound pack have links, so this is an error where a missing file is not.
        if let (Self::Pack { path: pack, .. }, None) = (self, normalize(&found)) {
            return Err(Error::invalid_input(format!(
                "the path `{written}` leads outside the pack {}; make the pack again from its files",
                pack.display()
            )));
        }
        let relative = found.strip_prefix(folder).ok().filter(|_| !path.has_root()).map(Path::to_owned);
        Ok(Found { paths: self.paths(&found), relative })
    }

    /// Refuses a file that lies outside the root.
    pub fn check_inside(&self, file: &Paths) -> Result<()> {
        if matches!(self, Self::FileSystem) || normalize(&file.canonical).is_some() {
            return Ok(());
        }
        Err(Error::invalid_input("the path leads outside its source; use a relative path that stays inside"))
    }
}

/// The folder that holds a file.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

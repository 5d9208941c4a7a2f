//! A pack: one file that holds a document and all that it needs. `docs/packs.md` describes the format.

mod decode;
mod edit;
mod encode;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub use edit::with_main_document;
pub(crate) use encode::{Entry, encode};

use crate::memory::names_in;
use crate::source::Source;

const MAGIC: &[u8; 8] = b"MOTEPACK";
const VERSION: u32 = 1;
/// The magic, the version, the length and the number of entries.
const HEADER_BYTES: usize = 20;
const CHECKSUM_BYTES: usize = 4;

/// The limit of a pack's size, with which every offset fits 32 bits.
pub(crate) const MAX_MIB: u64 = 2048;
const MAX_ENTRIES: usize = 100_000;
const MAX_LINKS: usize = 1_000_000;
/// The limit of an entry's name, in bytes.
const MAX_NAME: usize = 1024;

/// Whether the name ends in `.motepack`, in any letter case.
pub fn is_pack(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("motepack"))
}

/// A pack whose checksum and index have been checked.
pub(crate) struct Pack {
    bytes: Box<[u8]>,
    main: PathBuf,
    files: BTreeMap<PathBuf, PackedFile>,
}

struct PackedFile {
    /// The file's place in the pack's bytes.
    content: Range<usize>,
    /// For each path that is written in the file, the name that the path led to when the pack was made.
    links: HashMap<String, PathBuf>,
}

impl Pack {
    /// The name of the effect, scene or query.
    pub fn main(&self) -> &Path {
        &self.main
    }

    /// The name that the entry `from` means by `written`. A file that was missing has a name and no entry.
    pub fn link(&self, from: &Path, written: &str) -> Option<&Path> {
        self.files.get(from)?.links.get(written).map(PathBuf::as_path)
    }
}

impl Source for Pack {
    fn size(&self, path: &Path) -> Option<u64> {
        self.files.get(path).map(|file| file.content.len() as u64)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.bytes[self.files.get(path).ok_or(io::ErrorKind::NotFound)?.content.clone()].to_vec())
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        names_in(folder, &self.files)
    }
}

/// Whether a name may not hold this letter, because some system would take it for a separator or a drive.
pub(crate) fn is_reserved(letter: char) -> bool {
    matches!(letter, '\\' | ':') || letter.is_control()
}

/// Whether `name` is a relative path that stays inside the pack on every system.
pub(crate) fn is_valid_name(name: &str) -> bool {
    name.len() <= MAX_NAME
        && !name.contains(is_reserved)
        && name.split('/').all(|part| !matches!(part, "" | "." | ".."))
}

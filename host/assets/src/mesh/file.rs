//! Reads files of bounded size, and decodes their text.

use std::borrow::Cow;
use std::fs;
use std::path::Path;

use mote_document::detect_encoding;
use mote_plugin_api::{Error, Result};

/// The most bytes that a file may have, and that the buffers of a glTF file may have together.
pub(super) const MAX_BYTES: u64 = 1 << 30;

/// The bytes of a regular file. Pipes and devices are refused, as they may never end.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Error::invalid_input("it is not a regular file; give the path of a file"));
    }
    check_size(metadata.len())?;
    Ok(fs::read(path)?)
}

/// Where the files that a file names are looked for.
pub(super) fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Refuses more than [`MAX_BYTES`].
pub(super) fn check_size(bytes: u64) -> Result<()> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    Err(Error::invalid_input("there is over 1 GiB of data; simplify or split the level"))
}

/// Decodes UTF-8, UTF-16 or Windows-1252. A byte-order mark overrides the guess, and is removed.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark_length) = detect_encoding(bytes);
    encoding.decode_without_bom_handling(&bytes[mark_length..]).0
}

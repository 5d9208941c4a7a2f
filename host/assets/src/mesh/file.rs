//! Reads files of bounded size, and decodes their text.

use std::borrow::Cow;

use mote_document::detect_encoding;
use mote_plugin_api::{Error, Result};
use mote_source::Location;

/// The most bytes that a file may have, and that the buffers of a glTF file may have together.
pub(super) const MAX_BYTES: u64 = 1 << 30;

/// The bytes of a mesh file, or of a file that one names.
pub(super) fn read(file: &Location) -> Result<Vec<u8>> {
    file.read(MAX_BYTES >> 20, "Simplify or split the level")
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

//! Finds the bytes of a glTF file: in the binary container, in data URIs and in files beside it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;
use percent_encoding::percent_decode_str;

use super::damaged;
use super::schema::Buffer;
use crate::mesh::file;

/// The JSON of a text or binary file, and its binary chunk, which is empty if there is none.
pub(super) fn split(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let Some(header) = bytes.strip_prefix(b"glTF") else { return Ok((bytes, &[])) };
    if !header.starts_with(&2_u32.to_le_bytes()) {
        return Err(damaged("its version is not 2"));
    }
    let (json, rest) = chunk(header.get(8..).unwrap_or_default())?;
    let has_binary = rest.get(4..8) == Some(b"BIN\0");
    Ok((json, if has_binary { chunk(rest)?.0 } else { &[] }))
}

/// The data of the first chunk, which follows its length and its type, and the bytes after it.
fn chunk(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let length = bytes.first_chunk().map(|&length| u32::from_le_bytes(length) as usize);
    let parts = length.and_then(|length| bytes.get(8..)?.split_at_checked(length));
    parts.ok_or_else(|| damaged("the file is cut short"))
}

/// The bytes of every buffer. Files are looked for from `location`.
pub(super) fn load<'a>(
    buffers: &[Buffer],
    binary: &'a [u8],
    location: &Location,
) -> Result<Vec<Cow<'a, [u8]>>> {
    let mut total = 0;
    let load_one = |(index, buffer): (usize, &Buffer)| {
        let bytes = match &buffer.uri {
            Some(uri) => fetch(uri, location).context(|| format!("buffer {index}"))?.into(),
            None => Cow::from(if index == 0 { binary } else { &[] }),
        };
        total += bytes.len() as u64;
        file::check_size(total).map(|()| bytes)
    };
    buffers.iter().enumerate().map(load_one).collect()
}

/// The file that a URI names. None for data and for URLs.
pub(super) fn locate(uri: &str, location: &Location) -> Result<Option<Location>> {
    let is_file = !uri.starts_with("data:") && !uri.contains("://");
    is_file.then(|| location.find(&percent_decode_str(uri).decode_utf8_lossy())).transpose()
}

/// The bytes in a data URI, or in the file that a URI names.
pub(super) fn fetch(uri: &str, location: &Location) -> Result<Vec<u8>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, encoded) = data.split_once(";base64,").ok_or_else(|| damaged("its data is not base64"))?;
        let decoded = STANDARD_NO_PAD.decode(encoded.trim_end_matches('='));
        return decoded.map_err(|_| damaged("its data is not valid base64"));
    }
    let Some(path) = locate(uri, location)? else {
        return Err(Error::invalid_input(format!("`{uri}` is a URL; use a path from the level's folder")));
    };
    file::read(&path).context(|| format!("cannot read `{path}`, which must come with the level"))
}

//! The text of a user's file, however it was saved.

use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;

/// A range of bytes in a [`SourceFile`]'s text.
pub type Span = Range<usize>;

const MAX_FILE_MIB: u64 = 16;

/// The encoding of a text, and the length of its byte-order mark: UTF-8 or UTF-16, or else Windows-1252.
pub fn detect_encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        // Every format starts with an ASCII character, half of which is zero in UTF-16.
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    })
}

/// A text file, decoded.
#[derive(Debug)]
pub struct SourceFile {
    location: Location,
    text: String,
    /// Where the first character is whose meaning depends on a guess at the code page.
    pub(crate) guessed_at: Option<Span>,
    /// Whether the text's line feeds stand for carriage returns in the file.
    pub(crate) had_lone_returns: bool,
}

impl SourceFile {
    /// Text that is taken to be the content of `path` on disk.
    pub fn new(path: impl AsRef<Path>, text: impl Into<String>) -> Self {
        Self::at(Location::on_disk(path), text)
    }

    /// Text that is taken to be the content of the file at `location`.
    pub fn at(location: Location, text: impl Into<String>) -> Self {
        Self { location, text: text.into(), guessed_at: None, had_lone_returns: false }
    }

    /// Reads a document on disk, or the main document of a pack there.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_at(&Location::on_disk(path).document()?)
    }

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
    pub fn read_at(location: &Location) -> Result<Self> {
        let bytes = location.read_stream(MAX_FILE_MIB, "Split it into several files");
        bytes.and_then(|bytes| Self::decode(location, &bytes)).context(|| format!("cannot read {location}"))
    }

    fn decode(location: &Location, bytes: &[u8]) -> Result<Self> {
        let (encoding, mark_length) = detect_encoding(bytes);
        let damaged =
            || Error::invalid_input(format!("it is not valid {}; save it again as UTF-8", encoding.name()));
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark_length..])
            .ok_or_else(damaged)?;
        // Old Macs end lines with a lone carriage return, which TOML forbids.
        let had_lone_returns = !text.contains('\n') && text.contains('\r');
        let text = if had_lone_returns { text.replace('\r', "\n") } else { text.into_owned() };
        let foreign = text.char_indices().find(|(_, letter)| encoding == WINDOWS_1252 && !letter.is_ascii());
        let guessed_at = foreign.map(|(start, letter)| start..start + letter.len_utf8());
        Ok(Self { location: location.clone(), text, guessed_at, had_lone_returns })
    }

    /// Where the file is.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The file's path, for messages.
    pub fn path(&self) -> &Path {
        self.location.path()
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The scenes that the file's comments name, as a query's may name the level that it is meant for.
    pub fn mentioned_scenes(&self) -> impl Iterator<Item = PathBuf> {
        let comments = self.text.lines().filter(|line| line.trim_start().starts_with('#'));
        let words = comments
            .flat_map(str::split_whitespace)
            .map(|word| word.trim_matches([',', ';', '`', '(', ')']).trim_end_matches('.'));
        words.filter(|word| word.ends_with(".scene.toml")).map(|word| self.resolve(word).path().to_owned())
    }

    /// The file that this one names as `written`, by the rules of [`Location::find`].
    pub fn find(&self, written: &str) -> Result<Location> {
        self.location.find(written)
    }

    /// As [`find`](Self::find), for watching and comparing files: an ambiguous path stays as it is written.
    pub fn resolve(&self, written: &str) -> Location {
        self.location.resolve(written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "name = \"fumée\"\n";
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        for (bytes, is_guess) in [
            (marked.as_bytes().to_vec(), false),
            (text.replace('\n', "\r").into_bytes(), false),
            (utf16(&marked, u16::to_le_bytes), false),
            (utf16(&marked, u16::to_be_bytes), false),
            (utf16(text, u16::to_le_bytes), false),
            (utf16(text, u16::to_be_bytes), false),
            (b"name = \"fum\xe9e\"\n".to_vec(), true),
        ] {
            let source = SourceFile::decode(&Location::on_disk("a"), &bytes).unwrap();
            assert_eq!((source.text(), source.guessed_at.is_some()), (text, is_guess));
        }
    }
}

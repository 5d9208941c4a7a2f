//! The text of a user's file, however it was saved.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mote_plugin_api::{Context, Error, Result};

use crate::Diagnostic;
use crate::node::Node;
use crate::paths::{find_file, with_forward_slashes};

/// A range of bytes in a [`SourceFile`]'s text.
pub type Span = Range<usize>;

const MAX_FILE_BYTES: u64 = 16 << 20;

/// UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252; and the mark's length.
pub fn detect_encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        // Every format starts with an ASCII character, half of which is zero in UTF-16.
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    })
}

/// A decoded file.
#[derive(Debug)]
pub struct SourceFile {
    path: PathBuf,
    text: String,
    /// Where the first character is whose meaning depends on a guess at the code page.
    pub(crate) guessed_at: Option<Span>,
    /// Whether its line feeds stand for carriage returns in the file.
    pub(crate) had_lone_returns: bool,
}

impl SourceFile {
    /// Text that is taken to be the content of `path`.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into(), guessed_at: None, had_lone_returns: false }
    }

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            let mut bytes = Vec::new();
            File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
            if bytes.len() as u64 > MAX_FILE_BYTES {
                return Err(Error::invalid_input("it is larger than the limit of 16 MiB"));
            }
            Self::decode(path, &bytes)
        };
        read().context(|| format!("cannot read {}", path.display()))
    }

    fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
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
        Ok(Self { path: path.to_owned(), text, guessed_at, had_lone_returns })
    }

    /// The file's path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The file's text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The scenes that its comments name, as a query's may name the level that it is meant for.
    pub fn mentioned_scenes(&self) -> impl Iterator<Item = PathBuf> {
        let comments = self.text.lines().filter(|line| line.trim_start().starts_with('#'));
        let words = comments
            .flat_map(str::split_whitespace)
            .map(|word| word.trim_matches([',', ';', '`', '(', ')']).trim_end_matches('.'));
        words.filter(|word| word.ends_with(".scene.toml")).map(|word| self.resolve(word))
    }

    /// The file to open for a path that is written in this one, by the rules of [`find_file`].
    pub fn find(&self, written: &str) -> Result<PathBuf> {
        find_file(self.folder(), written)
    }

    /// As [`find`](Self::find), for watching and comparing paths: an ambiguous one stays as it is written.
    pub fn resolve(&self, written: &str) -> PathBuf {
        self.find(written).unwrap_or_else(|_| self.folder().join(with_forward_slashes(written)))
    }

    /// The file that a value in this one names.
    pub(crate) fn find_named(&self, value: &Node) -> Result<PathBuf, Diagnostic> {
        self.find(value.text()?).map_err(|error| Diagnostic::caused_by(&value.span, &error))
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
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
            let source = SourceFile::decode(Path::new("a"), &bytes).unwrap();
            assert_eq!((source.text(), source.guessed_at.is_some()), (text, is_guess));
        }
    }
}

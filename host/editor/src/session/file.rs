//! The open file: its text, and how it is stored.

use std::path::{Path, PathBuf};

use mote_document::edit::{History, LineEnds, Outline};
use mote_document::{FileKind, SourceFile, atomic};
use mote_plugin_api::Result;

const MAX_HISTORY_BYTES: usize = 64 << 20;

pub struct OpenFile {
    /// The file's path. An untitled file has one in the current folder, which its relative paths start from.
    pub path: PathBuf,
    pub is_untitled: bool,
    pub kind: FileKind,
    /// The text and its undo steps. Lines end in a line feed alone.
    pub history: History,
    /// The text on the disk, or what an untitled file began as.
    stored: String,
    line_ends: LineEnds,
    /// The cached outline, with the version of the text that it was parsed from.
    outline: (u64, Outline),
}

impl OpenFile {
    pub fn untitled(kind: FileKind) -> Self {
        let text = match kind {
            FileKind::Query => {
                "format = 1\nkeep = 5\n\n[generator]\ntype = \"PointsOnPureGrid\"\ncenter = [0, 0, 0]\nsize = 10\nspacing = 0.5\n"
            }
            _ => "format = 1\n",
        };
        let name = format!("untitled{}", ending(kind));
        let path = std::path::absolute(&name).unwrap_or(name.into());
        let source = SourceFile::new(&path, text);
        Self { is_untitled: true, ..Self::new(path, kind, &source) }
    }

    pub fn open(path: &Path) -> Result<Self> {
        let source = SourceFile::read(path)?;
        Ok(Self::new(std::path::absolute(path)?, FileKind::of(&source).unwrap_or(FileKind::Effect), &source))
    }

    fn new(path: PathBuf, kind: FileKind, source: &SourceFile) -> Self {
        let stored = source.text().replace("\r\n", "\n");
        Self {
            path,
            is_untitled: false,
            kind,
            history: History::new(stored.clone(), MAX_HISTORY_BYTES),
            line_ends: LineEnds::of(source),
            outline: (0, Outline::of(&stored)),
            stored,
        }
    }

    pub fn text(&self) -> &str {
        self.history.text()
    }

    pub fn source(&self) -> SourceFile {
        SourceFile::new(&self.path, self.text())
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    pub fn outline(&mut self) -> &Outline {
        if self.outline.0 != self.history.version() {
            self.outline = (self.history.version(), Outline::of(self.text()));
        }
        &self.outline.1
    }

    pub fn has_edits(&self) -> bool {
        self.text() != self.stored
    }

    /// Writes the text as UTF-8, with the line ends that it had.
    pub fn save_to(&mut self, path: &Path) -> Result<()> {
        let text = self.line_ends.restore(self.text());
        atomic::write(path, |file| file.write_all(text.as_bytes()))?;
        (self.path, self.is_untitled, self.stored) =
            (std::path::absolute(path)?, false, self.text().to_owned());
        Ok(())
    }

    /// The text on the disk, if another program has changed it. From then on, edits count from that.
    pub fn take_outside_change(&mut self) -> Option<String> {
        let Self { stored, line_ends, .. } = Self::open(&self.path).ok().filter(|_| !self.is_untitled)?;
        // The other program may have changed nothing but the line ends.
        self.line_ends = line_ends;
        if stored == self.stored {
            return None;
        }
        self.stored.clone_from(&stored);
        Some(stored)
    }
}

/// A kind's name, such as `effect`.
pub fn word(kind: FileKind) -> &'static str {
    match kind {
        FileKind::Effect => "effect",
        FileKind::Query => "query",
        FileKind::Scene => "scene",
        FileKind::Material => "material",
    }
}

/// A kind's file ending, such as `.effect.toml`.
pub fn ending(kind: FileKind) -> String {
    format!(".{}.toml", word(kind))
}

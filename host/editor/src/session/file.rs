//! The open file: its text, and how it is stored.

use std::path::{Path, PathBuf};

use mote_document::edit::{History, LineEnds, Outline};
use mote_document::{FileKind, SourceFile, atomic, overwrite};
use mote_plugin_api::{Context, Error, Result};
use mote_source::Location;

pub const PACK_ENDING: &str = ".motepack";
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
    pack: Option<OpenPack>,
}

/// The pack that the text came from, and that its assets are read from. The editor never writes to this pack: saving
/// makes a copy of it with the edited text.
struct OpenPack {
    path: PathBuf,
    bytes: Vec<u8>,
    document: Location,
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

    /// Opens a document. The document of a pack opens as untitled, so that saving asks for another name.
    pub fn open(path: &Path) -> Result<Self> {
        let source = SourceFile::read(path)?;
        let mut file =
            Self::new(std::path::absolute(path)?, FileKind::of(&source).unwrap_or(FileKind::Effect), &source);
        if source.location().is_packed() {
            let bytes = std::fs::read(path).context(|| format!("cannot read {}", path.display()))?;
            file.pack =
                Some(OpenPack { path: file.path.clone(), bytes, document: source.location().clone() });
            file.is_untitled = true;
        }
        Ok(file)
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
            pack: None,
        }
    }

    pub fn text(&self) -> &str {
        self.history.text()
    }

    pub fn source(&self) -> SourceFile {
        match &self.pack {
            Some(pack) => SourceFile::at(pack.document.clone(), self.text()),
            None => SourceFile::new(&self.path, self.text()),
        }
    }

    pub fn is_packed(&self) -> bool {
        self.pack.is_some()
    }

    /// The ending of the files that this one is saved as.
    pub fn ending(&self) -> String {
        if self.is_packed() { PACK_ENDING.to_owned() } else { ending(self.kind) }
    }

    /// The name that saving under another name starts from.
    pub fn suggested_name(&self) -> String {
        if self.is_packed() && self.is_untitled {
            format!("{}-edited{PACK_ENDING}", self.path.file_stem().unwrap_or_default().display())
        } else {
            self.name()
        }
    }

    /// The bytes that saving writes: the text as UTF-8 with the line ends that it had, or a pack that holds the text.
    pub fn content(&self) -> Result<Vec<u8>> {
        let text = self.line_ends.restore(self.text());
        match &self.pack {
            Some(pack) => mote_source::with_main_document(&pack.bytes, text.as_bytes()),
            None => Ok(text.as_bytes().to_vec()),
        }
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

    pub fn save_to(&mut self, path: &Path) -> Result<()> {
        if let Some(pack) = &self.pack {
            overwrite::check("editor", [path], || vec![pack.path.clone()]).map_err(Error::invalid_input)?;
        }
        let content = self.content()?;
        atomic::write(path, |file| file.write_all(&content))?;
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
fn ending(kind: FileKind) -> String {
    format!(".{}.toml", word(kind))
}

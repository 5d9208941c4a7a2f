//! The files of a Godot project.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use encoding_rs::{UTF_8, WINDOWS_1252};
use mote_plugin_api::abi::ImportFiles;
use mote_plugin_api::{Error, Result};

use super::Object;
use super::syntax::{Section, parse};

const MAX_FILE_BYTES: u64 = 64 << 20;

/// Finds files, and parses each once.
pub struct Project<'a> {
    files: &'a ImportFiles,
    /// What `res://` may stand for: the folder with `project.godot`, or else any above the scene.
    roots: Vec<PathBuf>,
    parsed: RefCell<HashMap<PathBuf, Result<Rc<[Section]>>>>,
}

impl<'a> Project<'a> {
    /// The project that the file `scene` lies in.
    pub fn around(files: &'a ImportFiles, scene: &Path) -> Self {
        let scene = files.canonical(scene);
        let folders = || scene.ancestors().skip(1).map(Path::to_owned);
        let root = folders().find(|folder| files.size(&folder.join("project.godot")).is_some());
        let roots = root.map_or_else(|| folders().collect(), |root| vec![root]);
        Self { files, roots, parsed: RefCell::default() }
    }

    /// Where a path leads that is `written` in the file `from`.
    pub fn find(&self, written: &str, from: &Path) -> Result<PathBuf> {
        let path = written.replace('\\', "/");
        let found = match path.strip_prefix("res://") {
            Some(path) => self.roots.iter().find_map(|root| self.in_any_case(root, path)),
            None => from.parent().and_then(|folder| self.in_any_case(&Path::new(".").join(folder), &path)),
        };
        let hint = if self.roots.len() > 1 { ", and no project.godot lies above the scene" } else { "" };
        found.ok_or_else(|| Error::not_found(format!("{written} is missing{hint}")))
    }

    /// The resource of a `.tres` file.
    pub fn resource(&self, written: &str, from: &Path) -> Result<Rc<Object>> {
        if !written.to_lowercase().ends_with(".tres") {
            return Err(Error::invalid_input(format!(
                "{written} is no text resource; save it from Godot as a .tres file"
            )));
        }
        let sections = self.sections(&self.find(written, from)?).map_err(|error| error.context(written))?;
        let class = sections.first().and_then(|first| first.header.get("type").text()).unwrap_or_default();
        let body = sections
            .iter()
            .find(|section| section.header.class == "resource")
            .map(|section| section.body.clone());
        Ok(Rc::new(Object { class: class.to_owned(), ..body.unwrap_or_default() }))
    }

    pub(super) fn sections(&self, path: &Path) -> Result<Rc<[Section]>> {
        let read = || Ok(parse(&decode(&self.read(path)?)?, path)?.into());
        self.parsed.borrow_mut().entry(path.to_owned()).or_insert_with(read).clone()
    }

    /// The path that all spellings of a file's have in common.
    pub(super) fn canonical(&self, path: &Path) -> PathBuf {
        self.files.canonical(path)
    }

    /// The content of a regular file that is within the limit.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if self.files.size(path).is_some_and(|bytes| bytes > MAX_FILE_BYTES) {
            return Err(Error::invalid_input("it is over the limit of 64 MiB"));
        }
        self.files.read(path)
    }

    /// Finds `path` from `folder` whatever the case of its letters, as Godot does on Windows and macOS.
    fn in_any_case(&self, folder: &Path, path: &str) -> Option<PathBuf> {
        let step = |folder: PathBuf, part: Component<'_>| {
            let Component::Normal(name) = part else { return Some(folder.join(part)) };
            let (names, wanted) = (self.files.list(&folder), name.to_string_lossy().to_lowercase());
            let exact = names.iter().find(|stored| name == stored.as_str());
            Some(folder.join(exact.or_else(|| names.iter().find(|stored| stored.to_lowercase() == wanted))?))
        };
        let as_written = Some(folder.join(path)).filter(|path| self.files.size(path).is_some());
        as_written.or_else(|| Path::new(path).components().try_fold(folder.to_owned(), step))
    }
}

fn decode(bytes: &[u8]) -> Result<String> {
    let encoding = match bytes {
        [b'R', b'S', b'R' | b'C', b'C', ..] => {
            return Err(Error::invalid_input(
                "it is in Godot's binary format; save it there as a .tscn file",
            ));
        }
        [1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    Ok(encoding.decode(bytes).0.into_owned())
}

//! The open file, with all that the editor keeps beside it.

mod assets;
mod file;
mod preview;
mod reports;

use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use file::{OpenFile, PACK_ENDING};
use mote_document::{FileKind, edit};
use mote_kernel::Factory;
use mote_plugin_api::editor::{Clock, Edit, Workspace, child, parent};
use mote_plugin_api::{Error, Guid, Result, Value};
use mote_runtime::Runtime;
pub use preview::Preview;

pub struct Session {
    pub runtime: Rc<Runtime>,
    pub file: OpenFile,
    pub workspace: Workspace,
    pub preview: Preview,
    /// The status line's text, and whether that is an error.
    pub message: Option<(String, bool)>,
    /// Whether Escape has cancelled a drag that goes on.
    pub ignores_edits: bool,
}

impl Session {
    pub fn new(runtime: Rc<Runtime>, file: OpenFile, level: Option<PathBuf>) -> Self {
        let mentioned =
            || file.source().mentioned_scenes().find(|path| file.kind == FileKind::Query && path.is_file());
        let clock = Clock {
            time: 0.0,
            length: 5.0,
            speed: 1.0,
            step: 1.0 / 60.0,
            is_playing: file.kind != FileKind::Query,
            loops: true,
        };
        Self {
            runtime,
            workspace: Workspace {
                kind: file::word(file.kind).into(),
                selection: vec!["".into()].into(),
                clock,
                ..Workspace::default()
            },
            preview: Preview::new(level.or_else(mentioned)),
            file,
            message: None,
            ignores_edits: false,
        }
    }

    pub fn show_status(&mut self, message: impl Into<String>) {
        self.message = Some((message.into(), false));
    }

    /// Shows the error of a failure, and returns the value of a success.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.message = Some((error.to_string(), true))).ok()
    }

    /// Brings the preview up to date with the file and the clock.
    pub fn refresh(&mut self) {
        self.preview.refresh(&self.runtime, &mut self.file, &mut self.workspace.clock);
    }

    /// Applies an edit as a step of the history, and returns whether that succeeded.
    pub fn edit(&mut self, address: &str, edit: &Edit, description: &str) -> bool {
        if self.ignores_edits {
            return false;
        }
        let edited = edit::apply(self.file.text(), address, edit);
        let Some(text) = self.report(edited) else { return false };
        self.message = None;
        self.file.history.begin();
        self.file.history.write(text, description);
        self.accept(description);
        true
    }

    /// Closes a group of the history.
    pub fn accept(&mut self, description: &str) {
        if self.file.history.depth() == 1 && self.file.history.has_pending_text() {
            self.pin_factories();
        }
        self.file.history.accept(description);
    }

    pub fn cancel(&mut self) {
        let outcome = self.file.history.cancel();
        self.report(outcome);
    }

    pub fn jump(&mut self, done: usize) {
        let outcome = self.file.history.jump(done);
        self.report(outcome);
    }

    /// Removes from the selection the addresses that the file no longer has.
    pub fn prune_selection(&mut self) {
        let outline = self.file.outline();
        self.workspace.selection.retain(|address| outline.has(address));
    }

    /// The factory that the file means by this `type`.
    pub fn factory(&mut self, type_name: &str) -> Option<Factory> {
        match self.pin(type_name) {
            Some(pin) => self.runtime.hub().by_guid(pin.text().ok()?.parse().ok()?),
            None => self.runtime.hub().find(type_name.trim()).ok(),
        }
    }

    fn pin(&mut self, type_name: &str) -> Option<Value> {
        let short = |name: &str| name.trim().trim_start_matches("std::").to_lowercase();
        let Value::Record(pins) = self.file.outline().get("factories") else { return None };
        pins.into_iter().find(|pin| short(&pin.key) == short(type_name)).map(|pin| pin.value)
    }

    /// Notes the GUID of each factory that the file names, so that it survives their renaming.
    fn pin_factories(&mut self) {
        let is_type = |address: &str| parent(address).1 == "type" && !address.starts_with("params/");
        let names: Vec<_> = self
            .file
            .outline()
            .texts()
            .into_iter()
            .filter(|(address, _)| is_type(address))
            .map(|(_, name)| name.to_owned())
            .collect();
        for name in names.iter().filter(|name| name.parse::<Guid>().is_err() && !name.contains('/')) {
            let Some(factory) = self.pin(name).is_none().then(|| self.factory(name)).flatten() else {
                continue;
            };
            let pin = Edit::Set(factory.guid().to_string().as_str().into());
            if let Ok(text) = edit::apply(self.file.text(), &child("factories", name.trim()), &pin) {
                self.file.history.write(text, "");
            }
        }
    }

    /// Saves the file under another name. Relative paths are changed to lead to the same files from there.
    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        let (path, source) = (std::path::absolute(path)?, self.file.source());
        let folder = path.parent().ok_or_else(|| Error::invalid_input("give the file a name"))?;
        let mut text = self.file.text().to_owned();
        if folder != self.file.folder() && !self.file.is_packed() {
            // The way out of a folder is known only once that is there. Writing tells of a failure.
            drop(std::fs::create_dir_all(folder));
            for (address, written) in self.file.outline().texts() {
                if written.contains('.')
                    && Path::new(written).is_relative()
                    && source.resolve(written).is_file()
                {
                    text = edit::apply(
                        &text,
                        &address,
                        &Edit::Set(assets::relative(source.resolve(written).path(), folder).as_str().into()),
                    )?;
                }
            }
        }
        self.file.history.begin();
        self.file.history.write(text, "Move to another folder");
        match self.file.save_to(&path) {
            Ok(()) => self.file.history.accept(""),
            Err(error) => return self.file.history.cancel().and(Err(error)),
        }
        self.preview.forget_files();
        Ok(())
    }
}

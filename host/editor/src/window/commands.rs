//! What menus and shortcuts do, and the dialogs on the way.

use std::path::PathBuf;

use egui::{Id, Modal, Ui, ViewportCommand};
use mote_document::{FileKind, SourceFile};
use mote_plugin_api::{Error, Result};

use super::autosave::{LockedFolder, UnsavedWork};
use super::browser::{Answer, Browser};
use super::export::Export;
use super::{Editor, dock};
use crate::session::{OpenFile, PACK_ENDING, Session};

#[derive(Clone)]
pub enum Command {
    New(FileKind),
    NewFromSample(String),
    /// Opens a file, and asks for the path if none is given.
    Open(Option<PathBuf>),
    Save,
    SaveAs,
    /// Exports: as a flipbook if true, and else as a picture or an animation.
    Export(bool),
    Quit,
    Undo,
    Redo,
    PlayOrPause,
    FrameSelection,
    ChooseLevel,
    RemoveLevel,
    ResetLayout,
}

pub enum Dialog {
    /// Asks about the edits that the command would lose.
    Unsaved(Command),
    /// Asks whether to load this text, which another program has written to the file.
    Changed(String),
    Recover(LockedFolder, UnsavedWork),
    Export(Export),
    Browse(Browser, Purpose),
    Failed(Error),
}

pub enum Purpose {
    Open,
    /// Saves the file, and then runs the command, if there is one.
    Save(Option<Command>),
    Sample(String),
    Level,
    Export(Export),
}

impl Editor {
    pub(super) fn request(&mut self, command: Command, context: &egui::Context) {
        let leaves_file =
            matches!(command, Command::New(_) | Command::NewFromSample(_) | Command::Open(_) | Command::Quit);
        if leaves_file && self.shared.session.borrow().file.has_edits() {
            self.dialog = Some(Dialog::Unsaved(command));
        } else {
            self.run_or_report(|editor| editor.execute(command, context));
        }
    }

    fn run_or_report(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = work(self) {
            self.dialog = Some(Dialog::Failed(error));
        }
    }

    fn execute(&mut self, command: Command, context: &egui::Context) -> Result<()> {
        let shared = self.shared.clone();
        let done = shared.session.borrow().file.history.done();
        match command {
            Command::New(kind) => self.replace_file(OpenFile::untitled(kind)),
            Command::NewFromSample(name) => {
                let ending = name.find('.').map_or("", |dot| &name[dot..]);
                self.browse(
                    "Copy the sample and its assets to",
                    &[ending],
                    Some(name.clone()),
                    Purpose::Sample(name.clone()),
                );
            }
            Command::Open(Some(path)) => self.replace_file(OpenFile::open(&path)?),
            Command::Open(None) => self.browse("Open", &[".toml", PACK_ENDING], None, Purpose::Open),
            Command::Save => self.save(None, context)?,
            Command::SaveAs => self.ask_for_name(None),
            Command::Export(_) if !self.can_export() => {}
            Command::Export(is_sheet) => {
                self.dialog = Some(Dialog::Export(Export::new(is_sheet, &shared.session.borrow())))
            }
            Command::Quit => {
                self.autosave.discard();
                self.is_closing = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            Command::Undo => shared.session.borrow_mut().jump(done.saturating_sub(1)),
            Command::Redo => shared.session.borrow_mut().jump(done + 1),
            Command::PlayOrPause => shared.session.borrow_mut().workspace.clock.is_playing ^= true,
            Command::FrameSelection => self.viewport.frame_selection(&mut shared.session.borrow_mut()),
            Command::ChooseLevel => self.browse(
                "Show it in the level",
                &[".scene.toml", ".obj", ".gltf", ".glb", PACK_ENDING],
                None,
                Purpose::Level,
            ),
            Command::RemoveLevel => self.set_level(None),
            Command::ResetLayout => self.tree = dock::layout(&self.tools),
        }
        Ok(())
    }

    pub(super) fn can_export(&self) -> bool {
        matches!(self.shared.session.borrow().file.kind, FileKind::Effect | FileKind::Scene)
            && self.job.is_none()
    }

    fn browse(&mut self, title: &str, endings: &[&str], name: Option<String>, purpose: Purpose) {
        self.dialog = Some(Dialog::Browse(
            Browser::new(title, self.shared.session.borrow().file.folder(), endings, name),
            purpose,
        ));
    }

    fn ask_for_name(&mut self, then: Option<Command>) {
        let (name, ending) = {
            let file = &self.shared.session.borrow().file;
            (file.suggested_name(), file.ending())
        };
        self.browse("Save as", &[&ending], Some(name), Purpose::Save(then));
    }

    fn save(&mut self, then: Option<Command>, context: &egui::Context) -> Result<()> {
        let path = Some(&self.shared.session.borrow().file)
            .filter(|file| !file.is_untitled)
            .map(|file| file.path.clone());
        match path {
            Some(path) => self.chosen(path, Purpose::Save(then), context),
            None => {
                self.ask_for_name(then);
                Ok(())
            }
        }
    }

    fn set_level(&mut self, level: Option<PathBuf>) {
        let preview = &mut self.shared.session.borrow_mut().preview;
        preview.level = level;
        preview.forget_files();
        self.viewport.reset();
    }

    fn replace_file(&mut self, file: OpenFile) {
        if !file.is_untitled || file.is_packed() {
            self.recent.add(&file.path);
        }
        let session = &mut *self.shared.session.borrow_mut();
        let level = session.preview.level.take().filter(|_| file.path == session.file.path);
        *session = Session::new(session.runtime.clone(), file, level);
        self.shared.images.take();
        self.viewport.reset();
        self.seen = None;
    }

    fn chosen(&mut self, path: PathBuf, purpose: Purpose, context: &egui::Context) -> Result<()> {
        let shared = self.shared.clone();
        match purpose {
            Purpose::Open => self.replace_file(OpenFile::open(&path)?),
            Purpose::Level => self.set_level(Some(path)),
            Purpose::Sample(name) => {
                self.samples.copy(&shared.session.borrow().runtime, &name, &path)?;
                self.replace_file(OpenFile::open(&path)?);
            }
            Purpose::Save(then) => {
                shared.session.borrow_mut().save_as(&path)?;
                shared.session.borrow_mut().show_status(format!("Saved {}", path.display()));
                self.recent.add(&path);
                self.seen = None;
                return then.map_or(Ok(()), |command| self.execute(command, context));
            }
            Purpose::Export(export) => {
                self.job =
                    Some(export.start(&self.exporter, &shared.session.borrow(), &path, context.clone())?);
                shared.session.borrow_mut().show_status(format!("Writing {}…", path.display()));
            }
        }
        Ok(())
    }

    /// Restores unsaved work as a step of the history, so that undoing it gives what is on the disk.
    fn recover(
        &mut self,
        folder: LockedFolder,
        UnsavedWork { path, is_untitled, text }: UnsavedWork,
    ) -> Result<()> {
        let kind = FileKind::of(&SourceFile::new(&path, text.as_str())).unwrap_or(FileKind::Effect);
        let mut file = OpenFile::open(&path)
            .ok()
            .filter(|file| !is_untitled || file.is_packed())
            .unwrap_or_else(|| OpenFile::untitled(kind));
        file.path = path;
        file.history.write(text, "Recover unsaved work");
        self.autosave.save(&file)?;
        folder.discard();
        self.replace_file(file);
        Ok(())
    }

    pub(super) fn show_dialog(&mut self, context: &egui::Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let name = self.shared.session.borrow().file.name();
        let mut chosen = None;
        let modal = Modal::new(Id::unique(("dialog", std::mem::discriminant(&dialog)))).show(context, |ui| {
            match &mut dialog {
                Dialog::Unsaved(_) => {
                    ask(ui, &format!("Save the edits to {name}?"), &["Save", "Discard", "Cancel"])
                }
                Dialog::Changed(_) => ask(
                    ui,
                    &format!("Another program has changed {name}, and you have edits that are not saved."),
                    &["Keep mine", "Load theirs"],
                ),
                Dialog::Recover(_, work) => ask(
                    ui,
                    &format!("The editor ended with edits to {} that were not saved.", work.path.display()),
                    &["Recover", "Discard", "Ask next time"],
                ),
                Dialog::Failed(error) => ask(ui, &error.to_string(), &["OK"]),
                Dialog::Export(export) => {
                    export.show(ui);
                    ask(ui, "", &["Choose a file…", "Cancel"])
                }
                Dialog::Browse(browser, _) => browser.show(ui).map(|answer| match answer {
                    Answer::Chosen(path) => usize::from(chosen.replace(path).is_some()),
                    Answer::Cancelled => 1,
                }),
            }
        });
        let is_escaped = context.input(|input| input.key_pressed(egui::Key::Escape));
        if modal.inner.is_none() && !is_escaped {
            self.dialog = Some(dialog);
            return;
        }
        context.request_repaint();
        self.run_or_report(|editor| match (dialog, modal.inner, chosen) {
            (Dialog::Unsaved(command), Some(0), _) => editor.save(Some(command), context),
            (Dialog::Unsaved(command), Some(1), _) => editor.execute(command, context),
            (Dialog::Changed(text), Some(1), _) => {
                editor.load_change(text);
                Ok(())
            }
            (Dialog::Recover(folder, work), Some(0), _) => editor.recover(folder, work),
            (Dialog::Recover(folder, _), Some(1), _) => {
                folder.discard();
                Ok(())
            }
            (Dialog::Export(export), Some(0), _) => {
                let stem = name.split('.').next().unwrap_or_default();
                editor.browse(
                    "Export to",
                    export.endings(),
                    Some(format!("{stem}{}", export.endings()[0])),
                    Purpose::Export(export),
                );
                Ok(())
            }
            (Dialog::Browse(_, purpose), _, Some(path)) => editor.chosen(path, purpose, context),
            _ => Ok(()),
        });
    }

    pub(super) fn load_change(&self, text: String) {
        self.shared.session.borrow_mut().file.history.write(text, "Load the changed file");
    }
}

/// The index of the answer that was clicked. Enter gives the first.
fn ask(ui: &mut Ui, question: &str, answers: &[&str]) -> Option<usize> {
    ui.set_max_width(560.0);
    if !question.is_empty() {
        ui.label(question);
    }
    ui.add_space(8.0);
    let clicked = ui
        .horizontal(|ui| {
            answers.iter().enumerate().filter(|(_, answer)| ui.button(**answer).clicked()).last()
        })
        .inner;
    let is_entered = !question.is_empty()
        && !ui.is_sizing_pass()
        && !ui.egui_wants_keyboard_input()
        && ui.input(|input| input.key_pressed(egui::Key::Enter));
    clicked.map(|(index, _)| index).or(is_entered.then_some(0))
}

//! The window: one frame from input to picture.

mod autosave;
mod browser;
mod commands;
mod dock;
mod export;
mod json_file;
mod menu;
mod recent;
mod tools;

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;
use std::thread;

use autosave::Autosave;
use commands::{Command, Dialog};
use crossbeam_channel::Receiver;
use egui::{CentralPanel, Color32, Key, Panel, Ui, ViewportCommand};
use mote_document::{FileKind, remedy};
use mote_plugin_api::Result;
use mote_plugin_api::abi::editor::Occasion;
use mote_runtime::{Change, Watcher};
use recent::RecentFiles;
use tools::Tools;

use crate::services::Shared;
use crate::session::{OpenFile, Session};
use crate::viewport::Viewport;
use crate::{Options, Samples, hints};

/// The longest step of the clock, so that after a hitch the preview goes on from where it was.
const MAX_FRAME_SECONDS: f32 = 0.25;

/// The whole editor, for any egui context.
pub struct Editor {
    shared: Shared,
    tools: Tools,
    tree: egui_tiles::Tree<dock::Pane>,
    viewport: Viewport,
    dialog: Option<Dialog>,
    autosave: Autosave,
    recent: RecentFiles,
    samples: Box<dyn Samples>,
    exporter: (PathBuf, Vec<OsString>),
    /// The export that is running.
    job: Option<Receiver<Result<String>>>,
    watcher: Watcher,
    /// The watcher's changes, each of which wakes the window. The channel is made in the first frame.
    changes: Option<Receiver<Change>>,
    /// The version of the history that the tools have heard of.
    seen: Option<u64>,
    /// Commands that wait for a field to hand in its text.
    postponed: Vec<Command>,
    /// Whether a group of the history is open because the pointer's button is down.
    is_in_gesture: bool,
    is_closing: bool,
    title: String,
}

impl Editor {
    /// Opens the file and the tools.
    pub fn new(Options { runtime, file, level, state_folder, exporter, samples }: Options) -> Result<Self> {
        remedy::set_hints(hints::for_editor);
        let file =
            file.map_or_else(|| Ok(OpenFile::untitled(FileKind::Effect)), |path| OpenFile::open(&path))?;
        let recent = RecentFiles::new(state_folder.as_deref());
        let (autosave, mut tools) = (Autosave::new(state_folder), Tools::default());
        if !file.is_untitled || file.is_packed() {
            recent.add(&file.path);
        }
        tools.follow(runtime.hub());
        Ok(Self {
            tree: dock::layout(&tools),
            tools,
            viewport: Viewport::default(),
            dialog: autosave.find_abandoned(&file.path).map(|(folder, work)| Dialog::Recover(folder, work)),
            autosave,
            recent,
            samples,
            exporter,
            job: None,
            watcher: runtime.watch()?,
            changes: None,
            seen: None,
            postponed: Vec::new(),
            is_in_gesture: false,
            is_closing: false,
            title: String::new(),
            shared: Shared {
                session: Rc::new(RefCell::new(Session::new(runtime, file, level))),
                images: Rc::default(),
                gizmos: Rc::default(),
            },
        })
    }

    /// The window's title.
    pub fn title(&self) -> String {
        let file = &self.shared.session.borrow().file;
        format!("{}{} - mote", file.name(), if file.has_edits() { "*" } else { "" })
    }

    /// The file's text, with its edits.
    pub fn text(&self) -> String {
        self.shared.session.borrow().file.text().to_owned()
    }

    /// Shows one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        let context = ui.ctx().clone();
        let before = self.shared.session.borrow().workspace.clone();
        self.poll_changes(&context);
        self.begin_gesture(ui);
        self.tick(ui);

        let pressed = if self.dialog.is_none() { menu::shortcuts(ui) } else { Vec::new() };
        let (postponed, mut command) = (std::mem::replace(&mut self.postponed, pressed), None);
        if !self.postponed.is_empty() {
            ui.memory_mut(|memory| {
                memory.focused().into_iter().for_each(|field| memory.surrender_focus(field))
            });
            context.request_repaint();
        }
        if !self.is_closing && ui.input(|input| input.viewport().close_requested()) {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            command = Some(Command::Quit);
        }
        Panel::top("menu").show(ui, |ui| command = self.menu_bar(ui).or(command.take()));
        Panel::bottom("status").exact_size(24.0).show(ui, |ui| self.status_line(ui));
        dock::hide_unsupported(&mut self.tree, &self.tools, &self.shared);
        CentralPanel::no_frame().show(ui, |ui| {
            self.tree.ui(
                &mut dock::Panes {
                    shared: &self.shared,
                    tools: &mut self.tools,
                    viewport: &mut self.viewport,
                },
                ui,
            );
        });
        self.show_dialog(&context);
        self.end_gesture(ui);
        for command in postponed.into_iter().chain(command) {
            // A question must be answered first, unless the window is being closed.
            if self.dialog.is_some() && !matches!(command, Command::Quit) {
                continue;
            }
            self.request(command, &context);
            context.request_repaint();
        }
        self.publish_changes(&context);
        if self.shared.session.borrow().workspace != before {
            context.request_repaint();
        }
    }

    fn poll_changes(&mut self, context: &egui::Context) {
        let changes = self.changes.get_or_insert_with(|| {
            style(context);
            let ((sender, receiver), changes, context) =
                (crossbeam_channel::unbounded(), self.watcher.changes().clone(), context.clone());
            thread::spawn(move || {
                changes
                    .into_iter()
                    .try_for_each(|change| sender.send(change).map(|()| context.request_repaint()))
            });
            receiver
        });
        // Changes wait for the end of a drag, and for the answer to a question.
        for change in changes.clone().try_iter().take(if self.is_in_gesture || self.dialog.is_some() {
            0
        } else {
            usize::MAX
        }) {
            let mut session = self.shared.session.borrow_mut();
            if change == Change::File(session.file.path.clone()) {
                let had_edits = session.file.has_edits();
                let text = session.file.take_outside_change().filter(|text| text != session.file.text());
                drop(session);
                match text {
                    Some(text) if had_edits => self.dialog = Some(Dialog::Changed(text)),
                    text => text.into_iter().for_each(|text| self.load_change(text)),
                }
            } else {
                self.tools.follow(session.runtime.hub());
                dock::follow(&mut self.tree, &self.tools);
                session.preview.forget_files();
                self.shared.images.take();
            }
            self.seen = None;
        }
        match self.job.as_ref().and_then(|job| job.try_recv().ok()).inspect(|_| self.job = None) {
            Some(Ok(words)) => self.shared.session.borrow_mut().show_status(words),
            Some(Err(error)) => {
                self.shared.session.borrow_mut().message = None;
                self.dialog.get_or_insert(Dialog::Failed(error));
            }
            None => {}
        }
        self.shared.images.borrow_mut().trim();
    }

    /// Groups all edits while the pointer's button is down into one step, which Escape cancels.
    fn begin_gesture(&mut self, ui: &Ui) {
        let session = &mut *self.shared.session.borrow_mut();
        if !self.is_in_gesture && !session.ignores_edits && ui.input(|input| input.pointer.primary_pressed())
        {
            session.file.history.begin();
            self.is_in_gesture = true;
        }
        if self.is_in_gesture && ui.input(|input| input.key_pressed(Key::Escape)) {
            session.cancel();
            (self.is_in_gesture, session.ignores_edits) = (false, true);
        }
    }

    fn end_gesture(&mut self, ui: &Ui) {
        let session = &mut *self.shared.session.borrow_mut();
        if !ui.input(|input| input.pointer.primary_down()) {
            session.ignores_edits = false;
            if std::mem::take(&mut self.is_in_gesture) {
                session.accept("");
            }
        }
    }

    fn tick(&mut self, ui: &Ui) {
        let session = &mut *self.shared.session.borrow_mut();
        let clock = &mut session.workspace.clock;
        // A heavy effect would make a dialog slow.
        if clock.is_playing && self.dialog.is_none() {
            let time = clock.time
                + f64::from(ui.input(|input| input.stable_dt).min(MAX_FRAME_SECONDS)) * clock.speed;
            let is_ending = time >= clock.length && clock.time < clock.length && !clock.loops;
            (clock.time, clock.is_playing) =
                if is_ending { (clock.length, false) } else { (time % clock.length, true) };
        }
        session.refresh();
    }

    fn publish_changes(&mut self, context: &egui::Context) {
        let version = self.shared.session.borrow().file.history.version();
        if self.seen.replace(version) != Some(version) {
            self.shared.session.borrow_mut().prune_selection();
            self.tools.0.iter_mut().for_each(|tool| tool.run(&self.shared, Occasion::Change, |run| run()));
            let session = &mut *self.shared.session.borrow_mut();
            session.refresh();
            self.watcher.follow(session.preview.files().chain([session.file.path.clone()]));
            if !self.is_in_gesture && !self.is_closing {
                let kept = self.autosave.save(&session.file);
                session.report(kept);
            }
            context.request_repaint();
        }
        let title = self.title();
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        Color32::from_gray(10).to_normalized_gamma_f32()
    }
}

fn style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    // A press may take a field away, so that must hand in its text before the click ends.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.global_style_mut(|style| {
        style.spacing.item_spacing = egui::vec2(4.0, 4.0);
        style.spacing.indent = 12.0;
        style.interaction.selectable_labels = false;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(170);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(205);
        style.visuals.error_fg_color = Color32::from_rgb(255, 110, 100);
    });
}

//! The menu bar, its shortcuts, and the status line.

use egui::{
    Align, Button, Event, Key, KeyboardShortcut, Label, Layout, MenuBar, Modifiers, RichText, ScrollArea, Ui,
};
use mote_document::FileKind;
use mote_runtime::DebugView;

use super::Editor;
use super::commands::Command;

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);

/// The keyboard shortcuts. A shortcut with Shift must come before the same one without.
const SHORTCUTS: [(&str, Modifiers, Key, Command); 11] = [
    ("Save as…", CTRL_SHIFT, Key::S, Command::SaveAs),
    ("Save", CTRL, Key::S, Command::Save),
    ("New effect", CTRL, Key::N, Command::New(FileKind::Effect)),
    ("Open…", CTRL, Key::O, Command::Open(None)),
    ("Export…", CTRL, Key::E, Command::Export(false)),
    ("Bake a flipbook…", CTRL, Key::B, Command::Export(true)),
    ("Quit", CTRL, Key::Q, Command::Quit),
    ("Redo", CTRL_SHIFT, Key::Z, Command::Redo),
    ("Redo", CTRL, Key::Y, Command::Redo),
    ("Undo", CTRL, Key::Z, Command::Undo),
    ("Play or pause", Modifiers::NONE, Key::Space, Command::PlayOrPause),
];

/// Takes the shortcuts out of this frame's input, in the order in which they were pressed.
pub fn shortcuts(ui: &Ui) -> Vec<Command> {
    // A field has its own undo, and its own use for a space.
    let is_typing = ui.egui_wants_keyboard_input();
    let command_of = |event: &Event| {
        let &Event::Key { key, modifiers, pressed: true, .. } = event else { return None };
        let (.., command) = SHORTCUTS
            .into_iter()
            .find(|&(_, held, own, _)| own == key && modifiers.matches_logically(held))?;
        (!is_typing || !matches!(command, Command::Undo | Command::Redo | Command::PlayOrPause))
            .then_some(command)
    };
    let mut commands = Vec::new();
    ui.input_mut(|input| {
        input.events.retain(|event| command_of(event).map(|command| commands.push(command)).is_none())
    });
    commands
}

/// Collects the command that is chosen.
struct Menu(Option<Command>);

impl Menu {
    fn item(&mut self, ui: &mut Ui, text: &str, command: Command) {
        let keys = SHORTCUTS
            .iter()
            .find(|(own, ..)| *own == text)
            .map(|&(_, modifiers, key, _)| ui.format_shortcut(&KeyboardShortcut::new(modifiers, key)));
        if ui.add(Button::new(text).shortcut_text(keys.unwrap_or_default())).accessible_name(text).clicked() {
            self.0 = Some(command);
        }
    }
}

impl Editor {
    pub(super) fn menu_bar(&mut self, ui: &mut Ui) -> Option<Command> {
        let mut menu = Menu(None);
        MenuBar::new().ui(ui, |ui| {
            ui.menu_button("File", |ui| self.file_menu(ui, &mut menu));
            ui.menu_button("Edit", |ui| {
                let history = &self.shared.session.borrow().file.history;
                ui.add_enabled_ui(history.done() > 0, |ui| menu.item(ui, "Undo", Command::Undo));
                ui.add_enabled_ui(history.done() < history.descriptions().count(), |ui| {
                    menu.item(ui, "Redo", Command::Redo)
                });
            });
            ui.menu_button("View", |ui| self.view_menu(ui, &mut menu));
        });
        menu.0
    }

    fn file_menu(&self, ui: &mut Ui, menu: &mut Menu) {
        menu.item(ui, "New effect", Command::New(FileKind::Effect));
        menu.item(ui, "New query", Command::New(FileKind::Query));
        menu.item(ui, "New scene", Command::New(FileKind::Scene));
        ui.menu_button("New from a sample", |ui| {
            ScrollArea::vertical().min_scrolled_height(500.0).show(ui, |ui| {
                self.samples.names().into_iter().for_each(|name| {
                    menu.item(ui, name.trim_end_matches(".toml"), Command::NewFromSample(name.clone()))
                });
            });
        });
        menu.item(ui, "Open…", Command::Open(None));
        ui.menu_button("Open recent", |ui| {
            self.recent
                .list()
                .into_iter()
                .for_each(|path| menu.item(ui, &path.to_string_lossy(), Command::Open(Some(path.clone()))));
        });
        ui.separator();
        menu.item(ui, "Save", Command::Save);
        menu.item(ui, "Save as…", Command::SaveAs);
        ui.add_enabled_ui(self.can_export(), |ui| {
            menu.item(ui, "Export…", Command::Export(false));
            menu.item(ui, "Bake a flipbook…", Command::Export(true));
        });
        ui.separator();
        menu.item(ui, "Quit", Command::Quit);
    }

    fn view_menu(&mut self, ui: &mut Ui, menu: &mut Menu) {
        menu.item(ui, "Play or pause", Command::PlayOrPause);
        if ui.add(Button::new("Frame the selection").shortcut_text("F")).clicked() {
            menu.0 = Some(Command::FrameSelection);
        }
        ui.checkbox(&mut self.viewport.has_grid, "Grid");
        for (view, name) in
            [(DebugView::None, "Picture"), (DebugView::Bounds, "Bounds"), (DebugView::Overdraw, "Overdraw")]
        {
            ui.radio_value(&mut self.viewport.debug_view, view, name);
        }
        ui.separator();
        let session = self.shared.session.borrow();
        ui.add_enabled_ui(session.file.kind != FileKind::Scene, |ui| {
            menu.item(ui, "Level…", Command::ChooseLevel)
        });
        ui.add_enabled_ui(session.preview.level.is_some(), |ui| {
            menu.item(ui, "No level", Command::RemoveLevel)
        });
        ui.separator();
        menu.item(ui, "Reset the layout", Command::ResetLayout);
    }

    pub(super) fn status_line(&self, ui: &mut Ui) {
        let session = self.shared.session.borrow();
        let problems = session.problems();
        let worst = problems.iter().find(|problem| problem.is_error).or(problems.first());
        let (error, warning) = (ui.visuals().error_fg_color, ui.visuals().warn_fg_color);
        let line = |text: &str| RichText::new(text.split_whitespace().collect::<Vec<_>>().join(" "));
        let text = match (&session.message, worst) {
            (Some((message, true)), _) => line(message).color(error),
            (Some((message, false)), _) => line(message),
            (None, Some(problem)) => {
                line(&problem.message).color(if problem.is_error { error } else { warning })
            }
            (None, None) => RichText::new(
                "Drag to orbit, Shift-drag to pan, scroll to zoom. F frames the selection, and Space plays.",
            )
            .weak(),
        };
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(text).truncate()));
    }
}

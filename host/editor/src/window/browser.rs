//! A dialog that chooses a file.

use std::path::{Path, PathBuf};

use egui::{Align, Button, Key, Layout, ScrollArea, TextEdit, Ui};

pub struct Browser {
    title: String,
    /// The endings of the files that are listed. A new name that lacks one gets the first.
    endings: Vec<String>,
    /// Whether the file is to be written.
    is_target: bool,
    folder: PathBuf,
    /// The folder's entries: a name, and whether that is a folder.
    entries: Vec<(String, bool)>,
    name: String,
    /// The file that the user has been warned of.
    to_replace: Option<PathBuf>,
    is_new: bool,
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
}

impl Browser {
    /// A dialog for a file to write, with the suggested `name`; or, without a name, for a file to read.
    pub fn new(title: &str, folder: &Path, endings: &[&str], name: Option<String>) -> Self {
        let mut browser = Self {
            title: title.to_owned(),
            endings: endings.iter().map(|&ending| ending.to_owned()).collect(),
            is_target: name.is_some(),
            folder: PathBuf::new(),
            entries: Vec::new(),
            name: name.unwrap_or_default(),
            to_replace: None,
            is_new: true,
        };
        browser.go_to(folder);
        browser
    }

    fn fits(&self, name: &str) -> bool {
        self.endings.iter().any(|ending| name.to_lowercase().ends_with(ending))
    }

    fn go_to(&mut self, folder: &Path) {
        self.folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let entries = self
            .folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path().is_dir())));
        self.entries = entries
            .filter(|(name, is_folder)| !name.starts_with('.') && (*is_folder || self.fits(name)))
            .collect();
        self.entries.sort_by_key(|(name, is_folder)| (!is_folder, name.to_lowercase()));
        self.entries.splice(..0, self.folder.parent().map(|_| ("..".to_owned(), true)));
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.set_width(520.0);
        ui.heading(&self.title);
        ui.weak(self.folder.to_string_lossy());
        let mut is_chosen = self.list(ui);
        let mut field = TextEdit::singleline(&mut self.name)
            .hint_text("A name, or a path")
            .desired_width(f32::INFINITY)
            .show(ui);
        let response = field.response.response.accessible_name("File name");
        is_chosen |= response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if !ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
            field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
            field.state.store(ui.ctx(), response.id);
            response.request_focus();
        }

        let is_warned = self.to_replace == Some(self.path());
        if is_warned {
            ui.colored_label(ui.visuals().warn_fg_color, "This file exists already.");
        }
        let verb = if is_warned {
            "Replace"
        } else if self.is_target {
            "Write"
        } else {
            "Choose"
        };
        let buttons = ui.horizontal(|ui| {
            is_chosen |= ui.add_enabled(!self.name.trim().is_empty(), Button::new(verb)).clicked();
            ui.button("Cancel").clicked()
        });
        if buttons.inner {
            return Some(Answer::Cancelled);
        }
        is_chosen.then(|| self.choose(is_warned)).flatten()
    }

    /// Lists the folder, and returns whether a file was double-clicked.
    fn list(&mut self, ui: &mut Ui) -> bool {
        let mut clicked = None;
        let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(280.0).max_height(280.0);
        area.show_rows(ui, ui.spacing().interact_size.y, self.entries.len(), |ui, rows| {
            ui.with_layout(Layout::top_down_justified(Align::Min), |ui| {
                for (name, is_folder) in &self.entries[rows] {
                    let row = ui.selectable_label(
                        *name == self.name,
                        if *is_folder { format!("{name}/") } else { name.clone() },
                    );
                    clicked = clicked
                        .take()
                        .or(row.clicked().then(|| (name.clone(), *is_folder, row.double_clicked())));
                }
            });
        });
        match clicked {
            Some((name, true, _)) => self.go_to(&self.folder.join(name)),
            Some((name, false, is_double)) => {
                return std::mem::replace(&mut self.name, name) == self.name && is_double;
            }
            None => {}
        }
        false
    }

    fn path(&self) -> PathBuf {
        let name = self.name.trim();
        let ending = self.endings.first().filter(|_| self.is_target && !self.fits(name));
        self.folder.join(format!("{name}{}", ending.map_or("", String::as_str)))
    }

    fn choose(&mut self, is_warned: bool) -> Option<Answer> {
        let typed = self.folder.join(self.name.trim());
        self.is_new = true;
        if typed.is_dir() {
            self.go_to(&typed);
            self.name.clear();
        } else if self.is_target && self.path().exists() && !is_warned {
            self.to_replace = Some(self.path());
        } else {
            return Some(Answer::Chosen(self.path()));
        }
        None
    }
}

//! Using the editor without a window, by mouse and keyboard. Widgets are found by their accessible names.

mod camera;
mod input;
mod painting;
mod widgets;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::{self, ColorImage, ImageData, Modifiers, Pos2, TextureId, TexturesDelta};
use egui_kittest::{Harness, TestRenderer};
use mote_document::edit::Outline;
use mote_editor::{Editor, Options, Samples};
use mote_plugin_api::{Result, Value};
use mote_runtime::Runtime;

use super::{MOTE, Sandbox};

pub const CTRL: Modifiers = Modifiers::COMMAND;
pub const SHIFT: Modifiers = Modifiers::SHIFT;
/// The text of the one sample, `spark.effect.toml`.
pub const SAMPLE: &str = "# A sample.\nformat = 1\n";
const FRAME_SECONDS: f64 = 1.0 / 60.0;
/// The time limit of a wait, which only a failing test reaches.
const TIMEOUT: Duration = Duration::from_secs(120);

/// Asks until there is an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(start.elapsed() < TIMEOUT, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

struct OneSample;

impl Samples for OneSample {
    fn names(&self) -> Vec<String> {
        vec!["spark.effect.toml".to_owned()]
    }

    fn copy(&self, _: &Runtime, _: &str, target: &Path) -> Result<()> {
        Ok(std::fs::write(target, SAMPLE)?)
    }
}

#[derive(Clone, Default)]
struct Textures(Rc<RefCell<HashMap<TextureId, Arc<ColorImage>>>>);

impl TestRenderer for Textures {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        for (id, changes) in &delta.set {
            for ImageData::Color(image) in changes.iter().map(|change| &change.image) {
                self.0.borrow_mut().insert(*id, image.clone());
            }
        }
        delta.clear();
    }
}

/// An editor, and the folder that it works in.
pub struct TestEditor {
    pub harness: Harness<'static, Editor>,
    pub sandbox: Rc<Sandbox>,
    pub clipboard: String,
    pub is_closed: bool,
    textures: Textures,
    now: f64,
    pointer: Pos2,
    modifiers: Modifiers,
}

impl TestEditor {
    /// Opens `a.effect.toml` with this text.
    pub fn effect(text: &str) -> Self {
        Self::with(Sandbox::new(), "a.effect.toml", text)
    }

    /// Opens a file with this text, and loads the fixture `probe`.
    pub fn probed(file: &str, text: &str) -> Self {
        Self::with(Sandbox::with_plugins(&["probe"]), file, text)
    }

    /// Opens a file with this text, and stops the clock at the start.
    pub fn with(sandbox: Sandbox, file: &str, text: &str) -> Self {
        sandbox.write(file, text);
        let mut editor = Self::start(Rc::new(sandbox), file, None);
        if file.ends_with(".query.toml") {
            editor.frames(3);
        } else {
            editor.click("Stop");
        }
        editor
    }

    /// Opens an existing file, as `mote edit` does.
    pub fn start(sandbox: Rc<Sandbox>, file: &str, level: Option<&str>) -> Self {
        Self::of_size(sandbox, file, level, egui::vec2(1280.0, 760.0))
    }

    pub fn of_size(sandbox: Rc<Sandbox>, file: &str, level: Option<&str>, size: egui::Vec2) -> Self {
        let editor = Editor::new(Options {
            runtime: Rc::new(Runtime::builder().plugin_folder(sandbox.path("plugins")).start().unwrap()),
            file: Some(sandbox.path(file)),
            level: level.map(|level| sandbox.path(level)),
            state_folder: Some(sandbox.path("state")),
            exporter: (MOTE.into(), Vec::new()),
            samples: Box::new(OneSample),
        });
        let textures = Textures::default();
        let harness = Harness::builder()
            .with_size(size)
            .with_step_dt(FRAME_SECONDS as f32)
            .with_max_steps(1)
            .with_accessibility_check(false)
            .renderer(textures.clone())
            .build_ui_state(
                |ui, editor: &mut Editor| {
                    // Without the harness's margin, as in a window.
                    editor.show(&mut ui.new_child(egui::UiBuilder::new().max_rect(ui.ctx().content_rect())));
                },
                editor.unwrap(),
            );
        Self {
            harness,
            sandbox,
            clipboard: String::new(),
            is_closed: false,
            textures,
            now: 1.0,
            pointer: Pos2::ZERO,
            modifiers: Modifiers::NONE,
        }
    }

    pub fn text(&self) -> String {
        self.harness.state().text()
    }

    pub fn title(&self) -> String {
        self.harness.state().title()
    }

    /// The value at an address of the file.
    pub fn get(&self, address: &str) -> Value {
        Outline::of(&self.text()).get(address)
    }

    /// The text under `key` in each table of a list, or nothing.
    pub fn each(&self, list: &str, key: &str) -> Vec<String> {
        let text = |table: &Value| table.get(key).map_or("", |value| value.text().unwrap()).to_owned();
        self.get(list).list().unwrap_or(&[]).iter().map(text).collect()
    }

    #[track_caller]
    pub fn assert_numbers(&self, address: &str, expected: &[f64], tolerance: f64) {
        let actual = self.get(address).numbers();
        let is_near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
        assert!(is_near && actual.len() == expected.len(), "{address} is not {expected:?}:\n{}", self.text());
    }
}

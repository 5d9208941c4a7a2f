//! Using the editor without a window, by mouse and keyboard. Widgets are found by their accessible names.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui::epaint::ColorMode;
use eframe::egui::{
    self, Color32, ColorImage, Event, ImageData, Key, Modifiers, OutputCommand, PointerButton, Pos2, Rect,
    Role, Shape, TextureId, TexturesDelta, ViewportCommand, ViewportId,
};
use egui_kittest::kittest::NodeT;
use egui_kittest::{Harness, Node, TestRenderer};
use glam::{Mat3, Vec2, Vec3};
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
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Asks until there is an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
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
pub struct Desk {
    pub harness: Harness<'static, Editor>,
    pub sandbox: Rc<Sandbox>,
    pub clipboard: String,
    pub is_closed: bool,
    textures: Textures,
    now: f64,
    pointer: Pos2,
    modifiers: Modifiers,
}

impl Desk {
    /// With `a.effect.toml` of this text.
    pub fn effect(text: &str) -> Self {
        Self::with(Sandbox::new(), "a.effect.toml", text)
    }

    /// With a file of this text, and the fixture `probe`.
    pub fn probed(file: &str, text: &str) -> Self {
        Self::with(Sandbox::with_plugins(&["probe"]), file, text)
    }

    /// Stopped at the start.
    pub fn with(sandbox: Sandbox, file: &str, text: &str) -> Self {
        sandbox.write(file, text);
        let mut desk = Self::start(Rc::new(sandbox), file, None);
        if file.ends_with(".query.toml") {
            desk.frames(3);
        } else {
            desk.click("Stop");
        }
        desk
    }

    /// As `mote edit` leaves it.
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

/// Frames and input.
impl Desk {
    pub fn frame(&mut self, events: impl IntoIterator<Item = Event>) {
        self.now += FRAME_SECONDS;
        self.harness.input_mut().time = Some(self.now);
        self.harness.input_mut().events.extend(events);
        self.harness.step();
        let output = self.harness.output();
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.clipboard.clone_from(text);
            }
        }
        self.is_closed |=
            output.viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::Close);
    }

    pub fn frames(&mut self, count: usize) {
        (0..count).for_each(|_| self.frame([]));
    }

    /// A frame with these events, and those that a window would draw after it.
    pub fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        self.frame(events);
        self.frames(3);
    }

    /// Lets a second pass, so that the next click is no double click.
    pub fn rest(&mut self) {
        self.now += 1.0;
        self.frame([]);
    }

    pub fn wants_repaint(&self) -> bool {
        self.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay != Duration::MAX
    }

    /// Shows frames until something that another thread brings about is so.
    #[track_caller]
    pub fn until(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        wait_for(what, || {
            self.frame([]);
            is_so(self).then_some(())
        });
        self.frames(3);
    }

    pub fn holding(&mut self, modifiers: Modifiers, work: impl FnOnce(&mut Self)) {
        self.modifiers = modifiers;
        self.frame([Event::ModifiersChanged(modifiers)]);
        work(self);
        self.modifiers = Modifiers::NONE;
        self.frame([Event::ModifiersChanged(Modifiers::NONE)]);
    }

    pub fn stroke(modifiers: Modifiers, key: Key) -> [Event; 2] {
        [true, false].map(|pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
    }

    pub fn key(&mut self, key: Key) {
        self.chord(Modifiers::NONE, key);
    }

    pub fn chord(&mut self, modifiers: Modifiers, key: Key) {
        self.send(Self::stroke(modifiers, key));
    }

    pub fn undo(&mut self) {
        self.chord(CTRL, Key::Z);
    }

    pub fn redo(&mut self) {
        self.chord(CTRL | SHIFT, Key::Z);
    }

    pub fn paste(&mut self) {
        self.send([Event::Paste(self.clipboard.clone())]);
    }

    /// Replaces the text of the field that has the keyboard.
    pub fn write(&mut self, text: &str) {
        self.frame(Self::stroke(CTRL, Key::A));
        self.frame([Event::Text(text.to_owned())]);
    }

    pub fn enter(&mut self, text: &str) {
        self.write(text);
        self.key(Key::Enter);
    }

    #[track_caller]
    pub fn fill(&mut self, field: &str, text: &str) {
        self.click(field);
        self.enter(text);
    }

    pub fn move_to(&mut self, place: Pos2) {
        self.pointer = place;
        self.frame([Event::PointerMoved(place)]);
    }

    pub fn button(&self, button: PointerButton, pressed: bool) -> Event {
        Event::PointerButton { pos: self.pointer, button, pressed, modifiers: self.modifiers }
    }

    pub fn press_at(&mut self, place: Pos2) {
        self.move_to(place);
        self.rest();
        self.frame([self.button(PointerButton::Primary, true)]);
    }

    /// Moves there in a few frames.
    pub fn slide_to(&mut self, place: Pos2) {
        let start = self.pointer;
        [0.4, 0.8, 1.0].into_iter().for_each(|share| self.move_to(start.lerp(place, share)));
    }

    pub fn release(&mut self) {
        self.send([self.button(PointerButton::Primary, false)]);
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.press_at(from);
        self.slide_to(to);
        self.release();
    }

    pub fn click_at(&mut self, place: Pos2) {
        self.press_at(place);
        self.release();
    }

    pub fn double_click_at(&mut self, place: Pos2) {
        self.click_at(place);
        self.frame([self.button(PointerButton::Primary, true)]);
        self.release();
    }

    pub fn right_click_at(&mut self, place: Pos2) {
        self.move_to(place);
        self.rest();
        self.frame([self.button(PointerButton::Secondary, true)]);
        self.send([self.button(PointerButton::Secondary, false)]);
    }

    #[track_caller]
    pub fn click(&mut self, widget: &str) {
        self.click_at(self.widget(widget).center());
    }

    /// Clicks each in turn. The arrow of a submenu may be left out.
    #[track_caller]
    pub fn menu(&mut self, path: &[&str]) {
        for item in path {
            let submenu = self.names().into_iter().find(|name| name.trim_end_matches(['⏵', ' ']) == *item);
            self.click(submenu.as_deref().unwrap_or(item));
        }
    }

    /// Clicks a row of the outliner.
    #[track_caller]
    pub fn select(&mut self, row: &str) {
        self.click_at(self.row(row).center());
    }

    /// Clicks the button of this name that is in line with a label.
    #[track_caller]
    pub fn click_beside(&mut self, label: &str, button: &str) {
        let height = self.label(label).center().y;
        let buttons = self.named(button, false).into_iter().map(|node| node.rect().center());
        self.click_at(buttons.min_by_key(|place| (place.y - height).abs() as u32).unwrap());
    }

    /// Chooses from the menu of a parameter in the inspector.
    #[track_caller]
    pub fn more(&mut self, param: &str, item: &str) {
        self.click_beside(param, "…");
        self.click(item);
    }
}

fn name_of(node: &Node<'_>) -> Option<String> {
    let node = node.accesskit_node();
    if node.role() == Role::Label { node.value() } else { node.label() }
}

/// What it shows.
impl Desk {
    pub fn names(&self) -> Vec<String> {
        self.harness.root().children_recursive().filter_map(|node| name_of(&node)).collect()
    }

    pub fn shows(&self, part: &str) -> bool {
        self.names().iter().any(|name| name.contains(part))
    }

    #[track_caller]
    pub fn assert_shows(&self, part: &str) {
        assert!(self.shows(part), "{part:?} is not among {:?}", self.names());
    }

    /// The widgets or the texts of this name.
    pub fn named(&self, name: &str, is_label: bool) -> Vec<Node<'_>> {
        let fits = |node: &Node<'_>| {
            (node.accesskit_node().role() == Role::Label) == is_label
                && name_of(node).is_some_and(|own| own == name)
        };
        self.harness.root().children_recursive().filter(fits).collect()
    }

    /// The last of this name.
    #[track_caller]
    pub fn node(&self, name: &str) -> Node<'_> {
        let Some(node) = self.named(name, false).pop() else { panic!("no {name:?} in {:?}", self.names()) };
        node
    }

    #[track_caller]
    pub fn widget(&self, name: &str) -> Rect {
        self.node(name).rect()
    }

    #[track_caller]
    pub fn number(&self, field: &str) -> f64 {
        self.node(field).accesskit_node().numeric_value().unwrap()
    }

    /// A text, or the grip of a handle.
    #[track_caller]
    pub fn label(&self, name: &str) -> Rect {
        let Some(node) = self.named(name, true).pop() else { panic!("no {name:?} in {:?}", self.names()) };
        node.rect()
    }

    /// The texts on a canvas, in the order in which they were drawn.
    #[track_caller]
    pub fn texts_on(&self, canvas: &str) -> Vec<(String, Rect)> {
        let labels = self.harness.root().children_recursive();
        let (area, mut panel) = (self.widget(canvas), Rect::EVERYTHING);
        // A canvas that scrolls is larger than what shows of it, and lies under other panels.
        if canvas == "Tree" {
            let clips = self.shapes().into_iter().map(|(clip, _)| clip);
            panel =
                clips.filter(|clip| area.expand(1.0).contains_rect(*clip)).fold(Rect::NOTHING, Rect::union);
            panel.max.y = panel.max.y.min(self.widget("History").top());
        }
        labels
            .filter(|node| node.accesskit_node().role() == Role::Label)
            .filter_map(|node| Some((name_of(&node)?, node.rect())))
            .filter(|(_, rect)| area.intersect(panel).contains(rect.center()))
            .collect()
    }

    /// The outliner's rows that show, without that of the whole file.
    pub fn rows(&self) -> Vec<String> {
        let texts = self.texts_on("Tree").into_iter().map(|(text, _)| text);
        texts.filter(|text| !["solo", "Effect", "Query", "Scene"].contains(&text.as_str())).collect()
    }

    #[track_caller]
    pub fn row(&self, name: &str) -> Rect {
        let found = self.texts_on("Tree").into_iter().find(|(text, _)| text == name);
        let Some((_, rect)) = found else { panic!("no {name:?} in {:?}", self.rows()) };
        rect
    }

    /// The cells of the row of a table that starts with `first`, after that one.
    #[track_caller]
    pub fn cells(&self, table: &str, first: &str) -> Vec<String> {
        let texts = self.texts_on(table);
        let own = texts.iter().find(|(text, _)| text == first).unwrap().1;
        let row = texts.into_iter().filter(|(_, rect)| own.y_range().contains(rect.center().y));
        row.map(|(text, _)| text).filter(|text| !text.is_empty()).skip(1).collect()
    }

    /// All that is painted, from back to front, each with its clipping.
    pub fn shapes(&self) -> Vec<(Rect, Shape)> {
        fn flatten(clip: Rect, shape: &Shape) -> Vec<(Rect, Shape)> {
            match shape {
                Shape::Vec(shapes) => shapes.iter().flat_map(|shape| flatten(clip, shape)).collect(),
                Shape::Noop => Vec::new(),
                shape => vec![(clip, shape.clone())],
            }
        }
        self.harness.output().shapes.iter().flat_map(|own| flatten(own.clip_rect, &own.shape)).collect()
    }

    /// The discs that are painted on a canvas.
    #[track_caller]
    pub fn discs_on(&self, canvas: &str) -> Vec<egui::epaint::CircleShape> {
        let area = self.widget(canvas).expand(1.0);
        let disc = |(clip, shape)| match shape {
            Shape::Circle(disc) if area.contains_rect(clip) => Some(disc),
            _ => None,
        };
        self.shapes().into_iter().filter_map(disc).collect()
    }

    /// What the fixture `probe` has painted, each after its red.
    pub fn inked(&self) -> Vec<(u8, Rect, Shape)> {
        let inked = |(clip, shape): (Rect, Shape)| {
            let color = match &shape {
                Shape::Circle(disc) => disc.fill,
                Shape::Mesh(mesh) => mesh.vertices.first()?.color,
                Shape::Text(text) => text.fallback_color,
                Shape::Path(path) => match path.stroke.color {
                    ColorMode::Solid(color) => color,
                    ColorMode::UV(_) => return None,
                },
                _ => return None,
            };
            (color.to_array()[1..] == [1, 2, 255]).then_some((color.r(), clip, shape))
        };
        self.shapes().into_iter().filter_map(inked).collect()
    }

    pub fn texture(&self, id: TextureId) -> Arc<ColorImage> {
        self.textures.0.borrow()[&id].clone()
    }

    /// That of the viewport. It is the same allocation until it is drawn again.
    pub fn picture(&self) -> Arc<ColorImage> {
        let area = self.widget("Scene view");
        let texture = self.shapes().into_iter().find_map(|(_, shape)| match shape {
            Shape::Mesh(mesh) if mesh.calc_bounds().expand(1.0).contains_rect(area) => Some(mesh.texture_id),
            _ => None,
        });
        self.texture(texture.unwrap())
    }

    /// The colour of the viewport where a point of the world shows.
    pub fn color_at(&self, point: Vec3) -> Color32 {
        let place = self.view().project(point) - self.widget("Scene view").min;
        self.picture()[(place.x as usize, place.y as usize)]
    }

    /// The viewport's camera, from the marks of the fixture `probe`.
    pub fn view(&self) -> View {
        let marks: Vec<_> = (self.inked().into_iter().filter(|(red, ..)| *red >= 200))
            .map(|(.., shape)| Vec2::from_array(shape.visual_bounding_rect().center().into()))
            .collect();
        assert_eq!(marks.len(), 7, "a mark is behind the camera");
        // At t metres along an axis, a mark is at (origin + t·a) / (1 + t·c).
        let [x, y, z] = [1, 3, 5].map(|index| {
            let (one, two) = (marks[index], marks[index + 1]);
            let c = (2.0 * one - two - marks[0]).dot(two - one) / (2.0 * one.distance_squared(two));
            (one * (1.0 + c) - marks[0]).extend(c)
        });
        let matrix = Mat3::from_cols(x, y, z);
        View { matrix, eye: -(matrix.inverse() * marks[0].extend(1.0)) }
    }
}

/// A pinhole camera.
pub struct View {
    matrix: Mat3,
    pub eye: Vec3,
}

impl View {
    pub fn project(&self, point: Vec3) -> Pos2 {
        let place = self.matrix * (point - self.eye);
        egui::pos2(place.x / place.z, place.y / place.z)
    }

    /// The point of a plane that shows at `place`.
    pub fn on_plane(&self, place: Pos2, origin: Vec3, normal: Vec3) -> Vec3 {
        let ray = self.matrix.inverse() * Vec3::new(place.x, place.y, 1.0);
        self.eye + ray * (origin - self.eye).dot(normal) / ray.dot(normal)
    }

    /// The point of a line that shows at `place`.
    pub fn on_line(&self, place: Pos2, origin: Vec3, along: Vec3) -> Vec3 {
        self.on_plane(place, origin, (self.eye - origin).reject_from(along))
    }
}

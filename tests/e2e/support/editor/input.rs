//! Frames, and input by mouse and keyboard.

use std::time::Duration;

use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, ViewportCommand, ViewportId};

use super::{CTRL, FRAME_SECONDS, SHIFT, TestEditor, wait_for};

impl TestEditor {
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

    /// Moves the pointer to `place` over a few frames.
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

    /// Clicks the items of a menu path in turn. The arrow of a submenu may be left out.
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

//! What the curve editor and the gradient editor share: keys in the order of time, one of which is selected.

use mote_plugin_api::editor::{Edit, NumberFormat, Pointer, Ui, Wish, child};
use mote_plugin_api::{Value, glam::Vec2};

use super::InspectorFrame;
use crate::values::rounded;

/// How near a key the pointer must be, in points.
const PICK_RADIUS: f32 = 9.0;
pub const HELP: &str = "Double-click to add a key, and right-click to remove one.";

#[derive(Default)]
pub struct Selection {
    /// The address of a list of keys, and an index in it.
    pub key: Option<(String, usize)>,
    /// The graph's corners at the last press on a key, which keep its scale fixed until the next press.
    pub held: Option<[Vec2; 2]>,
}

/// The times and values of a list of keys, unless one is an expression.
pub fn read<T>(keys: &Value, value_of: impl Fn(&Value) -> Option<T>) -> Option<Vec<(f32, T)>> {
    let key = |key: &Value| match key.list().ok()? {
        [time, value] => Some((time.number().ok()? as f32, value_of(value)?)),
        _ => None,
    };
    keys.list().ok().filter(|keys| !keys.is_empty())?.iter().map(key).collect()
}

/// What is done to a list of keys.
pub enum Action {
    Drag(usize),
    Add,
    Remove(usize),
}

impl InspectorFrame<'_> {
    pub(super) fn selected_key(&self, address: &str, count: usize) -> Option<usize> {
        self.state
            .keys
            .key
            .as_ref()
            .filter(|(own, index)| own == address && *index < count)
            .map(|&(_, index)| index)
    }

    /// Turns the pointer's input into an action. `places` are the keys' positions on the canvas.
    pub(super) fn follow_pointer(
        &mut self,
        address: &str,
        places: &[Vec2],
        corners: [Vec2; 2],
        pointer: &Pointer,
    ) -> Option<Action> {
        let distance = |index: &usize| places[*index].distance(pointer.position.into());
        let nearest = (0..places.len())
            .filter(|index| distance(index) < PICK_RADIUS)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        if pointer.is_pressed {
            self.state.keys =
                Selection { key: nearest.map(|index| (address.to_owned(), index)), held: Some(corners) };
            // Otherwise Delete would go to the outliner, and take the whole feature.
            self.editor.ui.wish(Wish::Keyboard);
        }
        let input = self.editor.ui.input();
        if input.has_keyboard && input.has("delete") && places.len() > 1 {
            return self.selected_key(address, places.len()).map(Action::Remove);
        }
        match nearest {
            _ if pointer.is_dragged => self.selected_key(address, places.len()).map(Action::Drag),
            Some(index) if pointer.is_right_clicked && places.len() > 1 => Some(Action::Remove(index)),
            None if pointer.clicks == 2 => Some(Action::Add),
            _ => None,
        }
    }

    /// Applies an action to the key at `time`. `list` is the keys as they are shown, which may be a default.
    pub(super) fn apply(
        &mut self,
        address: &str,
        list: &Value,
        action: Action,
        time: f32,
        value: Option<Value>,
    ) {
        let (document, mut keys) = (self.editor.document, list.list().unwrap_or(&[]).to_vec());
        let time_of = |key: &Value| key.numbers().first().copied().unwrap_or(0.0);
        let time = rounded(time, 3);
        let description = match action {
            Action::Drag(index) => {
                let earliest = index.checked_sub(1).map_or(0.0, |before| time_of(&keys[before]));
                let time = time.max(earliest).min(keys.get(index + 1).map_or(f64::INFINITY, time_of));
                let value = value.or_else(|| keys[index].list().ok()?.get(1).cloned());
                keys[index] = Value::from_iter([time.into(), value.unwrap_or_default()]);
                if document.get(address) != Value::None {
                    document.edit(&child(address, index), Edit::Set(keys.swap_remove(index)), "Change a key");
                    return;
                }
                "Change a key"
            }
            Action::Add => {
                let index = keys.partition_point(|key| time_of(key) <= time);
                keys.insert(index, Value::from_iter([time.into(), value.unwrap_or_default()]));
                self.state.keys.key = Some((address.to_owned(), index));
                "Add a key"
            }
            Action::Remove(index) => {
                keys.remove(index);
                self.state.keys.key = None;
                "Remove a key"
            }
        };
        document.edit(address, Edit::Set(keys.into_iter().collect()), description);
    }
}

pub fn time_field(ui: Ui, time: f32, latest: f32) -> Option<f32> {
    ui.label("at", mote_plugin_api::editor::Tone::Weak);
    ui.number("Time of the key", time.into(), &NumberFormat::float(0.0, latest.into(), ""), 52.0)
        .map(|time| time as f32)
}

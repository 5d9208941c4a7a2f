//! What tools learn of the keyboard, and what they ask of the window.

use egui::{Event, Id, Ui};
use mote_plugin_api::abi::editor::{Input, Wish};
use mote_plugin_api::{Guid, Result};

/// The margin at the right of a panel, in points.
const MARGIN: f32 = 6.0;

/// The tool that has asked for the keyboard.
#[derive(Clone, Copy)]
struct KeyboardFocus {
    tool: Guid,
    /// The frame of the request. A press ends the focus only in later frames.
    frame: u64,
}

fn keyboard_holder(ui: &Ui) -> Option<Guid> {
    let focus: KeyboardFocus = ui.data(|data| data.get_temp(Id::NULL))?;
    if focus.frame != ui.cumulative_frame_nr() && ui.input(|state| state.pointer.any_pressed()) {
        ui.data_mut(|data| data.remove::<KeyboardFocus>(Id::NULL));
        return None;
    }
    Some(focus.tool)
}

pub fn read(ui: &Ui, tool: Guid) -> Input {
    // egui widens a scope for a widget that is too wide, which must not give the next one more room.
    let width = ui.available_width().min(ui.clip_rect().right() - MARGIN - ui.cursor().left()).max(0.0);
    let holder = keyboard_holder(ui);
    let is_free = holder.is_none_or(|holder| holder == tool)
        && !ui.egui_wants_keyboard_input()
        && !ui.any_popup_open()
        && ui.memory(|memory| memory.top_modal_layer().is_none());
    ui.input(|state| {
        let mut input = Input {
            has_keyboard: holder == Some(tool),
            ctrl: state.modifiers.command,
            shift: state.modifiers.shift,
            time: state.time,
            room: [width, ui.available_height()],
            ..Input::default()
        };
        for event in state.events.iter().filter(|_| is_free) {
            input.keys.push(match event {
                Event::Copy => "ctrl+c".into(),
                Event::Cut => "ctrl+x".into(),
                Event::Paste(text) => {
                    input.pasted = text.as_str().into();
                    "ctrl+v".into()
                }
                Event::Key { key, pressed: true, modifiers, .. } => {
                    let held =
                        [(modifiers.command, "ctrl+"), (modifiers.alt, "alt+"), (modifiers.shift, "shift+")];
                    let held: String =
                        held.into_iter().filter_map(|(is_down, name)| is_down.then_some(name)).collect();
                    (held + &key.name().to_lowercase()).into()
                }
                _ => continue,
            });
        }
        input
    })
}

pub fn apply_wish(ui: &Ui, tool: Guid, wish: Wish) -> Result<()> {
    match wish {
        Wish::Repaint => ui.request_repaint(),
        Wish::Copy(text) => ui.copy_text(text.into()),
        Wish::CloseMenu => ui.close(),
        Wish::Keyboard => {
            let focus = KeyboardFocus { tool, frame: ui.cumulative_frame_nr() };
            ui.data_mut(|data| _ = data.insert_temp(Id::NULL, focus));
        }
    }
    Ok(())
}

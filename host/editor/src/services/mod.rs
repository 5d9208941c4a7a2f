//! The four tables that tools call.
//!
//! The tables last for ever, and a frame does not. So what they work on is put into this thread's `CALL` for as long
//! as a tool runs, and a call at any other time, or from any other thread, finds nothing there.

mod canvas;
mod document;
mod figures;
mod handles;
mod input;
mod scopes;
mod widgets;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::LazyLock;

pub(crate) use canvas::on_canvas;
use egui::UiBuilder;
pub(crate) use figures::Images;
use mote_plugin_api::abi::Interface;
use mote_plugin_api::abi::editor::{MakeWish, ReadInput, ShowScope, ShowWidget, UiTable};
use mote_plugin_api::{Error, Guid, Result};

use crate::gizmos::Gizmos;
use crate::session::Session;

/// What tools work on.
#[derive(Clone)]
pub(crate) struct Shared {
    pub session: Rc<RefCell<Session>>,
    pub images: Rc<RefCell<Images>>,
    pub gizmos: Rc<RefCell<Gizmos>>,
}

struct Call {
    shared: Shared,
    tool: Guid,
    /// The stack of scopes, from the outermost to the current one.
    uis: Vec<egui::Ui>,
    canvases: Vec<canvas::Canvas>,
}

thread_local! {
    static CALL: RefCell<Option<Call>> = const { RefCell::new(None) };
}

/// The tables that a tool is opened with.
pub fn tables() -> &'static [Interface] {
    static TABLES: LazyLock<[Interface; 4]> = LazyLock::new(|| {
        let ui = UiTable {
            widget: ShowWidget::new(|widget| with_ui(|ui| Ok(widgets::show(ui, widget)))),
            scope: ShowScope::new(|kind, name, tooltip, body| {
                with_ui(|ui| scopes::show(ui, kind, &name, &tooltip, body))
            }),
            input: ReadInput::new(|| with_ui(|ui| Ok(input::read(ui, current_tool()?)))),
            wish: MakeWish::new(|wish| with_ui(|ui| input::apply_wish(ui, current_tool()?, wish))),
        };
        [
            Interface::new(ui),
            Interface::new(canvas::table()),
            Interface::new(handles::table()),
            Interface::new(document::table()),
        ]
    });
    TABLES.as_slice()
}

/// Lets the tool with this GUID use the tables during `work`.
pub(crate) fn with_services<T>(shared: &Shared, tool: Guid, work: impl FnOnce() -> T) -> T {
    CALL.set(Some(Call { shared: shared.clone(), tool, uis: Vec::new(), canvases: Vec::new() }));
    let outcome = work();
    CALL.set(None);
    outcome
}

/// Makes `ui` the current scope during `work`. The stack owns its entries, so it gets a child in the same place.
pub(crate) fn enter(ui: &mut egui::Ui, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let child = ui.new_child(UiBuilder::new());
    with_call(|call| {
        call.uis.push(child);
        Ok(())
    })?;
    let outcome = work();
    let child = with_call(|call| Ok(call.uis.pop()))?;
    child.into_iter().for_each(|child| _ = ui.advance_cursor_after_rect(child.min_rect()));
    outcome
}

/// Gives `work` the state of the current call. `work` must not call a tool.
fn with_call<T>(work: impl FnOnce(&mut Call) -> Result<T>) -> Result<T> {
    let too_late = || {
        Error::invalid_input("a tool may call the editor only while the editor calls it, and on that thread")
    };
    CALL.with(|call| {
        call.try_borrow_mut()
            .ok()
            .as_deref_mut()
            .and_then(Option::as_mut)
            .map_or_else(|| Err(too_late()), work)
    })
}

fn current_tool() -> Result<Guid> {
    with_call(|call| Ok(call.tool))
}

/// Gives `work` the current scope. The scope is off the stack meanwhile, so `work` may call a tool.
fn with_ui<T>(work: impl FnOnce(&mut egui::Ui) -> Result<T>) -> Result<T> {
    let mut ui = with_call(|call| {
        call.uis.pop().ok_or_else(|| {
            Error::invalid_input("a tool can show something only in its panel or in the viewport")
        })
    })?;
    let outcome = work(&mut ui);
    with_call(|call| {
        call.uis.push(ui);
        outcome
    })
}

/// Where the pointer is; or, in the frame of a press, where that was, since a slow frame may hold much of a drag.
pub(crate) fn pointer_position(input: &egui::InputState) -> Option<egui::Pos2> {
    let pointer = &input.pointer;
    pointer.press_origin().filter(|_| pointer.primary_pressed()).or(pointer.interact_pos())
}

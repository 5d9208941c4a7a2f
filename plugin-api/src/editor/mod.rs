//! What an [editor tool](EditorTool) works with.
//!
//! ```
//! use mote_plugin_api::Params;
//! use mote_plugin_api::editor::{Editor, EditorTool};
//!
//! /// Makes an effect loop.
//! #[derive(Params)]
//! #[factory(editor_tool, name = "demo::Looper", guid = "0f1d7c52-8f0e-4a57-9f55-3f2b9a6f1c11")]
//! struct Looper {}
//!
//! impl EditorTool for Looper {
//!     type State = ();
//!     const TITLE: &str = "Looper";
//!
//!     fn panel(_: &mut (), Editor { ui, document, .. }: Editor) {
//!         if ui.button("Loop every 2 s", "") {
//!             let step = document.begin("Make it loop");
//!             document.set("duration", 2.0);
//!             document.set("loop", true);
//!             step.accept();
//!         }
//!     }
//! }
//! ```
//!
//! No call returns an error. One that fails does nothing, and the tool is closed with that error when it returns.

mod canvas;
mod document;
mod handles;
mod ui;

use std::cell::Cell;

pub use canvas::Canvas;
pub use document::{Document, Step, child, parent};
pub use handles::Handles;
pub use ui::Ui;

pub use crate::abi::editor::{
    Area, Clock, Color, Control, Dock, Drag, Edit, Figure, Handle, HandleKind, Input, NumberFormat,
    PanelSpec, Pointer, Problem, QueryItem, Request, Response, ScaleMode, ScopeKind, Tone, Wish, Workspace,
};
use crate::abi::{Body, Interface, Table};
use crate::{Error, Params, Result};

/// A part of the editor. All its functions are called on the editor's thread. After a panic, it is closed.
pub trait EditorTool: Params {
    /// What the tool keeps from frame to frame.
    type State: Default + Send + 'static;
    /// The title on the panel's tab.
    const TITLE: &'static str;
    /// Where the tool's panel is at first.
    const DOCK: Dock = Dock::Right;
    /// The panel's order among those in the same dock, lowest first.
    const ORDER: i32 = 100;
    /// The kinds of file that the tool is for, such as `query`; or none, for all.
    const KINDS: &'static [&'static str] = &[];

    /// Fills the tool's panel, in each frame in which the panel shows.
    fn panel(_state: &mut Self::State, _editor: Editor) {}

    /// Draws over the viewport, which is the present canvas, and places handles in it.
    fn viewport(_state: &mut Self::State, _editor: Editor) {}

    /// Reacts to a change of the file or its history. This function may use the editor's `document` alone.
    fn changed(_state: &mut Self::State, _editor: Editor) {}
}

/// The editor's four services.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Editor {
    /// Shows widgets.
    pub ui: Ui,
    /// Draws in two dimensions.
    pub canvas: Canvas,
    /// Places gizmo handles in the viewport.
    pub handles: Handles,
    /// The open file.
    pub document: Document,
}

impl Editor {
    pub(crate) fn new(services: &[Interface]) -> Result<Self> {
        fn find<T: Table>(services: &[Interface]) -> Result<&'static T> {
            let service = services.iter().find(|service| service.id() == T::ID);
            service
                .ok_or_else(|| {
                    Error::not_found(format!("this editor does not offer {}; update mote", T::ID))
                })?
                .table()
        }
        Ok(Self {
            ui: Ui(find(services)?),
            canvas: Canvas(find(services)?),
            handles: Handles(find(services)?),
            document: Document(find(services)?),
        })
    }
}

thread_local! {
    static FAILURE: Cell<Option<Error>> = const { Cell::new(None) };
}

/// Runs `work`, and returns the error of the first call to the editor in it that failed.
pub(crate) fn first_failure(work: impl FnOnce()) -> Result<()> {
    FAILURE.set(None);
    work();
    FAILURE.take().map_or(Ok(()), Err)
}

/// The result of a call to the editor, or the default if it failed. [`first_failure`] then returns the error.
fn record_failure<T: Default>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| {
        FAILURE.set(FAILURE.take().or(Some(error)));
        T::default()
    })
}

/// Lends `body` to `call`, and returns its result if it was run.
fn with_body<T>(body: impl FnOnce() -> T, call: impl FnOnce(Body<'_>) -> Result<()>) -> Option<T> {
    let (mut body, mut result) = (Some(body), None);
    record_failure(call(Body::new(&mut || result = body.take().map(|body| body()))));
    result
}

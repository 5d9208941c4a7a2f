//! Editor tools: panels, and overlays and handles in the viewport.

use std::sync::{Mutex, PoisonError};

use crate::Params;
use crate::abi::FactoryInfo;
use crate::abi::editor::{Dock, EditorToolTable, Occasion, OpenTool, RunTool};
use crate::editor::Editor;

/// A part of the editor. All its functions are called on the editor's thread. After a panic, it is closed.
pub trait EditorTool: Params {
    /// What it keeps from frame to frame.
    type State: Default + Send + 'static;
    /// On its panel's tab.
    const TITLE: &'static str;
    /// Where its panel is at first.
    const DOCK: Dock = Dock::Right;
    /// Of the panels in one place, those with a lower order come first.
    const ORDER: i32 = 100;
    /// The kinds of file that it is for, such as `query`; or none, for all.
    const KINDS: &'static [&'static str] = &[];

    /// Fills its panel, in each frame in which that shows.
    fn panel(_state: &mut Self::State, _editor: Editor) {}

    /// Draws over the viewport, which is the present canvas, and places handles in it.
    fn viewport(_state: &mut Self::State, _editor: Editor) {}

    /// Hears that the file or its history has changed. It may use the editor's `document` alone.
    fn changed(_state: &mut Self::State, _editor: Editor) {}
}

/// The `editor-tool` kind.
pub fn editor_tool<T: EditorTool>(factory: FactoryInfo) -> Vec<FactoryInfo> {
    let open = OpenTool::new(|services| {
        let (editor, state) = (Editor::new(&services)?, Mutex::new(T::State::default()));
        Ok(RunTool::new(move |occasion| {
            let state = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            crate::editor::first_failure(|| match occasion {
                Occasion::Panel => T::panel(state, editor),
                Occasion::Viewport => T::viewport(state, editor),
                Occasion::Change => T::changed(state, editor),
            })
        }))
    });
    vec![factory.with_kind(
        "editor-tool",
        EditorToolTable {
            title: T::TITLE.into(),
            dock: T::DOCK,
            order: T::ORDER,
            kinds: T::KINDS.iter().map(|&kind| kind.into()).collect(),
            open,
        },
    )]
}

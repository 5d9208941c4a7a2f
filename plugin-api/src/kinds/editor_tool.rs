//! Editor tools: panels, and overlays and handles in the viewport.

use std::sync::{Mutex, PoisonError};

use crate::abi::FactoryInfo;
use crate::abi::editor::{EditorToolTable, Occasion, OpenTool, RunTool};
use crate::editor::Editor;
pub use crate::editor::EditorTool;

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

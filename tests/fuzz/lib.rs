//! What the fuzz targets share.

use std::path::Path;
use std::sync::LazyLock;

use mote_document::{FileKind, SourceFile};
use mote_runtime::{Draft, Runtime};

/// With the plugins in `MOTE_PLUGIN_PATH`.
static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    let runtime = Runtime::builder().user_plugin_folders().start().unwrap();
    runtime.hub().find("std::SpawnRate").expect("MOTE_PLUGIN_PATH should lead to the standard plugins");
    runtime
});

/// The message for a text that does not load. A plugin's panic, which mote survives, counts as a crash here.
pub fn mistakes(kind: FileKind, path: &Path, text: &str) -> Option<String> {
    let draft = Draft::read(&RUNTIME, kind, SourceFile::new(path, text), None);
    let message = draft.map_or_else(Some, |draft| draft.diagnostics.to_error())?.to_string();
    assert!(text.contains("panicked") || !message.contains("panicked"), "{message}");
    Some(message)
}

//! Any text is an expression, or is refused.
#![no_main]

use std::path::Path;

use mote_document::{FileKind, edit};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let quoted = edit::source(&text.into());
    let query = format!(
        "format = 1\nparams = {{ a = 2, b = [1, 2, 3], c = true }}
        generator = {{ type = 'PointsOnPureGrid', center = {quoted}, size = {quoted}, spacing = 1 }}
        evaluator = [{{ type = 'ScoreDistance', from = {quoted}, to = 'item', max = 9 }}]"
    );
    mote_fuzz::mistakes(FileKind::Query, Path::new("a.query.toml"), &query);
});

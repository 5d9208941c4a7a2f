//! Any text loads as the kind of file that it looks like, or is refused.
#![no_main]

use std::path::Path;

use mote_document::{FileKind, SourceFile};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let path = Path::new("a.toml");
    mote_fuzz::mistakes(FileKind::of(&SourceFile::new(path, text)).unwrap_or(FileKind::Effect), path, text);
});

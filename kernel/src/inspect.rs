//! Reads a library's headers, to refuse it before the system's loader can crash on it.

use std::env::consts::{ARCH, OS};

use mote_plugin_api::abi::HEADER_SYMBOL;
use mote_plugin_api::{Error, Result};
use object::{Architecture, BinaryFormat, FileKind, Object, ObjectSegment};

pub(crate) const NOT_A_PLUGIN: &str = "it is a library, but no mote plugin. Move it out of the plugin folder, \
                                       or call `export_plugin!()` in its crate";

/// Checks that `content` is a whole library for this machine, which exports a plugin header.
pub(crate) fn inspect(content: &[u8]) -> Result<()> {
    let refuse = |reason: &str| Err(Error::invalid_input(reason));
    if content.is_empty() {
        return refuse("the file is empty. Copy or build it again");
    }
    if FileKind::parse(content).is_err() {
        return refuse("the file is no dynamic library. Replace it with a built plugin, or remove it");
    }
    let damaged = "the file is cut short or damaged. Let its copy finish, or copy or build it again";
    let Ok(file) = object::File::parse(content) else { return refuse(damaged) };
    if file.format() != BinaryFormat::native_object() || !is_native(file.architecture()) {
        let (architecture, format) = (file.architecture(), file.format());
        return refuse(&format!(
            "it is built for another architecture or system ({architecture:?}, {format:?}). \
             Rebuild it for {ARCH} {OS}"
        ));
    }
    if file.segments().any(|segment| segment.data().is_err()) {
        return refuse(damaged);
    }
    if !exports_header(&file) {
        return refuse(NOT_A_PLUGIN);
    }
    Ok(())
}

fn is_native(architecture: Architecture) -> bool {
    match ARCH {
        "x86_64" => architecture == Architecture::X86_64,
        "x86" => architecture == Architecture::I386,
        "aarch64" => architecture == Architecture::Aarch64,
        // Elsewhere the system's loader decides.
        _ => true,
    }
}

fn exports_header(file: &object::File<'_>) -> bool {
    use object::ObjectSymbol;
    // Only ELF is sure to list its exports here, and only while it has its section headers.
    let mut symbols = file.dynamic_symbols().peekable();
    symbols.peek().is_none() || symbols.any(|symbol| symbol.name() == Ok(HEADER_SYMBOL))
}

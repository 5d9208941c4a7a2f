//! Opens a dynamic library and finds its root module.
#![expect(unsafe_code, reason = "loading a library runs its code, and its symbols have no types")]

use std::path::Path;

use abi_stable::library::AbiHeaderRef;
use libloading::Library;
use mote_plugin_api::abi::{HEADER_SYMBOL, RootModuleRef};
use mote_plugin_api::{Error, Result};

use crate::inspect::NOT_A_PLUGIN;

pub(crate) const REBUILD: &str = "Rebuild it against the plugin API that comes with this mote";

/// Loads the library at `path` for good, and checks the layout of its root module.
pub(crate) fn open(path: &Path) -> Result<RootModuleRef> {
    // Never unloaded: its tables, destructors and thread-locals are in use for as long as the process.
    let library: &'static Library =
        Box::leak(Box::new(load(path).map_err(|error| cannot_load(path, &error))?));
    // SAFETY: the symbol's address is that of an abi_stable header, which is what an `AbiHeaderRef`
    // holds. Only its magic bytes and version are read until `upgrade` has approved of them.
    let symbol = unsafe { library.get::<AbiHeaderRef>(HEADER_SYMBOL) };
    let header = *symbol.map_err(|_| Error::invalid_input(NOT_A_PLUGIN))?;

    let mismatch = |what: &str| Error::invalid_input(format!("{what}. {REBUILD}"));
    let header = header.upgrade().map_err(|_| mismatch("its header is not one that mote can read"))?;
    if header.layout().is_none() {
        return Err(mismatch("its header carries no layout to check"));
    }
    header.init_root_module().map_err(|_| mismatch("the layout of its root module is not the released one"))
}

#[cfg(unix)]
fn load(path: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: this runs the library's initialisers, and plugins are trusted code. Binding every symbol
    // now makes a missing one an error here, and not a crash at its first call.
    unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
}

#[cfg(not(unix))]
fn load(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: this runs the library's initialisers, and plugins are trusted code.
    unsafe { Library::new(path) }
}

fn cannot_load(path: &Path, error: &libloading::Error) -> Error {
    let cause = std::error::Error::source(error).map_or_else(|| error.to_string(), ToString::to_string);
    // The path is that of a private copy, which means nothing to the user.
    let cause = cause.replace(&format!("{}: ", path.display()), "");
    Error::not_found(format!(
        "the system cannot load it ({cause}). Install the library that it lacks, or rebuild it on this machine"
    ))
}

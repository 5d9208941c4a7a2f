//! The editor's window, and the services that its tools call.
//!
//! The `session` holds the open file, its history and its running preview. The `window` docks the viewport and the
//! panels of the tools, which are plugins, and reach the session and egui through `services` alone.
//!
//! Internal to mote: no part of this crate is a stable API.

mod color;
mod crash_report;
mod gizmos;
mod hints;
mod services;
mod session;
mod viewport;
mod window;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mote_plugin_api::{Error, Result};
use mote_runtime::Runtime;
pub use services::tables;
pub use window::Editor;

/// What the editor starts with.
pub struct Options {
    /// The runtime, with the plugins loaded.
    pub runtime: Rc<Runtime>,
    /// The file to open. Without one, the editor starts an empty effect.
    pub file: Option<PathBuf>,
    /// The level that an effect or a query is shown in.
    pub level: Option<PathBuf>,
    /// The folder for unsaved work, the recent files and crash reports.
    pub state_folder: Option<PathBuf>,
    /// The `mote` that exports, with the arguments that load the same plugins.
    pub exporter: (PathBuf, Vec<OsString>),
    /// What a new file can start from.
    pub samples: Box<dyn Samples>,
}

/// The samples that the editor offers.
pub trait Samples {
    /// The samples' file names.
    fn names(&self) -> Vec<String>;
    /// Writes a sample to `target`, and its assets beside that.
    fn copy(&self, runtime: &Runtime, name: &str, target: &Path) -> Result<()>;
}

/// The user's own folder for [`Options::state_folder`].
pub fn state_folder() -> Option<PathBuf> {
    let folders = directories::ProjectDirs::from("", "", "mote")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

/// Opens the window, and returns when it is closed.
pub fn run(options: Options) -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if cfg!(target_os = "linux") && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
    {
        return Err(Error::not_found(
            "there is no display to open the editor on; set DISPLAY or WAYLAND_DISPLAY, or use `mote render`",
        ));
    }
    options.state_folder.iter().for_each(|folder| crash_report::report_panics(folder.clone()));
    let editor = Editor::new(options)?;
    let viewport = egui::ViewportBuilder::default()
        .with_title(editor.title())
        .with_inner_size([1400.0, 860.0])
        .with_min_inner_size([640.0, 400.0]);
    eframe::run_native(
        "mote",
        eframe::NativeOptions { viewport, ..Default::default() },
        Box::new(|_| Ok(Box::new(editor))),
    )
    .map_err(|error| Error::internal(error).context("cannot open a window on this display"))
}

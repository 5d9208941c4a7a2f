//! Starting the runtime.

use std::path::{Path, PathBuf};

use crossbeam_channel::Receiver;
use mote_kernel::{Hub, HubBuilder, HubEvent};
use tempfile::TempDir;

use crate::{Effect, Report, Result, folders};

/// Sets up a [`Runtime`].
///
/// The bundled plugins load first, so that no stray file can displace one; then the folders, in the
/// order in which they were added.
pub struct RuntimeBuilder {
    hub: HubBuilder,
    bundled: bool,
    folders: Vec<PathBuf>,
}

impl RuntimeBuilder {
    /// Whether to load the standard plugins. The default is to, if the cargo feature `bundle` is on.
    #[must_use]
    pub fn bundled_plugins(mut self, load: bool) -> Self {
        self.bundled = load;
        self
    }

    /// Adds a plugin folder.
    #[must_use]
    pub fn plugin_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Adds the folders that the `mote` command searches: those in `MOTE_PLUGIN_PATH`, `plugins/` beside
    /// the executable, and `mote/plugins/` in the user's data folder.
    #[must_use]
    pub fn user_plugin_folders(mut self) -> Self {
        self.folders.extend(folders::user_plugin_folders());
        self
    }

    /// Subscribes to the Hub's events, in time for those of the first scan.
    pub fn subscribe(&self) -> Receiver<HubEvent> {
        self.hub.subscribe()
    }

    /// Loads the plugins. One that is refused stops nothing, and is listed by [`Hub::plugins`].
    pub fn start(self) -> Result<Runtime> {
        let cache_folder = folders::cache_folder();
        let (bundle, temporary) =
            if self.bundled { unpack_bundle(cache_folder.as_deref())? } else { (None, None) };
        let hub = bundle.into_iter().chain(self.folders).fold(self.hub, HubBuilder::folder);
        let hub = cache_folder.into_iter().fold(hub, HubBuilder::copy_folder);
        Ok(Runtime { hub: hub.start(), _temporary: temporary })
    }
}

/// The folder of the standard plugins: in the cache, or else in a temporary folder.
#[cfg(feature = "bundle")]
fn unpack_bundle(cache_folder: Option<&Path>) -> Result<(Option<PathBuf>, Option<TempDir>)> {
    use mote_plugin_api::Context;

    if let Some(folder) = cache_folder.and_then(|cache| mote_bundle::unpack(&cache.join("bundled")).ok()) {
        return Ok((Some(folder), None));
    }
    let unpacked = folders::private_temporary_folder()
        .and_then(|temporary| Ok((Some(mote_bundle::unpack(temporary.path())?), Some(temporary))));
    unpacked
        .context(|| "cannot unpack the bundled plugins; set XDG_CACHE_HOME or TMPDIR to a writable folder")
}

#[cfg(not(feature = "bundle"))]
fn unpack_bundle(_: Option<&Path>) -> Result<(Option<PathBuf>, Option<TempDir>)> {
    Err(crate::Error::not_found("there are no bundled plugins without the cargo feature `bundle`"))
}

/// The loaded plugins, and the way to load files with them.
pub struct Runtime {
    hub: Hub,
    /// Holds the bundled plugins when there is no cache. A reload looks for them there.
    _temporary: Option<TempDir>,
}

impl Runtime {
    /// A builder with the bundled plugins and no folders.
    pub fn builder() -> RuntimeBuilder {
        RuntimeBuilder { hub: Hub::builder(), bundled: cfg!(feature = "bundle"), folders: Vec::new() }
    }

    /// The Hub, which keeps the plugins and their factories.
    pub fn hub(&self) -> &Hub {
        &self.hub
    }

    /// Loads an effect file. An error shows every mistake in it, with its line.
    pub fn load_effect(&self, path: impl AsRef<Path>) -> Result<Effect> {
        Effect::load(&self.hub, path.as_ref())
    }

    /// Finds every error and warning in a file and its assets. Fails only if the file cannot be read.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<Report> {
        Report::of_file(&self.hub, path.as_ref())
    }
}

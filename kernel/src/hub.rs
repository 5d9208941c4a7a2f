//! The Hub itself: scans, and answers look-ups.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};

use crossbeam_channel::Receiver;
use mote_plugin_api::abi::{Table, TableSpec};
use mote_plugin_api::{Error, Guid, Result};

use crate::event::Subscribers;
use crate::loader::Loader;
use crate::plugin::Plugin;
use crate::registry::Registry;
use crate::{Factory, HubEvent, PluginReport, Prober, discovery};

/// Sets up a [`Hub`].
#[derive(Default)]
pub struct HubBuilder {
    folders: Vec<PathBuf>,
    permanent: Vec<PathBuf>,
    loader: Loader,
    subscribers: Subscribers,
}

impl HubBuilder {
    /// Adds a plugin folder, which need not exist, or a single library. Where two plugins clash, the
    /// earlier one stays.
    #[must_use]
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folders.push(folder.into());
        self
    }

    /// Adds a folder whose plugins stay loaded even if their files go.
    #[must_use]
    pub fn permanent_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        self.permanent.push(folder.clone());
        self.folder(folder)
    }

    /// Accepts factories that offer the table `T`, beside those that `mote-plugin-api` defines.
    #[must_use]
    pub fn accept<T: Table>(mut self) -> Self {
        self.loader.tables.push(TableSpec::of::<T>());
        self
    }

    /// Has every file tried by `prober` first. Without one, only its headers are checked.
    #[must_use]
    pub fn prober(mut self, prober: impl Prober) -> Self {
        self.loader.prober = Some(Box::new(prober));
        self
    }

    /// Where to make the private folder that libraries are copied to and loaded from. The default,
    /// and the fallback, is the system's temporary folder.
    #[must_use]
    pub fn copy_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.loader.copy_folder = folder.into();
        self
    }

    /// Subscribes in time for the events of the first scan.
    pub fn subscribe(&self) -> Receiver<HubEvent> {
        self.subscribers.subscribe()
    }

    /// Loads the plugins. One that is refused is [reported](Hub::plugins), and stops no other.
    pub fn start(self) -> Hub {
        let Self { folders, permanent, loader, subscribers } = self;
        let hub =
            Hub { folders, permanent, loader: Mutex::new(loader), subscribers, state: RwLock::default() };
        hub.reload();
        hub
    }
}

/// Keeps the factories of all loaded plugins.
pub struct Hub {
    folders: Vec<PathBuf>,
    permanent: Vec<PathBuf>,
    /// The loader, which is locked for the whole of a scan, so that scans take turns while look-ups go on.
    loader: Mutex<Loader>,
    subscribers: Subscribers,
    state: RwLock<State>,
}

#[derive(Default)]
struct State {
    registry: Registry,
    reports: Vec<PluginReport>,
}

impl Hub {
    /// A builder with no folders.
    pub fn builder() -> HubBuilder {
        HubBuilder::default()
    }

    /// The factory with this GUID, or else this name. Letter case and a leading `std::` don't matter.
    pub fn find(&self, guid_or_name: &str) -> Result<Factory> {
        let by_guid = guid_or_name.parse().ok().and_then(|guid| self.by_guid(guid));
        let factory = by_guid.or_else(|| self.state().registry.by_name(guid_or_name).cloned());
        factory.ok_or_else(|| Error::not_found(format!("no loaded plugin has the factory `{guid_or_name}`")))
    }

    /// The factory with this GUID.
    pub fn by_guid(&self, guid: Guid) -> Option<Factory> {
        self.state().registry.by_guid(guid).cloned()
    }

    /// All factories, plugin by plugin.
    pub fn factories(&self) -> Vec<Factory> {
        self.state().registry.plugins.iter().flat_map(|plugin| plugin.factories.iter().cloned()).collect()
    }

    /// What became of each file, in the order of loading. A file whose new version was refused is
    /// listed twice, since its old version is still loaded.
    pub fn plugins(&self) -> Vec<PluginReport> {
        self.state().reports.clone()
    }

    /// The plugin folders.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// The libraries that are in the plugin folders now, loaded or not.
    pub fn library_files(&self) -> Vec<PathBuf> {
        discovery::discover(&self.folders).0
    }

    /// Receives all later events, until the Hub is dropped.
    pub fn subscribe(&self) -> Receiver<HubEvent> {
        self.subscribers.subscribe()
    }

    /// Scans the folders again, and swaps in the factories of new and changed files all at once.
    /// Returns whether the factories changed.
    pub fn reload(&self) -> bool {
        let mut loader = self.loader.lock().unwrap_or_else(PoisonError::into_inner);
        self.subscribers.send(&HubEvent::RegisterYourFactoriesNow);
        let (files, mut reports) = discovery::discover(&self.folders);
        let before = self.state().registry.plugins.clone();

        let mut candidates = Vec::new();
        for (file, outcome) in files.iter().zip(loader.load_all(&files, &self.subscribers)) {
            match outcome {
                Ok(plugin) if contains(&before, &plugin) => {}
                Ok(plugin) => candidates.push(plugin),
                Err(reason) => reports.push(PluginReport::unreadable(file, reason)),
            }
        }
        let stays = |path: &PathBuf| {
            files.contains(path) || self.permanent.iter().any(|folder| path.starts_with(folder))
        };
        let retained = before.iter().filter(|plugin| stays(&plugin.path)).cloned().collect();
        let (registry, refusals) = Registry::admit(retained, candidates);
        reports.extend(refusals);

        let after = &registry.plugins;
        let removed = before.iter().filter(|old| after.iter().all(|new| new.path != old.path));
        let loaded = after.iter().filter(|plugin| !contains(&before, plugin));
        let mut events: Vec<_> = (removed
            .map(|plugin| HubEvent::PluginRemoved(PluginReport::loaded(plugin))))
        .chain(loaded.map(|plugin| HubEvent::PluginLoaded(PluginReport::loaded(plugin))))
        .collect();
        let changed = !events.is_empty();
        let newly_refused = reports.iter().filter(|report| !self.state().reports.contains(report));
        events.extend(newly_refused.cloned().map(HubEvent::PluginRefused));
        events.push(HubEvent::RegistrationClosed);

        reports.splice(..0, after.iter().map(|plugin| PluginReport::loaded(plugin)));
        reports.sort_by_key(|report| files.iter().position(|file| file == report.path()));
        *self.state.write().unwrap_or_else(PoisonError::into_inner) = State { registry, reports };
        events.iter().for_each(|event| self.subscribers.send(event));
        changed
    }

    fn state(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Hub {
    fn drop(&mut self) {
        self.subscribers.disconnect();
    }
}

fn contains(plugins: &[Arc<Plugin>], plugin: &Arc<Plugin>) -> bool {
    plugins.iter().any(|other| Arc::ptr_eq(other, plugin))
}

//! The set of admitted plugins, and the look-up of their factories.

use std::collections::HashMap;
use std::sync::Arc;

use mote_plugin_api::{Error, Guid};

use crate::factory::name_key;
use crate::plugin::Plugin;
use crate::{Factory, PluginReport, consistency};

#[derive(Default)]
pub(crate) struct Registry {
    pub plugins: Vec<Arc<Plugin>>,
    by_guid: HashMap<Guid, Factory>,
    by_name: HashMap<String, Factory>,
}

impl Registry {
    /// Admits each of `candidates` in turn that is consistent with the rest, in place of the plugin that was loaded
    /// from the same file. Also returns the refusals.
    pub fn admit(
        mut loaded: Vec<Arc<Plugin>>,
        mut candidates: Vec<Arc<Plugin>>,
    ) -> (Self, Vec<PluginReport>) {
        let refuse = |plugin: &Plugin, reason: Error| PluginReport::loaded(plugin).refused(reason);
        let mut lacking_types = Vec::new();
        loop {
            let mut admitted = loaded.clone();
            let mut refusals = lacking_types.clone();
            for candidate in &candidates {
                if let Err(reason) = consistency::check_unclaimed(candidate, &admitted) {
                    refusals.push(refuse(candidate, reason));
                } else if let Some(older) = admitted.iter_mut().find(|older| older.path == candidate.path) {
                    *older = candidate.clone();
                } else {
                    admitted.push(candidate.clone());
                }
            }
            // A type may come from a later plugin, so types are checked last. Dropping a plugin frees its
            // names and takes its own types away, so the others are then considered again.
            let lacks_type = |plugin| consistency::check_types(plugin, &admitted).err();
            let Some((dropped, reason)) =
                admitted.iter().find_map(|plugin| Some((plugin, lacks_type(plugin)?)))
            else {
                return (Self::index(admitted), refusals);
            };
            lacking_types.push(refuse(dropped, reason));
            loaded.retain(|plugin| !Arc::ptr_eq(plugin, dropped));
            candidates.retain(|plugin| !Arc::ptr_eq(plugin, dropped));
        }
    }

    fn index(plugins: Vec<Arc<Plugin>>) -> Self {
        let factories = || plugins.iter().flat_map(|plugin| plugin.factories.iter().cloned());
        Self {
            by_guid: factories().map(|factory| (factory.guid(), factory)).collect(),
            by_name: factories()
                .map(|factory| (name_key(factory.name()).to_ascii_lowercase(), factory))
                .collect(),
            plugins,
        }
    }

    pub fn by_guid(&self, guid: Guid) -> Option<&Factory> {
        self.by_guid.get(&guid)
    }

    pub fn by_name(&self, name: &str) -> Option<&Factory> {
        self.by_name.get(&name_key(name).to_ascii_lowercase())
    }
}

//! A registered factory.

use std::sync::Arc;

use mote_plugin_api::abi::{FactoryInfo, ParamInfo, Table};
use mote_plugin_api::{Error, Guid, Result};

/// A cheap handle to a factory, which stays valid when its plugin is reloaded or removed.
#[derive(Clone, Debug)]
pub struct Factory {
    info: Arc<FactoryInfo>,
    plugin: Arc<str>,
}

impl Factory {
    pub(crate) fn new(info: FactoryInfo, plugin: Arc<str>) -> Self {
        Self { info: Arc::new(info), plugin }
    }

    /// Its permanent identity.
    pub fn guid(&self) -> Guid {
        self.info.guid
    }

    /// Its full name, such as `std::Motion`.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// What it makes, such as `function`.
    pub fn kind(&self) -> &str {
        &self.info.kind
    }

    /// Its parameters, in the order of their arguments.
    pub fn params(&self) -> &[ParamInfo] {
        &self.info.params
    }

    /// Everything that its plugin said about it.
    pub fn info(&self) -> &FactoryInfo {
        &self.info
    }

    /// The name of its plugin.
    pub fn plugin(&self) -> &str {
        &self.plugin
    }

    /// Whether it has the table `T`.
    pub fn offers<T: Table>(&self) -> bool {
        self.info.interfaces.iter().any(|interface| interface.id() == T::ID)
    }

    /// Its table `T`. This compares layouts, so keep the result.
    pub fn table<T: Table>(&self) -> Result<&'static T> {
        let interface = self.info.interfaces.iter().find(|interface| interface.id() == T::ID);
        interface
            .ok_or_else(|| Error::not_found(format!("`{}` does not offer {}", self.name(), T::ID)))?
            .table()
    }

    /// Names this factory and its plugin in an error that came from one of their calls.
    pub fn blame(&self, error: Error) -> Error {
        error.context(format!("`{}` of the plugin `{}`", self.name(), self.plugin))
    }
}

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

    /// The factory's permanent identity.
    pub fn guid(&self) -> Guid {
        self.info.guid
    }

    /// The factory's full name, such as `std::Motion`.
    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// What the factory makes, such as `function`.
    pub fn kind(&self) -> &str {
        &self.info.kind
    }

    /// The factory's parameters, in the order of their arguments.
    pub fn params(&self) -> &[ParamInfo] {
        &self.info.params
    }

    /// The factory's whole description, as its plugin registered it.
    pub fn info(&self) -> &FactoryInfo {
        &self.info
    }

    /// The name of the factory's plugin.
    pub fn plugin(&self) -> &str {
        &self.plugin
    }

    /// Whether the factory has the table `T`.
    pub fn offers<T: Table>(&self) -> bool {
        self.info.interfaces.iter().any(|interface| interface.id() == T::ID)
    }

    /// The factory's table `T`. This compares layouts, so keep the result.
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

/// A factory's name without a leading `std::`. Names are equal if these are, whatever their letter case.
pub(crate) fn name_key(name: &str) -> &str {
    match name.split_at_checked(5) {
        Some((prefix, rest)) if prefix.eq_ignore_ascii_case("std::") => rest,
        _ => name,
    }
}

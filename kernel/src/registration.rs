//! Asks an opened plugin for its factories, and serves it the Hub's tables.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use mote_plugin_api::abi::{
    FactoryInfo, Host, Interface, LogTable, PluginEvent, PluginTable, Register, RegistryTable, RootModuleRef,
    Table, WriteLog,
};
use mote_plugin_api::{Error, Result, Status};

use crate::event::Subscribers;
use crate::library::REBUILD;
use crate::plugin::Plugin;
use crate::{Factory, HubEvent};

/// The factories so far, or `None` once registration is closed.
type Pending = Arc<Mutex<Option<Vec<FactoryInfo>>>>;

pub(crate) fn register(root: RootModuleRef, path: &Path, subscribers: &Subscribers) -> Result<Plugin> {
    let too_new =
        || Error::not_found(format!("it lacks {}, so it needs a newer mote. Update mote", PluginTable::ID));
    let interface = root.interface()(PluginTable::ID).into_option().ok_or_else(too_new)?;
    let table: &PluginTable =
        interface.table().map_err(|error| Error::invalid_input(format!("{error}. {REBUILD}")))?;
    let name: Arc<str> = table.name.as_str().into();

    let pending: Pending = Arc::new(Mutex::new(Some(Vec::new())));
    let services = [registry_service(pending.clone()), log_service(name.clone(), subscribers.clone())];
    let host = Host::new(move |id| Ok(services.into_iter().find(|service| service.id() == id).into()));
    let answer = table.on_event.call(PluginEvent::REGISTER_YOUR_FACTORIES_NOW, &host);
    let factories = pending.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_default();
    answer.map_err(|error| {
        let fix = if error.status() == Status::NotFound { "Update mote" } else { "Ask its author for a fix" };
        Error::new(
            error.status(),
            format!("it failed to register its factories ({error}). {fix}, or remove it"),
        )
    })?;

    Ok(Plugin {
        name: name.to_string(),
        version: table.version.to_string(),
        path: path.to_owned(),
        factories: factories.into_iter().map(|info| Factory::new(info, name.clone())).collect(),
    })
}

fn registry_service(pending: Pending) -> Interface {
    let register = Register::new(move |factory| {
        let mut pending = pending.lock().unwrap_or_else(PoisonError::into_inner);
        pending.as_mut().ok_or_else(|| Error::new(Status::ReadOnly, "registration is closed"))?.push(factory);
        Ok(())
    });
    Interface::new(RegistryTable { register })
}

fn log_service(plugin: Arc<str>, subscribers: Subscribers) -> Interface {
    let write = WriteLog::new(move |level, message| {
        subscribers.send(&HubEvent::Log { plugin: plugin.to_string(), level, message: message.to_string() });
        Ok(())
    });
    Interface::new(LogTable { write })
}

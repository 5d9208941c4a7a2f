//! A plugin as a whole, and the Hub's services to it.

use super::{Error, FactoryInfo, Interface, InterfaceId, ROption, RStr, RString, Result, StableAbi, Table};
use crate::abi_closure;

/// Something that the Hub tells a plugin. A plugin ignores the events that it does not know.
#[repr(transparent)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub struct PluginEvent(u32);

impl PluginEvent {
    /// The request for a plugin's factories, sent once after loading. Registration is closed when the plugin returns.
    pub const REGISTER_YOUR_FACTORIES_NOW: Self = Self(1);
}

abi_closure! {
    /// Looks up one of the host's tables.
    ///
    /// Thread: any. Ownership: only plain values pass.
    pub fn Host(id: InterfaceId) -> ROption<Interface>;
}

impl Host {
    /// The host's table `T`.
    pub fn table<T: Table>(&self) -> Result<&'static T> {
        let missing = || Error::not_found(format!("it needs {}, which only a newer mote has", T::ID));
        self.call(T::ID)?.into_option().ok_or_else(missing)?.table()
    }
}

abi_closure! {
    /// Handles an event. An error refuses the plugin.
    ///
    /// Thread: the one that scans for plugins. Ownership: borrows `host`.
    pub fn OnEvent(event: PluginEvent, host: &Host) -> ();
}

/// The table that every plugin has.
#[repr(C)]
#[derive(StableAbi)]
pub struct PluginTable {
    /// The plugin's name.
    pub name: RString,
    /// The plugin's own version.
    pub version: RString,
    /// Receives the Hub's events.
    pub on_event: OnEvent,
}

impl Table for PluginTable {
    const ID: InterfaceId = InterfaceId::new("mote.plugin", 1);
}

abi_closure! {
    /// Gives a factory to the Hub. Fails as read-only once registration is closed.
    ///
    /// Thread: any, until `OnEvent` returns. Ownership: takes `factory`.
    pub fn Register(factory: FactoryInfo) -> ();
}

/// The host's table for registering factories.
#[repr(C)]
#[derive(StableAbi)]
pub struct RegistryTable {
    /// Registers one factory.
    pub register: Register,
}

impl Table for RegistryTable {
    const ID: InterfaceId = InterfaceId::new("mote.registry", 1);
}

/// How serious a log message is.
#[repr(u8)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogLevel {
    /// Something failed, and there was no caller to return the error to.
    Error,
    /// Something is probably not as the user meant it.
    Warning,
    /// Information that is worth knowing.
    Info,
}

abi_closure! {
    /// Sends a message to the Hub's subscribers.
    ///
    /// Thread: any. Ownership: borrows `message`.
    pub fn WriteLog(level: LogLevel, message: RStr<'_>) -> ();
}

/// The host's table for logging.
#[repr(C)]
#[derive(StableAbi)]
pub struct LogTable {
    /// Logs one message.
    pub write: WriteLog,
}

impl Table for LogTable {
    const ID: InterfaceId = InterfaceId::new("mote.log", 1);
}

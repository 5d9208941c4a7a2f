//! The plugin's side of loading: its header, its table, and its answer to the Hub.

use std::fmt::Display;
use std::sync::OnceLock;

use abi_stable::library::{CheckTypeLayout, LibHeader, RootModuleError};
use abi_stable::prefix_type::{PrefixRef, PrefixRefTrait, PrefixTypeTrait};
use abi_stable::std_types::RResult;

use crate::Result;
use crate::abi::{
    FactoryInfo, Host, Interface, InterfaceId, LogLevel, LogTable, OnEvent, PluginEvent, PluginTable,
    ROption, RegistryTable, RootModule, RootModuleRef, Table,
};

/// Makes the crate a mote plugin. Call it once, at the top of a `cdylib`.
///
/// The plugin takes its package's name and version, unless a name is given.
#[macro_export]
macro_rules! export_plugin {
    () => {
        $crate::export_plugin!(env!("CARGO_PKG_NAME"));
    };
    ($name:expr) => {
        const _: () = {
            #[unsafe(export_name = "mote_plugin_header")]
            static HEADER: $crate::__private::LibHeader = $crate::__private::header();

            $crate::__private::inventory::submit! {
                $crate::__private::Identity { name: $name, version: env!("CARGO_PKG_VERSION") }
            }
        };
    };
}

/// The name and version that [`export_plugin!`] submits.
pub struct Identity {
    /// The plugin's name.
    pub name: &'static str,
    /// The plugin's version.
    pub version: &'static str,
}

/// Describes the factories that one declaration stands for.
pub struct Registration(pub fn() -> Vec<FactoryInfo>);

inventory::collect!(Identity);
inventory::collect!(Registration);

static LOG: OnceLock<&'static LogTable> = OnceLock::new();

/// Sends a message to the host, which shows it with the plugin's name.
pub fn log(level: LogLevel, message: impl Display) {
    let message = message.to_string();
    if LOG.get().is_none_or(|log| log.write.call(level, message.as_str().into()).is_err()) {
        eprintln!("{message}");
    }
}

/// The library header, which leads to the root module.
#[expect(unsafe_code, reason = "abi_stable takes the root module's constructor with its type erased")]
pub const fn header() -> LibHeader {
    extern "C" fn root_module<Erased>() -> RResult<PrefixRef<Erased>, RootModuleError> {
        let module = RootModule { interface }.leak_into_prefix();
        // SAFETY: the header casts this back to the type that it is made for, below.
        RResult::ROk(unsafe { module.to_prefix_ref().cast() })
    }
    // SAFETY: `root_module` returns a `RootModuleRef`.
    unsafe { LibHeader::from_constructor::<RootModuleRef>(root_module, CheckTypeLayout::Yes) }
}

extern "C" fn interface(id: InterfaceId) -> ROption<Interface> {
    static PLUGIN: OnceLock<Option<Interface>> = OnceLock::new();
    if id == PluginTable::ID { *PLUGIN.get_or_init(plugin_table) } else { None }.into()
}

fn plugin_table() -> Option<Interface> {
    let Identity { name, version } = *inventory::iter::<Identity>.into_iter().next()?;
    crate::guard::install_panic_hook();
    let on_event = OnEvent::new(|event, host| match event {
        PluginEvent::REGISTER_YOUR_FACTORIES_NOW => register_factories(host),
        _ => Ok(()),
    });
    Some(Interface::new(PluginTable { name: name.into(), version: version.into(), on_event }))
}

fn register_factories(host: &Host) -> Result<()> {
    if let Ok(log) = host.table() {
        LOG.get_or_init(|| log);
        crate::guard::REPORTER.get_or_init(|| |error| self::log(LogLevel::Error, error));
    }
    let registry = host.table::<RegistryTable>()?;
    let mut factories: Vec<_> =
        inventory::iter::<Registration>.into_iter().flat_map(|list| list.0()).collect();
    // inventory's order changes from build to build.
    factories.sort_by(|a, b| (&a.name, a.guid).cmp(&(&b.name, b.guid)));
    factories.into_iter().try_for_each(|factory| registry.register.call(factory))
}

//! The root module, and the look-up of tables through it.
#![expect(unsafe_code, reason = "a table crosses the boundary as an untyped pointer")]

use std::ffi::c_void;
use std::fmt;

use abi_stable::abi_stability::abi_checking::check_layout_compatibility;
use abi_stable::sabi_types::VersionStrings;
use abi_stable::type_layout::TypeLayout;

use super::{Error, Object, ROption, RStr, Result, StableAbi};

/// The symbol under which a plugin exports its `abi_stable` library header.
pub const HEADER_SYMBOL: &str = "mote_plugin_header";

/// A plugin's entry point. Frozen for good.
#[repr(C)]
#[derive(StableAbi)]
#[sabi(kind(Prefix(prefix_ref = RootModuleRef)))]
pub struct RootModule {
    /// Returns the plugin's table with this id, if it has one. Any thread may call it, and the table lasts for ever.
    #[sabi(last_prefix_field)]
    pub interface: extern "C" fn(id: InterfaceId) -> ROption<Interface>,
}

impl abi_stable::library::RootModule for RootModuleRef {
    abi_stable::declare_root_module_statics! {RootModuleRef}
    const BASE_NAME: &'static str = "mote_plugin";
    const NAME: &'static str = "mote_plugin";
    const VERSION_STRINGS: VersionStrings = VersionStrings::new("1.0.0");
}

/// Names one revision of an interface.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InterfaceId {
    name: RStr<'static>,
    revision: u32,
}

impl InterfaceId {
    /// Makes an id. Names start with their owner, as in `mote.function`. Revisions count from 1.
    pub const fn new(name: &'static str, revision: u32) -> Self {
        Self { name: RStr::from_str(name), revision }
    }
}

impl fmt::Display for InterfaceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` revision {}", self.name, self.revision)
    }
}

/// A `#[repr(C)]` struct of functions that never changes once released.
///
/// A layout includes the name and major version of its package, so host and plugin must take a table
/// from the same crate, whose version is 1.x.
pub trait Table: StableAbi + Send + Sync + 'static {
    /// The id under which the table is offered.
    const ID: InterfaceId;
}

/// What one side expects of a table.
#[derive(Clone, Copy)]
pub struct TableSpec {
    id: InterfaceId,
    layout: &'static TypeLayout,
}

impl TableSpec {
    /// Describes `T` as this side compiled it.
    pub const fn of<T: Table>() -> Self {
        Self { id: T::ID, layout: T::LAYOUT }
    }

    /// The table's id.
    pub fn id(&self) -> InterfaceId {
        self.id
    }

    /// The table's layout.
    pub fn layout(&self) -> &'static TypeLayout {
        self.layout
    }

    /// Checks that `offered` is this table, down to every type that it mentions.
    pub fn check(&self, offered: &Interface) -> Result<()> {
        // abi_stable's own report runs to hundreds of lines, none of which helps a user.
        if offered.id == self.id && check_layout_compatibility(self.layout, offered.layout).is_ok() {
            return Ok(());
        }
        Err(Error::invalid_input(format!("the layout of {} is not the released one", self.id)))
    }
}

/// A table of any type, with the layout that tells which.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Interface {
    id: InterfaceId,
    table: *const c_void,
    layout: &'static TypeLayout,
}

// SAFETY: `table` is a shared reference to a `T`, and every `Table` is `Sync`.
unsafe impl Send for Interface {}
// SAFETY: as above.
unsafe impl Sync for Interface {}

impl Interface {
    /// Offers a table, which then lives as long as the process.
    pub fn new<T: Table>(table: T) -> Self {
        let table: &'static T = Box::leak(Box::new(table));
        Self { id: T::ID, table: std::ptr::from_ref(table).cast(), layout: T::LAYOUT }
    }

    /// The id of the table.
    pub fn id(&self) -> InterfaceId {
        self.id
    }

    /// The layout of the table, as its maker compiled it.
    pub fn layout(&self) -> &'static TypeLayout {
        self.layout
    }

    /// The table, if it is a `T`. This compares layouts, so keep the result.
    pub fn table<T: Table>(&self) -> Result<&'static T> {
        TableSpec::of::<T>().check(self)?;
        // SAFETY: `new` leaked the table, and its layout has just been found equal to `T`'s.
        Ok(unsafe { &*self.table.cast::<T>() })
    }
}

impl fmt::Debug for Interface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)
    }
}

/// A table that is freed with this handle, as one with the state of a level must be.
#[repr(C)]
#[derive(StableAbi)]
pub struct OwnedInterface {
    /// A pointer into `owner`, which is therefore never handed out.
    interface: Interface,
    owner: Object,
}

impl OwnedInterface {
    /// Offers a table.
    pub fn new<T: Table>(table: T) -> Self {
        let owner = Object::new(table);
        Self { interface: Interface { id: T::ID, table: owner.as_ptr(), layout: T::LAYOUT }, owner }
    }

    /// The table, if it is a `T`. This compares layouts, so keep the result.
    pub fn table<T: Table>(&self) -> Result<&T> {
        TableSpec::of::<T>().check(&self.interface)?;
        // SAFETY: `owner` keeps the table alive and in place, and its layout has just been found equal to `T`'s.
        Ok(unsafe { &*self.interface.table.cast::<T>() })
    }
}

//! The keys that belong to mote's formats, and not to a factory.
//!
//! Each [`Key`] is a constant with its name, type, unit, range, default and description. A reader asks a table for
//! such a constant, and gets the checked value or the default. The JSON Schemas and the editor's inspector walk the
//! same constants, as [`AnyKey`]s.

mod common;
pub mod effect;
mod form;
mod inspector;
mod key;
pub mod material;
pub mod query;
pub mod scene;
pub mod setup;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use common::{ENABLED, FACTORY_TYPE, FORMAT_VERSION, MIN_LENGTH, NAME};
pub use common::{head, pose, typed_global};
pub(crate) use form::listed;
pub use form::{AnyKey, Form, Group, Keys, each, has};
pub use inspector::settings;
pub use key::{Key, Optional, Untyped};
pub(crate) use value::{Choice, choice, convert_choice};
pub use value::{KeyDefault, KeyValue, Layers, Mask, SampleCount};

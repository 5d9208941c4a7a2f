//! The Hub: finds, checks and loads plugins, and keeps their factories.
//!
//! It knows factories by kind, GUID and name, and nothing of what they make.
//!
//! ```no_run
//! let hub = mote_kernel::Hub::builder().folder("plugins").start();
//! let add = hub.find("Vec3Add")?;
//! assert_eq!(add.kind(), "function");
//! # Ok::<(), mote_plugin_api::Error>(())
//! ```
//!
//! A file takes this way: `discovery` lists it, `inspect` reads its headers, `loader` copies it and
//! has the [`Prober`] try it, `library` opens it, `registration` collects its factories, and
//! `consistency` admits it to the `registry` whole or not at all.

mod consistency;
mod discovery;
mod event;
mod factory;
mod hub;
mod inspect;
mod library;
mod loader;
mod plugin;
mod registration;
mod registry;

pub use event::HubEvent;
pub use factory::Factory;
pub use hub::{Hub, HubBuilder};
pub use loader::{Prober, probe, unfinished_loads};
pub use plugin::PluginReport;

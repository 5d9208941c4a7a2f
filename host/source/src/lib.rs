//! Where bytes come from: the file system, memory, a pack, or a game's own [`Source`].
//!
//! Readers hold [`Location`]s. A *load* starts with one location, and includes all that are found from it. The load
//! remembers each lookup, so it can list the files of a job, and [`write_pack`] can put them into one.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod confined;
mod folder;
mod location;
mod lookup;
mod memory;
mod origin;
mod pack;
mod packing;
mod source;

pub use folder::Folder;
pub use location::Location;
pub use memory::Memory;
pub use pack::{is_pack, with_main_document};
pub use packing::write_pack;
pub use source::Source;

//! Editing a file's text without disturbing the rest of it, and undoing that.
//!
//! An *address* is the keys and indices that lead to a value, with `/` between. The whole file's is empty.

mod compose;
mod history;
mod line_ends;
mod lists;
mod outline;
#[cfg(test)]
mod tests;
mod write;

pub use compose::compose;
pub use history::{History, Reversible};
pub use line_ends::LineEnds;
pub use outline::{Outline, parse_fragment};
pub use write::{apply, fragment, source};

fn segments(address: &str) -> impl Iterator<Item = &str> {
    address.split('/').filter(|segment| !segment.is_empty())
}

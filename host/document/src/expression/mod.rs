//! Expressions: trees of calls to function factories.
//!
//! `syntax` parses the text, `check` gives it types from the `library`, and `tree` computes it.

mod check;
mod library;
mod syntax;
mod tree;
mod values;

pub use library::ItemType;
pub(crate) use library::Library;
pub(crate) use syntax::is_name;
pub use tree::Expression;
pub use values::Values;

//! mote's file formats: from text to checked arguments for the Hub's factories.
//!
//! A file is decoded (`source`), parsed into a tree with spans (`node`), and read against the Hub (`reader`) by the
//! typed [`keys`] of its format. Reading goes on after a mistake, so that one run reports them all.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

pub mod atomic;
mod choices;
mod color;
mod constant;
mod curve;
mod diagnostic;
pub mod edit;
mod effect;
mod expression;
mod formulas;
mod global;
mod invocation;
pub mod keys;
mod kind;
mod link;
pub mod material;
mod node;
pub mod overwrite;
mod params;
mod pose;
pub mod query;
mod reader;
pub mod remedy;
pub mod scene;
pub mod setup;
mod source;
mod suggest;
mod table;
mod variation;

pub use choices::Quality;
pub use color::{parse_hex_color, srgb_from_linear, srgb_to_linear};
pub use curve::Curve;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use effect::{Argument, Component, Effect, Feature, LocalValue, Role, Site, Timing};
pub use expression::{Expression, ItemType, Values};
pub use formulas::Number;
pub use global::Global;
pub use invocation::Invocation;
pub use keys::effect::MAX_WARM_START;
pub use kind::FileKind;
pub use pose::Pose;
pub use source::{SourceFile, Span, detect_encoding};
pub use suggest::suggestion;
pub use variation::{Channel, Driver, can_vary};

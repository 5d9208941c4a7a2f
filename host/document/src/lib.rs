//! mote's file formats: from text to checked arguments for the Hub's factories.
//!
//! A file is decoded (`source`), parsed into a tree with places (`node`), and read against the Hub
//! (`reader`). Reading goes on after a mistake, so that one run reports them all.
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

pub mod atomic;
mod color;
mod constant;
mod curve;
mod diagnostic;
pub mod edit;
mod effect;
mod expression;
mod formulas;
mod globals;
mod invocation;
pub mod keys;
mod kind;
mod link;
pub mod material;
mod node;
pub mod overwrite;
pub mod query;
mod reader;
pub mod remedy;
pub mod scene;
mod settings;
pub mod setup;
mod source;
mod suggest;
mod variation;

pub use color::{parse_hex_color, srgb_from_linear, srgb_to_linear};
pub use curve::Curve;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use effect::{
    Argument, Component, Effect, Feature, LocalValue, MAX_WARM_START, Quality, Role, Run, Site,
};
pub use expression::{Expression, ItemType, Values};
pub use formulas::Number;
pub use globals::Global;
pub use invocation::Invocation;
pub use kind::FileKind;
pub use settings::Pose;
pub use source::{SourceFile, Span, detect_encoding};
pub use suggest::suggestion;
pub use variation::{Channel, Driver, can_vary};

//! The only crate that a mote plugin needs.
//!
//! A plugin is a `cdylib` that calls [`export_plugin!`] once and declares factories with
//! [`#[derive(Params)]`](derive@Params):
//!
//! ```
//! use mote_plugin_api::prelude::*;
//!
//! export_plugin!();
//!
//! /// Mirrors a point in the ground plane.
//! #[derive(Clone, Copy, Params)]
//! #[factory(function, name = "demo::Mirror", guid = "0b0e1f0c-6f1d-4c55-9f43-6d0a3a5d7c11")]
//! struct Mirror {
//!     /// The point to mirror.
//!     #[param(id = "PONT")]
//!     point: Vec3,
//! }
//!
//! impl Function for Mirror {
//!     type Output = Vec3;
//!     fn call(&self) -> Vec3 {
//!         self.point * Vec3::new(1.0, 1.0, -1.0)
//!     }
//! }
//! ```
//!
//! [`kinds`] has one trait for each kind of factory. [`abi`] is the binary interface beneath them,
//! which only hosts and authors of new kinds need.

#[cfg(panic = "abort")]
compile_error!(
    "mote turns a plugin's panic into an error, which needs unwinding: \
     remove `panic = \"abort\"` from the profile in Cargo.toml"
);

// Lets the derive macros work in this crate too.
extern crate self as mote_plugin_api;

pub mod abi;
mod assets;
pub mod attributes;
mod bind;
pub mod collision;
pub mod editor;
mod element;
mod export;
mod frame;
mod guard;
pub mod kinds;
pub mod math;
mod params;
pub mod properties;
mod ranges;
pub mod simd;
pub mod world;

pub use abi::{Context, Error, Guid, LogLevel, Result, Status, Value};
pub use assets::{DecalMaterial, FontFile, Mesh, Piece, QueryResults, TextFile, Texture};
pub use bind::{Bind, Elements, Mut, Random};
pub use element::{Element, Rgba, Words};
pub use export::log;
pub use frame::{Frame, Quaternion};
pub use glam::{self, Vec3};
pub use mote_plugin_derive::{Choice, Element, Params};
pub use params::{Curve, Generators, Param, Params, PerEmitter, Varying};
pub use ranges::Ranges;

/// Everything that a typical plugin uses.
pub mod prelude {
    pub use crate::abi::{Extent, Footprint, Progress, QueryContext, Reach, Stage};
    pub use crate::attributes::*;
    pub use crate::kinds::{
        Draw, Evaluation, Evaluator, Function, Generator, Import, Importer, Items, ParticleFeature, Plan,
        Record, RenderFeature, Transform,
    };
    pub use crate::world::{Entity, World};
    pub use crate::{
        Choice, Context, Error, Frame, LogLevel, Mut, Params, PerEmitter, Quaternion, Random, Result, Rgba,
        Texture, Value, Varying, Vec3, export_plugin, log, math, properties,
    };
}

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::element::{Reader, Writer};
    pub use crate::export::{Identity, Registration, header};
    pub use crate::guard::guard;
    pub use crate::params::{argument, choose, group};
    pub use abi_stable::{self, library::LibHeader};
    pub use inventory;
}

//! Compiled effects: the features' plans, the columns that they need, and the order of their passes.
//!
//! A program is immutable data. Nothing here knows of emitters or particles.

mod attachment;
mod compile;
mod component;
mod direct_copy;
mod effect;
mod emitter_param;
mod gpu_support;
mod host_passes;
pub(crate) mod inputs;
pub(crate) mod layout;
mod lints;
mod no_level;
mod parameters;
mod periodic;
mod planned;
pub(crate) mod ramp;
mod render_info;
mod render_params;
mod rules;
pub(crate) mod sampler;
mod source_attribute;
mod termination;
mod variants;

pub use attachment::AttachedMesh;
pub(crate) use attachment::Attachment;
pub use component::Program;
pub(crate) use component::{KnownColumns, Pass, Phase, SpawnCall};
pub(crate) use direct_copy::DirectCopy;
pub use effect::EffectProgram;
pub(crate) use emitter_param::{EmitterParam, ParamContext};
pub use inputs::Inputs;
pub use no_level::NoLevel;
pub use planned::check_bindings;
pub(crate) use planned::{EmitterSite, PlannedFeature};
pub(crate) use render_info::can_draw;
pub use render_params::{ParameterChannel, Scalar};
pub(crate) use rules::{EventKind, SpawnRules, Trigger};
pub(crate) use source_attribute::SourceAttribute;
pub use variants::{ExtraFeature, FeatureId};

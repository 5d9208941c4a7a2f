//! The binary interface between a host and its plugins.
//!
//! A library exports one [`RootModule`], whose only function looks up [`Table`]s by [`InterfaceId`].
//! A host offers its services in the same way, through [`Host`]. No type in this module changes once
//! it is released: an interface grows by a new revision beside the old one.
//!
//! Each function states its thread and its ownership. "Any" thread means several at once, too. What a function
//! borrows is valid for the call alone. What it takes or returns carries its own destructor, so each side frees what
//! it allocated. Libraries are never unloaded, which makes their tables `'static`.

mod batch;
mod closure;
pub mod editor;
mod error;
mod factory;
mod function;
mod guid;
mod importer;
mod particle_feature;
mod plugin;
mod query;
mod reach;
mod render_feature;
mod render_feature2;
mod root;
mod value;
mod world;

pub use abi_stable::StableAbi;
pub use abi_stable::std_types::{ROption, RSlice, RSliceMut, RStr, RString, RVec};
pub use batch::{AttributeInfo, Batch, Binding, Column, Kernel, LANES, Source, Tile};
pub use closure::{Body, Object};
pub use error::{Context, Error, Result, Status};
pub use factory::{BUILT_IN_TYPES, ChoiceInfo, FactoryInfo, ParamInfo, Shape};
pub use function::{CreateKernel, FunctionRole, FunctionTable, ItemTable, ItemToValue};
pub use guid::Guid;
pub use importer::{
    Attachment, CanonicalPath, FileSize, ImportFile, ImportFiles, ImportFromFiles, ImportRequest, Imported,
    ImporterTable, ImporterTable2, ListFolder, ReadFile,
};
pub use particle_feature::{
    Births, FeaturePlan, GpuKernel, ParticleFeatureTable, Pass, PlanFeature, Spawn, SpawnBatch, SpawnMemory,
    SpawnWindow, Spawner, Stage,
};
pub use plugin::{
    Host, LogLevel, LogTable, OnEvent, PluginEvent, PluginTable, Register, RegistryTable, WriteLog,
};
pub use query::{
    Evaluate, EvaluatorPlan, EvaluatorTable, Generate, Generation, GeneratorTable, PlanEvaluator,
    PlanTransform, Progress, QueryContext, Resume, StartGenerator, TransformTable,
};
pub use reach::{Advise, Extent, FindReach, ParamRange, Reach};
pub use render_feature::{
    Assemble, DrawPlan, FillRecords, FindFootprint, Footprint, Geometry, Placing, PlanDraw,
    RenderFeatureTable, ShaderConstant, ShaderVariable, View,
};
pub use render_feature2::{
    AttributeType, DrawPlan2, InstanceAttribute, MeshVertex, PlanDraw2, RenderFeatureTable2, Tessellate,
    TessellatedVertex, Tessellation,
};
pub use root::{
    HEADER_SYMBOL, Interface, InterfaceId, OwnedInterface, RootModule, RootModuleRef, Table, TableSpec,
};
pub use value::{Entry, Value};
pub use world::{
    Blocked, Cast, EntityInfo, FindEntities, FindInterface, FindSurface, Hit, NearestWalkable, Overlaps,
    PathLengths, Point, Reachable, WalkableFloors, WorldTable,
};

/// The tables of the kinds of factory that this crate defines.
pub const FACTORY_TABLES: &[TableSpec] = &[
    TableSpec::of::<ItemTable>(),
    TableSpec::of::<FunctionTable>(),
    TableSpec::of::<ParticleFeatureTable>(),
    TableSpec::of::<RenderFeatureTable>(),
    TableSpec::of::<RenderFeatureTable2>(),
    TableSpec::of::<GeneratorTable>(),
    TableSpec::of::<EvaluatorTable>(),
    TableSpec::of::<TransformTable>(),
    TableSpec::of::<editor::EditorToolTable>(),
    TableSpec::of::<ImporterTable>(),
    TableSpec::of::<ImporterTable2>(),
];

//! Turns simulations into draw lists, without a graphics API.
//!
//! | module | job |
//! |---|---|
//! | `view`, `settings` | cameras, and what else a picture depends on |
//! | `shader` | composes WGSL, and checks it |
//! | `plan` | how an effect is drawn, worked out once when it is loaded |
//! | `resources` | the textures, meshes and materials that a renderer keeps |
//! | `list` | the [`DrawList`] of one camera |
//! | `build` | culls, sorts and batches particles into that list |
//!
//! Internal to mote: only what `mote-runtime` re-exports is a stable API.

mod build;
mod framing;
mod list;
mod plan;
mod resources;
mod settings;
pub mod shader;
mod view;

pub use build::{ListBuilder, Scenery, check_triangles};
pub use framing::Framing;
pub use list::{
    CameraUniform, DrawBatch, DrawList, Geometry, InstanceBuffer, LightingUniform, PointLightUniform,
    Statistics, Triangles, Vertex,
};
pub use mote_assets::mesh::Vertex as MeshVertex;
pub use mote_document::material::BlendFactor;
pub use mote_particles::Slab;
pub use plan::{PlanAssets, RenderPlan};
pub use resources::{
    Binding, BlendState, DecalMaterial, InstanceLayout, Material, MaterialId, MaterialKind, Mesh, MeshId,
    MipLevel, NumberLayout, Phase, RenderState, ResourceDelta, Sampler, Shader, SurfaceMaterial,
    SurfaceParams, Texture, TextureDimension, TextureId, Topology,
};
pub use settings::{Background, DebugView, Settings};
pub use view::{Camera, Frustum, Lens, Projection, Ray};

/// What a renderer implements and runs so that particles can be simulated on its GPU.
pub mod device {
    pub use mote_particles::device::{Device, DeviceBuffer, DeviceParticles, DeviceStore, Shader};

    pub use crate::list::{IndirectDraw, InstanceJob, RecordShader, Segment};
}

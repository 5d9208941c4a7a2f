//! The textures, meshes and materials that a renderer keeps from frame to frame.

mod drawable;
mod factory;
mod id;
mod layout;
mod material;
mod mesh;
mod number;
mod shader;
mod state;
mod table;
mod texture;

pub(crate) use drawable::{Drawable, DrawablePart};
pub(crate) use factory::{ResourceFactory, ShaderSpec};
pub(crate) use id::unique;
pub use id::{MaterialId, MeshId, TextureId};
pub use layout::InstanceLayout;
pub use material::{Binding, DecalMaterial, Material, MaterialKind, Sampler, SurfaceMaterial, SurfaceParams};
pub use mesh::Mesh;
pub use number::NumberLayout;
pub use shader::{Shader, Topology};
pub use state::{BlendState, Phase, RenderState};
pub use table::ResourceDelta;
pub(crate) use table::ResourceTable;
pub use texture::{MipLevel, Texture, TextureDimension};

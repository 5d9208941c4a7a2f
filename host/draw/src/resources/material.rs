//! Materials, both as plain parameters and as the bindings of a shader.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use mote_document::material::BlendFactor;

use super::id::{MaterialId, TextureId};
use super::number::NumberLayout;
use super::shader::Shader;
use super::state::RenderState;
use super::texture::TextureDimension;

/// How the instances of a batch are shaded.
///
/// A renderer either compiles the `shader` and binds the `bindings`, or reads the `kind` with a shader of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// The id that batches name the material by.
    pub id: MaterialId,
    /// The blend and depth state of its batches.
    pub state: RenderState,
    /// The material's parameters.
    pub kind: MaterialKind,
    /// The composed shader. The materials of one mesh share it.
    pub shader: Arc<Shader>,
    /// The shader's group 1, from binding 0 on.
    pub bindings: Vec<Binding>,
}

/// The parameters of a [`Material`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum MaterialKind {
    /// The material of sprites, ribbons, meshes and all else that has triangles.
    Surface(SurfaceMaterial),
    /// The material of decals, which only its shader can evaluate.
    Decal(DecalMaterial),
}

/// An image that is tinted, and may be lit.
///
/// A fragment's premultiplied colour c is the texel, times the vertex's colour and the material's, each of them
/// premultiplied. Unlit, the fragment shows c.rgb × (1 + `params.emission`) + `emissive` × c.a.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceMaterial {
    /// The image, with a layer for each frame.
    pub texture: TextureId,
    /// How the image is sampled.
    pub sampler: Sampler,
    /// The tint, in linear light with straight alpha.
    pub color: [f32; 4],
    /// The light that the surface gives off whatever its colour.
    pub emissive: [f32; 3],
    /// The parameters that are the same for every particle. Those that vary come with each instance and vertex.
    pub params: SurfaceParams,
    /// Whether lights and shadows fall on the surface.
    pub is_lit: bool,
    /// The least alpha at which an opaque surface is there. Its colour is then divided by that alpha.
    pub alpha_cutoff: f32,
    /// The bits that choose which decals fall on an opaque surface.
    pub decal_mask: u32,
    /// The width of what a particle shows, divided by its height.
    pub image_aspect: f32,
    /// The layout of digits, if a particle's frame is a number to print.
    pub number: Option<NumberLayout>,
}

/// The numbers of a [`SurfaceMaterial`] that may vary by particle.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[non_exhaustive]
pub struct SurfaceParams {
    /// The factor of the surface's colour that it gives off on top.
    pub emission: f32,
    /// The metres of view depth over which the surface fades in front of an opaque one. At 0 it does not fade.
    pub softness: f32,
    /// The roughness, from 0 for a mirror to 1.
    pub roughness: f32,
    /// The metalness, from 0 to 1.
    pub metalness: f32,
    /// The share of light from behind that shines through.
    pub translucency: f32,
}

/// What a decal changes in a G-buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DecalMaterial {
    /// The factors of the decal's value and of the G-buffer's.
    pub blend: [BlendFactor; 2],
    /// Whether the decal writes albedo, normal, emission, the auxiliary colour, metalness, specular, translucency,
    /// roughness and microfibre.
    pub outputs: [bool; 9],
}

/// A trilinear sampler, which is best also anisotropic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Whether u and v repeat, and are not clamped to the edge. A third coordinate does as v does.
    pub repeats: [bool; 2],
}

/// One resource of a shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Binding {
    /// The content of a uniform buffer.
    Uniform(Vec<u8>),
    /// A texture of filterable floats.
    Texture(TextureId, TextureDimension),
    /// A filtering sampler.
    Sampler(Sampler),
}

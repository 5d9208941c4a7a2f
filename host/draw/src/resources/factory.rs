//! Makes drawables, and the resources that they need.

use std::borrow::Cow;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use mote_assets::image::{Digits, Encoding, ImageSource, SpriteImage};
use mote_assets::mesh::{self, Model};
use mote_document::material::{self, Image, TextureShape};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, ShaderConstant};

use super::drawable::{Drawable, Shape};
use super::id::MaterialId;
use super::layout::InstanceLayout;
use super::material::{
    Binding, DecalMaterial, Material, MaterialKind, Sampler, SurfaceMaterial, SurfaceParams,
};
use super::number::NumberLayout;
use super::shader::{Shader, Topology};
use super::state::RenderState;
use super::table::{ResourceTable, TextureEntry};
use super::texture::TextureDimension;
use crate::plan::{Blend, MaterialParams, PlannedFeature, with_image};
use crate::shader::{DecalShader, Glue, surface_source};

/// The number of vertices in the one strip that makes a decal's box.
const BOX_VERTICES: u32 = 14;

/// `MoteMaterial` in `shaders/surface.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MaterialUniform {
    color: [f32; 4],
    emission: [f32; 3],
    aspect: f32,
    params: SurfaceParams,
    _after_params: [u32; 3],
    digits: Digits,
    is_lit: u32,
    mask: u32,
    cutoff: f32,
    _at_end: u32,
}

/// A render feature's part of a shader, or that of one of the host's own draws.
pub(crate) struct ShaderSpec<'a> {
    name: &'a str,
    wgsl: &'a str,
    constants: &'a [ShaderConstant],
    layout: InstanceLayout,
    glue: Cow<'a, Glue>,
}

impl<'a> ShaderSpec<'a> {
    /// One of the host's own shaders, which have neither constants nor variables.
    pub fn plain(name: &'a str, wgsl: &'a str, geometry: &Geometry, layout: InstanceLayout) -> Self {
        Self { name, wgsl, constants: &[], layout, glue: Cow::Owned(Glue::plain(geometry)) }
    }

    fn of(feature: &'a PlannedFeature) -> Self {
        Self {
            name: feature.factory.name(),
            wgsl: &feature.plan.wgsl,
            constants: &feature.plan.constants,
            layout: InstanceLayout::of(feature),
            glue: Cow::Borrowed(&feature.glue),
        }
    }

    fn shader(&self, source: String, topology: Topology, switches: &[(&str, bool)]) -> Arc<Shader> {
        let own = self.constants.iter().map(|constant| (constant.name.to_string(), constant.value));
        let switches = switches.iter().map(|&(name, is_on)| (name.to_owned(), is_on.into()));
        let overrides = own.chain(self.glue.constants.clone()).chain(switches).collect();
        Arc::new(Shader {
            name: self.name.to_owned(),
            topology,
            layout: self.layout.clone(),
            overrides,
            source,
        })
    }
}

/// Makes drawables, with their resources in one table.
pub(crate) struct ResourceFactory<'a> {
    pub table: &'a mut ResourceTable,
    /// The height in texels at which scalable images are rasterised, if it is not their own.
    pub image_height: Option<u32>,
}

impl ResourceFactory<'_> {
    /// The drawable of a render feature. Lights have none.
    pub fn feature(&mut self, feature: &PlannedFeature) -> Result<Option<Drawable>> {
        let (spec, params) = (ShaderSpec::of(feature), &feature.material);
        let mut texture = || feature.with_sprite(|sprite| self.texture(&feature.image.written, sprite));
        Ok(Some(match (&feature.plan.geometry, &feature.model, &feature.decal) {
            (&Geometry::Strip(vertices), ..) => {
                let texture = texture()?;
                self.strips(&spec, params, vertices, texture, feature.plan.repeats)
            }
            (_, Some(model), _) => {
                let texture =
                    (params.texture.is_some() || feature.letters.is_some()).then(texture).transpose()?;
                self.mesh(&spec, params, model, texture)?
            }
            (.., Some(material)) => {
                self.decal(&spec, material, |image, source| feature.sprite(image, source))?
            }
            _ => return Ok(None),
        }))
    }

    pub fn strips(
        &mut self,
        spec: &ShaderSpec<'_>,
        params: &MaterialParams,
        vertices: u32,
        texture: Arc<TextureEntry>,
        repeats: [bool; 2],
    ) -> Drawable {
        let plain = mesh::Material { roughness: 1.0, ..Default::default() };
        self.surface(spec, params, Shape::Strip(vertices), vec![(&plain, texture)], Sampler { repeats })
    }

    /// The drawable of a model. A `replacement` is shown in place of the model's own textures.
    pub fn mesh(
        &mut self,
        spec: &ShaderSpec<'_>,
        params: &MaterialParams,
        model: &Arc<Model>,
        replacement: Option<Arc<TextureEntry>>,
    ) -> Result<Drawable> {
        let mut textured = Vec::new();
        for material in &model.materials {
            let encoding = if material.is_cut_out { Encoding::Straight } else { Encoding::Opaque };
            let mut own =
                |name: &str, source| self.texture(name, &SpriteImage::Cells(source, encoding, params.cut));
            let texture = match (&replacement, &material.texture) {
                (Some(replacement), _) => replacement.clone(),
                (None, Some(mesh::Texture::File(file))) => {
                    own(&file.to_string(), ImageSource::File(file.clone()))?
                }
                (None, Some(mesh::Texture::Embedded(bytes))) => {
                    own("inside a model", ImageSource::Embedded(bytes.clone()))?
                }
                (None, None) => self.white()?,
            };
            textured.push((material, texture));
        }
        let shape = Shape::Mesh(self.table.mesh(model));
        Ok(self.surface(spec, params, shape, textured, Sampler { repeats: [true; 2] }))
    }

    /// The drawable of decals. `sprite` says what to show of the image of one of the material's outputs.
    pub fn decal(
        &mut self,
        spec: &ShaderSpec<'_>,
        material: &material::Material,
        sprite: impl Fn(&Image, ImageSource) -> SpriteImage,
    ) -> Result<Drawable> {
        let DecalShader { source, images, .. } = DecalShader::new(material, spec.wgsl, &spec.glue);
        let mut bindings =
            Vec::from([false, true].map(|repeats| Binding::Sampler(Sampler { repeats: [repeats; 2] })));
        let mut textures = Vec::new();
        for (image, shape) in &images {
            let texture = with_image(image, |source| {
                let sprite = match *shape {
                    None => sprite(image, source),
                    Some(shape) => SpriteImage::shaped(source, image.encoding, shape),
                };
                self.texture(&image.written, &sprite)
            })?;
            let dimension = match shape {
                None => TextureDimension::Array,
                Some(TextureShape::Flat) => TextureDimension::Flat,
                Some(TextureShape::Cube) => TextureDimension::Cube,
                Some(TextureShape::Volume) => TextureDimension::Volume,
            };
            bindings.push(Binding::Texture(texture.id, dimension));
            textures.push(texture);
        }
        let (state, outputs) = (
            RenderState::of_decal(material.blend),
            material.outputs.each_ref().map(|output| output.is_enabled),
        );
        let material = Material {
            id: MaterialId::new(),
            state,
            kind: MaterialKind::Decal(DecalMaterial { blend: material.blend, outputs }),
            shader: spec.shader(source, Topology::Strip, &[]),
            bindings,
        };
        Ok(Drawable {
            state,
            is_lit: true,
            vectors: spec.layout.vectors as usize,
            shape: Shape::Strip(BOX_VERTICES),
            materials: vec![self.table.material(material, textures)],
        })
    }

    /// The texture of a surface that has no image.
    pub fn white(&mut self) -> Result<Arc<TextureEntry>> {
        self.texture("builtin:square", &SpriteImage::whole(ImageSource::white(), Encoding::Straight))
    }

    fn texture(&mut self, name: &str, image: &SpriteImage) -> Result<Arc<TextureEntry>> {
        self.table.texture(name, image, self.image_height)
    }

    /// A drawable that `shaders/surface.wgsl` shades, with a material for each of `textured`.
    fn surface(
        &mut self,
        spec: &ShaderSpec<'_>,
        params: &MaterialParams,
        shape: Shape,
        textured: Vec<(&mesh::Material, Arc<TextureEntry>)>,
        sampler: Sampler,
    ) -> Drawable {
        let switches = [
            ("MOTE_IS_LIT", params.is_lit),
            ("MOTE_IS_OPAQUE", params.blend == Blend::Opaque),
            ("MOTE_IS_SOFT", params.softness.is_some()),
            ("MOTE_IS_NUMBER", textured.iter().any(|(_, texture)| texture.digits.is_some())),
            ("MOTE_HAS_FRAMES", textured.iter().any(|(_, texture)| texture.frame_count > 1)),
        ];
        let topology = if matches!(shape, Shape::Mesh(_)) { Topology::Mesh } else { Topology::Strip };
        let shader = spec.shader(surface_source(spec.wgsl, &spec.glue), topology, &switches);
        let state = RenderState::of_surface(params.blend);
        let add = |(own, texture): (&mesh::Material, Arc<TextureEntry>)| {
            let surface = surface_material(params, own, &texture, sampler);
            let bindings = vec![
                Binding::Uniform(bytemuck::bytes_of(&uniform(&surface, texture.digits)).to_vec()),
                Binding::Texture(texture.id, TextureDimension::Array),
                Binding::Sampler(sampler),
            ];
            let (kind, shader) = (MaterialKind::Surface(surface), shader.clone());
            self.table
                .material(Material { id: MaterialId::new(), state, kind, shader, bindings }, vec![texture])
        };
        let materials = textured.into_iter().map(add).collect();
        Drawable { state, is_lit: params.is_lit, vectors: spec.layout.vectors as usize, shape, materials }
    }
}

/// Joins a component's parameters with a mesh's `own` material.
fn surface_material(
    params: &MaterialParams,
    own: &mesh::Material,
    texture: &TextureEntry,
    sampler: Sampler,
) -> SurfaceMaterial {
    let [red, green, blue, alpha] = own.color;
    SurfaceMaterial {
        texture: texture.id,
        sampler,
        color: [red, green, blue, if own.is_cut_out { alpha } else { 1.0 }],
        emissive: own.emission,
        params: bytemuck::cast(params.constants(own)),
        is_lit: params.is_lit,
        alpha_cutoff: own.cutoff,
        decal_mask: params.material_mask,
        image_aspect: texture.aspect,
        number: texture.digits.map(NumberLayout::new),
    }
}

fn uniform(surface: &SurfaceMaterial, digits: Option<Digits>) -> MaterialUniform {
    MaterialUniform {
        color: surface.color,
        emission: surface.emissive,
        aspect: surface.image_aspect,
        params: surface.params,
        is_lit: surface.is_lit.into(),
        mask: surface.decal_mask,
        cutoff: surface.alpha_cutoff,
        digits: digits.unwrap_or_default(),
        ..Zeroable::zeroed()
    }
}

//! Makes drawables.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use mote_assets::mesh::{Model, Texture};
use mote_document::material::{Image, Material, TextureShape};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, ShaderConstant};
use wgpu::{BindingResource, BufferUsages, TextureViewDimension};

use super::{Drawable, Form, GpuMesh, Materials};
use crate::atlas::{Allocation, Atlas};
use crate::decal::DecalShader;
use crate::glue::Glue;
use crate::look::{Layer, with_image};
use crate::paint::{Blend, Paint};
use crate::pipelines::{Pipelines, Recipe, Style};
use crate::resources::{Arena, Buffer, Gpu, SplitBuffer};
use crate::shader::surface_source;
use mote_assets::image::{Digits, Encoding, ImageSource, SpriteImage};

/// A decal's box is one strip of so many.
const BOX_VERTICES: u32 = 14;

/// `MoteMaterial` in `shaders/surface.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MaterialUniform {
    color: [f32; 4],
    emission: [f32; 3],
    aspect: f32,
    finish: [f32; 5],
    _after_finish: [u32; 3],
    digits: Digits,
    is_lit: u32,
    mask: u32,
    cutoff: f32,
    _at_end: u32,
}

/// A shader's own part, with what goes with it.
pub(crate) struct Shading<'a> {
    pub label: &'a str,
    pub wgsl: &'a str,
    pub constants: &'a [ShaderConstant],
    /// Without the glue's.
    pub instance_vectors: u32,
    pub glue: Cow<'a, Glue>,
}

/// Makes drawables, and uploads each image and mesh once.
pub(crate) struct Workshop<'a> {
    gpu: &'a Gpu,
    pipelines: &'a mut Pipelines,
    atlas: &'a mut Atlas,
    meshes: HashMap<*const Model, Arc<GpuMesh>>,
    /// The height in texels at which scalable images are rasterised, if it is not their own.
    pub image_height: Option<u32>,
}

impl<'a> Workshop<'a> {
    pub fn new(gpu: &'a Gpu, pipelines: &'a mut Pipelines, atlas: &'a mut Atlas) -> Self {
        Self { gpu, pipelines, atlas, meshes: HashMap::new(), image_height: None }
    }

    pub fn gpu(&self) -> &'a Gpu {
        self.gpu
    }

    /// Lights have none.
    pub fn layer(&mut self, layer: &Layer) -> Result<Option<Drawable>> {
        let (plan, paint) = (&layer.plan, &layer.paint);
        let shading = Shading {
            label: layer.factory.name(),
            wgsl: &plan.wgsl,
            constants: &plan.constants,
            instance_vectors: plan.instance_vectors,
            glue: Cow::Borrowed(&layer.glue),
        };
        let mut image = || layer.with_sprite(|sprite| self.allocate(sprite));
        Ok(Some(match (&plan.geometry, &layer.model, &layer.decal) {
            (&Geometry::Strip(vertices), ..) => {
                let image = image()?;
                self.strips(&shading, paint, vertices, image, plan.repeats)?
            }
            (_, Some(model), _) => {
                let image = (paint.texture.is_some() || layer.letters.is_some()).then(image).transpose()?;
                self.mesh(&shading, paint, model, image)?
            }
            (.., Some(material)) => {
                self.decal(&shading, material, |image, source| layer.sprite(image, source))?
            }
            _ => return Ok(None),
        }))
    }

    pub fn strips(
        &mut self,
        shading: &Shading<'_>,
        paint: &Paint,
        vertices: u32,
        image: Arc<Allocation>,
        repeats: [bool; 2],
    ) -> Result<Drawable> {
        let plain = mote_assets::mesh::Material { roughness: 1.0, ..Default::default() };
        let textured = [(&plain, image)];
        let recipe = shading.surface_recipe(Style::Strip(paint.blend), paint, &textured, self.gpu);
        let materials = self.materials(&recipe, paint, &textured, repeats)?;
        Ok(self.finish(recipe, paint.is_lit, Form::Strip(vertices), materials))
    }

    /// `image` replaces the model's own.
    pub fn mesh(
        &mut self,
        shading: &Shading<'_>,
        paint: &Paint,
        model: &Arc<Model>,
        image: Option<Arc<Allocation>>,
    ) -> Result<Drawable> {
        let mut textured = Vec::new();
        for material in &model.materials {
            let encoding = if material.is_cut_out { Encoding::Straight } else { Encoding::Opaque };
            let source = match &material.texture {
                Some(Texture::File(path)) => ImageSource::File(path.clone()),
                Some(Texture::Embedded(bytes)) => ImageSource::Embedded(bytes.clone()),
                None => {
                    textured.push((material, image.clone().map_or_else(|| self.white(), Ok)?));
                    continue;
                }
            };
            let own = || self.allocate(&SpriteImage::Cells(source, encoding, paint.cut));
            textured.push((material, image.clone().map_or_else(own, Ok)?));
        }
        let recipe = shading.surface_recipe(Style::Mesh(paint.blend), paint, &textured, self.gpu);
        let materials = self.materials(&recipe, paint, &textured, [true; 2])?;
        let mesh = match self.meshes.entry(Arc::as_ptr(model)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(Arc::new(upload(self.gpu, model)?)).clone(),
        };
        Ok(self.finish(recipe, paint.is_lit, Form::Mesh(mesh), materials))
    }

    /// `sprite` says what to show of the image of one of the material's outputs.
    pub fn decal(
        &mut self,
        shading: &Shading<'_>,
        material: &Material,
        sprite: impl Fn(&Image, ImageSource) -> SpriteImage,
    ) -> Result<Drawable> {
        let DecalShader { source, images, .. } = DecalShader::new(material, shading.wgsl, &shading.glue);
        let style = Style::decal(material.blend, material.outputs.each_ref().map(|output| output.is_enabled));
        let (mut allocations, mut views, mut dimensions) = (Vec::new(), Vec::new(), Vec::new());
        for (image, shape) in &images {
            let allocation = with_image(image, |source| {
                self.allocate(&match *shape {
                    None => sprite(image, source),
                    Some(shape) => SpriteImage::shaped(source, image.encoding, shape),
                })
            })?;
            let dimension = match shape {
                None => TextureViewDimension::D2Array,
                Some(TextureShape::Flat) => TextureViewDimension::D2,
                Some(TextureShape::Cube) => TextureViewDimension::Cube,
                Some(TextureShape::Volume) => TextureViewDimension::D3,
            };
            views.push(allocation.view(dimension));
            dimensions.push(dimension);
            allocations.push(allocation);
        }
        let recipe = Recipe { images: dimensions, ..shading.recipe(source, style) };
        let samplers = [false, true].map(|repeats| self.sampler([repeats; 2]));
        let resources: Vec<_> = samplers
            .iter()
            .map(BindingResource::Sampler)
            .chain(views.iter().map(BindingResource::TextureView))
            .collect();
        let groups = vec![self.gpu.bind_group(&recipe.material_layout(self.gpu), &resources)];
        Ok(self.finish(recipe, true, Form::Strip(BOX_VERTICES), Materials { groups, images: allocations }))
    }

    pub fn white(&mut self) -> Result<Arc<Allocation>> {
        self.allocate(&SpriteImage::whole(ImageSource::white(), Encoding::Straight))
    }

    fn allocate(&mut self, image: &SpriteImage) -> Result<Arc<Allocation>> {
        self.atlas.allocate(self.gpu, image, self.image_height)
    }

    fn finish(&mut self, recipe: Recipe, is_lit: bool, form: Form, materials: Materials) -> Drawable {
        let (style, instance_bytes) =
            (recipe.style, recipe.instance_vectors as usize * size_of::<[f32; 4]>());
        Drawable {
            instances: SplitBuffer::new(&recipe.label),
            recipe: self.pipelines.add(recipe),
            style,
            is_lit,
            instance_bytes,
            form,
            materials,
        }
    }

    fn materials(
        &self,
        recipe: &Recipe,
        paint: &Paint,
        textured: &[(&mote_assets::mesh::Material, Arc<Allocation>)],
        repeats: [bool; 2],
    ) -> Result<Materials> {
        let uniform = |(material, image): &(&mote_assets::mesh::Material, Arc<Allocation>)| {
            let [red, green, blue, alpha] = material.color;
            MaterialUniform {
                color: [red, green, blue, if material.is_cut_out { alpha } else { 1.0 }],
                emission: material.emission,
                aspect: image.aspect(),
                finish: paint.constant_finish(material),
                is_lit: paint.is_lit.into(),
                mask: paint.material_mask,
                cutoff: material.cutoff,
                digits: image.digits.unwrap_or_default(),
                ..Zeroable::zeroed()
            }
        };
        let mut uniforms = Arena::new(self.gpu, "materials");
        uniforms.write(self.gpu, &textured.iter().map(uniform).collect::<Vec<_>>())?;
        let (layout, sampler) = (recipe.material_layout(self.gpu), self.sampler(repeats));
        let group = |(index, (_, image)): (usize, &(_, Arc<Allocation>))| {
            self.gpu.bind_group(
                &layout,
                &[
                    uniforms.binding(index),
                    BindingResource::TextureView(&image.view(TextureViewDimension::D2Array)),
                    BindingResource::Sampler(&sampler),
                ],
            )
        };
        Ok(Materials {
            groups: textured.iter().enumerate().map(group).collect(),
            images: textured.iter().map(|(_, image)| image.clone()).collect(),
        })
    }

    fn sampler(&self, repeats: [bool; 2]) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = repeats
            .map(|repeats| if repeats { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge });
        self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            address_mode_w: address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            // Mesa's software driver blurs with it, even where an image is seen from the front. `MOTE_TAPS` stands in.
            anisotropy_clamp: if self.gpu.is_software() { 1 } else { 8 },
            ..Default::default()
        })
    }
}

impl<'a> Shading<'a> {
    /// One of the host's own, which has neither constants nor variables.
    pub fn plain(label: &'a str, wgsl: &'a str, geometry: &Geometry, instance_vectors: u32) -> Self {
        Self { label, wgsl, constants: &[], instance_vectors, glue: Cow::Owned(Glue::plain(geometry)) }
    }

    /// With the switches of `shaders/surface.wgsl`.
    fn surface_recipe(
        &self,
        style: Style,
        paint: &Paint,
        textured: &[(&mote_assets::mesh::Material, Arc<Allocation>)],
        gpu: &Gpu,
    ) -> Recipe {
        let switches = [
            ("MOTE_IS_LIT", paint.is_lit),
            ("MOTE_IS_OPAQUE", paint.blend == Blend::Opaque),
            ("MOTE_IS_SOFT", paint.softness.is_some()),
            ("MOTE_IS_NUMBER", textured.iter().any(|(_, image)| image.digits.is_some())),
            ("MOTE_TAPS", gpu.is_software()),
            ("MOTE_HAS_FRAMES", textured.iter().any(|(_, image)| image.frame_count() > 1)),
        ];
        let mut recipe = self.recipe(surface_source(self.wgsl, &self.glue), style);
        recipe.constants.extend(switches.map(|(name, is_on)| (name.to_owned(), f64::from(is_on).to_bits())));
        recipe
    }

    fn recipe(&self, source: String, style: Style) -> Recipe {
        let own = self.constants.iter().map(|constant| (constant.name.to_string(), constant.value));
        let constants =
            own.chain(self.glue.constants.clone()).map(|(name, value)| (name, value.to_bits())).collect();
        Recipe {
            label: self.label.to_owned(),
            source: source.into(),
            constants,
            style,
            instance_vectors: self.instance_vectors + self.glue.vectors,
            images: Vec::new(),
        }
    }
}

fn upload(gpu: &Gpu, model: &Model) -> Result<GpuMesh> {
    let (mut vertices, mut indices) = (
        Buffer::new(gpu, "vertices", BufferUsages::VERTEX),
        Buffer::new(gpu, "indices", BufferUsages::INDEX),
    );
    vertices.write(gpu, &model.vertices)?;
    indices.write(gpu, &model.indices)?;
    let mut pieces: Vec<Vec<_>> = model
        .pieces
        .iter()
        .map(|piece| piece.parts.iter().map(|part| (part.indices.clone(), part.material)).collect())
        .collect();
    let mut whole = pieces.concat();
    whole.dedup_by(|next, kept| {
        let continues = kept.1 == next.1;
        if continues {
            kept.0.end = next.0.end;
        }
        continues
    });
    pieces.push(whole);
    Ok(GpuMesh { vertices, indices, pieces })
}

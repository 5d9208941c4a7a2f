//! What the device needs to draw one layer, one model of the level, or one kind of placed decal.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use mote_document::material::{Image, Material};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{Geometry, ShaderConstant};
use mote_world::{Model, Texture, Vertex};
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use crate::decal::DecalShader;
use crate::image::{Encoding, ImageSource};
use crate::look::{Layer, with_image};
use crate::paint::{Blend, Paint};
use crate::pipelines::{Pipelines, Recipe, Style};
use crate::resources::{Arena, Buffer, Gpu, SplitBuffer, Subresource, TextureSpec};
use crate::shader::surface_source;

/// A decal's box is one strip of so many.
const BOX_VERTICES: u32 = 14;

pub(crate) struct Drawable {
    /// The number of its recipe.
    pub recipe: usize,
    pub style: Style,
    pub is_lit: bool,
    pub instances: SplitBuffer,
    pub instance_bytes: usize,
    form: Form,
    materials: Vec<wgpu::BindGroup>,
}

enum Form {
    Strip(u32),
    Mesh(Arc<GpuMesh>),
}

struct GpuMesh {
    vertices: Buffer<Vertex>,
    indices: Buffer<u32>,
    /// The ranges of indices of each piece, each with its material; and last those of the whole.
    pieces: Vec<Vec<(Range<u32>, usize)>>,
}

impl Drawable {
    /// Records some instances, whole or as one piece, and returns the number of draws.
    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, instances: Range<u32>, piece: Option<u32>) -> usize {
        let mut draws = 0;
        for (buffer, instances) in self.instances.parts(instances) {
            pass.set_vertex_buffer(0, buffer);
            match &self.form {
                Form::Strip(vertices) => {
                    pass.set_bind_group(1, &self.materials[0], &[]);
                    pass.draw(0..*vertices, instances);
                    draws += 1;
                }
                Form::Mesh(mesh) => {
                    pass.set_vertex_buffer(1, mesh.vertices.raw().slice(..));
                    pass.set_index_buffer(mesh.indices.raw().slice(..), wgpu::IndexFormat::Uint32);
                    for (indices, material) in &mesh.pieces
                        [piece.map_or(usize::MAX, |piece| piece as usize).min(mesh.pieces.len() - 1)]
                    {
                        pass.set_bind_group(1, &self.materials[*material], &[]);
                        pass.draw_indexed(indices.clone(), 0, instances.clone());
                        draws += 1;
                    }
                }
            }
        }
        draws
    }
}

/// `Material` in `shaders/surface.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct MaterialUniform {
    color: [f32; 4],
    emission: [f32; 3],
    aspect: f32,
    glow: f32,
    softness: f32,
    roughness: f32,
    metalness: f32,
    translucency: f32,
    is_lit: u32,
    is_opaque: u32,
    mask: u32,
}

/// A shader's own part, with what goes with it.
pub(crate) struct Shading<'a> {
    pub label: &'a str,
    pub wgsl: &'a str,
    pub constants: &'a [ShaderConstant],
    pub instance_vectors: u32,
}

/// Makes drawables, and uploads each image and mesh once.
pub(crate) struct Workshop<'a> {
    gpu: &'a Gpu,
    pipelines: &'a mut Pipelines,
    textures: HashMap<(ImageSource, Encoding), wgpu::TextureView>,
    meshes: HashMap<*const Model, Arc<GpuMesh>>,
}

impl<'a> Workshop<'a> {
    pub fn new(gpu: &'a Gpu, pipelines: &'a mut Pipelines) -> Self {
        Self { gpu, pipelines, textures: HashMap::new(), meshes: HashMap::new() }
    }

    /// Lights have none.
    pub fn layer(&mut self, layer: &Layer) -> Result<Option<Drawable>> {
        let (plan, paint) = (&layer.plan, &layer.paint);
        let shading = Shading {
            label: layer.factory.name(),
            wgsl: &plan.wgsl,
            constants: &plan.constants,
            instance_vectors: plan.instance_vectors,
        };
        let mut image = || with_image(&layer.image, |source| self.texture(source, layer.image.encoding));
        Ok(Some(match (&plan.geometry, &layer.model, &layer.decal) {
            (&Geometry::Strip(vertices), ..) => {
                let image = image()?;
                self.strips(&shading, paint, vertices, image, plan.repeats)?
            }
            (_, Some(model), _) => {
                let image = paint.texture.is_some().then(image).transpose()?;
                self.mesh(&shading, paint, model, image)?
            }
            (.., Some(material)) => self.decal(&shading, material)?,
            _ => return Ok(None),
        }))
    }

    pub fn strips(
        &mut self,
        shading: &Shading<'_>,
        paint: &Paint,
        vertices: u32,
        image: wgpu::TextureView,
        repeats: [bool; 2],
    ) -> Result<Drawable> {
        let recipe = shading.recipe(surface_source(shading.wgsl), Style::Strip(paint.blend), 1);
        let plain = mote_world::Material { roughness: 1.0, ..Default::default() };
        let materials = self.materials(&recipe, paint, &[(&plain, image)], repeats)?;
        Ok(self.finish(recipe, paint.is_lit, Form::Strip(vertices), materials))
    }

    /// `image` replaces the model's own.
    pub fn mesh(
        &mut self,
        shading: &Shading<'_>,
        paint: &Paint,
        model: &Arc<Model>,
        image: Option<wgpu::TextureView>,
    ) -> Result<Drawable> {
        let mut textured = Vec::new();
        for material in &model.materials {
            let encoding = if material.is_cut_out { Encoding::Straight } else { Encoding::Opaque };
            let view = match (&image, &material.texture) {
                (Some(image), _) => image.clone(),
                (None, Some(Texture::File(path))) => {
                    self.texture(ImageSource::File(path.clone()), encoding)?
                }
                (None, Some(Texture::Embedded(bytes))) => {
                    self.texture(ImageSource::Embedded(bytes.clone()), encoding)?
                }
                (None, None) => self.white()?,
            };
            textured.push((material, view));
        }
        let recipe = shading.recipe(surface_source(shading.wgsl), Style::Mesh(paint.blend), 1);
        let materials = self.materials(&recipe, paint, &textured, [true; 2])?;
        let mesh = match self.meshes.entry(Arc::as_ptr(model)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(Arc::new(upload(self.gpu, model)?)).clone(),
        };
        Ok(self.finish(recipe, paint.is_lit, Form::Mesh(mesh), materials))
    }

    pub fn decal(&mut self, shading: &Shading<'_>, material: &Material) -> Result<Drawable> {
        let DecalShader { source, images, .. } = DecalShader::new(material, shading.wgsl);
        let recipe = shading.recipe(
            source,
            Style::decal(material.blend, material.outputs.each_ref().map(|output| output.is_enabled)),
            images.len(),
        );
        let view = |image: &Image| with_image(image, |source| self.texture(source, image.encoding));
        let views = images.iter().map(view).collect::<Result<Vec<_>>>()?;
        let samplers = [false, true].map(|repeats| self.sampler([repeats; 2]));
        let resources: Vec<_> = samplers
            .iter()
            .map(BindingResource::Sampler)
            .chain(views.iter().map(BindingResource::TextureView))
            .collect();
        let group = self.gpu.bind_group(&recipe.material_layout(self.gpu), &resources);
        Ok(self.finish(recipe, true, Form::Strip(BOX_VERTICES), vec![group]))
    }

    pub fn white(&mut self) -> Result<wgpu::TextureView> {
        self.texture(ImageSource::white(), Encoding::Straight)
    }

    fn finish(
        &mut self,
        recipe: Recipe,
        is_lit: bool,
        form: Form,
        materials: Vec<wgpu::BindGroup>,
    ) -> Drawable {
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
        textured: &[(&mote_world::Material, wgpu::TextureView)],
        repeats: [bool; 2],
    ) -> Result<Vec<wgpu::BindGroup>> {
        let uniform = |(material, view): &(&mote_world::Material, wgpu::TextureView)| {
            let [red, green, blue, alpha] = material.color;
            MaterialUniform {
                color: [red, green, blue, if material.is_cut_out { alpha } else { 1.0 }],
                emission: material.emission,
                aspect: view.texture().width() as f32 / view.texture().height() as f32,
                glow: paint.emission,
                softness: paint.softness,
                roughness: paint.roughness.unwrap_or(material.roughness),
                metalness: paint.metalness.unwrap_or(material.metalness),
                translucency: paint.translucency,
                is_lit: paint.is_lit.into(),
                is_opaque: (paint.blend == Blend::Opaque).into(),
                mask: paint.material_mask,
            }
        };
        let mut uniforms = Arena::new(self.gpu, "materials");
        uniforms.write(self.gpu, &textured.iter().map(uniform).collect::<Vec<_>>())?;
        let (layout, sampler) = (recipe.material_layout(self.gpu), self.sampler(repeats));
        let group = |(index, (_, view)): (usize, &(_, _))| {
            self.gpu.bind_group(
                &layout,
                &[
                    uniforms.binding(index),
                    BindingResource::TextureView(view),
                    BindingResource::Sampler(&sampler),
                ],
            )
        };
        Ok(textured.iter().enumerate().map(group).collect())
    }

    fn sampler(&self, repeats: [bool; 2]) -> wgpu::Sampler {
        let [address_mode_u, address_mode_v] = repeats
            .map(|repeats| if repeats { wgpu::AddressMode::Repeat } else { wgpu::AddressMode::ClampToEdge });
        self.gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            anisotropy_clamp: 8,
            ..Default::default()
        })
    }

    /// With all its mip levels.
    fn texture(&mut self, source: ImageSource, encoding: Encoding) -> Result<wgpu::TextureView> {
        let new = match self.textures.entry((source, encoding)) {
            Entry::Occupied(known) => return Ok(known.get().clone()),
            Entry::Vacant(new) => new,
        };
        let image = new.key().0.load(encoding)?;
        // Eight bits of linear alpha would show as rings in a faint glow.
        let spec = TextureSpec::new(
            "image",
            [image.width, image.height],
            wgpu::TextureFormat::Rgba16Float,
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        );
        let texture = self
            .gpu
            .texture(&TextureSpec { mip_levels: image.width.max(image.height).ilog2() + 1, ..spec })?;
        for (mip_level, level) in (0..).zip(std::iter::successors(Some(image), |level| level.halved())) {
            self.gpu.write_texture(&texture, Subresource { mip_level, layer: 0 }, &level.texels)?;
        }
        Ok(new.insert(texture.create_view(&Default::default())).clone())
    }
}

impl Shading<'_> {
    fn recipe(&self, source: String, style: Style, images: usize) -> Recipe {
        let constants = self
            .constants
            .iter()
            .map(|constant| (constant.name.to_string(), constant.value.to_bits()))
            .collect();
        Recipe {
            label: self.label.to_owned(),
            source: source.into(),
            constants,
            style,
            instance_vectors: self.instance_vectors,
            images,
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

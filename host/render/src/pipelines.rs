//! Pipelines, which are made when they are first needed.

use std::collections::HashMap;
use std::sync::Arc;

use mote_assets::mesh::Vertex;
use mote_document::material::BlendFactor;
use mote_plugin_api::Result;
use wgpu::{ColorTargetState, ColorWrites, CompareFunction, TextureFormat};

use crate::decal::without_g_buffer;
use crate::layouts::{FRAMES, SAMPLER, UNIFORM, filtered, frame_layout, layout, module, receiver_layout};
use crate::paint::{Blend, keeping_alpha};
use crate::resources::Gpu;
use crate::shader::FIRST_VERTEX_LOCATION;
use crate::targets::{
    COLOR_CHANNELS, COLOR_FORMAT, G_BUFFER_FORMATS, OUTPUT_OF_CHANNEL, SCALAR_CHANNELS, SCALAR_FORMAT,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Pass {
    Shadow,
    GBuffer,
    DecalColors,
    DecalScalars,
    Color,
    Overdraw,
}

/// A pass, with what its targets are like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Destination {
    pub pass: Pass,
    pub color: TextureFormat,
    pub depth: TextureFormat,
    pub samples: u32,
    pub is_depth_reversed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    Strip(Blend),
    Mesh(Blend),
    /// With its blend factors, and which of its outputs are on.
    Decal([wgpu::BlendFactor; 2], [bool; 9]),
}

impl Style {
    pub fn decal(blend: [BlendFactor; 2], outputs: [bool; 9]) -> Self {
        let factor = |factor| match factor {
            BlendFactor::Zero => wgpu::BlendFactor::Zero,
            BlendFactor::One => wgpu::BlendFactor::One,
            BlendFactor::SrcColor => wgpu::BlendFactor::Src,
            BlendFactor::OneMinusSrcColor => wgpu::BlendFactor::OneMinusSrc,
            BlendFactor::SrcAlpha => wgpu::BlendFactor::SrcAlpha,
            BlendFactor::OneMinusSrcAlpha => wgpu::BlendFactor::OneMinusSrcAlpha,
            BlendFactor::DstColor => wgpu::BlendFactor::Dst,
            BlendFactor::OneMinusDstColor => wgpu::BlendFactor::OneMinusDst,
        };
        Self::Decal(blend.map(factor), outputs)
    }

    pub fn is_decal(self) -> bool {
        matches!(self, Self::Decal(..))
    }

    pub fn is_opaque(self) -> bool {
        matches!(self, Self::Strip(Blend::Opaque) | Self::Mesh(Blend::Opaque))
    }

    /// The fragment entry point and the targets for a destination.
    fn outputs(self, to: Destination) -> (&'static str, Vec<Option<ColorTargetState>>) {
        let target = |format, blend| Some(ColorTargetState { format, blend, write_mask: ColorWrites::ALL });
        let ([source, destination], is_on) = match (self, to.pass) {
            (_, Pass::Shadow) => return ("mote_to_shadow", Vec::new()),
            (_, Pass::GBuffer) => {
                return ("mote_to_g_buffer", G_BUFFER_FORMATS.map(|format| target(format, None)).into());
            }
            (_, Pass::Overdraw) => {
                return ("mote_to_overdraw", vec![target(to.color, Blend::Additive.state())]);
            }
            (Self::Strip(blend) | Self::Mesh(blend), _) => {
                return ("mote_to_color", vec![target(to.color, blend.state())]);
            }
            (Self::Decal(factors, is_on), _) => (factors, is_on),
        };
        let own = keeping_alpha(source, destination);
        let output = |index: usize, format, blend| {
            Some(ColorTargetState {
                format,
                blend: Some(blend),
                write_mask: if is_on[OUTPUT_OF_CHANNEL[index]] {
                    ColorWrites::ALL
                } else {
                    ColorWrites::empty()
                },
            })
        };
        match to.pass {
            Pass::DecalColors => {
                let blends = [own, wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING, own, own];
                (
                    "mote_to_colors",
                    COLOR_CHANNELS.map(|index| output(index, COLOR_FORMAT, blends[index])).collect(),
                )
            }
            Pass::DecalScalars => {
                ("mote_to_scalars", SCALAR_CHANNELS.map(|index| output(index, SCALAR_FORMAT, own)).collect())
            }
            // Its colour is premultiplied here.
            _ => {
                let source =
                    if source == wgpu::BlendFactor::SrcAlpha { wgpu::BlendFactor::One } else { source };
                ("mote_to_color", vec![target(to.color, Some(keeping_alpha(source, destination)))])
            }
        }
    }
}

/// All that pipelines are made from. Components that agree in it share them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Recipe {
    pub label: String,
    pub source: Arc<str>,
    /// Each with the bits of its value.
    pub constants: Vec<(String, u64)>,
    pub style: Style,
    pub instance_vectors: u32,
    /// The kind of each image of a decal.
    pub images: Vec<wgpu::TextureViewDimension>,
}

impl Recipe {
    /// Group 1 of `shaders/surface.wgsl` or `shaders/projection.wgsl`.
    pub fn material_layout(&self, gpu: &Gpu) -> wgpu::BindGroupLayout {
        match self.style {
            Style::Decal(..) => {
                let types = [SAMPLER; 2].into_iter().chain(self.images.iter().copied().map(filtered));
                layout(gpu, "decal material", &types.collect::<Vec<_>>())
            }
            _ => layout(gpu, "material", &[UNIFORM, FRAMES, SAMPLER]),
        }
    }

    fn build(&self, gpu: &Gpu, module: &wgpu::ShaderModule, to: Destination) -> wgpu::RenderPipeline {
        let constants: Vec<_> =
            self.constants.iter().map(|(name, bits)| (name.as_str(), f64::from_bits(*bits))).collect();
        let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let (frame, material, receivers) =
            (frame_layout(gpu, to.samples), self.material_layout(gpu), receiver_layout(gpu, to.samples));
        let layouts = [Some(&frame), Some(&material), Some(&receivers)];
        let on_g_buffer = matches!(to.pass, Pass::DecalColors | Pass::DecalScalars);

        let format = wgpu::VertexFormat::Float32x4;
        let attribute = |location| wgpu::VertexAttribute {
            format,
            offset: u64::from(location) * format.size(),
            shader_location: location,
        };
        let instance: Vec<_> = (0..self.instance_vectors).map(attribute).collect();
        let mut vertex =
            wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float32x4];
        vertex.iter_mut().for_each(|attribute| attribute.shader_location += FIRST_VERTEX_LOCATION);
        let buffers = [
            Some(wgpu::VertexBufferLayout {
                array_stride: u64::from(self.instance_vectors) * format.size(),
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &instance,
            }),
            Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &vertex,
            }),
        ];
        let (is_mesh, is_decal) = (matches!(self.style, Style::Mesh(_)), self.style.is_decal());
        let nearer =
            if to.is_depth_reversed { CompareFunction::GreaterEqual } else { CompareFunction::LessEqual };
        let (entry, targets) = self.style.outputs(to);

        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&self.label),
            layout: Some(&gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &layouts[..2 + usize::from(on_g_buffer)],
                ..Default::default()
            })),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("mote_vertex"),
                compilation_options: options.clone(),
                buffers: &buffers[..1 + usize::from(is_mesh)],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options: options,
                targets: &targets,
            }),
            primitive: wgpu::PrimitiveState {
                topology: if is_mesh {
                    wgpu::PrimitiveTopology::TriangleList
                } else {
                    wgpu::PrimitiveTopology::TriangleStrip
                },
                // The far side of a decal's box covers each of its pixels once, even with the camera inside.
                cull_mode: is_decal.then_some(wgpu::Face::Front),
                ..Default::default()
            },
            depth_stencil: (!on_g_buffer && to.pass != Pass::Overdraw).then(|| wgpu::DepthStencilState {
                format: to.depth,
                depth_write_enabled: Some(self.style.is_opaque() || to.pass == Pass::Shadow),
                depth_compare: Some(if is_decal { CompareFunction::Always } else { nearer }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: to.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

#[derive(Default)]
pub(crate) struct Pipelines {
    recipes: Vec<Recipe>,
    modules: HashMap<(Arc<str>, u32), wgpu::ShaderModule>,
    built: HashMap<(usize, Destination), wgpu::RenderPipeline>,
}

impl Pipelines {
    /// Whether it has gathered so many recipes that it should start afresh.
    pub fn is_crowded(&self) -> bool {
        self.recipes.len() > 512
    }

    /// The number of a recipe.
    pub fn add(&mut self, recipe: Recipe) -> usize {
        self.recipes.iter().position(|known| *known == recipe).unwrap_or_else(|| {
            self.recipes.push(recipe);
            self.recipes.len() - 1
        })
    }

    pub fn get(&mut self, gpu: &Gpu, number: usize, to: Destination) -> Result<&wgpu::RenderPipeline> {
        if !self.built.contains_key(&(number, to)) {
            let recipe = &self.recipes[number];
            let pipeline = gpu.scoped(|| {
                let is_over_game = recipe.style.is_decal() && to.pass == Pass::Color;
                let source = if is_over_game {
                    without_g_buffer(&recipe.source).into()
                } else {
                    recipe.source.clone()
                };
                let compile = || module(gpu, &recipe.label, &source, to.samples);
                Ok(recipe.build(
                    gpu,
                    self.modules.entry((source.clone(), to.samples)).or_insert_with(compile),
                    to,
                ))
            });
            self.built.insert(
                (number, to),
                pipeline.map_err(|error| error.context(format!("cannot draw with `{}`", recipe.label)))?,
            );
        }
        Ok(&self.built[&(number, to)])
    }
}

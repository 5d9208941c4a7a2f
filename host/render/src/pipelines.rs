//! Pipelines, which are made when they are first needed.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use mote_draw::shader::FIRST_VERTEX_LOCATION;
use mote_draw::{BlendState, DecalMaterial, MeshVertex, Phase, RenderState, Shader, Topology};
use mote_plugin_api::Result;
use wgpu::{BindingType, ColorTargetState, ColorWrites, CompareFunction, TextureFormat};

use crate::attachments::{
    COLOR_CHANNELS, COLOR_FORMAT, G_BUFFER_FORMATS, OUTPUT_OF_CHANNEL, SCALAR_CHANNELS, SCALAR_FORMAT,
};
use crate::blend::{blend_state, keeping_alpha};
use crate::layouts::{frame_layout, layout, module, receiver_layout};
use crate::resources::Gpu;

/// Past this number of keys, those that no material has are forgotten. Until then, an edit that is undone compiles nothing.
const MAX_KEYS: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Pass {
    Shadow,
    GBuffer,
    DecalColors,
    DecalScalars,
    Color,
    Overdraw,
}

/// A pass, with the formats of its targets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PassTarget {
    pub pass: Pass,
    pub color: TextureFormat,
    pub depth: TextureFormat,
    pub samples: u32,
    pub is_depth_reversed: bool,
}

/// All that a material's pipelines are made from. Materials that agree in it share them.
#[derive(PartialEq)]
pub(crate) struct PipelineKey {
    pub shader: Arc<Shader>,
    pub state: RenderState,
    pub decal: Option<DecalMaterial>,
    /// The types of group 1.
    pub bindings: Vec<BindingType>,
}

impl PipelineKey {
    pub fn material_layout(&self, gpu: &Gpu) -> wgpu::BindGroupLayout {
        layout(gpu, "material", &self.bindings)
    }

    /// The fragment entry point and the colour targets for a pass.
    fn outputs(&self, to: PassTarget) -> (&'static str, Vec<Option<ColorTargetState>>) {
        let target = |format, blend| Some(ColorTargetState { format, blend, write_mask: ColorWrites::ALL });
        let decal = match (to.pass, self.decal) {
            (Pass::Shadow, _) => return ("mote_to_shadow", Vec::new()),
            (Pass::GBuffer, _) => {
                return ("mote_to_g_buffer", G_BUFFER_FORMATS.map(|format| target(format, None)).into());
            }
            (Pass::Overdraw, _) => {
                return ("mote_to_overdraw", vec![target(to.color, Some(blend_state(BlendState::ADD)))]);
            }
            (Pass::DecalColors | Pass::DecalScalars, Some(decal)) => decal,
            _ => return ("mote_to_color", vec![target(to.color, self.state.blend.map(blend_state))]),
        };
        let own = keeping_alpha(decal.blend);
        let channel = |index: usize, format, blend| {
            let write_mask =
                if decal.outputs[OUTPUT_OF_CHANNEL[index]] { ColorWrites::ALL } else { ColorWrites::empty() };
            Some(ColorTargetState { format, blend: Some(blend), write_mask })
        };
        if to.pass == Pass::DecalColors {
            let blends = [own, blend_state(BlendState::OVER), own, own];
            (
                "mote_to_colors",
                COLOR_CHANNELS.map(|index| channel(index, COLOR_FORMAT, blends[index])).collect(),
            )
        } else {
            ("mote_to_scalars", SCALAR_CHANNELS.map(|index| channel(index, SCALAR_FORMAT, own)).collect())
        }
    }

    fn build(&self, gpu: &Gpu, module: &wgpu::ShaderModule, to: PassTarget) -> wgpu::RenderPipeline {
        let (is_mesh, is_decal) = (self.shader.topology == Topology::Mesh, self.state.phase == Phase::Decal);
        let mut constants: Vec<_> =
            self.shader.overrides.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        // A software device's samplers have no anisotropy, so the shader of surfaces filters in their place.
        constants.extend((!is_decal).then_some(("MOTE_TAPS", gpu.is_software().into())));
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
        let instance: Vec<_> = (0..self.shader.layout.vectors).map(attribute).collect();
        let mut vertex =
            wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float32x4];
        vertex.iter_mut().for_each(|attribute| attribute.shader_location += FIRST_VERTEX_LOCATION);
        let buffers = [
            Some(wgpu::VertexBufferLayout {
                array_stride: u64::from(self.shader.layout.vectors) * format.size(),
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &instance,
            }),
            Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<MeshVertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &vertex,
            }),
        ];
        let nearer =
            if to.is_depth_reversed { CompareFunction::GreaterEqual } else { CompareFunction::LessEqual };
        let (entry, targets) = self.outputs(to);

        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(&self.shader.name),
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
                depth_write_enabled: Some(self.state.writes_depth() || to.pass == Pass::Shadow),
                depth_compare: Some(if self.state.tests_depth() { nearer } else { CompareFunction::Always }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: to.samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// The pipelines of all materials.
#[derive(Default)]
pub(crate) struct Pipelines {
    keys: Vec<Arc<PipelineKey>>,
    /// The shader modules, by their WGSL. Keys that differ only in overrides or state share one.
    modules: HashMap<String, wgpu::ShaderModule>,
    /// The pipelines, by the address of their key among the `keys`.
    built: HashMap<(usize, PassTarget), wgpu::RenderPipeline>,
}

impl Pipelines {
    /// The one shared key that equals `key`.
    pub fn intern(&mut self, key: PipelineKey) -> Arc<PipelineKey> {
        self.keys
            .iter()
            .find(|known| ***known == key)
            .cloned()
            .unwrap_or_else(|| self.keys.push_mut(Arc::new(key)).clone())
    }

    /// Forgets the pipelines that no material has, if there are many.
    pub fn trim(&mut self) {
        if self.keys.len() > MAX_KEYS {
            self.keys.retain(|key| Arc::strong_count(key) > 1);
            self.built
                .retain(|(address, _), _| self.keys.iter().any(|key| Arc::as_ptr(key).addr() == *address));
            self.modules.clear();
        }
    }

    /// The pipeline of an [interned](Self::intern) key.
    pub fn get(
        &mut self,
        gpu: &Gpu,
        key: &Arc<PipelineKey>,
        to: PassTarget,
    ) -> Result<&wgpu::RenderPipeline> {
        let new = match self.built.entry((Arc::as_ptr(key).addr(), to)) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(new) => new,
        };
        let shader = &key.shader;
        let wgsl =
            if to.pass == Pass::Color { shader.wgsl(to.samples) } else { shader.deferred_wgsl(to.samples) };
        let pipeline = gpu.scoped(|| {
            let module = self.modules.entry(wgsl).or_insert_with_key(|wgsl| module(gpu, &shader.name, wgsl));
            Ok(key.build(gpu, module, to))
        });
        Ok(new
            .insert(pipeline.map_err(|error| error.context(format!("cannot draw with `{}`", shader.name)))?))
    }
}

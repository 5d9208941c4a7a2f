//! Render pipelines, from render features' plans.

use mote_plugin_api::abi::DrawPlan;
use wgpu::{BindGroupLayout, BindingType};

use crate::gpu::Gpu;
use crate::material::Blend;
use crate::shader::whole_source;
use crate::target::{COLOR_FORMAT, DEPTH_FORMAT};

/// The bind groups of `shaders/host.wgsl`.
pub(crate) struct Layouts {
    pub camera: BindGroupLayout,
    pub material: BindGroupLayout,
    pipeline: wgpu::PipelineLayout,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let group = |label, types: &[BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some(label),
                entries: &entries,
            })
        };
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let camera = group("camera", &[uniform]);
        let material =
            group("material", &[uniform, texture, BindingType::Sampler(wgpu::SamplerBindingType::Filtering)]);
        let bind_group_layouts = &[Some(&camera), Some(&material)];
        let pipeline = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts,
            ..Default::default()
        });
        Self { camera, material, pipeline }
    }

    pub fn pipeline(&self, gpu: &Gpu, label: &str, plan: &DrawPlan, blend: Blend) -> wgpu::RenderPipeline {
        let source = wgpu::ShaderSource::Wgsl(whole_source(plan).into());
        let module =
            &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source });
        let constants: Vec<_> =
            plan.constants.iter().map(|constant| (constant.name.as_str(), constant.value)).collect();
        let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };

        let format = wgpu::VertexFormat::Float32x4;
        let attribute = |location| wgpu::VertexAttribute {
            format,
            offset: u64::from(location) * format.size(),
            shader_location: location,
        };
        let attributes: Vec<_> = (0..plan.record_vectors).map(attribute).collect();
        let records = wgpu::VertexBufferLayout {
            array_stride: u64::from(plan.record_vectors) * format.size(),
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &attributes,
        };
        let target = wgpu::ColorTargetState {
            format: COLOR_FORMAT,
            blend: blend.state(),
            write_mask: wgpu::ColorWrites::ALL,
        };

        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(label),
            layout: Some(&self.pipeline),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some("vertex"),
                compilation_options: options.clone(),
                buffers: &[Some(records)],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some("fragment"),
                compilation_options: options,
                targets: &[Some(target)],
            }),
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(blend == Blend::Opaque),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    }
}

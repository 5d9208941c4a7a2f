//! Bind group layouts, and what all pipelines are made with.

use wgpu::{
    BindingType, ColorTargetState, ColorWrites, SamplerBindingType, TextureSampleType, TextureViewDimension,
};

use crate::attachments::COLOR_FORMAT;
use crate::resources::Gpu;

pub(crate) const UNIFORM: BindingType = BindingType::Buffer {
    ty: wgpu::BufferBindingType::Uniform,
    has_dynamic_offset: false,
    min_binding_size: None,
};
pub(crate) const SAMPLER: BindingType = BindingType::Sampler(SamplerBindingType::Filtering);
pub(crate) const IMAGE: BindingType = filtered(TextureViewDimension::D2);

pub(crate) const fn filtered(view_dimension: TextureViewDimension) -> BindingType {
    BindingType::Texture {
        sample_type: TextureSampleType::Float { filterable: true },
        view_dimension,
        multisampled: false,
    }
}

pub(crate) const fn texture(sample_type: TextureSampleType, samples: u32) -> BindingType {
    BindingType::Texture { sample_type, view_dimension: TextureViewDimension::D2, multisampled: samples > 1 }
}

/// A layout whose bindings count up from zero.
pub(crate) fn layout(gpu: &Gpu, label: &str, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ty,
        count: None,
    };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
}

/// Group 0 of `shaders/host.wgsl` and `shaders/lighting.wgsl`.
pub(crate) fn frame_layout(gpu: &Gpu, samples: u32) -> wgpu::BindGroupLayout {
    let lights = BindingType::Buffer {
        ty: wgpu::BufferBindingType::Storage { read_only: true },
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let (shadows, comparison) =
        (texture(TextureSampleType::Depth, 1), BindingType::Sampler(SamplerBindingType::Comparison));
    layout(
        gpu,
        "frame",
        &[UNIFORM, UNIFORM, lights, shadows, comparison, texture(TextureSampleType::Depth, samples)],
    )
}

/// Group 2 of `shaders/receivers/g_buffer.wgsl`.
pub(crate) fn receiver_layout(gpu: &Gpu, samples: u32) -> wgpu::BindGroupLayout {
    layout(
        gpu,
        "decal receivers",
        &[TextureSampleType::Float { filterable: false }, TextureSampleType::Uint]
            .map(|kind| texture(kind, samples)),
    )
}

/// A pipeline that covers its target with one triangle.
pub(crate) fn full_screen(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    entry: &str,
    layouts: &[Option<&wgpu::BindGroupLayout>],
    blend: Option<wgpu::BlendState>,
    samples: u32,
) -> wgpu::RenderPipeline {
    let targets = &[Some(ColorTargetState { format: COLOR_FORMAT, blend, write_mask: ColorWrites::ALL })];
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(entry),
        layout: Some(&gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: layouts,
            ..Default::default()
        })),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

pub(crate) fn module(gpu: &Gpu, label: &str, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(label), source })
}

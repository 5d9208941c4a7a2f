//! A component's texture and blend mode.

use half::f16;
use mote_plugin_api::{Error, Result};
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState};

use crate::gpu::Gpu;
use crate::image::Image;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Alpha,
    Additive,
    Premultiplied,
    Multiply,
    Opaque,
}

impl Blend {
    pub fn from_name(name: &str) -> Result<Self> {
        match name {
            "alpha" => Ok(Self::Alpha),
            "additive" => Ok(Self::Additive),
            "premultiplied" => Ok(Self::Premultiplied),
            "multiply" => Ok(Self::Multiply),
            "opaque" => Ok(Self::Opaque),
            _ => Err(Error::invalid_input(format!("there is no blend mode `{name}`"))),
        }
    }

    /// Fragments are premultiplied. The target's alpha is how much of the background is covered, which
    /// adding and multiplying leave as it is.
    pub fn state(self) -> Option<BlendState> {
        let sum = |src_factor, dst_factor| BlendComponent {
            src_factor,
            dst_factor,
            operation: BlendOperation::Add,
        };
        let alpha = sum(BlendFactor::Zero, BlendFactor::One);
        match self {
            Self::Alpha | Self::Premultiplied => Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            Self::Additive => Some(BlendState { color: sum(BlendFactor::One, BlendFactor::One), alpha }),
            Self::Multiply => {
                Some(BlendState { color: sum(BlendFactor::Dst, BlendFactor::OneMinusSrcAlpha), alpha })
            }
            Self::Opaque => None,
        }
    }
}

/// Uploads an image with all its mip levels, as group 1 of `shaders/host.wgsl`.
pub(crate) fn bind_material(
    gpu: &Gpu,
    layout: &wgpu::BindGroupLayout,
    image: Image,
    blend: Blend,
) -> wgpu::BindGroup {
    let uniform = [(image.width as f32 / image.height as f32).to_bits(), u32::from(blend == Blend::Opaque)];
    let buffer = gpu.buffer("material", size_of_val(&uniform), wgpu::BufferUsages::UNIFORM);
    gpu.queue.write_buffer(&buffer, 0, bytemuck::bytes_of(&uniform));

    // Eight bits of linear alpha would show as rings in a faint glow.
    let (format, levels) = (wgpu::TextureFormat::Rgba16Float, image.width.max(image.height).ilog2() + 1);
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let texture = gpu.texture("material", [image.width, image.height], levels, format, usage);
    for (mip_level, level) in (0..).zip(std::iter::successors(Some(image), Image::halved)) {
        let texels: Vec<[f16; 4]> =
            level.texels.iter().map(|texel| texel.to_array().map(f16::from_f32)).collect();
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            bytemuck::cast_slice(&texels),
            wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(level.width * size_of::<[f16; 4]>() as u32),
                ..Default::default()
            },
            wgpu::Extent3d { width: level.width, height: level.height, depth_or_array_layers: 1 },
        );
    }

    let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        anisotropy_clamp: 8,
        ..Default::default()
    });
    let view = texture.create_view(&Default::default());
    let resources = [
        buffer.as_entire_binding(),
        wgpu::BindingResource::TextureView(&view),
        wgpu::BindingResource::Sampler(&sampler),
    ];
    gpu.bind_group(layout, &resources)
}

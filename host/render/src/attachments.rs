//! The formats of render targets, and the ways to attach them to a pass.

use std::ops::Range;

use mote_plugin_api::Result;
use wgpu::{LoadOp, TextureFormat, TextureUsages, TextureView};

use crate::resources::{Gpu, TextureSpec};

pub(crate) const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
pub(crate) const SCALAR_FORMAT: TextureFormat = TextureFormat::R16Float;
pub(crate) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// `MoteGBuffer` in `shaders/surface.wgsl`. Each scalar has a target of its own, so that a decal can blend it by itself.
pub(crate) const G_BUFFER_FORMATS: [TextureFormat; 8] = [
    COLOR_FORMAT,
    COLOR_FORMAT,
    COLOR_FORMAT,
    SCALAR_FORMAT,
    SCALAR_FORMAT,
    SCALAR_FORMAT,
    SCALAR_FORMAT,
    TextureFormat::Rg16Uint,
];

/// Which output of a material writes each target of the decal passes. Blending takes a target's alpha as the
/// opacity, so the auxiliary colour's own alpha has the last target to itself.
pub(crate) const OUTPUT_OF_CHANNEL: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 3];
pub(crate) const COLOR_CHANNELS: Range<usize> = 0..4;
pub(crate) const SCALAR_CHANNELS: Range<usize> = 4..10;

pub(crate) const CLEAR: LoadOp<wgpu::Color> = LoadOp::Clear(wgpu::Color::TRANSPARENT);

/// A texture that is drawn into, and then read.
pub(crate) fn attachment(
    gpu: &Gpu,
    label: &str,
    size: [u32; 2],
    format: TextureFormat,
    samples: u32,
) -> Result<TextureView> {
    let spec = TextureSpec::new(
        label,
        size,
        format,
        TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
    );
    Ok(gpu.texture(&TextureSpec { samples, ..spec })?.create_view(&Default::default()))
}

pub(crate) fn color_attachment(
    view: &TextureView,
    load: LoadOp<wgpu::Color>,
) -> Option<wgpu::RenderPassColorAttachment<'_>> {
    Some(wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
    })
}

/// Without `load` the attachment is read-only, and shaders may read it too.
pub(crate) fn depth_attachment(
    view: &TextureView,
    load: Option<LoadOp<f32>>,
) -> wgpu::RenderPassDepthStencilAttachment<'_> {
    wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops: load.map(|load| wgpu::Operations { load, store: wgpu::StoreOp::Store }),
        stencil_ops: None,
    }
}

pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    color_attachments: &[Option<wgpu::RenderPassColorAttachment<'_>>],
    depth_stencil_attachment: Option<wgpu::RenderPassDepthStencilAttachment<'_>>,
) -> wgpu::RenderPass<'a> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments,
        depth_stencil_attachment,
        ..Default::default()
    })
}

//! Deferred lighting of the G-buffer.

use mote_draw::shader::{HOST, with_samples};
use wgpu::BindingResource;

use super::g_buffer::GBuffer;
use crate::attachments::begin_pass;
use crate::layouts::{frame_layout, full_screen, layout, module, texture};
use crate::resources::Gpu;

fn source() -> String {
    format!("{}{HOST}", include_str!("../../../../shaders/deferred.wgsl"))
}

pub(super) struct LightingPass {
    /// Group 1: the G-buffer.
    inputs: wgpu::BindGroup,
    pipeline: wgpu::RenderPipeline,
}

impl LightingPass {
    pub fn new(gpu: &Gpu, g_buffer: &GBuffer, samples: u32) -> Self {
        let views: Vec<_> =
            g_buffer.channels.iter().chain([&g_buffer.normal]).map(BindingResource::TextureView).collect();
        let channel = texture(wgpu::TextureSampleType::Float { filterable: false }, samples);
        let inputs = layout(gpu, "G-buffer", &vec![channel; views.len()]);
        let shader = module(gpu, "light", &with_samples(&source(), samples));
        Self {
            inputs: gpu.bind_group(&inputs, &views),
            pipeline: full_screen(
                gpu,
                &shader,
                "to_color",
                &[Some(&frame_layout(gpu, samples)), Some(&inputs)],
                None,
                samples,
            ),
        }
    }

    /// Lights every pixel that a surface covers. `frame` is a group 0 with the depth.
    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        color: Option<wgpu::RenderPassColorAttachment<'_>>,
        frame: &wgpu::BindGroup,
    ) {
        let mut pass = begin_pass(encoder, "light", &[color], None);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, frame, &[]);
        pass.set_bind_group(1, &self.inputs, &[]);
        pass.draw(0..3, 0..1);
    }
}

#[test]
fn the_shader_is_valid() {
    mote_draw::shader::validate(&source()).unwrap();
}

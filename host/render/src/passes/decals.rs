//! Decals, which change the G-buffer.

use mote_draw::DrawList;
use mote_plugin_api::Result;
use wgpu::{BindingResource, LoadOp};

use super::g_buffer::GBuffer;
use crate::attachments::{
    CLEAR, COLOR_CHANNELS, OUTPUT_OF_CHANNEL, SCALAR_CHANNELS, begin_pass, color_attachment,
};
use crate::layouts::receiver_layout;
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::PassRecorder;
use crate::resources::Gpu;

pub(super) struct DecalPass {
    /// Group 2: what decals read of the surfaces.
    receivers: wgpu::BindGroup,
}

impl DecalPass {
    pub fn new(gpu: &Gpu, g_buffer: &GBuffer, samples: u32) -> Self {
        let resources = [&g_buffer.normal, &g_buffer.mask].map(BindingResource::TextureView);
        Self { receivers: gpu.bind_group(&receiver_layout(gpu, samples), &resources) }
    }

    /// Draws the decals twice, since a pass has too few targets for all channels. `frame` is a group 0 with the depth.
    pub fn record(
        &self,
        recorder: &mut PassRecorder,
        encoder: &mut wgpu::CommandEncoder,
        (list, to): (&DrawList, PassTarget),
        (g_buffer, frame): (&GBuffer, &wgpu::BindGroup),
    ) -> Result<()> {
        for (kind, channels) in [(Pass::DecalColors, COLOR_CHANNELS), (Pass::DecalScalars, SCALAR_CHANNELS)] {
            let outputs = &OUTPUT_OF_CHANNEL[channels.clone()];
            let attach = |view| {
                color_attachment(view, if g_buffer.surfaces.contains(view) { LoadOp::Load } else { CLEAR })
            };
            let colors: Vec<_> = g_buffer.channels[channels].iter().map(attach).collect();
            let mut pass = begin_pass(encoder, "decals", &colors, None);
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(2, &self.receivers, &[]);
            recorder.record(&mut pass, (list, PassTarget { pass: kind, ..to }), |_, key| {
                key.decal.is_some_and(|decal| outputs.iter().any(|&output| decal.outputs[output]))
            })?;
        }
        Ok(())
    }
}

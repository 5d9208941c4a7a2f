//! One camera's own textures, and the order of the passes that fill them.

use mote_draw::{DebugView, DrawList, Phase};
use mote_plugin_api::Result;
use wgpu::{LoadOp, TextureView};

use super::decals::DecalPass;
use super::g_buffer::GBuffer;
use super::lighting::LightingPass;
use super::{forward, shadow};
use crate::attachments::{
    CLEAR, COLOR_FORMAT, DEPTH_FORMAT, attachment, begin_pass, color_attachment, depth_attachment,
};
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::{PassRecorder, Viewer};
use crate::resources::Gpu;

pub(crate) struct Targets {
    pub size: [u32; 2],
    pub samples: u32,
    /// The finished light, with one sample.
    pub light: TextureView,
    /// The target that is drawn into: `light` itself, unless there are more samples.
    color: TextureView,
    depth: TextureView,
    /// The G-buffer with its passes, which are made when something opaque is first drawn.
    deferred: Option<(GBuffer, DecalPass, LightingPass)>,
}

impl Targets {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Result<Self> {
        let light = attachment(gpu, "light", size, COLOR_FORMAT, 1)?;
        let color = if samples > 1 {
            attachment(gpu, "samples", size, COLOR_FORMAT, samples)?
        } else {
            light.clone()
        };
        Ok(Self {
            size,
            samples,
            light,
            color,
            depth: attachment(gpu, "depth", size, DEPTH_FORMAT, samples)?,
            deferred: None,
        })
    }

    /// Draws a list whose viewport has the size of these targets, and submits that.
    pub fn draw(&mut self, recorder: &mut PassRecorder, list: &DrawList) -> Result<()> {
        recorder.upload(list, self.viewport())?;
        let mut encoder = recorder.gpu.device.create_command_encoder(&Default::default());
        shadow::record(recorder, &mut encoder, list)?;
        self.record(recorder, &mut encoder, list)?;
        recorder.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    fn record(
        &mut self,
        recorder: &mut PassRecorder,
        encoder: &mut wgpu::CommandEncoder,
        list: &DrawList,
    ) -> Result<()> {
        let to = PassTarget {
            pass: Pass::Color,
            color: COLOR_FORMAT,
            depth: DEPTH_FORMAT,
            samples: self.samples,
            is_depth_reversed: list.lens().is_depth_reversed(),
        };
        let frame = recorder.frame_group(Viewer::Camera, Some(&self.depth), self.samples)?;
        if list.debug_view() == DebugView::Overdraw {
            return forward::record_overdraw(
                recorder,
                encoder,
                (list, to),
                (self.last_attachment(CLEAR), &frame),
            );
        }

        let [r, g, b, a] = list.background().premultiplied().map(f64::from);
        let mut load = LoadOp::Clear(wgpu::Color { r, g, b, a });
        if list.batches().iter().any(|batch| batch.state.phase == Phase::Opaque) {
            let (g_buffer, decals, lighting) = match &mut self.deferred {
                Some(deferred) => deferred,
                none => {
                    let (gpu, g_buffer) =
                        (&recorder.gpu, GBuffer::new(&recorder.gpu, self.size, self.samples)?);
                    let (decals, lighting) = (
                        DecalPass::new(gpu, &g_buffer, self.samples),
                        LightingPass::new(gpu, &g_buffer, self.samples),
                    );
                    none.insert((g_buffer, decals, lighting))
                }
            };
            g_buffer.record(recorder, encoder, (list, to), &self.depth)?;
            decals.record(recorder, encoder, (list, to), (g_buffer, &frame))?;
            lighting.record(
                encoder,
                color_attachment(&self.color, std::mem::replace(&mut load, LoadOp::Load)),
                &frame,
            );
        } else {
            let clear = LoadOp::Clear(list.lens().clear_depth());
            begin_pass(encoder, "clear depth", &[], Some(depth_attachment(&self.depth, Some(clear))));
        }
        recorder.compute.keep_depth(encoder, &self.depth, (list.lens(), self.viewport()))?;
        forward::record_blended(
            recorder,
            encoder,
            (list, to),
            (self.last_attachment(load), &self.depth, &frame),
        )
    }

    fn viewport(&self) -> [u32; 4] {
        [0, 0, self.size[0], self.size[1]]
    }

    /// The colour attachment of the last pass, which resolves the samples.
    fn last_attachment(&self, load: LoadOp<wgpu::Color>) -> Option<wgpu::RenderPassColorAttachment<'_>> {
        let resolve_target = (self.samples > 1).then_some(&self.light);
        color_attachment(&self.color, load)
            .map(|attachment| wgpu::RenderPassColorAttachment { resolve_target, ..attachment })
    }
}

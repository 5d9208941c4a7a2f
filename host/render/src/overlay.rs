//! Draws lists into a game's own frame.

use mote_draw::{DrawList, Phase, Statistics};
use mote_plugin_api::{Error, Result};
use wgpu::LoadOp;

use crate::attachments::{begin_pass, color_attachment, depth_attachment};
use crate::passes::shadow;
use crate::pipelines::{Pass, PassTarget};
use crate::recorder::{PassRecorder, Viewer};
use crate::resources::Gpu;

/// Draws on a game's device, over what the game has drawn.
pub struct OverlayRenderer {
    /// The resources on the device.
    pub recorder: PassRecorder,
}

impl OverlayRenderer {
    /// Shares a game's device and queue.
    pub fn adopt(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        Ok(Self { recorder: PassRecorder::new(Gpu::adopt(device.clone(), queue.clone()))? })
    }

    /// Draws a list into its viewport, and submits that to the game's queue.
    pub fn draw(
        &mut self,
        list: &DrawList,
        color: &wgpu::Texture,
        depth: &wgpu::Texture,
    ) -> Result<Statistics> {
        let is_readable =
            depth.format().has_depth_aspect() && depth.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING);
        if !is_readable || (depth.size(), depth.sample_count()) != (color.size(), color.sample_count()) {
            return Err(Error::invalid_input(
                "the depth texture needs the colour texture's size and samples, a depth format and `TEXTURE_BINDING`",
            ));
        }
        let (lens, recorder) = (list.lens(), &mut self.recorder);
        let to = PassTarget {
            pass: Pass::Color,
            color: color.format(),
            depth: depth.format(),
            samples: color.sample_count(),
            is_depth_reversed: lens.is_depth_reversed(),
        };
        let ([x, y, width, height], gpu) = (lens.rect().map(|pixels| pixels as f32), recorder.gpu.clone());
        gpu.scoped(|| {
            let readable = depth.create_view(&wgpu::TextureViewDescriptor {
                aspect: wgpu::TextureAspect::DepthOnly,
                ..Default::default()
            });
            let [color, depth] = [color, depth].map(|texture| {
                texture.create_view(&wgpu::TextureViewDescriptor {
                    mip_level_count: Some(1),
                    ..Default::default()
                })
            });
            recorder.upload(list, lens.rect())?;
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            shadow::record(recorder, &mut encoder, list)?;
            for is_opaque in [true, false] {
                let group =
                    recorder.frame_group(Viewer::Camera, (!is_opaque).then_some(&readable), to.samples)?;
                let depth = depth_attachment(&depth, is_opaque.then_some(LoadOp::Load));
                let mut pass = begin_pass(
                    &mut encoder,
                    "effects",
                    &[color_attachment(&color, LoadOp::Load)],
                    Some(depth),
                );
                pass.set_viewport(x, y, width, height, 0.0, 1.0);
                pass.set_bind_group(0, &group, &[]);
                recorder.record(&mut pass, (list, to), |batch, _| {
                    (batch.state.phase == Phase::Opaque) == is_opaque
                })?;
            }
            recorder.compute.keep_depth(&mut encoder, &readable, (lens, lens.rect()))?;
            gpu.queue.submit([encoder.finish()]);
            Ok(recorder.statistics)
        })
    }
}

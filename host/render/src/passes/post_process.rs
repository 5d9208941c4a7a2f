//! Bloom, exposure and tone mapping, on the way from a camera's light to the picture.

use bytemuck::{Pod, Zeroable};
use mote_document::setup::Finish;
use mote_draw::{BlendState, DebugView, Settings};
use mote_plugin_api::Result;
use wgpu::{BindingResource, LoadOp, TextureView};

use crate::attachments::{COLOR_FORMAT, attachment, begin_pass, color_attachment};
use crate::blend::blend_state;
use crate::layouts::{IMAGE, SAMPLER, UNIFORM, full_screen, layout, module};
use crate::resources::{Buffer, Gpu};

const SHADER: &str = include_str!("../../../../shaders/finish.wgsl");
/// Bloom is the mean of so many ever smaller copies.
const BLOOM_LEVELS: u32 = 6;
/// The shader's number for showing counts of overdraw in place of light.
const HEAT: u32 = 3;

/// `Finish` in the shader.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FinishUniform {
    origin: [f32; 2],
    exposure: f32,
    bloom: f32,
    threshold: f32,
    tone_map: u32,
    bloom_fade: [f32; 2],
}

pub(crate) struct PostProcess {
    layout: wgpu::BindGroupLayout,
    module: wgpu::ShaderModule,
    uniform: Buffer<FinishUniform>,
    sampler: wgpu::Sampler,
    present: wgpu::RenderPipeline,
    /// The pipelines that keep what is bright, downsample and upsample. They are made for the first bloom.
    blurs: Option<[wgpu::RenderPipeline; 3]>,
}

impl PostProcess {
    pub fn new(gpu: &Gpu) -> Self {
        let (layout, module) =
            (layout(gpu, "finish", &[UNIFORM, SAMPLER, IMAGE, IMAGE]), module(gpu, "finish", SHADER));
        let filter = wgpu::FilterMode::Linear;
        Self {
            uniform: Buffer::new(gpu, "finish", wgpu::BufferUsages::UNIFORM),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                ..Default::default()
            }),
            present: full_screen(gpu, &module, "present", &[Some(&layout)], None, 1),
            blurs: None,
            layout,
            module,
        }
    }

    /// Draws `light` into `rect` of `picture`, and submits that. `levels` are the camera's own, kept for its bloom.
    pub fn present(
        &mut self,
        gpu: &Gpu,
        light: &TextureView,
        levels: &mut Vec<TextureView>,
        (picture, rect): (&TextureView, [u32; 4]),
        settings: &Settings,
    ) -> Result<()> {
        let finish =
            if settings.debug_view <= DebugView::Bounds { settings.setup.finish } else { Finish::default() };
        let [x, y, width, height] = rect.map(|pixels| pixels as f32);
        let uniform = FinishUniform {
            origin: [x, y],
            exposure: finish.exposure.exp2(),
            bloom: finish.bloom / BLOOM_LEVELS as f32,
            threshold: finish.bloom_threshold,
            tone_map: if settings.debug_view == DebugView::Overdraw { HEAT } else { finish.tone_map as u32 },
            bloom_fade: settings.bloom_fade.unwrap_or([-2.0, -1.0]),
        };
        self.uniform.write(gpu, &[uniform])?;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        if finish.bloom > 0.0 {
            for level in levels.len() as u32 + 1..=BLOOM_LEVELS {
                levels.push(attachment(
                    gpu,
                    "bloom",
                    [rect[2], rect[3]].map(|side| side.div_ceil(1 << level)),
                    COLOR_FORMAT,
                    1,
                )?);
            }
            self.blur(gpu, &mut encoder, light, levels);
        }
        let mut pass = begin_pass(&mut encoder, "present", &[color_attachment(picture, LoadOp::Load)], None);
        pass.set_viewport(x, y, width, height, 0.0, 1.0);
        self.draw_full_screen(gpu, pass, &self.present, [light, levels.first().unwrap_or(light)]);
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    /// Blurs `light` through the `levels`, and leaves the sum of all in the first.
    fn blur(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        light: &TextureView,
        levels: &[TextureView],
    ) {
        let entries = [("keep_bright", None), ("shrink", None), ("grow", Some(blend_state(BlendState::ADD)))];
        let make = || {
            entries
                .map(|(entry, blend)| full_screen(gpu, &self.module, entry, &[Some(&self.layout)], blend, 1))
        };
        let [keep_bright, shrink, grow] = self.blurs.get_or_insert_with(make).clone();
        let down = levels.array_windows().map(|[large, small]| (&shrink, large, small));
        let up = levels.array_windows().rev().map(|[large, small]| (&grow, small, large));
        for (pipeline, from, to) in [(&keep_bright, light, &levels[0])].into_iter().chain(down).chain(up) {
            self.draw_full_screen(
                gpu,
                begin_pass(encoder, "bloom", &[color_attachment(to, LoadOp::Load)], None),
                pipeline,
                [from; 2],
            );
        }
    }

    fn draw_full_screen(
        &self,
        gpu: &Gpu,
        mut pass: wgpu::RenderPass<'_>,
        pipeline: &wgpu::RenderPipeline,
        sources: [&TextureView; 2],
    ) {
        let [source, bloom] = sources.map(BindingResource::TextureView);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &gpu.bind_group(
                &self.layout,
                &[
                    self.uniform.raw().as_entire_binding(),
                    BindingResource::Sampler(&self.sampler),
                    source,
                    bloom,
                ],
            ),
            &[],
        );
        pass.draw(0..3, 0..1);
    }
}

#[test]
fn the_shader_is_valid() {
    mote_draw::shader::validate(SHADER).unwrap();
}

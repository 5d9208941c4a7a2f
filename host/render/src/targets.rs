//! One camera's own textures, and the passes that fill them: G-buffer, decals, light, and then what is see-through.

use std::ops::Range;

use mote_plugin_api::{Error, Result};
use wgpu::{BindingResource, LoadOp, TextureFormat, TextureUsages, TextureView};

use crate::DebugView;
use crate::layouts::{frame_layout, full_screen, layout, module, receiver_layout, texture};
use crate::painter::{Painter, Shot, no_depth};
use crate::pipelines::{Destination, Pass, Style};
use crate::resources::{Gpu, TextureSpec};
use crate::shader::HOST;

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

const CLEAR: LoadOp<wgpu::Color> = LoadOp::Clear(wgpu::Color::TRANSPARENT);

pub(crate) fn deferred_source() -> String {
    format!("{}{HOST}", include_str!("../../../shaders/deferred.wgsl"))
}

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

/// Without `load` it is read-only, and shaders may read it too.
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

pub(crate) struct Targets {
    pub size: [u32; 2],
    pub samples: u32,
    /// The finished light, with one sample.
    pub light: TextureView,
    /// The same view, unless there are more samples.
    color: TextureView,
    depth: TextureView,
    /// Made when something opaque is first drawn.
    g_buffer: Option<GBuffer>,
}

struct GBuffer {
    surfaces: [TextureView; 8],
    /// As in [`OUTPUT_OF_CHANNEL`]. Those that only decals write are not among the `surfaces`.
    channels: [TextureView; 10],
    receivers: wgpu::BindGroup,
    inputs: wgpu::BindGroup,
    lighting: wgpu::RenderPipeline,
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
            g_buffer: None,
        })
    }

    /// Records all passes of a shot that `painter` has begun.
    pub fn draw(
        &mut self,
        painter: &mut Painter,
        encoder: &mut wgpu::CommandEncoder,
        shot: &Shot<'_>,
    ) -> Result<()> {
        let to = Destination {
            pass: Pass::Color,
            color: COLOR_FORMAT,
            depth: DEPTH_FORMAT,
            samples: self.samples,
            is_depth_reversed: shot.lens.is_depth_reversed(),
        };
        let (view, [r, g, b, a]) =
            (shot.settings.debug_view, shot.settings.background.premultiplied().map(f64::from));
        let (mut load, depth_load) =
            (LoadOp::Clear(wgpu::Color { r, g, b, a }), Some(LoadOp::Clear(no_depth(&shot.lens))));
        let reading_depth = painter.frame_group(Some(&self.depth), self.samples)?;

        if view == DebugView::Overdraw {
            let mut pass = begin_pass(encoder, "overdraw", &[self.last_attachment(CLEAR)], None);
            pass.set_bind_group(0, &reading_depth, &[]);
            return painter.draw(&mut pass, Destination { pass: Pass::Overdraw, ..to }, |run, style| {
                run.is_particles && !style.is_decal()
            });
        }
        if painter.has(Style::is_opaque) {
            let g_buffer = self
                .g_buffer
                .take()
                .map_or_else(|| GBuffer::new(&painter.gpu, self.size, self.samples), Ok)?;
            let mut pass = begin_pass(
                encoder,
                "G-buffer",
                &g_buffer.surfaces.each_ref().map(|view| color_attachment(view, CLEAR)),
                Some(depth_attachment(&self.depth, depth_load)),
            );
            pass.set_bind_group(0, &painter.frame_group(None, self.samples)?, &[]);
            painter
                .draw(&mut pass, Destination { pass: Pass::GBuffer, ..to }, |_, style| style.is_opaque())?;
            drop(pass);
            g_buffer.project_decals(painter, encoder, &reading_depth, to)?;

            let mut pass = begin_pass(
                encoder,
                "light",
                &[color_attachment(&self.color, std::mem::replace(&mut load, LoadOp::Load))],
                None,
            );
            pass.set_pipeline(&g_buffer.lighting);
            pass.set_bind_group(0, &reading_depth, &[]);
            pass.set_bind_group(1, &g_buffer.inputs, &[]);
            pass.draw(0..3, 0..1);
            self.g_buffer = Some(g_buffer);
        } else {
            begin_pass(encoder, "clear depth", &[], Some(depth_attachment(&self.depth, depth_load)));
        }

        painter.compute.keep_depth(encoder, &self.depth, shot)?;
        let mut pass = begin_pass(
            encoder,
            "see-through",
            &[self.last_attachment(load)],
            Some(depth_attachment(&self.depth, None)),
        );
        pass.set_bind_group(0, &reading_depth, &[]);
        painter
            .draw(&mut pass, to, |_, style| !style.is_opaque() && !style.is_decal() && !view.shows_g_buffer())
    }

    fn last_attachment(&self, load: LoadOp<wgpu::Color>) -> Option<wgpu::RenderPassColorAttachment<'_>> {
        let resolve_target = (self.samples > 1).then_some(&self.light);
        color_attachment(&self.color, load)
            .map(|attachment| wgpu::RenderPassColorAttachment { resolve_target, ..attachment })
    }
}

impl GBuffer {
    fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Result<Self> {
        let (limits, bytes) = (
            gpu.device.limits(),
            G_BUFFER_FORMATS.iter().filter_map(|format| format.target_pixel_byte_cost()).sum::<u32>(),
        );
        if limits.max_color_attachments < 8 || limits.max_color_attachment_bytes_per_sample < bytes {
            return Err(Error::invalid_input(format!(
                "opaque things need a graphics adapter that draws into 8 targets of {bytes} bytes together"
            )));
        }
        let make = |label, format| attachment(gpu, label, size, format, samples);
        let [albedo, normal, emission, metalness, specular, translucency, roughness, mask] =
            G_BUFFER_FORMATS.map(|format| make("G-buffer", format));
        let surfaces = [albedo?, normal?, emission?, metalness?, specular?, translucency?, roughness?, mask?];
        let [albedo, normal, emission, metalness, specular, translucency, roughness, mask] = surfaces.clone();
        let channels = [
            albedo,
            make("decal normals", COLOR_FORMAT)?,
            emission,
            make("auxiliary", COLOR_FORMAT)?,
            metalness,
            specular,
            translucency,
            roughness,
            make("microfibre", SCALAR_FORMAT)?,
            make("auxiliary alpha", SCALAR_FORMAT)?,
        ];

        let inputs_layout = layout(
            gpu,
            "G-buffer",
            &[texture(wgpu::TextureSampleType::Float { filterable: false }, samples); 11],
        );
        let inputs: Vec<_> = channels.iter().chain([&normal]).map(BindingResource::TextureView).collect();
        let shader = module(gpu, "light", &deferred_source(), samples);
        Ok(Self {
            receivers: gpu.bind_group(
                &receiver_layout(gpu, samples),
                &[&normal, &mask].map(BindingResource::TextureView),
            ),
            inputs: gpu.bind_group(&inputs_layout, &inputs),
            lighting: full_screen(
                gpu,
                &shader,
                "to_color",
                &[Some(&frame_layout(gpu, samples)), Some(&inputs_layout)],
                None,
                samples,
            ),
            surfaces,
            channels,
        })
    }

    fn project_decals(
        &self,
        painter: &mut Painter,
        encoder: &mut wgpu::CommandEncoder,
        frame: &wgpu::BindGroup,
        to: Destination,
    ) -> Result<()> {
        for (kind, channels) in [(Pass::DecalColors, COLOR_CHANNELS), (Pass::DecalScalars, SCALAR_CHANNELS)] {
            let outputs = &OUTPUT_OF_CHANNEL[channels.clone()];
            let attach = |view| {
                color_attachment(view, if self.surfaces.contains(view) { LoadOp::Load } else { CLEAR })
            };
            let mut pass = begin_pass(
                encoder,
                "decals",
                &self.channels[channels].iter().map(attach).collect::<Vec<_>>(),
                None,
            );
            pass.set_bind_group(0, frame, &[]);
            pass.set_bind_group(2, &self.receivers, &[]);
            painter.draw(
                &mut pass,
                Destination { pass: kind, ..to },
                |_, style| matches!(style, Style::Decal(_, is_on) if outputs.iter().any(|&output| is_on[output])),
            )?;
        }
        Ok(())
    }
}

//! The textures that a frame is drawn into, and the way back from them.

use half::f16;
use mote_plugin_api::{Error, Result};
use wgpu::TextureUsages;

use crate::gpu::{Gpu, failure};
use crate::{Background, Picture};

pub(crate) const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;
pub(crate) const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

type Pixel = [f16; 4];

pub(crate) struct Target {
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
    readback: wgpu::Buffer,
    /// The length of a row in `readback`, which wgpu wants padded.
    row_bytes: u32,
}

impl Target {
    pub fn new(gpu: &Gpu, size @ [width, height]: [u32; 2]) -> Result<Self> {
        let limits = gpu.device.limits();
        let too_large = || {
            Error::invalid_input(format!("this graphics adapter cannot draw a picture of {width}×{height}"))
        };
        if !size.iter().all(|side| (1..=limits.max_texture_dimension_2d).contains(side)) {
            return Err(too_large());
        }
        let row_bytes =
            (width * size_of::<Pixel>() as u32).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = u64::from(row_bytes) * u64::from(height);
        if bytes > limits.max_buffer_size {
            return Err(too_large());
        }
        let view = |label, format, usage| {
            gpu.texture(label, size, 1, format, usage).create_view(&Default::default())
        };
        Ok(Self {
            color: view("color", COLOR_FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC),
            depth: view("depth", DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT),
            readback: gpu.buffer("readback", bytes as usize, wgpu::BufferUsages::MAP_READ),
            row_bytes,
        })
    }

    pub fn aspect(&self) -> f32 {
        self.color.texture().width() as f32 / self.color.texture().height() as f32
    }

    /// Clears the target, lets `draw` fill it, and waits for the result.
    pub fn capture(
        &self,
        gpu: &Gpu,
        background: Background,
        draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) -> Result<Picture> {
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        draw(&mut self.begin(&mut encoder, background));
        let color = self.color.texture();
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.row_bytes), ..Default::default() };
        encoder.copy_texture_to_buffer(
            color.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &self.readback, layout },
            color.size(),
        );
        gpu.queue.submit([encoder.finish()]);
        Ok(Picture::new(color.width(), color.height(), self.read(gpu)?))
    }

    fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        background: Background,
    ) -> wgpu::RenderPass<'a> {
        let [r, g, b, a] = background.premultiplied().map(f64::from);
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            store: wgpu::StoreOp::Store,
        };
        // Depth is reversed: zero is infinitely far.
        let depth_ops =
            Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("particles"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.color,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    fn read(&self, gpu: &Gpu) -> Result<Vec<Pixel>> {
        let (sender, mapped) = crossbeam_channel::bounded(1);
        self.readback.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        let polled = gpu.device.poll(wgpu::PollType::wait_indefinitely());
        gpu.check()?;
        polled.map_err(failure)?;
        mapped.recv().map_err(failure)?.map_err(failure)?;

        let bytes = self.readback.get_mapped_range(..).map_err(failure)?;
        let width = self.color.texture().width() as usize;
        let rows =
            bytes.chunks(self.row_bytes as usize).map(|row| &bytemuck::cast_slice::<_, Pixel>(row)[..width]);
        let pixels = rows.flatten().copied().collect();
        drop(bytes);
        self.readback.unmap();
        Ok(pixels)
    }
}

//! The way back from a texture or a buffer.

use std::ops::Range;

use bytemuck::Pod;
use crossbeam_channel::Receiver;
use glam::Vec4;
use mote_plugin_api::Result;

use super::gpu::failure;
use super::region::Region;
use super::texel::Codec;
use super::{Gpu, Subresource};

/// A copy of a subresource as it was when asked for, on its way from the device.
pub struct Readback {
    gpu: Gpu,
    size: [u32; 2],
    codec: Codec,
    row_bytes: usize,
    padded_row_bytes: usize,
    submission: wgpu::SubmissionIndex,
    /// The buffers with the rows, from the top down.
    bands: Vec<wgpu::Buffer>,
    /// Gets one message for each band.
    mapped: Receiver<std::result::Result<(), wgpu::BufferAsyncError>>,
}

impl Gpu {
    /// Waits for the colours of a subresource, in linear light, row by row from the top.
    pub fn read_texture(&self, texture: &wgpu::Texture, at: Subresource) -> Result<Vec<Vec4>> {
        self.read_texture_later(texture, at)?.wait()
    }

    /// Starts a read behind the work submitted so far. The texture may be drawn to again at once.
    pub fn read_texture_later(&self, texture: &wgpu::Texture, at: Subresource) -> Result<Readback> {
        let region = Region::new(texture, at)?;
        let rows = region.bands(self, wgpu::TextureUsages::COPY_SRC)?;
        self.scoped(|| {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let bands: Vec<_> = rows.iter().map(|rows| self.copy_band(&mut encoder, &region, rows)).collect();
            let submission = self.queue.submit([encoder.finish()]);

            let (sender, mapped) = crossbeam_channel::unbounded();
            for band in &bands {
                let sender = sender.clone();
                band.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
            }
            Ok(Readback {
                gpu: self.clone(),
                size: region.size,
                codec: region.codec,
                row_bytes: region.row_bytes() as usize,
                padded_row_bytes: region.padded_row_bytes() as usize,
                submission,
                bands,
                mapped,
            })
        })
    }

    /// Waits for some bytes of a buffer that has `COPY_SRC`.
    pub(super) fn read_buffer<T: Pod>(&self, source: &wgpu::Buffer, bytes: Range<u64>) -> Result<Vec<T>> {
        if bytes.is_empty() {
            return Ok(Vec::new());
        }
        self.scoped(|| {
            let (size, mut encoder) =
                (bytes.end - bytes.start, self.device.create_command_encoder(&Default::default()));
            let copy = self.buffer("readback", size, wgpu::BufferUsages::MAP_READ);
            encoder.copy_buffer_to_buffer(source, bytes.start, &copy, 0, size);
            let (submission, (sender, mapped)) =
                (self.queue.submit([encoder.finish()]), crossbeam_channel::bounded(1));
            copy.map_async(wgpu::MapMode::Read, .., move |outcome| _ = sender.send(outcome));
            self.wait_for(submission)?;
            mapped.recv().map_err(failure)?.map_err(failure)?;
            let mapped = copy.get_mapped_range(..).map_err(failure)?;
            Ok(mapped.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
        })
    }

    /// Waits until the device has done this work.
    pub fn wait_for(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        self.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None })
    }

    fn copy_band(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        region: &Region<'_>,
        rows: &Range<u32>,
    ) -> wgpu::Buffer {
        let (start, extent) = region.locate(rows);
        let row_bytes = region.padded_row_bytes();
        let size = u64::from(row_bytes) * u64::from(extent.height);
        let buffer = self.buffer("readback", size, wgpu::BufferUsages::MAP_READ);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        encoder.copy_texture_to_buffer(start, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, extent);
        buffer
    }
}

impl Readback {
    /// Width and height, in texels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// Whether waiting would end at once, be it with an error. Never blocks.
    pub fn is_ready(&mut self) -> bool {
        self.gpu.poll(wgpu::PollType::Poll).is_err() || self.mapped.len() == self.bands.len()
    }

    /// The colours, in linear light, row by row from the top.
    pub fn wait(self) -> Result<Vec<Vec4>> {
        let decode = self.codec.decode;
        Ok(decode(&self.wait_bytes()?))
    }

    /// The texels in the texture's own format, in rows without padding.
    pub fn wait_bytes(self) -> Result<Vec<u8>> {
        self.gpu.scoped(|| {
            self.gpu.wait_for(self.submission.clone())?;
            for outcome in self.mapped.iter().take(self.bands.len()) {
                outcome.map_err(failure)?;
            }
            let mut bytes = Vec::with_capacity(self.row_bytes * self.size[1] as usize);
            for band in &self.bands {
                let padded = band.get_mapped_range(..).map_err(failure)?;
                for row in padded.chunks_exact(self.padded_row_bytes) {
                    bytes.extend_from_slice(&row[..self.row_bytes]);
                }
            }
            Ok(bytes)
        })
    }
}

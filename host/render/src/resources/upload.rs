//! Filling textures.

use std::ops::Range;

use glam::Vec4;
use mote_plugin_api::{Error, Result};
use wgpu::TextureUsages;

use super::region::Region;
use super::{Gpu, Subresource};

impl Gpu {
    /// Replaces a subresource with `colors`, in linear light, row by row from the top.
    pub fn write_texture(&self, texture: &wgpu::Texture, at: Subresource, colors: &[Vec4]) -> Result<()> {
        let region = Region::new(texture, at)?;
        let [width, height] = region.size.map(|side| side as usize);
        if colors.len() != width * height {
            let count = colors.len();
            return Err(Error::invalid_input(format!("{count} texels do not make {width}×{height}")));
        }
        self.write_bands(&region, |rows| {
            (region.codec.encode)(&colors[rows.start as usize * width..rows.end as usize * width])
        })
    }

    /// Replaces a subresource with texels in the texture's own format, row by row from the top.
    pub(crate) fn write_texels(&self, texture: &wgpu::Texture, at: Subresource, bytes: &[u8]) -> Result<()> {
        let region = Region::new(texture, at)?;
        let row = region.row_bytes() as usize;
        self.write_bands(&region, |rows| &bytes[rows.start as usize * row..rows.end as usize * row])
    }

    /// Fills a subresource with one colour. The texture needs `RENDER_ATTACHMENT` or `COPY_DST`.
    pub fn clear_texture(&self, texture: &wgpu::Texture, at: Subresource, color: Vec4) -> Result<()> {
        let region = Region::new(texture, at)?;
        if texture.usage().contains(TextureUsages::RENDER_ATTACHMENT) {
            return self.clear_by_pass(&region, color);
        }
        let texel = (region.codec.encode)(&[color]);
        self.write_bands(&region, |rows| texel.repeat(rows.len() * region.size[0] as usize))
    }

    fn write_bands<B: AsRef<[u8]>>(
        &self,
        region: &Region<'_>,
        bytes_of: impl Fn(Range<u32>) -> B,
    ) -> Result<()> {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(region.row_bytes()), ..Default::default() };
        self.scoped(|| {
            for rows in region.bands(self, TextureUsages::COPY_DST)? {
                let (start, extent) = region.locate(&rows);
                self.queue.write_texture(start, bytes_of(rows).as_ref(), layout, extent);
            }
            Ok(())
        })
    }

    /// Clears with a render pass, which uploads nothing, and is the only way into a multisampled texture.
    fn clear_by_pass(&self, region: &Region<'_>, color: Vec4) -> Result<()> {
        let [r, g, b, a] = color.to_array().map(f64::from);
        let load = wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a });
        self.scoped(|| {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let (view, depth_slice) = region.view();
            drop(encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("clear"),
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &view,
                    depth_slice,
                    resolve_target: None,
                    ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
                })],
                ..Default::default()
            }));
            self.queue.submit([encoder.finish()]);
            Ok(())
        })
    }
}

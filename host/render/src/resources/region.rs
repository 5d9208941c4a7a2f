//! The part of a texture that a transfer touches, and its division into bands that fit a buffer.

use std::ops::Range;

use mote_plugin_api::{Error, Result};

use super::Gpu;
use super::texel::Codec;

/// One mip level of one layer. The default is the first of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Subresource {
    /// Zero is the full size.
    pub mip_level: u32,
    /// The array layer, the face of a cube or the slice of a volume.
    pub layer: u32,
}

/// A subresource that is known to exist, in a format that can be converted.
pub(super) struct Region<'a> {
    texture: &'a wgpu::Texture,
    at: Subresource,
    pub size: [u32; 2],
    pub codec: Codec,
}

impl<'a> Region<'a> {
    pub fn new(texture: &'a wgpu::Texture, at: Subresource) -> Result<Self> {
        let codec = Codec::of(texture.format())?;
        let exists = |what: &str, index: u32, count: u32| {
            if index < count {
                return Ok(());
            }
            Err(Error::invalid_input(format!("there is no {what} {index} in a texture that has {count}")))
        };
        exists("mip level", at.mip_level, texture.mip_level_count())?;
        let extent = texture.size().mip_level_size(at.mip_level, texture.dimension());
        exists("layer", at.layer, extent.depth_or_array_layers)?;
        Ok(Self { texture, at, size: [extent.width, extent.height], codec })
    }

    pub fn row_bytes(&self) -> u32 {
        self.size[0] * self.codec.texel_bytes
    }

    /// The length of a row in a buffer, which wgpu wants padded.
    pub fn padded_row_bytes(&self) -> u32 {
        self.row_bytes().next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
    }

    /// The rows in runs that each fit one buffer, if the texture has the `usage` to be copied.
    pub fn bands(&self, gpu: &Gpu, usage: wgpu::TextureUsages) -> Result<Vec<Range<u32>>> {
        if !self.texture.usage().contains(usage) {
            return Err(Error::invalid_input(format!("the texture was made without {usage:?}")));
        }
        if self.texture.sample_count() > 1 {
            return Err(Error::invalid_input("a multisampled texture cannot be copied: resolve it first"));
        }
        let [width, height] = self.size;
        let fitting = gpu.device.limits().max_buffer_size / u64::from(self.padded_row_bytes());
        let rows = fitting.min(height.into()) as u32;
        if rows == 0 {
            return Err(Error::invalid_input(format!(
                "a row of {width} texels is more than a buffer of this graphics device holds"
            )));
        }
        Ok((0..height).step_by(rows as usize).map(|top| top..height.min(top + rows)).collect())
    }

    /// Where a band starts and how far it reaches, as a copy wants them.
    pub fn locate(&self, rows: &Range<u32>) -> (wgpu::TexelCopyTextureInfo<'a>, wgpu::Extent3d) {
        let start = wgpu::TexelCopyTextureInfo {
            mip_level: self.at.mip_level,
            origin: wgpu::Origin3d { x: 0, y: rows.start, z: self.at.layer },
            ..self.texture.as_image_copy()
        };
        let height = rows.end - rows.start;
        (start, wgpu::Extent3d { width: self.size[0], height, depth_or_array_layers: 1 })
    }

    /// A view to render to, and the slice of it if that is a volume.
    pub fn view(&self) -> (wgpu::TextureView, Option<u32>) {
        let is_volume = self.texture.dimension() == wgpu::TextureDimension::D3;
        let view = self.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: (!is_volume).then_some(wgpu::TextureViewDimension::D2),
            base_mip_level: self.at.mip_level,
            mip_level_count: Some(1),
            base_array_layer: if is_volume { 0 } else { self.at.layer },
            array_layer_count: Some(1),
            ..Default::default()
        });
        (view, is_volume.then_some(self.at.layer))
    }
}

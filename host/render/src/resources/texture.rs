//! Making textures within the device's limits.

use mote_plugin_api::{Error, Result};

use super::Gpu;

/// The description of a texture to make.
#[derive(Clone, Copy, Debug)]
pub struct TextureSpec<'a> {
    /// The name in errors and in graphics debuggers.
    pub label: &'a str,
    /// Width and height, in texels.
    pub size: [u32; 2],
    /// How a texel is stored.
    pub format: wgpu::TextureFormat,
    /// The usages. Writing needs `COPY_DST`, and reading `COPY_SRC`.
    pub usage: wgpu::TextureUsages,
    /// How many mip levels, the full size included.
    pub mip_levels: u32,
    /// How many array layers, faces of a cube or slices of a volume.
    pub layers: u32,
    /// Whether the texture has three dimensions.
    pub is_volume: bool,
    /// How many samples a texel has.
    pub samples: u32,
}

impl<'a> TextureSpec<'a> {
    /// A texture of one mip level, one layer and one sample.
    pub fn new(
        label: &'a str,
        size: [u32; 2],
        format: wgpu::TextureFormat,
        usage: wgpu::TextureUsages,
    ) -> Self {
        Self { label, size, format, usage, mip_levels: 1, layers: 1, is_volume: false, samples: 1 }
    }

    fn check(&self, limits: &wgpu::Limits) -> Result<()> {
        let within = |what: &str, value: u32, most: u32| {
            if (1..=most).contains(&value) {
                return Ok(());
            }
            Err(Error::invalid_input(format!(
                "its {what} is {value}, and this graphics device allows 1 to {most}"
            )))
        };
        let [width, height] = self.size;
        let (side, layers, depth) = if self.is_volume {
            (limits.max_texture_dimension_3d, limits.max_texture_dimension_3d, self.layers)
        } else {
            (limits.max_texture_dimension_2d, limits.max_texture_array_layers, 1)
        };
        within("width", width, side)?;
        within("height", height, side)?;
        within("number of layers", self.layers, layers)?;
        within("number of mip levels", self.mip_levels, width.max(height).max(depth).ilog2() + 1)
    }
}

impl Gpu {
    /// A texture of zeros.
    pub fn texture(&self, spec: &TextureSpec<'_>) -> Result<wgpu::Texture> {
        let [width, height] = spec.size;
        let create = || {
            spec.check(&self.device.limits())?;
            Ok(self.device.create_texture(&wgpu::TextureDescriptor {
                label: Some(spec.label),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: spec.layers },
                mip_level_count: spec.mip_levels,
                sample_count: spec.samples,
                dimension: if spec.is_volume {
                    wgpu::TextureDimension::D3
                } else {
                    wgpu::TextureDimension::D2
                },
                format: spec.format,
                usage: spec.usage,
                view_formats: &[],
            }))
        };
        self.scoped(create).map_err(|error| {
            error.context(format!("cannot make the texture `{}` of {width}×{height}", spec.label))
        })
    }
}

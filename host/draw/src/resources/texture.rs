//! Decoded images, ready to upload.

use std::fmt;

use half::f16;
use mote_assets::image::Texels;
use mote_document::material::TextureShape;
use mote_plugin_api::{Error, Result};

use super::id::TextureId;

/// Eight bits of linear alpha would show as rings in a faint glow.
type Texel = [f16; 4];

/// How a shader looks up a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextureDimension {
    /// The first layer alone: `texture_2d` in WGSL.
    Flat,
    /// All layers, as the frames of an animation: `texture_2d_array`.
    Array,
    /// Six layers, as the faces +X, −X, +Y, −Y, +Z and −Z: `texture_cube`.
    Cube,
    /// All layers, as the slices of a volume: `texture_3d`.
    Volume,
}

/// Layers of one size, with their mip levels, in linear light with premultiplied alpha.
#[derive(Clone)]
pub struct Texture {
    id: TextureId,
    name: String,
    dimension: TextureDimension,
    size: [u32; 2],
    /// The mip levels of each layer.
    layers: Vec<Vec<Box<[Texel]>>>,
}

/// One mip level of one layer of a [`Texture`].
#[derive(Clone, Copy)]
pub struct MipLevel<'a> {
    size: [u32; 2],
    texels: &'a [Texel],
}

impl Texture {
    pub(super) fn new(name: &str, frames: Vec<Texels>, shape: TextureShape) -> Result<Self> {
        let first =
            frames.first().ok_or_else(|| Error::invalid_input("an image needs at least one frame"))?;
        let size = [first.width, first.height];
        let (dimension, level_count) = match shape {
            TextureShape::Flat => (TextureDimension::Array, usize::MAX),
            TextureShape::Cube => (TextureDimension::Cube, usize::MAX),
            TextureShape::Volume => (TextureDimension::Volume, 1),
        };
        let encode =
            |level: Texels| level.texels.iter().map(|texel| texel.to_array().map(f16::from_f32)).collect();
        let mip_chain = |frame| {
            std::iter::successors(Some(frame), Texels::halved).take(level_count).map(encode).collect()
        };
        Ok(Self {
            id: TextureId::new(),
            name: name.to_owned(),
            dimension,
            size,
            layers: frames.into_iter().map(mip_chain).collect(),
        })
    }

    /// The id that materials name the texture by.
    pub fn id(&self) -> TextureId {
        self.id
    }

    /// The image as its effect names it, for messages and graphics debuggers.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the layers make up: an array, a cube or a volume. A material may also bind an array's first layer alone.
    pub fn dimension(&self) -> TextureDimension {
        self.dimension
    }

    /// The width and height of the first mip level, in texels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The number of frames, faces or slices.
    pub fn layer_count(&self) -> u32 {
        self.layers.len() as u32
    }

    /// The number of mip levels. They go down to one texel, but a volume has only the first.
    pub fn mip_level_count(&self) -> u32 {
        self.layers[0].len() as u32
    }

    /// The mip levels of a layer, from the largest. A layer that does not exist has none.
    pub fn mip_levels(&self, layer: u32) -> impl Iterator<Item = MipLevel<'_>> {
        let levels = self.layers.get(layer as usize).into_iter().flatten().enumerate();
        levels.map(|(level, texels)| MipLevel { size: self.size.map(|side| (side >> level).max(1)), texels })
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, name, size, .. } = self;
        f.debug_struct("Texture")
            .field("id", id)
            .field("name", name)
            .field("size", size)
            .finish_non_exhaustive()
    }
}

impl<'a> MipLevel<'a> {
    /// The width and height, in texels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The texels as RGBA half floats, row by row from the top, without padding.
    pub fn rgba16f(&self) -> &'a [u8] {
        bytemuck::cast_slice(self.texels)
    }

    /// The same texels as floats, for a renderer that converts them to another format.
    pub fn texels(&self) -> impl ExactSizeIterator<Item = [f32; 4]> + use<'a> {
        self.texels.iter().map(|texel| texel.map(f32::from))
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec4;

    use super::*;

    fn ramp() -> Texels {
        Texels { width: 4, height: 2, texels: (0..8).map(|index| Vec4::splat(index as f32)).collect() }
    }

    #[test]
    fn each_mip_level_is_the_mean_of_the_one_before() {
        let texture = Texture::new("", vec![ramp(), ramp()], TextureShape::Flat).unwrap();
        let reds =
            |level: MipLevel<'_>| (level.size(), level.texels().map(|texel| texel[0]).collect::<Vec<_>>());
        let levels: Vec<_> = texture.mip_levels(1).skip(1).map(reds).collect();
        assert_eq!(levels, [([2, 1], vec![2.5, 4.5]), ([1, 1], vec![3.5])]);
        assert_eq!(
            (texture.layer_count(), texture.mip_level_count(), texture.mip_levels(2).count()),
            (2, 3, 0)
        );
    }

    #[test]
    fn a_volume_has_one_level() {
        assert_eq!(Texture::new("", vec![ramp()], TextureShape::Volume).unwrap().mip_level_count(), 1);
    }
}

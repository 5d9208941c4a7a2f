//! Converting between colours in linear light and the bytes of a texture format.

use bytemuck::Pod;
use glam::{Vec4, Vec4Swizzles};
use half::f16;
use mote_plugin_api::{Error, Result};
use wgpu::TextureFormat as Format;

use super::packed;

/// The conversions of one format. Channels that it lacks read as zero, and alpha as one, as in a shader.
#[derive(Clone, Copy)]
pub(super) struct Codec {
    pub texel_bytes: u32,
    pub encode: fn(&[Vec4]) -> Vec<u8>,
    pub decode: fn(&[u8]) -> Vec<Vec4>,
}

/// Lifts the conversions of one texel, stored as the given type, to slices.
macro_rules! codec {
    ($texel:ty, $encode:expr, $decode:expr) => {
        Codec {
            texel_bytes: size_of::<$texel>() as u32,
            encode: |colors| encode_all::<$texel>(colors, $encode),
            decode: |bytes| decode_all::<$texel>(bytes, $decode),
        }
    };
}

impl Codec {
    pub fn of(format: Format) -> Result<Self> {
        Ok(match format {
            Format::Rgba8Unorm => codec!([u8; 4], to_unorm, from_unorm),
            Format::Rgba8UnormSrgb => codec!([u8; 4], to_srgb, from_srgb),
            Format::Bgra8Unorm => codec!([u8; 4], |c| to_unorm(c.zyxw()), |t| from_unorm(t).zyxw()),
            Format::Bgra8UnormSrgb => codec!([u8; 4], |c| to_srgb(c.zyxw()), |t| from_srgb(t).zyxw()),
            Format::R16Float => codec!(f16, |c| f16::from_f32(c.x), |t| red(t.to_f32())),
            Format::Rgba16Float => codec!([f16; 4], to_halves, from_halves),
            Format::R32Float => codec!(f32, |c| c.x, red),
            Format::Rgba32Float => codec!([f32; 4], Vec4::into, Vec4::from),
            Format::Rg11b10Ufloat => codec!(u32, packed::pack_rg11b10, packed::unpack_rg11b10),
            Format::Rgb9e5Ufloat => codec!(u32, packed::pack_rgb9e5, packed::unpack_rgb9e5),
            Format::Rgb10a2Unorm => codec!(u32, packed::pack_rgb10a2, packed::unpack_rgb10a2),
            _ => return Err(Error::invalid_input(format!("cannot convert texels of the format {format:?}"))),
        })
    }
}

fn encode_all<T: Pod>(colors: &[Vec4], encode: impl Fn(Vec4) -> T) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(colors.len() * size_of::<T>());
    for &color in colors {
        bytes.extend_from_slice(bytemuck::bytes_of(&encode(color)));
    }
    bytes
}

fn decode_all<T: Pod>(bytes: &[u8], decode: impl Fn(T) -> Vec4) -> Vec<Vec4> {
    bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).map(decode).collect()
}

fn red(value: f32) -> Vec4 {
    Vec4::new(value, 0.0, 0.0, 1.0)
}

fn to_halves(color: Vec4) -> [f16; 4] {
    color.to_array().map(f16::from_f32)
}

fn from_halves(texel: [f16; 4]) -> Vec4 {
    texel.map(f16::to_f32).into()
}

/// The cast saturates, and takes NaN to zero.
fn to_unorm(color: Vec4) -> [u8; 4] {
    color.to_array().map(|channel| (channel * 255.0).round() as u8)
}

fn from_unorm(texel: [u8; 4]) -> Vec4 {
    Vec4::from(texel.map(f32::from)) / 255.0
}

fn to_srgb(color: Vec4) -> [u8; 4] {
    let curve = |c: f32| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    to_unorm(color.xyz().map(curve).extend(color.w))
}

fn from_srgb(texel: [u8; 4]) -> Vec4 {
    let curve = |c: f32| if c <= 0.040_45 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
    let color = from_unorm(texel);
    color.xyz().map(curve).extend(color.w)
}

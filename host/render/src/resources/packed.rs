//! The formats that fit a colour into one 32-bit word, red lowest, as Vulkan specifies them.

use glam::{UVec3, UVec4, Vec3, Vec4};
use half::f16;

const RGB10A2_STEPS: Vec4 = Vec4::new(1023.0, 1023.0, 1023.0, 3.0);
const RGB9E5_MAX: f32 = 65408.0;

pub(super) fn pack_rgb10a2(color: Vec4) -> u32 {
    let steps = (color.map(|channel| channel.clamp(0.0, 1.0)) * RGB10A2_STEPS).round().as_uvec4();
    steps.x | steps.y << 10 | steps.z << 20 | steps.w << 30
}

pub(super) fn unpack_rgb10a2(word: u32) -> Vec4 {
    (UVec4::new(word, word >> 10, word >> 20, word >> 30) & 0x3ff).as_vec4() / RGB10A2_STEPS
}

pub(super) fn pack_rg11b10(color: Vec4) -> u32 {
    pack_ufloat(color.x, 6) | pack_ufloat(color.y, 6) << 11 | pack_ufloat(color.z, 5) << 22
}

pub(super) fn unpack_rg11b10(word: u32) -> Vec4 {
    let [red, green, blue] = [word & 0x7ff, word >> 11 & 0x7ff, word >> 22];
    Vec4::new(unpack_ufloat(red, 6), unpack_ufloat(green, 6), unpack_ufloat(blue, 5), 1.0)
}

/// The channels share the exponent of the brightest.
pub(super) fn pack_rgb9e5(color: Vec4) -> u32 {
    let rgb = color.truncate().map(|channel| if channel > 0.0 { channel.min(RGB9E5_MAX) } else { 0.0 });
    let mantissas = |exponent| (rgb / rgb9e5_step(exponent)).map(f32::round).as_uvec3();
    let tight = (floor_log2(rgb.max_element()) + 16).max(0) as u32;
    // Rounding may carry into a tenth bit.
    let exponent = tight + u32::from(mantissas(tight).max_element() == 512);
    let [red, green, blue] = mantissas(exponent).to_array();
    red | green << 9 | blue << 18 | exponent << 27
}

pub(super) fn unpack_rgb9e5(word: u32) -> Vec4 {
    let mantissas: Vec3 = (UVec3::new(word, word >> 9, word >> 18) & 0x1ff).as_vec3();
    (mantissas * rgb9e5_step(word >> 27)).extend(1.0)
}

/// What one unit of mantissa is worth: the bias is 15, and all 9 bits are a fraction.
fn rgb9e5_step(exponent: u32) -> f32 {
    power_of_two(exponent as i32 - 15 - 9)
}

/// The nearest float with no sign and five bits of exponent. What is finite stays finite.
fn pack_ufloat(value: f32, mantissa_bits: u32) -> u32 {
    let infinity = 0x1f << mantissa_bits;
    if value.is_nan() {
        infinity | 1
    } else if value == f32::INFINITY {
        infinity
    } else if value <= 0.0 {
        0
    } else {
        let exponent = floor_log2(value).max(-14);
        let steps = (value / power_of_two(exponent - mantissa_bits as i32)).round_ties_even() as u32;
        // The leading one of `steps`, which a subnormal lacks, completes the bias of 15.
        ((((exponent + 14) as u32) << mantissa_bits) + steps).min(infinity - 1)
    }
}

/// Such a float is a half with its mantissa cut short.
fn unpack_ufloat(bits: u32, mantissa_bits: u32) -> f32 {
    f16::from_bits((bits << (10 - mantissa_bits)) as u16).to_f32()
}

/// Exact, which `f32::log2` is not just below a power of two.
fn floor_log2(value: f32) -> i32 {
    (value.to_bits() >> 23 & 0xff) as i32 - 127
}

/// Exact, which `f32::powi` does not promise.
fn power_of_two(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

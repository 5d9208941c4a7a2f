//! Directions and depths as the camera sees them, computed as the shaders compute them.

use mote_plugin_api::Vec3;
use mote_plugin_api::abi::View;

/// The unit vector along `vector`, or `fallback` if it has no length.
pub fn direction_or(vector: Vec3, fallback: Vec3) -> Vec3 {
    if vector.length_squared() > 1e-20 { vector.normalize() } else { fallback }
}

/// The unit vector from a point toward the eye.
pub fn toward_eye(view: &View, point: Vec3) -> Vec3 {
    direction_or(view.toward_eye(point), -Vec3::from(view.forward))
}

/// A word that compares as the float does, for a sort key.
#[inline(always)]
pub fn ordered_bits(number: f32) -> u32 {
    if number.is_sign_negative() { !number.to_bits() } else { number.to_bits() | 1 << 31 }
}

//! Random directions.

use mote_plugin_api::prelude::*;

/// A unit vector within `half_angle` degrees of +Z, uniform by solid angle if `u` and `v` are uniform.
#[inline(always)]
pub fn in_cone(half_angle: f32, u: f32, v: f32) -> Vec3 {
    // 1 − cos θ as 2 sin²(θ/2), which keeps its precision in a narrow cone.
    let (half_sin, _) = math::sin_cos(0.5 * half_angle);
    let drop = 2.0 * half_sin * half_sin * u;
    let radius = math::max(drop * (2.0 - drop), 0.0).sqrt();
    let (sin, cos) = math::sin_cos(360.0 * v);
    Vec3::new(radius * cos, radius * sin, 1.0 - drop)
}

/// The unit vector in the x–y plane that is this share of a turn from +X.
#[inline(always)]
pub fn on_circle(turns: f32) -> Vec3 {
    let (sin, cos) = math::sin_cos(360.0 * turns);
    Vec3::new(cos, sin, 0.0)
}

/// The box around all unit vectors within `half_angle` degrees of +Z.
pub fn cone_extent(half_angle: f32) -> Extent {
    let (width, lowest) = (math::sin_cos(half_angle.min(90.0)).0, math::sin_cos(half_angle).1);
    Extent::new(Vec3::new(-width, -width, lowest), Vec3::new(width, width, 1.0))
}

//! The camera of the sun's shadow map.

use glam::{Mat3, Vec2, Vec3};
use mote_particles::Bounds;

use crate::list::ShadowView;
use crate::view::{Camera, Projection, screen_axes};

/// The width and height of the shadow map, in texels.
const SHADOW_MAP_SIDE: u32 = 2048;

/// Shadows reach this many times the camera's distance from what it looks at, and at least [`LEAST_RANGE`] metres.
const RANGE: f32 = 4.0;
const LEAST_RANGE: f32 = 15.0;

/// A view along `direction` of the `casters` whose shadows `camera` is near.
pub(super) fn shadow_view(direction: Vec3, casters: Bounds, camera: &Camera) -> Option<ShadowView> {
    let (right, up) = screen_axes(direction);
    let world_from_sun = Mat3::from_cols(right, up, direction);
    let corners = casters.corners().map(|corner| world_from_sun.transpose() * corner);
    let (low, high) = (corners.into_iter().reduce(Vec3::min)?, corners.into_iter().reduce(Vec3::max)?);

    let focus = (world_from_sun.transpose() * camera.look_at()).truncate();
    let range = (RANGE * camera.position().distance(camera.look_at())).max(LEAST_RANGE);
    let (from, to) = (low.truncate().max(focus - range), high.truncate().min(focus + range));
    if !from.cmplt(to).all() {
        return None;
    }
    // The map's size changes in steps and its middle by whole texels, so that shadows do not crawl as things move.
    let width = (0.5 * (2.0 * (1.01 * (to - from).max_element()).log2()).ceil()).exp2();
    let texel = width / SHADOW_MAP_SIDE as f32;
    let middle: Vec2 = (from.midpoint(to) / texel).round() * texel;

    let position = world_from_sun * middle.extend(low.z - 1.0);
    let sun = Camera::new(position, position + direction * (1.0 + position.length()), 90.0).ok()?;
    let sun = sun
        .with_projection(Projection::Orthographic { height: width })
        .ok()?
        .with_clipping(0.5, Some(high.z - low.z + 1.5))
        .ok()?;
    Some(ShadowView { lens: sun.lens([SHADOW_MAP_SIDE; 2]), texel_width: texel })
}

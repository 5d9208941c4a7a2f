//! Features that stop particles at surfaces.
//!
//! A particle is kept a thin `skin` away from what it touches, so that rounding never puts it on the other side.

mod deflector;
mod depth;
mod level;
mod response;
mod shapes;

use mote_plugin_api::collision::Leg;
use mote_plugin_api::prelude::*;

use crate::MAX_MASK;

#[derive(Clone, Copy, PartialEq, Choice)]
enum Response {
    /// The particle is reflected, and in the end rests or slides on the surface.
    Bounce,
    /// The particle dies at the contact.
    Kill,
    /// The particle stays at the contact, and moves with the surface.
    Stick,
}

#[derive(Clone, Copy, PartialEq, Choice)]
enum Touch {
    /// The particle collides as a point.
    Center,
    /// The particle collides as a sphere whose diameter is its size.
    Radius,
}

/// The parameters that all colliders share.
#[derive(Clone, Copy, Params)]
struct Collider {
    /// What a collision does to a particle.
    #[param(id = "RESP", default = Response::Bounce)]
    response: Response,
    /// The share of the speed along the normal that a bounce keeps.
    #[param(id = "REST", min = 0, max = 1, default = 1.0)]
    restitution: Varying<f32>,
    /// The speed along the surface that is lost, for each unit that changes along the normal.
    #[param(id = "FRIC", min = 0, max = 100, default = 0.0)]
    friction: Varying<f32>,
    /// How much a bounce scatters: from 0, as by a mirror, to 1, in any direction away from the surface.
    #[param(id = "ROUG", min = 0, max = 1, default = 0.0)]
    roughness: Varying<f32>,
    /// The shape with which a particle collides.
    #[param(id = "BY__", default = Touch::Center)]
    by: Touch,
    /// The collider acts on the particles whose `Mask` shares a bit with this mask.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
}

impl Collider {
    /// The attribute that is a particle's diameter.
    fn diameter(self) -> Attribute<f32> {
        if self.by == Touch::Radius { SIZE } else { Attribute::per_step("std::no_size", 0.0) }
    }
}

/// The skin thickness at `point`: about ten times the rounding error of its coordinates.
#[inline(always)]
fn skin(point: Vec3) -> f32 {
    2e-5 + 1e-6 * greatest(point.abs())
}

#[inline(always)]
fn greatest(vector: Vec3) -> f32 {
    math::max(math::max(vector.x, vector.y), vector.z)
}

/// Whether there is anything left of a move to test.
#[inline(always)]
fn is_open(leg: &Leg) -> bool {
    (leg.number == 0) | (leg.seconds > 0.0)
}

/// The share of a leg before the contact, from the gaps at its ends; or infinity if there is no contact.
#[inline(always)]
fn share_before([start, end]: [f32; 2], leg: &Leg, skin: f32) -> f32 {
    // A leg that slides along a surface must not meet it again by rounding.
    let slack = if leg.number == 0 { 0.0 } else { 0.25 * skin };
    let clear = math::max(start, 0.0);
    if (end < -slack) & (end < start) { clear / (clear - end) } else { f32::INFINITY }
}

//! Features that push particles. Their accelerations add up, and `Motion` applies them.

mod field;
mod homing;
mod noise;
mod over_life;
mod points;
mod turbulence;

use mote_plugin_api::prelude::*;

use crate::MAX_MASK;
use crate::space::Space;

/// The parameters that all placed forces share.
#[derive(Clone, Copy, Params)]
struct ForceScope {
    /// The space that the force is attached to.
    #[param(id = "SPAC", default = Space::Emitter)]
    space: Space,
    /// The force acts on the particles whose `Mask` shares a bit with this mask.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
}

/// The bindings for [`susceptibility`](crate::shared::susceptibility).
fn receiver(mask: Varying<i32>) -> (Attribute<f32>, Attribute<i32>, Varying<i32>) {
    (MASS, MASK, mask)
}

/// The reach of a feature that only pushes, at most this hard.
fn force_reach(force: f32) -> Reach {
    Reach { force, ..Reach::default() }
}

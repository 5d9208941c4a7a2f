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

/// What every force with a place has.
#[derive(Clone, Copy, Params)]
struct Influence {
    /// What it is attached to.
    #[param(id = "SPAC", default = Space::Emitter)]
    space: Space,
    /// It acts on the particles whose `Mask` shares a bit with this.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
}

/// The bindings for [`susceptibility`](crate::shared::susceptibility).
fn felt(mask: Varying<i32>) -> (Attribute<f32>, Attribute<i32>, Varying<i32>) {
    (MASS, MASK, mask)
}

/// The reach of a feature that only pushes, at most this hard.
fn pushing(force: f32) -> Reach {
    Reach { force, ..Reach::default() }
}

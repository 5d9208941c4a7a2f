//! Attributes that only these features share.

use mote_plugin_api::prelude::*;

/// How far `FollowEmitter` has taken the particle in this step.
pub const CARRIED: Attribute<Vec3> = Attribute::per_step("std::carried", Vec3::ZERO);
/// The part of the particle's velocity that is the last step's drift.
pub const LAST_DRIFT: Attribute<Vec3> = Attribute::new("std::last_drift", Vec3::ZERO);
/// The feature whose surface the particle sticks to.
pub const STUCK_TO: Attribute<u32> = Attribute::new("std::stuck_to", mote_plugin_api::collision::NOTHING);
/// What `Growth` has added to the particle's size.
pub const GROWN: Attribute<f32> = Attribute::new("std::grown", 0.0);
/// The size factor that the particle has inherited from its parent.
pub const INHERITED_SIZE: Attribute<f32> = Attribute::new("std::inherited_size", 1.0);
/// The colour factor that the particle has inherited from its parent.
pub const INHERITED_COLOR: Attribute<Rgba> = Attribute::new("std::inherited_color", Rgba::WHITE);

/// How much a force acts on a particle: 1 / mass, or zero if their masks share no bit.
#[inline(always)]
pub fn susceptibility((mass, own_mask, mask): (f32, i32, i32)) -> f32 {
    if own_mask & mask == 0 { 0.0 } else { math::max(mass, 1e-6).recip() }
}

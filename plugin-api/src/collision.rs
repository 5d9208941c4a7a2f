//! The attributes through which colliders work together.
//!
//! A particle's move in a step is a chain of straight [`Leg`]s. In [`Stage::Collide`] each collider tests
//! the leg, and replaces the [`Contact`] if its own comes sooner. In [`Stage::Respond`] the one whose
//! contact remains sets the next leg. The host repeats both until the leg is clear, or else leaves the
//! particle at its last contact. So no collider can push a particle through another.

use glam::Vec3;

use crate::Element;
#[cfg(doc)]
use crate::abi::Stage;
use crate::attributes::Attribute;

/// A straight motion segment: the rest of a particle's move in this step, which ends at the particle's position and
/// velocity.
#[doc(alias("Segment", "Sweep"))]
#[derive(Clone, Copy, Debug, PartialEq, Element)]
pub struct Leg {
    /// The segment's start.
    pub start: Vec3,
    /// The velocity at `start`.
    pub velocity: Vec3,
    /// The segment's duration.
    pub seconds: f32,
    /// The normal of the surface along which the particle slides, or zero.
    pub support: Vec3,
    /// The number of contacts before this segment in this step.
    pub number: u32,
    /// Whether `start` has been moved to where a moving collider is at the end of the step.
    pub is_carried: bool,
}

/// Where a leg first meets a surface.
#[derive(Clone, Copy, Debug, PartialEq, Element)]
pub struct Contact {
    /// The [`FEATURE`](crate::attributes::FEATURE) that found the contact, or [`NOTHING`].
    pub feature: u32,
    /// The time of impact, as a fraction of the leg.
    pub share: f32,
    /// The particle's centre at the contact.
    pub center: Vec3,
    /// The surface's unit normal, toward the particle.
    pub normal: Vec3,
    /// How far the leg's start and end are from touching, along the normal. The second is negative.
    pub gaps: [f32; 2],
    /// The surface's own velocity.
    pub surface_velocity: Vec3,
    /// The world's number for the object.
    pub object: u32,
    /// The world's number for the surface type.
    pub surface: u32,
}

/// A collision event, which the response to a contact reports to the host, for child components and for the game.
#[doc(alias = "CollisionEvent")]
#[derive(Clone, Copy, Debug, PartialEq, Element)]
pub struct Impact {
    /// Whether the contact counts as a collision. Lying or sliding on a surface does not.
    pub happened: bool,
    /// The point on the surface.
    pub point: Vec3,
    /// The particle's velocity just before the contact.
    pub velocity: Vec3,
    /// The seconds from the contact to the end of the particle's step.
    pub seconds_left: f32,
}

/// The value of [`Contact::feature`] while there is no contact.
pub const NOTHING: u32 = u32::MAX;

/// The particle's present motion segment. The host sets it to the whole move before [`Stage::Carry`].
pub const LEG: Attribute<Leg> = Attribute::per_step(
    "leg",
    Leg {
        start: Vec3::ZERO,
        velocity: Vec3::ZERO,
        seconds: 0.0,
        support: Vec3::ZERO,
        number: 0,
        is_carried: false,
    },
);

/// The soonest contact so far. The host clears it before each search.
pub const CONTACT: Attribute<Contact> = Attribute::per_step(
    "contact",
    Contact {
        feature: NOTHING,
        share: f32::INFINITY,
        center: Vec3::ZERO,
        normal: Vec3::Z,
        gaps: [0.0; 2],
        surface_velocity: Vec3::ZERO,
        object: 0,
        surface: 0,
    },
);

/// The outcome of the contact.
pub const IMPACT: Attribute<Impact> = Attribute::per_step(
    "impact",
    Impact { happened: false, point: Vec3::ZERO, velocity: Vec3::ZERO, seconds_left: 0.0 },
);

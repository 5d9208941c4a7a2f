//! What can be said about a feature from the ranges of its parameters alone.

use super::{Error, Point, ROption, RSlice, StableAbi};
use crate::abi_closure;

/// The least and the greatest value that each number of a varying parameter can take.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct ParamRange {
    /// The least, by channel.
    pub min: [f32; 4],
    /// The greatest, by channel.
    pub max: [f32; 4],
}

/// A box, with its edges along the axes.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    /// The lowest corner.
    pub min: Point,
    /// The highest corner.
    pub max: Point,
}

/// Bounds on what one feature does to a particle, at a scale of one. The default is nothing.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Reach {
    /// What it adds to the position at birth, in the source's frame.
    pub offset: Extent,
    /// What it adds to the velocity at birth, in the source's frame.
    pub velocity: Extent,
    /// The greatest share of the source's velocity that it adds at birth.
    pub inherited_velocity: f32,
    /// The acceleration that it gives whatever the mass, in world space.
    pub gravity: Extent,
    /// Its greatest force in any direction, as the acceleration of a mass of one.
    pub force: f32,
    /// The greatest speed that it adds to the particle's own, in any direction.
    pub drift: f32,
    /// Its least drag on a mass of one.
    pub drag: f32,
    /// The least and the greatest mass that it sets.
    pub mass: ROption<[f32; 2]>,
    /// The longest lifetime that it sets.
    pub lifetime: ROption<f32>,
    /// The greatest size that it sets.
    pub size: ROption<f32>,
    /// The most that it adds to the size in a second.
    pub growth: f32,
    /// Whether it may multiply the size by the parent's.
    pub inherits_size: bool,
    /// Whether it may turn the velocity, though never speed it up.
    pub deflects: bool,
}

abi_closure! {
    /// A feature's reach, from one range for each parameter; or none if there is no bound.
    ///
    /// Thread: any. Ownership: borrows `ranges`.
    pub fn FindReach(ranges: RSlice<'_, ParamRange>) -> ROption<Reach>;
}

abi_closure! {
    /// A warning for the user, from one range for each parameter.
    ///
    /// Thread: any. Ownership: borrows `ranges`; the caller owns the result.
    pub fn Advise(ranges: RSlice<'_, ParamRange>) -> ROption<Error>;
}

//! Bounds and warnings that follow from the ranges of a feature's parameters alone.

use super::{Error, Point, ROption, RSlice, StableAbi};
use crate::abi_closure;

/// The least and the greatest value that each number of a varying parameter can take.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct ParamRange {
    /// The least value of each channel.
    pub min: [f32; 4],
    /// The greatest value of each channel.
    pub max: [f32; 4],
}

/// An axis-aligned bounding box.
#[doc(alias("Aabb", "BoundingBox"))]
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    /// The lowest corner.
    pub min: Point,
    /// The highest corner.
    pub max: Point,
}

/// Conservative bounds on how one feature moves and sizes a particle, at a scale of one. The default is no effect.
#[doc(alias("Bounds", "MotionBounds"))]
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, Default, PartialEq)]
pub struct Reach {
    /// What the feature adds to the position at birth, in the source's frame.
    pub offset: Extent,
    /// What the feature adds to the velocity at birth, in the source's frame.
    pub velocity: Extent,
    /// The greatest share of the source's velocity that the feature adds at birth.
    pub inherited_velocity: f32,
    /// The acceleration that the feature gives whatever the mass, in world space.
    pub gravity: Extent,
    /// The feature's greatest force in any direction, as the acceleration of a mass of one.
    pub force: f32,
    /// The greatest speed that the feature adds to the particle's own, in any direction.
    pub drift: f32,
    /// The feature's least drag on a mass of one.
    pub drag: f32,
    /// The least and the greatest mass that the feature sets.
    pub mass: ROption<[f32; 2]>,
    /// The longest lifetime that the feature sets.
    pub lifetime: ROption<f32>,
    /// The greatest size that the feature sets.
    pub size: ROption<f32>,
    /// The most that the feature adds to the size in a second.
    pub growth: f32,
    /// Whether the feature may multiply the size by the parent's.
    pub inherits_size: bool,
    /// Whether the feature may turn the velocity, though never speed it up.
    pub deflects: bool,
}

abi_closure! {
    /// Computes a feature's bounds from one range for each parameter. Returns none if it is unbounded.
    ///
    /// Thread: any. Ownership: borrows `ranges`.
    pub fn FindReach(ranges: RSlice<'_, ParamRange>) -> ROption<Reach>;
}

abi_closure! {
    /// Checks a feature's arguments, from one range for each parameter, and may return a warning for the user.
    ///
    /// Thread: any. Ownership: borrows `ranges`; the caller owns the result.
    #[doc(alias = "Lint")]
    pub fn Advise(ranges: RSlice<'_, ParamRange>) -> ROption<Error>;
}

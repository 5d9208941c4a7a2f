//! The level that a query runs in. Every function takes a batch, and fills one result for each element.

use super::{InterfaceId, OwnedInterface, ROption, RSlice, RSliceMut, RStr, RVec, StableAbi};
use crate::abi_closure;

/// A position or a direction, in world space.
pub type Point = [f32; 3];

/// Where a ray or a moving sphere first touches the level.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// The distance from the start of the cast, in metres.
    pub distance: f32,
    /// The unit normal at the hit, facing the caster.
    pub normal: Point,
    /// The number of the surface type that was hit.
    pub surface: u32,
    /// The world's number for the object that was hit.
    pub object: u32,
    /// Whether the surface was hit from its outside.
    pub is_outside: bool,
}

impl Hit {
    /// A hit from outside, on the surface type 0 of the object 0.
    pub fn new(distance: f32, normal: impl Into<Point>) -> Self {
        Self { distance, normal: normal.into(), surface: 0, object: 0, is_outside: true }
    }
}

/// Something in the level that has tags.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug, PartialEq)]
pub struct EntityInfo {
    /// The world's number for the entity.
    pub id: u32,
    /// The entity's position.
    pub position: Point,
    /// The unit vector along which the entity faces.
    pub direction: Point,
}

abi_closure! {
    /// Whether a triangle lies between two points, more than 1 mm from both.
    ///
    /// Thread: any. Ownership: borrows `from`, `to` and `blocked`.
    pub fn Blocked(from: RSlice<'_, Point>, to: RSlice<'_, Point>, blocked: RSliceMut<'_, bool>) -> ();
}

abi_closure! {
    /// The first contact of a sphere that moves between two points. A radius of zero makes it a ray.
    ///
    /// Thread: any. Ownership: borrows `from`, `to`, `radii` and `hits`.
    pub fn Cast(
        from: RSlice<'_, Point>,
        to: RSlice<'_, Point>,
        radii: RSlice<'_, f32>,
        hits: RSliceMut<'_, ROption<Hit>>,
    ) -> ();
}

abi_closure! {
    /// Whether a sphere touches a triangle.
    ///
    /// Thread: any. Ownership: borrows `centers`, `radii` and `overlaps`.
    pub fn Overlaps(centers: RSlice<'_, Point>, radii: RSlice<'_, f32>, overlaps: RSliceMut<'_, bool>) -> ();
}

abi_closure! {
    /// The number of the surface type with this name.
    ///
    /// Thread: any. Ownership: borrows `name`.
    pub fn FindSurface(name: RStr<'_>) -> u32;
}

abi_closure! {
    /// The entities with this tag, or all of them if it is empty, in an order that is always the same.
    ///
    /// Thread: any. Ownership: borrows `tag`; the caller owns the result.
    pub fn FindEntities(tag: RStr<'_>) -> RVec<EntityInfo>;
}

abi_closure! {
    /// The nearest point of the navigation mesh, if it is within `reach`.
    ///
    /// Thread: any. Ownership: borrows `points` and `nearest`.
    pub fn NearestWalkable(points: RSlice<'_, Point>, reach: f32, nearest: RSliceMut<'_, ROption<Point>>) -> ();
}

abi_closure! {
    /// The navigation mesh's points straight above and below each point in turn, from the lowest.
    ///
    /// Thread: any. Ownership: borrows `points`; the caller owns the result.
    pub fn WalkableFloors(points: RSlice<'_, Point>) -> RVec<Point>;
}

abi_closure! {
    /// Whether one can walk between the navigation mesh's points within `reach` of two points.
    ///
    /// Thread: any. Ownership: borrows `from`, `to` and `reachable`.
    pub fn Reachable(from: RSlice<'_, Point>, to: RSlice<'_, Point>, reach: f32, reachable: RSliceMut<'_, bool>) -> ();
}

abi_closure! {
    /// The length of the shortest walk between the navigation mesh's points within `reach` of two points, or
    /// infinity if there is none.
    ///
    /// Thread: any. Ownership: borrows `from`, `to` and `lengths`.
    pub fn PathLengths(from: RSlice<'_, Point>, to: RSlice<'_, Point>, reach: f32, lengths: RSliceMut<'_, f32>) -> ();
}

abi_closure! {
    /// A further table of this world: a later revision of this one, or a game's own.
    ///
    /// Thread: any. Ownership: the caller owns the result.
    pub fn FindInterface(id: InterfaceId) -> ROption<OwnedInterface>;
}

/// The host's table for asking about the level. What a world cannot answer is a not-found error.
#[repr(C)]
#[derive(StableAbi)]
#[expect(missing_docs, reason = "each field's type says it all")]
pub struct WorldTable {
    pub blocked: Blocked,
    pub cast: Cast,
    pub overlaps: Overlaps,
    pub surface: FindSurface,
    pub entities: FindEntities,
    pub nearest_walkable: NearestWalkable,
    pub walkable_floors: WalkableFloors,
    pub reachable: Reachable,
    pub path_lengths: PathLengths,
    pub interface: FindInterface,
}

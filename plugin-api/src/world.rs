//! The level that a query runs in: one trait for those who ask, and for those who answer.

use std::sync::Arc;

use abi_stable::std_types::RArc;
use glam::Vec3;

use crate::abi::{self, EntityInfo, InterfaceId, OwnedInterface, QueryContext, ROption, WorldTable};
pub use crate::abi::{Hit, Point};
use crate::{Error, Result, Value};

/// Something in the level that has tags, as it was when the query found it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entity {
    /// The world's number for the entity.
    pub id: u32,
    /// The entity's position.
    pub position: Vec3,
    /// The unit vector along which the entity faces.
    pub direction: Vec3,
}

impl From<Entity> for Value {
    fn from(Entity { id, position, direction }: Entity) -> Self {
        Self::record([
            ("id", f64::from(id).into()),
            ("position", position.into()),
            ("direction", direction.into()),
        ])
    }
}

/// Batched questions about a level. A game implements those that its own physics can answer.
///
/// The slices of one call are equally long, and the result has one element for each of theirs.
#[expect(unused_variables, reason = "the defaults answer nothing")]
pub trait World: Send + Sync {
    /// The error for a question that this world does not answer.
    fn lacks(&self, what: &str, method: &str) -> Error {
        Error::not_found(format!("this world cannot be asked about its {what}; implement `World::{method}`"))
    }

    /// Whether a triangle, from either side, lies between two points and more than 1 mm from both.
    /// By default, [`cast`](Self::cast) answers.
    fn blocked(&self, from: &[Point], to: &[Point]) -> Result<Vec<bool>> {
        const MARGIN: f32 = 1e-3;
        let shorten = |(&from, &to): (&Point, &Point)| {
            let (from, to) = (Vec3::from(from), Vec3::from(to));
            let margin = MARGIN.min(0.5 * from.distance(to));
            (from.move_towards(to, margin).to_array(), to.move_towards(from, margin).to_array())
        };
        let (starts, ends): (Vec<_>, Vec<_>) = from.iter().zip(to).map(shorten).unzip();
        Ok(self.cast(&starts, &ends, &vec![0.0; starts.len()])?.iter().map(Option::is_some).collect())
    }

    /// The first contact of a sphere that moves between two points. A radius of zero makes it a ray.
    fn cast(&self, from: &[Point], to: &[Point], radii: &[f32]) -> Result<Vec<Option<Hit>>> {
        Err(self.lacks("geometry", "cast"))
    }

    /// Whether a sphere touches a triangle.
    fn overlaps(&self, centers: &[Point], radii: &[f32]) -> Result<Vec<bool>> {
        Err(self.lacks("geometry", "overlaps"))
    }

    /// The number that a [`Hit`] has for the surface type with this name.
    fn surface(&self, name: &str) -> Result<u32> {
        Err(self.lacks("surface types", "surface"))
    }

    /// The name of the surface type with this number. Only the host asks this, for particles' contacts.
    fn surface_name(&self, number: u32) -> Result<String> {
        Err(self.lacks("surface types", "surface_name"))
    }

    /// The entities with this tag, or all of them if it is empty, in an order that is always the same.
    fn entities(&self, tag: &str) -> Result<Vec<Entity>> {
        Err(self.lacks("entities", "entities"))
    }

    /// The entity with this name. Only the host asks this, for a query's parameters.
    fn entity(&self, name: &str) -> Result<Entity> {
        Err(self.lacks("named entities", "entity"))
    }

    /// The nearest point of the navigation mesh, if it is within `reach`.
    fn nearest_walkable(&self, points: &[Point], reach: f32) -> Result<Vec<Option<Point>>> {
        Err(self.lacks("navigation mesh", "nearest_walkable"))
    }

    /// The navigation mesh's points straight above and below each point in turn, any number of them,
    /// from the lowest.
    fn walkable_floors(&self, points: &[Point]) -> Result<Vec<Point>> {
        Err(self.lacks("navigation mesh", "walkable_floors"))
    }

    /// Whether one can walk between the navigation mesh's points within `reach` of two points.
    fn reachable(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<bool>> {
        Ok(self.path_lengths(from, to, reach)?.into_iter().map(f32::is_finite).collect())
    }

    /// The length of the shortest walk between the navigation mesh's points within `reach` of two points, or
    /// infinity if there is none.
    fn path_lengths(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<f32>> {
        Err(self.lacks("navigation mesh", "path_lengths"))
    }

    /// A table for further questions, if this world has one with this id. A game can so offer its own plugins
    /// whatever it knows.
    fn interface(&self, id: InterfaceId) -> Result<Option<OwnedInterface>> {
        Ok(None)
    }
}

/// Checks that a call's slices are as long as its results.
fn check_lengths(results: usize, lengths: &[usize]) -> Result<()> {
    let are_equal = lengths.iter().all(|&length| length == results);
    are_equal
        .then_some(())
        .ok_or_else(|| Error::internal("the world was asked or answered with lists of unequal length"))
}

fn write_results<T: Into<U>, U>(
    results: &mut [U],
    lengths: &[usize],
    ask: impl FnOnce() -> Result<Vec<T>>,
) -> Result<()> {
    check_lengths(results.len(), lengths)?;
    let answers = ask()?;
    check_lengths(results.len(), &[answers.len()])?;
    results.iter_mut().zip(answers).for_each(|(result, answer)| *result = answer.into());
    Ok(())
}

/// Gives a closure its own handle on the world.
fn share<T>(world: &Arc<dyn World>, make: impl FnOnce(Arc<dyn World>) -> T) -> T {
    make(world.clone())
}

fn read_results<T: Clone, U: From<T>>(
    count: usize,
    blank: T,
    ask: impl FnOnce(&mut [T]) -> Result<()>,
) -> Result<Vec<U>> {
    let mut results = vec![blank; count];
    ask(&mut results)?;
    Ok(results.into_iter().map(U::from).collect())
}

impl QueryContext {
    /// Puts `world` behind the table through which plugins reach it.
    pub fn new(world: Arc<dyn World>) -> Self {
        let info = |Entity { id, position, direction }| EntityInfo {
            id,
            position: position.into(),
            direction: direction.into(),
        };
        let table = WorldTable {
            blocked: share(&world, |world| {
                abi::Blocked::new(move |from, to, mut out| {
                    write_results(&mut out, &[from.len(), to.len()], || world.blocked(&from, &to))
                })
            }),
            cast: share(&world, |world| {
                abi::Cast::new(move |from, to, radii, mut out| {
                    write_results(&mut out, &[from.len(), to.len(), radii.len()], || {
                        world.cast(&from, &to, &radii)
                    })
                })
            }),
            overlaps: share(&world, |world| {
                abi::Overlaps::new(move |at, radii, mut out| {
                    write_results(&mut out, &[at.len(), radii.len()], || world.overlaps(&at, &radii))
                })
            }),
            surface: share(&world, |world| abi::FindSurface::new(move |name| world.surface(&name))),
            entities: share(&world, |world| {
                abi::FindEntities::new(move |tag| Ok(world.entities(&tag)?.into_iter().map(info).collect()))
            }),
            nearest_walkable: share(&world, |world| {
                abi::NearestWalkable::new(move |at, reach, mut out| {
                    write_results(&mut out, &[at.len()], || world.nearest_walkable(&at, reach))
                })
            }),
            walkable_floors: share(&world, |world| {
                abi::WalkableFloors::new(move |at| Ok(world.walkable_floors(&at)?.into()))
            }),
            reachable: share(&world, |world| {
                abi::Reachable::new(move |from, to, reach, mut out| {
                    write_results(&mut out, &[from.len(), to.len()], || world.reachable(&from, &to, reach))
                })
            }),
            path_lengths: share(&world, |world| {
                abi::PathLengths::new(move |from, to, reach, mut out| {
                    write_results(&mut out, &[from.len(), to.len()], || world.path_lengths(&from, &to, reach))
                })
            }),
            interface: abi::FindInterface::new(move |id| Ok(world.interface(id)?.into())),
        };
        Self { world: RArc::new(table), seed: 0 }
    }

    /// The same world, with another seed.
    #[must_use]
    pub fn with_seed(&self, seed: u32) -> Self {
        Self { world: self.world.clone(), seed }
    }

    /// The source of a generator's random numbers. An evaluator binds [`Random`](crate::Random) instead.
    pub fn seed(&self) -> u32 {
        self.seed
    }
}

impl World for QueryContext {
    fn blocked(&self, from: &[Point], to: &[Point]) -> Result<Vec<bool>> {
        read_results(from.len(), false, |out| self.world.blocked.call(from.into(), to.into(), out.into()))
    }

    fn cast(&self, from: &[Point], to: &[Point], radii: &[f32]) -> Result<Vec<Option<Hit>>> {
        read_results(from.len(), ROption::RNone, |out| {
            self.world.cast.call(from.into(), to.into(), radii.into(), out.into())
        })
    }

    fn overlaps(&self, centers: &[Point], radii: &[f32]) -> Result<Vec<bool>> {
        read_results(centers.len(), false, |out| {
            self.world.overlaps.call(centers.into(), radii.into(), out.into())
        })
    }

    fn surface(&self, name: &str) -> Result<u32> {
        self.world.surface.call(name.into())
    }

    fn entities(&self, tag: &str) -> Result<Vec<Entity>> {
        let entity = |EntityInfo { id, position, direction }| Entity {
            id,
            position: position.into(),
            direction: direction.into(),
        };
        Ok(self.world.entities.call(tag.into())?.into_iter().map(entity).collect())
    }

    fn nearest_walkable(&self, points: &[Point], reach: f32) -> Result<Vec<Option<Point>>> {
        read_results(points.len(), ROption::RNone, |out| {
            self.world.nearest_walkable.call(points.into(), reach, out.into())
        })
    }

    fn walkable_floors(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(self.world.walkable_floors.call(points.into())?.into_vec())
    }

    fn reachable(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<bool>> {
        read_results(from.len(), false, |out| {
            self.world.reachable.call(from.into(), to.into(), reach, out.into())
        })
    }

    fn path_lengths(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<f32>> {
        read_results(from.len(), 0.0, |out| {
            self.world.path_lengths.call(from.into(), to.into(), reach, out.into())
        })
    }

    fn interface(&self, id: InterfaceId) -> Result<Option<OwnedInterface>> {
        Ok(self.world.interface.call(id)?.into())
    }
}

//! Square grids: level, on the ground, and on the navigation mesh.

use mote_plugin_api::prelude::*;
use mote_plugin_api::world::Point;

use crate::{MIN_SPACING, points_along};

/// A level square of points, with x in the outer loop.
#[derive(Clone, Copy)]
struct Grid {
    center: Vec3,
    size: f64,
    spacing: f64,
    edge: u64,
}

impl Grid {
    fn new(center: Vec3, size: f64, spacing: f64) -> Self {
        Self { center, size, spacing, edge: points_along(size, spacing) }
    }

    fn count(self) -> u64 {
        self.edge.saturating_mul(self.edge)
    }

    fn point(self, index: u64) -> Vec3 {
        let along = |middle: f32, step: u64| {
            (f64::from(middle) - 0.5 * self.size + step as f64 * self.spacing) as f32
        };
        Vec3::new(
            along(self.center.x, index / self.edge),
            along(self.center.y, index % self.edge),
            self.center.z,
        )
    }

    /// The items that `project` makes of the points, a slice at a time.
    fn projected(
        self,
        project: impl Fn(&[Point], &mut Vec<Vec3>) -> Result<()> + Send + 'static,
    ) -> Items<Vec3> {
        /// A query of the world takes about this many times as long as making a point.
        const EFFORT: usize = 32;
        let mut next = 0;
        Items::in_slices(self.count(), move |limit, items| {
            let end = self.count().min(next + limit.div_ceil(EFFORT) as u64);
            project(&(next..end).map(|index| self.point(index).into()).collect::<Vec<_>>(), items)?;
            next = end;
            Ok(if end == self.count() { Progress::Done } else { Progress::Working })
        })
    }
}

/// A square grid in the x–y plane, with x in the outer loop.
///
/// An edge has floor(size / spacing + 0.001) + 1 points, at low + i × spacing.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnPureGrid", guid = "c93c98fa-5241-4db5-9f0e-8a35e782e675")]
struct PointsOnPureGrid {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The length of an edge.
    #[param(id = "SIZE", unit = "m", min = 0)]
    size: f64,
    /// The distance between neighbouring points.
    #[param(id = "SPAC", unit = "m", min = MIN_SPACING)]
    spacing: f64,
}

impl Generator for PointsOnPureGrid {
    type Item = Vec3;

    fn start(self, _: &QueryContext) -> Result<Items<Vec3>> {
        let grid = Grid::new(self.center, self.size, self.spacing);
        Ok(Items::from_fn(grid.count(), move |index| grid.point(index)))
    }
}

/// A square grid, dropped onto the level.
///
/// Each point falls from `above` over the centre to `below` under it, and stays where it first lands.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnGround", guid = "65af8646-5a9e-45fa-a4b2-7a76bd0a507d")]
struct PointsOnGround {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The length of an edge.
    #[param(id = "SIZE", unit = "m", min = 0)]
    size: f64,
    /// The distance between neighbouring points.
    #[param(id = "SPAC", unit = "m", min = MIN_SPACING)]
    spacing: f64,
    /// The height above the centre at which the points start.
    #[param(id = "ABOV", unit = "m", min = 0, default = 2.0)]
    above: f32,
    /// The depth below the centre at which the search for ground ends.
    #[param(id = "BELO", unit = "m", min = 0, default = 10.0)]
    below: f32,
    /// Points that land on steeper ground are left out.
    #[param(id = "SLOP", unit = "°", min = 0, max = 90, default = 90.0)]
    max_slope: f32,
}

impl Generator for PointsOnGround {
    type Item = Vec3;

    fn start(self, context: &QueryContext) -> Result<Items<Vec3>> {
        let (world, least_up) = (context.clone(), math::sin_cos(self.max_slope).1);
        Ok(Grid::new(self.center, self.size, self.spacing).projected(move |points, items| {
            let shifted = |by: f32| points.iter().map(|&[x, y, z]| [x, y, z + by]).collect::<Vec<_>>();
            let from = shifted(self.above);
            let hits = world.cast(&from, &shifted(-self.below), &vec![0.0; points.len()])?;
            for (&[x, y, z], hit) in from.iter().zip(hits) {
                items.extend(
                    hit.filter(|hit| hit.normal[2] >= least_up - 1e-6)
                        .map(|hit| Vec3::new(x, y, z - hit.distance)),
                );
            }
            Ok(())
        }))
    }
}

/// The places of a square grid where one can stand, on every floor.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnNavMesh", guid = "d7f3f40e-b5b3-4607-b269-43656ea7c3e8")]
struct PointsOnNavMesh {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The length of an edge.
    #[param(id = "SIZE", unit = "m", min = 0)]
    size: f64,
    /// The distance between neighbouring points.
    #[param(id = "SPAC", unit = "m", min = MIN_SPACING)]
    spacing: f64,
    /// The greatest height of a floor above or below the centre.
    #[param(id = "HEIG", unit = "m", min = 0, default = 10.0)]
    height: f32,
}

impl Generator for PointsOnNavMesh {
    type Item = Vec3;

    fn start(self, context: &QueryContext) -> Result<Items<Vec3>> {
        let world = context.clone();
        Ok(Grid::new(self.center, self.size, self.spacing).projected(move |points, items| {
            let floors = world.walkable_floors(points)?.into_iter().map(Vec3::from);
            items.extend(floors.filter(|floor| (floor.z - self.center.z).abs() <= self.height));
            Ok(())
        }))
    }
}

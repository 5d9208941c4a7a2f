//! Random points that keep their distance, by Bridson's method.

use mote_plugin_api::glam::{IVec2, Vec2};
use mote_plugin_api::prelude::*;
use std::collections::HashMap;

use crate::MIN_SPACING;

/// Random points that fill a level disc, no two of them closer than `spacing`.
///
/// The query's seed chooses them.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnPoissonDisc", guid = "74810446-83d3-4d3b-8a84-28525f2b9210")]
struct PointsOnPoissonDisc {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The disc's radius.
    #[param(id = "RADI", unit = "m", min = 0)]
    radius: f32,
    /// The least distance between two points.
    #[param(id = "SPAC", unit = "m", min = MIN_SPACING)]
    spacing: f32,
}

impl Generator for PointsOnPoissonDisc {
    type Item = Vec3;

    fn start(self, context: &QueryContext) -> Result<Items<Vec3>> {
        let radius = self.radius / self.spacing;
        let mut disc =
            Disc { radius, cells: HashMap::new(), active: Vec::new(), seed: context.seed(), draws: 0 };
        let estimate = DENSITY * std::f32::consts::PI * radius * radius;
        Ok(Items::in_slices(estimate as u64, move |limit, items| {
            for _ in 0..limit.div_ceil(EFFORT) {
                let found = if disc.cells.is_empty() { Some(disc.plant()) } else { disc.grow() };
                items.extend(found.map(|point| self.center + (point * self.spacing).extend(0.0)));
                if disc.active.is_empty() {
                    return Ok(Progress::Done);
                }
            }
            Ok(Progress::Working)
        }))
    }
}

/// About how many points end up in a square whose side is the spacing.
const DENSITY: f32 = 0.6;
/// How many neighbours are tried before a point is taken to be surrounded.
const ATTEMPTS: usize = 16;
/// One attempt to add a point takes about this many times as long as making a point of a grid.
const EFFORT: usize = 256;

/// The state of Bridson's algorithm in a disc, with lengths in units of the spacing.
struct Disc {
    radius: f32,
    /// The points by their square of side one, which has room for at most four.
    cells: HashMap<IVec2, Vec<Vec2>>,
    /// The active list: the points that may still have room around them.
    active: Vec<Vec2>,
    seed: u32,
    draws: u32,
}

impl Disc {
    fn random(&mut self) -> f32 {
        self.draws = self.draws.wrapping_add(1);
        math::unit_float(math::hash(self.seed ^ math::hash(self.draws)))
    }

    /// A uniform point between two distances from the origin.
    fn offset(&mut self, near: f32, far: f32) -> Vec2 {
        let (sin, cos) = math::sin_cos(360.0 * self.random());
        Vec2::new(cos, sin) * (near * near + (far * far - near * near) * self.random()).sqrt()
    }

    fn add(&mut self, point: Vec2) -> Vec2 {
        self.cells.entry(point.floor().as_ivec2()).or_default().push(point);
        self.active.push(point);
        point
    }

    fn plant(&mut self) -> Vec2 {
        let first = self.offset(0.0, self.radius);
        self.add(first)
    }

    /// Adds a point near a random active one, or else takes that one off the active list.
    fn grow(&mut self) -> Option<Vec2> {
        let index = ((self.random() * self.active.len() as f32) as usize).min(self.active.len() - 1);
        for _ in 0..ATTEMPTS {
            let candidate = self.active[index] + self.offset(1.0, 2.0);
            if candidate.length() <= self.radius && self.is_free(candidate) {
                return Some(self.add(candidate));
            }
        }
        self.active.swap_remove(index);
        None
    }

    fn is_free(&self, point: Vec2) -> bool {
        // The point's own square comes first, where a neighbour is likeliest.
        let offsets = [0, -1, 1].into_iter().flat_map(|x| [0, -1, 1].map(|y| IVec2::new(x, y)));
        let mut neighbours =
            offsets.filter_map(|offset| self.cells.get(&(point.floor().as_ivec2() + offset))).flatten();
        neighbours.all(|other| other.distance_squared(point) >= 1.0)
    }
}

//! Chooses the voxels for a level: as fine as the agent needs, and as coarse as memory demands.

use glam::Vec3;
use mote_plugin_api::{Error, Result};

use super::Agent;

/// The most solid runs of voxels, in all columns together. Recast counts them in 24 bits.
pub(super) const MAX_SPANS: usize = 12_000_000;
/// The most cells along any axis, which keeps Recast's 16-bit coordinates from overflowing.
pub(super) const MAX_SIDE: u32 = 30_000;
const MAX_COLUMNS: f32 = 4e6;
/// The limits of a voxel: wider cells would close doorways, and higher ones would blur steps.
const MAX_CELL_SIZE: f32 = 0.6;
const MAX_CELL_HEIGHT: f32 = 0.2;
const MIN_CELL_SIZE: f32 = 0.05;

/// A box of voxels around a level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// The lowest corner of the level.
    pub origin: Vec3,
    /// The extent of the level.
    pub size: Vec3,
    pub cell_size: f32,
    pub cell_height: f32,
}

impl Grid {
    /// The grid for a level that has at least one triangle.
    pub fn fit(triangles: &[[Vec3; 3]], agent: Agent) -> Result<Self> {
        if let Some(index) = triangles.iter().position(|corners| !corners.iter().all(|at| at.is_finite())) {
            return Err(Error::invalid_input(format!("triangle {index} has a corner that is not finite")));
        }
        let corners = triangles.as_flattened().iter().copied();
        let origin = corners.clone().fold(Vec3::INFINITY, Vec3::min);
        let size = corners.fold(Vec3::NEG_INFINITY, Vec3::max) - origin;
        let plan_area = |&[a, b, c]: &[Vec3; 3]| f64::from((b - a).cross(c - a).z.abs()) / 2.0;
        let covered_area: f64 = triangles.iter().map(plan_area).sum();

        // Recast takes a slope for a ledge if it rises by more than a step across two cells.
        let for_agent = (agent.radius.min(agent.step) / 3.0).clamp(MIN_CELL_SIZE, 0.25);
        let cell_size = for_agent
            // Recast measures the distance to a wall in 8 bits.
            .max(agent.radius / 100.0)
            .max((size.x * size.y / MAX_COLUMNS).sqrt())
            .max((covered_area / MAX_SPANS as f64).sqrt() as f32)
            .max(size.x.max(size.y) / MAX_SIDE as f32);
        let cell_height = MIN_CELL_SIZE.max(size.z / MAX_SIDE as f32);

        let grid = Self { origin, size, cell_size, cell_height };
        if cell_size > MAX_CELL_SIZE || cell_height > MAX_CELL_HEIGHT {
            return Err(grid.too_large());
        }
        Ok(grid)
    }

    /// The error for a level that needs too many voxels.
    pub fn too_large(&self) -> Error {
        let Vec3 { x, y, z } = self.size;
        Error::invalid_input(format!(
            "the level is too large: it spans {x:.0} by {y:.0} by {z:.0} m, and there is room for about \
             {:.1} square km of ground with a few floors, and {:.0} m of height",
            MAX_COLUMNS * MAX_CELL_SIZE * MAX_CELL_SIZE / 1e6,
            MAX_SIDE as f32 * MAX_CELL_HEIGHT,
        ))
    }
}

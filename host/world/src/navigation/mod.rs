//! Where an agent can stand in a level, and how far it must walk from one place to another.
//!
//! A level's triangles become a [`Mesh`] of convex polygons, which is what the cache holds. Two views
//! of that mesh answer the queries: the [`Surface`] finds points, and the [`Graph`] joins them.

mod agent;
mod bake;
mod cone;
mod drape;
mod graph;
mod grid;
mod mesh;
mod search;
mod surface;
#[cfg(test)]
mod tests;
mod triangle;

pub use agent::Agent;
use glam::{Vec2, Vec3};
use mote_cache::{Cache, Priority};
use mote_plugin_api::{Context, Result};

use self::graph::Graph;
use self::mesh::Mesh;
use self::surface::{MeshPoint, Surface};

/// The floors of a level that an [`Agent`] can walk on. Space is Z-up, in metres.
///
/// Floors may lie above each other. A query with a NaN or an infinite argument finds nothing.
#[derive(Debug)]
pub struct Navigation {
    mesh: Mesh,
    surface: Surface,
    graph: Graph,
    /// The least difference in height between two floors.
    floor_gap: f32,
}

impl Navigation {
    /// Finds the floors among `triangles`, which are counter-clockwise seen from their outside.
    ///
    /// A level with nothing to walk on gives an empty mesh, and a large one a coarser mesh. A mesh from
    /// `cache` equals a fresh one bit for bit.
    ///
    /// # Errors
    ///
    /// If the agent is impossible, a triangle is not finite, or the level is too large.
    pub fn build(triangles: &[[Vec3; 3]], agent: Agent, cache: Option<&Cache>) -> Result<Self> {
        let mesh = load_or_bake(triangles, agent, cache).context(|| "cannot build the navigation mesh")?;
        let (surface, graph) = (Surface::new(&mesh), Graph::new(&mesh));
        Ok(Self { mesh, surface, graph, floor_gap: agent.height / 2.0 })
    }

    /// The point of the mesh that is nearest to `point` in 3D, if it is within `reach`.
    pub fn nearest(&self, point: Vec3, reach: f32) -> Option<Vec3> {
        self.snap(point, reach).map(|place| self.mesh.origin + place.position)
    }

    /// Appends the height of every floor at (`x`, `y`) to `heights`: rising, and each floor once.
    pub fn floors(&self, x: f32, y: f32, heights: &mut Vec<f32>) {
        let origin = self.mesh.origin;
        let first = heights.len();
        self.surface.for_each_height(Vec2::new(x, y) - origin.truncate(), |height| {
            let height = origin.z + height;
            // A point on an edge is in several triangles of the same floor.
            if heights[first..].iter().all(|known| (known - height).abs() > self.floor_gap) {
                heights.push(height);
            }
        });
        heights[first..].sort_unstable_by(f32::total_cmp);
    }

    /// Whether a walk joins two points, each snapped as by [`nearest`](Self::nearest). Needs no search.
    pub fn is_reachable(&self, from: Vec3, to: Vec3, reach: f32) -> bool {
        self.joined_places(from, to, reach).is_some()
    }

    /// The length of the shortest walk between two points, each snapped as by
    /// [`nearest`](Self::nearest), or `None` if they are [not reachable](Self::is_reachable).
    ///
    /// The route is the shortest as seen from above. Its length is measured in 3D, along the floor.
    pub fn path_length(&self, from: Vec3, to: Vec3, reach: f32) -> Option<f32> {
        let mut ends = self.joined_places(from, to, reach)?;
        // Searching from the same end either way makes both directions agree to the last bit.
        ends.sort_by_key(|place| place.position.to_array().map(f32::to_bits));
        let segments = search::shortest_route(&self.graph, ends[0], ends[1])?;
        Some(drape::length(&self.mesh, &segments))
    }

    fn snap(&self, point: Vec3, reach: f32) -> Option<MeshPoint> {
        self.surface.nearest(point - self.mesh.origin, reach)
    }

    fn joined_places(&self, from: Vec3, to: Vec3, reach: f32) -> Option<[MeshPoint; 2]> {
        let (from, to) = (self.snap(from, reach)?, self.snap(to, reach)?);
        self.graph.are_joined(from.polygon, to.polygon).then_some([from, to])
    }
}

fn load_or_bake(triangles: &[[Vec3; 3]], agent: Agent, cache: Option<&Cache>) -> Result<Mesh> {
    agent.check()?;
    let Some(cache) = cache else { return bake::bake(triangles, agent) };
    let key = mesh::cache_key(triangles, agent);
    if let Some(mesh) = cache.get(&key).and_then(|bytes| Mesh::decode(&bytes)) {
        return Ok(mesh);
    }
    let mesh = bake::bake(triangles, agent)?;
    // A cache that cannot be written to only costs the next run some time.
    let _ = cache.put(&key, &mesh.encode(), Priority::High);
    Ok(mesh)
}

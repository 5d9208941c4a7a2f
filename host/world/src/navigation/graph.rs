//! How the polygons of a mesh join, seen from above and in integers, so that every test of sides is exact.

use std::collections::HashMap;
use std::ops::Range;

use glam::{I64Vec2, Vec3};

use super::mesh::Mesh;
use super::surface::MeshPoint;

/// Steps of the lattice in one cell. With 15 bits for the cells, a cross product fits in 64.
const STEPS_PER_CELL: i64 = 1 << 14;

/// One side of a polygon, which is on its left.
#[derive(Debug)]
pub(super) struct Edge {
    pub start: I64Vec2,
    pub end: I64Vec2,
    pub polygon: usize,
    /// The corner at the start, if there is one.
    pub corner: Option<usize>,
    /// The same edge in the polygon across it. A wall has none.
    twin: Option<usize>,
    /// The edge of the same polygon that ends at the start.
    previous: usize,
}

/// A place where two walls jut into the floor. Shortest routes bend nowhere else.
#[derive(Debug)]
pub(super) struct Corner {
    pub point: I64Vec2,
    pub position: Vec3,
    /// The directions of the walls, unless the floor winds round by more than a full turn.
    pub walls: Option<[I64Vec2; 2]>,
    /// The polygons that meet here.
    pub polygons: Vec<usize>,
}

/// The edges, corners and islands of a mesh. Floors above each other share none of them.
#[derive(Debug)]
pub(super) struct Graph {
    pub corners: Vec<Corner>,
    edges: Vec<Edge>,
    /// The range of each polygon's edges.
    outlines: Vec<Range<usize>>,
    /// The island of each polygon, named by the first polygon that it is joined to.
    islands: Vec<usize>,
    steps_per_metre: f64,
}

impl Graph {
    /// Joins the polygons of `mesh` wherever two share an edge.
    pub fn new(mesh: &Mesh) -> Self {
        let point = |vertex: u32| mesh.vertices[vertex as usize].cell.as_i64vec2() * STEPS_PER_CELL;
        let (mut edges, mut outlines) = (Vec::<Edge>::new(), Vec::new());
        let mut unpaired = HashMap::<_, usize>::new();
        for (polygon, outline) in mesh.polygons.iter().map(|polygon| &polygon.outline).enumerate() {
            let (first, count) = (edges.len(), outline.len());
            for (side, &start) in outline.iter().enumerate() {
                let end = outline[(side + 1) % count];
                let twin = unpaired.remove(&(end, start));
                if let Some(twin) = twin {
                    edges[twin].twin = Some(first + side);
                } else {
                    unpaired.insert((start, end), first + side);
                }
                let previous = first + (side + count - 1) % count;
                let (start, end) = (point(start), point(end));
                edges.push(Edge { start, end, polygon, corner: None, twin, previous });
            }
            outlines.push(first..first + count);
        }
        let steps_per_metre = STEPS_PER_CELL as f64 / f64::from(mesh.cell_size);
        let mut graph = Self { corners: Vec::new(), edges, outlines, islands: Vec::new(), steps_per_metre };
        graph.islands = graph.find_islands();
        graph.find_corners(mesh);
        graph
    }

    /// The edges of a polygon, counter-clockwise.
    pub fn outline(&self, polygon: usize) -> &[Edge] {
        &self.edges[self.outlines[polygon].clone()]
    }

    /// The polygon across an edge, unless it is a wall.
    pub fn across(&self, edge: &Edge) -> Option<usize> {
        edge.twin.map(|twin| self.edges[twin].polygon)
    }

    /// Whether a walk leads from one polygon to the other.
    pub fn are_joined(&self, one: usize, other: usize) -> bool {
        self.islands[one] == self.islands[other]
    }

    /// A point of the lattice that is next to `place`, and strictly inside its polygon.
    pub fn point_inside(&self, place: MeshPoint) -> I64Vec2 {
        let outline = self.outline(place.polygon);
        let is_inside = |&point: &I64Vec2| {
            outline.iter().all(|edge| (edge.end - edge.start).perp_dot(point - edge.start) > 0)
        };
        let centre = outline.iter().map(|edge| edge.start).sum::<I64Vec2>() / outline.len() as i64;
        let point = (place.position.truncate().as_dvec2() * self.steps_per_metre).as_i64vec2();
        // Each try moves twice as far toward the centre as the one before.
        let mut tries = (1..=20).rev().map(|halvings| point + (centre - point) / (1_i64 << halvings));
        tries.find(is_inside).unwrap_or(centre)
    }

    fn find_islands(&self) -> Vec<usize> {
        let mut islands = vec![None; self.outlines.len()];
        let mut pending = Vec::new();
        for first in 0..islands.len() {
            pending.push(first);
            while let Some(polygon) = pending.pop() {
                if islands[polygon].is_none() {
                    islands[polygon] = Some(first);
                    pending.extend(self.outline(polygon).iter().filter_map(|edge| self.across(edge)));
                }
            }
        }
        islands.into_iter().flatten().collect()
    }

    fn find_corners(&mut self, mesh: &Mesh) {
        let starts = mesh.polygons.iter().flat_map(|polygon| &polygon.outline);
        for (wall, &vertex) in starts.enumerate() {
            let Edge { start: point, end, twin: None, .. } = self.edges[wall] else { continue };
            // The edges that leave the point, counter-clockwise from this wall to the next.
            let before = |edge: usize| &self.edges[self.edges[edge].previous];
            let fan: Vec<_> = std::iter::successors(Some(wall), |&edge| before(edge).twin).collect();
            let far_side = |edge: usize| before(edge).start - point;
            let (first, last) = (end - point, far_side(fan[fan.len() - 1]));
            if fan.iter().all(|&edge| first.perp_dot(far_side(edge)) >= 0) {
                continue;
            }
            let vertex = mesh.vertices[vertex as usize];
            self.corners.push(Corner {
                point,
                position: (vertex.cell.as_vec2() * mesh.cell_size).extend(vertex.height),
                walls: (first.perp_dot(last) < 0).then_some([first, last]),
                polygons: fan.iter().map(|&edge| self.edges[edge].polygon).collect(),
            });
            for edge in fan {
                self.edges[edge].corner = Some(self.corners.len() - 1);
            }
        }
    }
}

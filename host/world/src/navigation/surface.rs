//! Finds points on the ground, through a tree of bounding boxes.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec3A};

use super::mesh::Mesh;
use super::triangle::{EDGE_TOLERANCE, Triangle};

const TRIANGLES_PER_LEAF: usize = 2;

/// A point on the mesh, relative to its origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeshPoint {
    pub position: Vec3,
    pub polygon: usize,
}

/// The triangles of a mesh, indexed by where they are.
#[derive(Debug)]
pub(super) struct Surface {
    /// The triangles with their polygons, in the order of the leaves.
    triangles: Vec<(Triangle, usize)>,
    root: Node,
}

#[derive(Debug)]
struct Node {
    min: Vec3A,
    max: Vec3A,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Triangles(Range<usize>),
    Halves(Box<[Node; 2]>),
}

/// The best answer so far to a search for the nearest point.
struct Nearest {
    place: Option<MeshPoint>,
    distance_squared: f32,
}

impl Surface {
    /// Indexes the triangles of `mesh`.
    pub fn new(mesh: &Mesh) -> Self {
        let mut triangles = Vec::new();
        for (index, polygon) in mesh.polygons.iter().enumerate() {
            triangles.extend(polygon.triangles.iter().map(|&triangle| (triangle, index)));
        }
        let root = Node::new(&mut triangles, 0);
        Self { triangles, root }
    }

    /// The place that is nearest to `point`, if it is within `reach`.
    pub fn nearest(&self, point: Vec3, reach: f32) -> Option<MeshPoint> {
        if !(point.is_finite() && reach.is_finite() && reach >= 0.0) {
            return None;
        }
        let mut nearest = Nearest { place: None, distance_squared: (reach * reach).min(f32::MAX) };
        self.approach(&self.root, point, &mut nearest);
        nearest.place
    }

    /// Calls `visit` with the height of each triangle that is above or below `point`.
    pub fn for_each_height(&self, point: Vec2, mut visit: impl FnMut(f32)) {
        self.visit_heights(&self.root, point, &mut visit);
    }

    fn approach(&self, node: &Node, point: Vec3, nearest: &mut Nearest) {
        match &node.content {
            Content::Triangles(range) => {
                for &(triangle, polygon) in &self.triangles[range.clone()] {
                    let position = triangle.nearest(point);
                    let distance_squared = position.distance_squared(point);
                    if distance_squared <= nearest.distance_squared {
                        *nearest = Nearest { place: Some(MeshPoint { position, polygon }), distance_squared };
                    }
                }
            }
            Content::Halves(halves) => {
                let distances = halves.each_ref().map(|half| half.distance_squared(point.into()));
                // The nearer half goes first, because its answer often rules out the other.
                let nearer = usize::from(distances[1] < distances[0]);
                for index in [nearer, 1 - nearer] {
                    if distances[index] <= nearest.distance_squared {
                        self.approach(&halves[index], point, nearest);
                    }
                }
            }
        }
    }

    fn visit_heights(&self, node: &Node, point: Vec2, visit: &mut impl FnMut(f32)) {
        match &node.content {
            Content::Triangles(range) => {
                let triangles = self.triangles[range.clone()].iter();
                triangles.filter_map(|(triangle, _)| triangle.height_at(point)).for_each(visit);
            }
            Content::Halves(halves) => {
                for half in halves.iter().filter(|half| half.covers(point)) {
                    self.visit_heights(half, point, visit);
                }
            }
        }
    }
}

impl Node {
    /// Sorts `triangles`, which start at index `first` of the whole list, into a balanced tree.
    fn new(triangles: &mut [(Triangle, usize)], first: usize) -> Self {
        let (min, max) = bounds(triangles.iter().flat_map(|(triangle, _)| triangle.0));
        let content = if triangles.len() <= TRIANGLES_PER_LEAF {
            Content::Triangles(first..first + triangles.len())
        } else {
            let centre = |(triangle, _): &(Triangle, usize)| triangle.0.iter().sum::<Vec3>() / 3.0;
            let (least, most) = bounds(triangles.iter().map(centre));
            let axis = (most - least).max_position();
            // A stable sort has one possible result, so ties between triangles always fall the same way.
            triangles.sort_by(|one, other| centre(one)[axis].total_cmp(&centre(other)[axis]));
            let middle = triangles.len() / 2;
            let (lower, upper) = triangles.split_at_mut(middle);
            Content::Halves(Box::new([Self::new(lower, first), Self::new(upper, first + middle)]))
        };
        Self { min: (min - EDGE_TOLERANCE).into(), max: (max + EDGE_TOLERANCE).into(), content }
    }

    fn distance_squared(&self, point: Vec3A) -> f32 {
        point.distance_squared(point.max(self.min).min(self.max))
    }

    fn covers(&self, point: Vec2) -> bool {
        (point.cmpge(self.min.truncate()) & point.cmple(self.max.truncate())).all()
    }
}

fn bounds(points: impl Iterator<Item = Vec3>) -> (Vec3, Vec3) {
    points.fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(min, max), point| (min.min(point), max.max(point)))
}

//! Finds the shortest route as seen from above, in the manner of Polyanya (Cui, Harabor and Grastien).
//!
//! This is A* over cones of sight. A cone spreads from polygon to polygon, and each corner that it meets
//! becomes the root of new cones, which look into the corner's shadow.
//!
//! The `polyanya` crate does not serve here. It tells roots apart by x and y alone, so a corner hides
//! the same corner on the floor above, and it gives up after a fixed number of steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use glam::{I64Vec2, Vec3};

use super::cone::Cone;
use super::graph::Graph;
use super::surface::MeshPoint;

/// A part of a route that is straight as seen from above.
pub(super) struct Segment {
    pub from: Vec3,
    pub to: Vec3,
    /// The polygons that the segment crosses.
    pub polygons: Vec<usize>,
}

/// The segments of the shortest route, from the last to the first, if the places are joined.
pub(super) fn shortest_route(graph: &Graph, from: MeshPoint, to: MeshPoint) -> Option<Vec<Segment>> {
    let point = graph.point_inside(from);
    let mut search = Search {
        graph,
        goal: graph.point_inside(to),
        goal_polygon: to.polygon,
        roots: vec![Root { point, position: from.position, walked: 0.0, seen_in: None, shadow: None }],
        nodes: Vec::new(),
        least_walked: vec![f64::INFINITY; graph.corners.len()],
        queue: BinaryHeap::new(),
    };
    search.expand(0, &[from.polygon]);
    while let Some(Reverse((_, task))) = search.queue.pop() {
        match task {
            Task::Arrive { node } => return Some(search.segments(node, to.position)),
            Task::Look { node } => search.push_node(node),
            Task::Turn { root, corner } => {
                if search.roots[root].walked <= search.least_walked[corner] {
                    search.expand(root, &graph.corners[corner].polygons);
                }
            }
        }
    }
    None
}

/// The start of a route, or a corner at which it bends.
#[derive(Clone, Copy)]
struct Root {
    point: I64Vec2,
    position: Vec3,
    /// The length of the route up to here, in steps of the lattice.
    walked: f64,
    /// The search node from which the previous root saw this one.
    seen_in: Option<usize>,
    /// What the corner hides from the root before, if that is less than half a turn.
    shadow: Option<Cone>,
}

/// A search node: the interval of one polygon that a root sees.
#[derive(Clone, Copy)]
struct SearchNode {
    root: usize,
    polygon: usize,
    /// The visible directions. A polygon that touches the root has no cone, and is seen whole.
    cone: Option<Cone>,
    /// The search node of the previous polygon.
    parent: Option<usize>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Arrive { node: usize },
    Look { node: usize },
    Turn { root: usize, corner: usize },
}

struct Search<'a> {
    graph: &'a Graph,
    goal: I64Vec2,
    goal_polygon: usize,
    roots: Vec<Root>,
    nodes: Vec<SearchNode>,
    /// The length of the shortest route so far to each corner.
    least_walked: Vec<f64>,
    /// The open list, by a lower bound on the whole route. Positive floats sort as their bits do.
    queue: BinaryHeap<Reverse<(u64, Task)>>,
}

impl Search<'_> {
    fn schedule(&mut self, bound: f64, task: Task) {
        self.queue.push(Reverse((bound.to_bits(), task)));
    }

    fn expand(&mut self, root: usize, polygons: &[usize]) {
        for &polygon in polygons {
            self.nodes.push(SearchNode { root, polygon, cone: None, parent: None });
            self.push_node(self.nodes.len() - 1);
        }
    }

    /// Expands a search node: queues the goal, the corners and the next polygons that are visible in it.
    fn push_node(&mut self, node: usize) {
        let SearchNode { root, polygon, cone, .. } = self.nodes[node];
        let Root { point: apex, walked, shadow, .. } = self.roots[root];
        let sees = |offset| cone.is_none_or(|cone| cone.contains(offset));
        let goal = self.goal - apex;
        if polygon == self.goal_polygon && sees(goal) {
            return self.schedule(walked + length(goal), Task::Arrive { node });
        }
        for edge in self.graph.outline(polygon) {
            let (start, end) = (edge.start - apex, edge.end - apex);
            if let Some(corner) = edge.corner
                && sees(start)
            {
                self.reach_corner(corner, node, start, walked + length(start));
            }
            let Some(beyond) = self.graph.across(edge) else { continue };
            // An edge that faces the root makes no cone, so sight never turns back.
            let Some(opening) = Cone::new(start, end) else { continue };
            if let Some(cone) = cone.or(shadow).map_or(Some(opening), |cone| cone.overlap(opening)) {
                self.nodes.push(SearchNode { root, polygon: beyond, cone: Some(cone), parent: Some(node) });
                let bound = walked + cone.distance_through(start, end, goal);
                self.schedule(bound, Task::Look { node: self.nodes.len() - 1 });
            }
        }
    }

    /// Makes a corner a root, if a shortest route that arrives along `heading` could bend there.
    fn reach_corner(&mut self, index: usize, node: usize, heading: I64Vec2, walked: f64) {
        if walked >= self.least_walked[index] {
            return;
        }
        let corner = &self.graph.corners[index];
        let mut shadow = None;
        if let Some([first, last]) = corner.walls {
            // The floor spans counter-clockwise from the first wall to the last. A route that is taut
            // has both on one side, and turns no further than along the wall that was hidden.
            shadow = match (heading.perp_dot(first).signum(), heading.perp_dot(last).signum()) {
                (0 | 1, 0 | 1) => Cone::new(heading, last),
                (-1 | 0, -1 | 0) => Cone::new(first, heading),
                _ => return,
            };
        }
        self.least_walked[index] = walked;
        let (point, position) = (corner.point, corner.position);
        self.roots.push(Root { point, position, walked, seen_in: Some(node), shadow });
        let task = Task::Turn { root: self.roots.len() - 1, corner: index };
        self.schedule(walked + length(self.goal - point), task);
    }

    /// Follows the route back from the search node that holds its end.
    fn segments(&self, last_view: usize, mut to: Vec3) -> Vec<Segment> {
        let root = |node: usize| &self.roots[self.nodes[node].root];
        let mut segments = Vec::new();
        for node in successors(Some(last_view), |&node| root(node).seen_in) {
            let crossed = successors(Some(node), |&node| self.nodes[node].parent);
            let from = root(node).position;
            segments.push(Segment {
                from,
                to,
                polygons: crossed.map(|node| self.nodes[node].polygon).collect(),
            });
            to = from;
        }
        segments
    }
}

fn length(offset: I64Vec2) -> f64 {
    offset.as_dvec2().length()
}

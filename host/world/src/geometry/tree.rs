//! The bounding volume hierarchy: built by obvhs, and laid out so that a walk needs no stack.

use std::time::Duration;

use glam::Vec3;
use obvhs::BvhBuildParams;
use obvhs::aabb::Aabb;
use obvhs::bvh2::builder::build_bvh2;

use super::is_in_range;

/// A factor that outweighs the rounding errors of a test against a box.
pub(super) const ROUND_UP: f32 = 1.0 + 16.0 * f32::EPSILON;

/// An axis-aligned bounding box.
pub(super) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    /// Whether the point is within `distance` of the box along every axis.
    pub fn is_near(&self, point: Vec3, distance: f32) -> bool {
        (self.min - point).max(point - self.max).max_element() <= distance * ROUND_UP
    }
}

/// A triangle in a leaf.
pub(super) struct Entry {
    pub corners: [Vec3; 3],
    /// The triangle's index in the order given.
    pub index: u32,
}

/// A leaf with its entries, or a branch, which is followed by all that is below it.
pub(super) struct Node {
    pub bounds: Bounds,
    /// The first entry of a leaf, or the first node that is not below a branch.
    link: u32,
    /// The number of a leaf's entries, or zero for a branch.
    entry_count: u32,
}

/// Nodes in depth-first order, and the triangles in the order of their leaves.
#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    entries: Vec<Entry>,
}

/// What remains to be done while the nodes are put in order.
enum Task {
    /// Copy this node of obvhs.
    Copy(usize),
    /// Link this branch of ours, now that all below it is copied.
    Link(usize),
}

impl Tree {
    /// Builds the tree over the triangles that are in range.
    pub fn new(triangles: &[[Vec3; 3]]) -> Self {
        let mut indices: Vec<usize> =
            (0..triangles.len()).filter(|&index| triangles[index].into_iter().all(is_in_range)).collect();
        // obvhs takes quadratic time over equal boxes, so triangles that share one go in as a group.
        let box_bits = |&index: &usize| {
            let Aabb { min, max } = padded_box(&triangles[index]);
            [min, max].map(|corner| corner.to_array().map(f32::to_bits))
        };
        indices.sort_by_cached_key(box_bits);
        let groups: Vec<&[usize]> = indices.chunk_by(|a, b| box_bits(a) == box_bits(b)).collect();
        let boxes: Vec<Aabb> =
            groups.iter().map(|group| jitter(padded_box(&triangles[group[0]]), group[0])).collect();

        let mut tree = Self::default();
        if boxes.is_empty() {
            return tree;
        }
        let params = BvhBuildParams { collapse_traversal_cost: 0.5, ..BvhBuildParams::fast_build() };
        let bvh = build_bvh2(&boxes, params, &mut Duration::default());

        let mut tasks = vec![Task::Copy(0)];
        while let Some(task) = tasks.pop() {
            let source = match task {
                Task::Copy(source) => &bvh.nodes[source],
                Task::Link(branch) => {
                    tree.nodes[branch].link = tree.nodes.len() as u32;
                    continue;
                }
            };
            let (first, link) = (source.first_index as usize, tree.entries.len() as u32);
            if source.is_leaf() {
                let in_leaf = &bvh.primitive_indices[first..][..source.prim_count as usize];
                let indices = in_leaf.iter().flat_map(|&group| groups[group as usize]);
                tree.entries
                    .extend(indices.map(|&index| Entry { corners: triangles[index], index: index as u32 }));
            } else {
                tasks.extend([Task::Link(tree.nodes.len()), Task::Copy(first + 1), Task::Copy(first)]);
            }
            let [min, max] = [source.aabb().min, source.aabb().max].map(|corner| corner.to_array().into());
            let bounds = Bounds { min, max };
            tree.nodes.push(Node { bounds, link, entry_count: tree.entries.len() as u32 - link });
        }
        tree
    }

    /// Starts a walk at the root.
    #[inline(always)]
    pub fn walk(&self) -> Walk<'_> {
        Walk { nodes: &self.nodes, next: 0 }
    }

    /// The triangles of a leaf.
    #[inline(always)]
    pub fn entries(&self, leaf: &Node) -> &[Entry] {
        &self.entries[leaf.link as usize..][..leaf.entry_count as usize]
    }
}

/// A depth-first walk, between whose steps a query may narrow.
pub(super) struct Walk<'a> {
    nodes: &'a [Node],
    next: usize,
}

impl<'a> Walk<'a> {
    /// The next leaf whose box is accepted, as are all the boxes above it.
    #[inline(always)]
    pub fn next_leaf(&mut self, accepts: impl Fn(&Bounds) -> bool) -> Option<&'a Node> {
        loop {
            let node = self.nodes.get(self.next)?;
            self.next += 1;
            match (accepts(&node.bounds), node.entry_count > 0) {
                (true, true) => return Some(node),
                (false, false) => self.next = node.link as usize,
                _ => {}
            }
        }
    }
}

/// A box with the triangle strictly inside, so that a ray along a side of the box cannot touch it.
fn padded_box(&[a, b, c]: &[Vec3; 3]) -> Aabb {
    const PADDING: f32 = 1e-6;
    let min = (a.min(b).min(c) - PADDING).map(f32::next_down);
    let max = (a.max(b).max(c) + PADDING).map(f32::next_up);
    // Through arrays, since a game's lock file may give obvhs another glam than ours.
    Aabb::new(min.to_array().into(), max.to_array().into())
}

/// Grows a box by up to 1%, which breaks the ties in even rows, over which obvhs takes quadratic time.
fn jitter(Aabb { min, max }: Aabb, seed: usize) -> Aabb {
    const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
    let growth = (max - min) * 0.005 * (seed as f64 * GOLDEN_RATIO).fract() as f32;
    Aabb::new(min - growth, max + growth)
}

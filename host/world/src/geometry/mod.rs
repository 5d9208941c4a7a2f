//! Rays and spheres against the triangles of a level.
//!
//! Boxes are tested in `f32` and err toward a hit. Triangles are tested in `f64`, which has enough spare
//! digits over the `f32` corners to be watertight and to stay right far from the origin.

mod packet;
mod ray;
mod sphere;
#[cfg(test)]
mod tests;
mod tree;

use glam::{DVec3, Vec3};
use mote_assets::mesh::is_in_range;
use mote_plugin_api::simd::vectorize;

use packet::Packet;
use ray::{Face, SlabRay};
use tree::Tree;

/// How many rays of a batch walk the tree together.
const PACKET_SIZE: usize = 8;

/// Where a ray or a swept sphere first touches the level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    /// The distance from the start, in metres.
    pub distance: f32,
    /// The unit normal, which faces the caster.
    pub normal: Vec3,
    /// An index into [`Geometry::triangles`].
    pub triangle: usize,
}

/// A contact with one triangle, before it is known to be the first.
struct TriangleHit {
    /// The hit's parameter along the ray, from 0 at its start to 1 at its end.
    share: f64,
    /// How deep a sphere starts in the triangle.
    depth: f64,
    normal: DVec3,
}

/// Two-sided triangles, indexed for queries. A query with a NaN or an infinity in it hits nothing.
pub struct Geometry {
    triangles: Vec<[Vec3; 3]>,
    tree: Tree,
}

impl Geometry {
    /// Indexes the triangles. Those that are not within [`MAX_COORDINATE`](mote_assets::mesh::MAX_COORDINATE) are never hit.
    pub fn new(triangles: Vec<[Vec3; 3]>) -> Self {
        Self { tree: Tree::new(&triangles), triangles }
    }

    /// The triangles, in the order given.
    pub fn triangles(&self) -> &[[Vec3; 3]] {
        &self.triangles
    }

    /// Finds for each pair of points whether a triangle lies between them, from either side. Hits within 1 mm of
    /// either end don't count. It is fastest when neighbouring rays are alike.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn blocked(&self, from: &[[f32; 3]], to: &[[f32; 3]], blocked: &mut [bool]) {
        assert!(from.len() == to.len() && to.len() == blocked.len(), "each ray needs two ends and a result");
        let rays = from.chunks(PACKET_SIZE).zip(to.chunks(PACKET_SIZE));
        vectorize(
            #[inline(always)]
            || {
                let mut last_blocker = None;
                for ((from, to), results) in rays.zip(blocked.chunks_mut(PACKET_SIZE)) {
                    let mut packet = Packet::<PACKET_SIZE>::new(from, to);
                    last_blocker = packet.trace(&self.tree, last_blocker);
                    for (lane, result) in results.iter_mut().enumerate() {
                        *result = packet.is_blocked(lane);
                    }
                }
            },
        );
    }

    /// The first contact of a ray (`radius` 0) or of a swept sphere, with no margin at the ends.
    ///
    /// A sphere that starts in contact has distance 0, even if it does not move, and reports the triangle
    /// that it is deepest in. Other ties go to the lowest index.
    pub fn cast(&self, from: Vec3, to: Vec3, radius: f32) -> Option<Contact> {
        if !(to - from).is_finite() || !is_radius(radius) {
            return None;
        }
        let ray = SlabRay::new(from, to);
        let (start, way) = (from.as_dvec3(), to.as_dvec3() - from.as_dvec3());
        let mut first: Option<(TriangleHit, usize)> = None;
        let mut walk = self.tree.walk();
        let mut reach = 1.0;
        while let Some(leaf) = walk.next_leaf(|bounds| ray.meets(bounds, radius, reach)) {
            for entry in self.tree.entries(leaf) {
                let face = Face::new(entry.corners);
                let touch = if radius == 0.0 {
                    face.touch(start, way)
                } else {
                    sphere::sweep(&face, start, way, radius.into())
                };
                let Some(touch) = touch else { continue };
                let index = entry.index as usize;
                let rank = (touch.share, -touch.depth, index);
                if first.as_ref().is_none_or(|(best, index)| rank < (best.share, -best.depth, *index)) {
                    reach = touch.share as f32;
                    first = Some((touch, index));
                }
            }
        }
        first.map(|(touch, triangle)| Contact {
            distance: (touch.share * way.length()) as f32,
            normal: touch.normal.as_vec3(),
            triangle,
        })
    }

    /// Whether a sphere touches some triangle.
    pub fn overlaps(&self, center: Vec3, radius: f32) -> bool {
        if !center.is_finite() || !is_radius(radius) {
            return false;
        }
        let mut walk = self.tree.walk();
        while let Some(leaf) = walk.next_leaf(|bounds| bounds.is_near(center, radius)) {
            let mut faces = self.tree.entries(leaf).iter().map(|entry| Face::new(entry.corners));
            if faces.any(|face| sphere::offset_from(&face, center.as_dvec3()).length() <= radius.into()) {
                return true;
            }
        }
        false
    }
}

fn is_radius(radius: f32) -> bool {
    (0.0..f32::INFINITY).contains(&radius)
}

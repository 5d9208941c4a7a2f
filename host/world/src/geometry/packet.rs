//! Ray packets: lines of sight that traverse the BVH together, one in each vector lane.
//!
//! A lane is blocked if it meets both the box of a leaf and a triangle in it. A ray that meets a box meets
//! all the boxes above it, even after rounding, so the answer does not depend on the other lanes.

use glam::{DVec3, Vec3};

use super::ray::{Face, SlabRay};
use super::tree::{Bounds, Node, Tree};

/// Metres at each end of a line of sight in which hits don't count.
const END_MARGIN: f64 = 1e-3;

/// The reach of a lane that is unused, or whose ray is too short or not finite.
const IDLE: f32 = -1.0;
/// The reach of a lane that has hit something.
const BLOCKED: f32 = -2.0;

/// The most lanes for which testing a triangle lane by lane is cheaper than testing all together.
const FEW_LANES: u32 = 3;

/// A vector for each lane, stored by axis.
struct Lanes<const N: usize>([[f32; N]; 3]);

impl<const N: usize> Lanes<N> {
    /// Transposes `points` into lanes. Lanes past their end are zero.
    #[inline(always)]
    fn new(points: &[[f32; 3]]) -> Self {
        let mut lanes = Self([[0.0; N]; 3]);
        for (lane, &point) in points.iter().enumerate().take(N) {
            lanes.set(lane, point.into());
        }
        lanes
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Vec3 {
        Vec3::new(self.0[0][lane], self.0[1][lane], self.0[2][lane])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, vector: Vec3) {
        [self.0[0][lane], self.0[1][lane], self.0[2][lane]] = vector.to_array();
    }
}

/// Up to `N` lines of sight.
pub(super) struct Packet<const N: usize> {
    from: Lanes<N>,
    to: Lanes<N>,
    inverse_way: Lanes<N>,
    /// [`END_MARGIN`] as a share of the way.
    margin: [f64; N],
    /// The reach of each lane: 1 while its answer is open. [`IDLE`] and [`BLOCKED`] are negative, and so meet no box.
    reach: [f32; N],
}

impl<const N: usize> Packet<N> {
    /// The lines between pairs of points.
    #[inline(always)]
    pub fn new(from: &[[f32; 3]], to: &[[f32; 3]]) -> Self {
        let (from, to, inverse_way) = (Lanes::new(from), Lanes::new(to), Lanes::new(&[]));
        let mut packet = Self { from, to, inverse_way, margin: [0.0; N], reach: [IDLE; N] };
        for lane in 0..N {
            let ray = SlabRay::new(packet.from.get(lane), packet.to.get(lane));
            let length = packet.way(lane).length();
            let is_usable = (length > 2.0 * END_MARGIN) & (length < f32::MAX.into());
            packet.inverse_way.set(lane, ray.inverse_way);
            packet.margin[lane] = END_MARGIN / length;
            packet.reach[lane] = if is_usable { 1.0 } else { IDLE };
        }
        packet
    }

    /// Finds the blocked lanes. If all are, it returns the last leaf, a good `guess` for the next packet.
    #[inline(always)]
    pub fn trace<'a>(&mut self, tree: &'a Tree, guess: Option<&'a Node>) -> Option<&'a Node> {
        if let Some(leaf) = guess {
            self.test_leaf(tree, leaf);
            if self.is_settled() {
                return guess;
            }
        }
        let mut walk = tree.walk();
        while let Some(leaf) = walk.next_leaf(
            #[inline(always)]
            |bounds| self.any_meets(bounds),
        ) {
            self.test_leaf(tree, leaf);
            if self.is_settled() {
                return Some(leaf);
            }
        }
        None
    }

    /// Whether [`Self::trace`] found the lane blocked.
    #[inline(always)]
    pub fn is_blocked(&self, lane: usize) -> bool {
        self.reach[lane] == BLOCKED
    }

    #[inline(always)]
    fn is_settled(&self) -> bool {
        self.reach.iter().fold(true, |settled, &reach| settled & (reach < 0.0))
    }

    #[inline(always)]
    fn way(&self, lane: usize) -> DVec3 {
        self.to.get(lane).as_dvec3() - self.from.get(lane).as_dvec3()
    }

    #[inline(always)]
    fn meets(&self, lane: usize, bounds: &Bounds) -> bool {
        let ray = SlabRay { start: self.from.get(lane), inverse_way: self.inverse_way.get(lane) };
        ray.meets(bounds, 0.0, self.reach[lane])
    }

    #[inline(always)]
    fn any_meets(&self, bounds: &Bounds) -> bool {
        let mut any = false;
        for lane in 0..N {
            any |= self.meets(lane, bounds);
        }
        any
    }

    #[inline(always)]
    fn test_leaf(&mut self, tree: &Tree, leaf: &Node) {
        let mut meeting = [false; N];
        for (lane, meets) in meeting.iter_mut().enumerate() {
            *meets = self.meets(lane, &leaf.bounds);
        }
        let lanes = meeting.iter().rfold(0_u32, |bits, &meets| bits << 1 | u32::from(meets));
        for entry in tree.entries(leaf) {
            let face = Face::new(entry.corners);
            if lanes.count_ones() > FEW_LANES {
                for (lane, &meets) in meeting.iter().enumerate() {
                    self.test_face(lane, meets, &face);
                }
                continue;
            }
            let mut rest = lanes;
            while rest != 0 {
                self.test_face(rest.trailing_zeros() as usize % N, true, &face);
                rest &= rest - 1;
            }
        }
    }

    #[inline(always)]
    fn test_face(&mut self, lane: usize, meets_leaf: bool, face: &Face) {
        let (crosses, share) = face.crossing(self.from.get(lane).as_dvec3(), self.way(lane));
        let is_between = (share > self.margin[lane]) & (share < 1.0 - self.margin[lane]);
        self.reach[lane] = if crosses & is_between & meets_leaf { BLOCKED } else { self.reach[lane] };
    }
}

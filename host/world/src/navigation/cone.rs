//! A visibility cone: what can be seen from a point through a row of portals.

use glam::{DVec2, I64Vec2};

/// The directions from `right` counter-clockwise to `left`, which are less than half a turn apart.
///
/// Directions are differences of lattice points, never intersections, so narrowing a cone loses nothing.
/// All points are relative to the cone's apex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    right: I64Vec2,
    left: I64Vec2,
}

impl Cone {
    /// The cone between two directions, unless it has no width.
    pub fn new(right: I64Vec2, left: I64Vec2) -> Option<Self> {
        (right.perp_dot(left) > 0).then_some(Self { right, left })
    }

    /// Whether `point` is in the cone or on its border.
    pub fn contains(self, point: I64Vec2) -> bool {
        self.right.perp_dot(point) >= 0 && self.left.perp_dot(point) <= 0
    }

    /// The part that is also in `other`.
    pub fn overlap(self, other: Self) -> Option<Self> {
        let shared = |one, another| {
            if self.contains(another) { Some(another) } else { other.contains(one).then_some(one) }
        };
        Self::new(shared(self.right, other.right)?, shared(self.left, other.left)?)
    }

    /// A lower bound on the distance to `goal` for a walk that first crosses, within the cone, the
    /// line from `start` to `end`.
    pub fn distance_through(self, start: I64Vec2, end: I64Vec2, goal: I64Vec2) -> f64 {
        let (start, along, mut goal) = (start.as_dvec2(), (end - start).as_dvec2(), goal.as_dvec2());
        // To cross the line and come back is as far as to go on to the goal's mirror image.
        let near_side = along.perp_dot(goal - start);
        if near_side > 0.0 {
            goal -= along.perp() * (2.0 * near_side / along.length_squared());
        }
        let by_way_of = |border: DVec2| {
            let crossing = border * (start.perp_dot(along) / border.perp_dot(along));
            crossing.length() + crossing.distance(goal)
        };
        let (right, left) = (self.right.as_dvec2(), self.left.as_dvec2());
        if right.perp_dot(goal) < 0.0 {
            by_way_of(right)
        } else if left.perp_dot(goal) > 0.0 {
            by_way_of(left)
        } else {
            goal.length()
        }
    }
}

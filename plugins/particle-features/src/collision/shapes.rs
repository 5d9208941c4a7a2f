//! A straight move against shapes at the origin. All are hollow, and keep a particle on its own side.

use mote_plugin_api::prelude::*;

use super::greatest;

/// A particle's straight move, in the shape's frame.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub start: Vec3,
    pub end: Vec3,
    /// How far from the surface the particle's centre must stay, skin included.
    pub margin: f32,
    pub skin: f32,
}

/// The plane that a move would meet, and how far its two ends are from doing so.
#[derive(Clone, Copy, mote_plugin_api::Element)]
pub struct Approach {
    pub normal: Vec3,
    pub gaps: [f32; 2],
}

const MISS: Approach = Approach { normal: Vec3::Z, gaps: [1.0; 2] };

impl Sweep {
    /// The approach to the plane normal · p = height.
    #[inline(always)]
    fn against(self, normal: Vec3, height: f32) -> Approach {
        Approach { normal, gaps: [normal.dot(self.start) - height, normal.dot(self.end) - height] }
    }

    /// The approach to the nearer of the two faces that lie `half` away along `axis`. A tie goes to the upper face.
    #[inline(always)]
    fn against_slab(self, axis: Vec3, half: f32) -> Approach {
        self.against(
            axis * if axis.dot(self.start) >= -0.5 * self.skin { 1.0 } else { -1.0 },
            half + self.margin,
        )
    }

    /// The approach to the plane z = 0.
    #[inline(always)]
    pub fn plane(self) -> Approach {
        self.against_slab(Vec3::Z, 0.0)
    }

    #[inline(always)]
    pub fn sphere(self, radius: f32) -> Approach {
        let is_outside = self.start.length() >= radius - 0.3 * self.skin;
        let limit = if is_outside { radius + self.margin } else { math::max(radius - self.margin, 0.0) };
        let heading = math::direction(self.end - self.start);
        // Going back from the closest approach avoids the cancellation in the quadratic formula.
        let closest = -self.start.dot(heading);
        let half_chord_squared = limit * limit - (self.start + heading * closest).length_squared();
        let half_chord = math::max(half_chord_squared, 0.0).sqrt();
        let distance = math::max(closest + if is_outside { -half_chord } else { half_chord }, 0.0);
        let outward = math::direction(self.start + heading * distance);

        // A move along the inside leaves the sphere without ever crossing the plane that touches it.
        let (exit, excess) = (self.against(-outward, -limit), self.end.length() - limit);
        // At a shallow angle, rounding would put the crossing far along that plane, and so outside.
        let [start_gap, end_gap] = exit.gaps;
        let crosses =
            (end_gap < -0.27 * self.skin) & (start_gap - end_gap > 0.01 * self.start.distance(self.end));
        let grazes = !crosses & (excess > 0.3 * self.skin);
        let graze = Approach { normal: -math::direction(self.end), gaps: [0.0, -excess] };
        let entry = math::select(half_chord_squared >= 0.0, self.against(outward, limit), MISS);
        math::select(is_outside, entry, math::select(grazes, graze, exit))
    }

    /// The approach to a box that reaches `half` along each axis. A flat box is a rectangle.
    #[inline(always)]
    pub fn cuboid(self, half: Vec3) -> Approach {
        let is_inside = greatest(self.start.abs() - half) < -0.5 * self.skin;
        math::select(is_inside, self.cuboid_from_inside(half), self.cuboid_from_outside(half))
    }

    #[inline(always)]
    fn cuboid_from_inside(self, half: Vec3) -> Approach {
        let (mut first, mut soonest) = (MISS, f32::INFINITY);
        for axis in Vec3::AXES {
            let inward = axis * if axis.dot(self.end - self.start) > 0.0 { -1.0 } else { 1.0 };
            let wall = self.against(inward, -math::max(axis.dot(half) - self.margin, 0.0));
            let [start, end] = wall.gaps;
            // A wall that the move merely slides along must not hide one that it crosses.
            let share = if end < start - 0.25 * self.skin {
                start / (start - end)
            } else {
                1.0 + math::max(end, -1e-6)
            };
            (first, soonest) = (math::select(share < soonest, wall, first), math::min(share, soonest));
        }
        first
    }

    #[inline(always)]
    fn cuboid_from_outside(self, half: Vec3) -> Approach {
        // The move enters by the face that it crosses last or, if it is within the margin already, by the nearest.
        let (mut last, mut latest) = (MISS, f32::NEG_INFINITY);
        for axis in Vec3::AXES {
            let face = self.against_slab(axis, axis.dot(half));
            let [start, end] = face.gaps;
            let share = if start > 0.0 { start / math::max(start - end, 1e-20) } else { start };
            (last, latest) = (math::select(share > latest, face, last), math::max(share, latest));
        }
        let entry = self.start + (self.end - self.start) * math::clamp(latest, 0.0, 1.0);
        let beyond = (entry.abs() - half - self.margin) * (Vec3::ONE - last.normal.abs());
        let is_ball = (self.margin > 2.0 * self.skin) & (greatest(entry.abs() - half) > self.skin);
        let met = math::select(is_ball, self.rounded(half, entry), last);
        math::select(greatest(beyond) <= 0.0, met, MISS)
    }

    /// The approach to the rounded edges that a sphere's margin gives a box, refined from `point` by Newton's
    /// method.
    #[inline(always)]
    fn rounded(self, half: Vec3, mut point: Vec3) -> Approach {
        let mut touching = MISS;
        for _ in 0..4 {
            let nearest = Vec3::new(
                math::clamp(point.x, -half.x, half.x),
                math::clamp(point.y, -half.y, half.y),
                math::clamp(point.z, -half.z, half.z),
            );
            let normal = math::direction(point - nearest);
            touching = self.against(normal, normal.dot(nearest) + self.margin);
            let [start, end] = touching.gaps;
            let crossing =
                self.start + (self.end - self.start) * math::clamp(start / (start - end), 0.0, 1.0);
            point = math::select(end < start, crossing, point);
        }
        touching
    }
}

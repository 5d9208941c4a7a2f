//! Level circles and their parts.

use mote_plugin_api::prelude::*;

use crate::{MIN_SPACING, points_along};

/// The level unit vector `heading`, turned anticlockwise.
fn turned(heading: Vec3, degrees: f64) -> Vec3 {
    let (sin, cos) = math::sin_cos(degrees as f32);
    heading * cos + Vec3::Z.cross(heading) * sin
}

/// The position from 0 to 1 of `step` among `count` steps that include both ends. A single step is at 1.
fn share(step: u64, count: u64) -> f64 {
    if count > 1 { step as f64 / (count - 1) as f64 } else { 1.0 }
}

/// Evenly spaced points on a circle, anticlockwise from +X.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnCircle", guid = "70c503b6-f00a-42ba-81ca-73e8861a2f9f")]
struct PointsOnCircle {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The circle's radius.
    #[param(id = "RADI", unit = "m", min = 0)]
    radius: f32,
    /// The number of points on a circle.
    #[param(id = "CONT", min = 0, default = 16)]
    count: i32,
}

impl Generator for PointsOnCircle {
    type Item = Vec3;

    fn start(self, _: &QueryContext) -> Result<Items<Vec3>> {
        let count = self.count as u64;
        Ok(Items::from_fn(count, move |index| {
            self.center + self.radius * turned(Vec3::X, 360.0 * index as f64 / count as f64)
        }))
    }
}

/// Points on evenly spaced circles between two radii, from the inside out.
#[derive(Params)]
#[factory(generator, name = "std::PointsOnRing", guid = "cd3eabd3-3423-468a-82b4-85da59a5c69c")]
struct PointsOnRing {
    /// The centre.
    #[param(id = "CENT", unit = "m")]
    center: Vec3,
    /// The radius of the first circle.
    #[param(id = "INNE", unit = "m", min = 0)]
    inner: f32,
    /// The radius of the last circle.
    #[param(id = "OUTE", unit = "m", min = 0)]
    outer: f32,
    /// The number of circles.
    #[param(id = "RING", min = 1, default = 3)]
    rings: i32,
    /// The number of points on a circle.
    #[param(id = "CONT", min = 0, default = 16)]
    count: i32,
}

impl Generator for PointsOnRing {
    type Item = Vec3;

    fn start(self, _: &QueryContext) -> Result<Items<Vec3>> {
        if self.outer < self.inner {
            return Err(Error::invalid_input(format!(
                "`outer` must be at least `inner`, which is {}",
                self.inner
            ))
            .at_parameter("outer"));
        }
        let (rings, count) = (self.rings as u64, self.count as u64);
        Ok(Items::from_fn(rings * count, move |index| {
            let radius = self.inner + (self.outer - self.inner) * share(index / count, rings) as f32;
            self.center + radius * turned(Vec3::X, 360.0 * (index % count) as f64 / count as f64)
        }))
    }
}

/// Points on a level fan of rays, from right to left, and outward along each.
#[derive(Params)]
#[factory(generator, name = "std::PointsInCone", guid = "985b3a60-c270-4efe-834a-05ea81d3b7d0")]
struct PointsInCone {
    /// The tip, which is no point itself.
    #[param(id = "ORIG", unit = "m")]
    origin: Vec3,
    /// The middle ray's direction. Its z is ignored.
    #[param(id = "DIRE")]
    direction: Vec3,
    /// The half-angle.
    #[param(id = "ANGL", unit = "°", min = 0, max = 180, default = 45.0)]
    angle: f64,
    /// The length of the rays.
    #[param(id = "RANG", unit = "m", min = 0)]
    range: f64,
    /// The distance between neighbouring points.
    #[param(id = "SPAC", unit = "m", min = MIN_SPACING)]
    spacing: f64,
    /// The number of rays.
    #[param(id = "RAYS", min = 1, default = 9)]
    rays: i32,
}

impl Generator for PointsInCone {
    type Item = Vec3;

    fn start(self, _: &QueryContext) -> Result<Items<Vec3>> {
        let no_heading =
            || Error::invalid_input("`direction` must not be zero or vertical").at_parameter("direction");
        let heading = self.direction.with_z(0.0).try_normalize().ok_or_else(no_heading)?;
        let (rays, steps) = (self.rays as u64, points_along(self.range, self.spacing) - 1);
        Ok(Items::from_fn(rays.saturating_mul(steps), move |index| {
            // All the way round, the ray after the last would be the first again.
            let spokes = rays + u64::from(self.angle == 180.0);
            let side = if rays > 1 { 2.0 * share(index / steps, spokes) - 1.0 } else { 0.0 };
            self.origin
                + turned(heading, side * self.angle) * ((index % steps + 1) as f64 * self.spacing) as f32
        }))
    }
}

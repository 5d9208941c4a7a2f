//! Births in and on simple shapes. Below, u is uniform from 0 to 1.

use mote_plugin_api::prelude::*;

use super::within;
use crate::directions::{cone_extent, in_cone, on_circle};
use crate::{HUGE, WGSL};

#[derive(Clone, Copy, PartialEq, Choice)]
enum Fill {
    /// Particles are born uniformly throughout the shape.
    Volume,
    /// Particles are born uniformly over the shape's boundary.
    Surface,
}

/// A number that is distributed as ∛u: the greatest of three uniform numbers.
#[inline(always)]
fn cube_root([a, b, c]: [f32; 3]) -> f32 {
    math::max(math::max(a, b), c)
}

/// Fills the part of a ball that is within `half_angle` of +Z.
fn plan_ball(plan: &mut Plan, radius: Varying<f32>, half_angle: f32, fill: Fill) {
    let least_depth = if fill == Fill::Surface { 1.0 } else { 0.0 };
    plan.each(
        Stage::Locate,
        (Mut(POSITION), Mut(NORMAL), radius, Random),
        #[inline(always)]
        move |(position, normal, radius, [u, v, a, b, c])| {
            *normal = in_cone(half_angle, u, v);
            *position += radius * math::max(cube_root([a, b, c]), least_depth) * *normal;
        },
    )
    .on_gpu(WGSL, "std_ball", &[half_angle, least_depth]);
    plan.reach(move |ranges| within(cone_extent(half_angle).times(0.0, ranges.max(radius))));
}

/// Fills a ball with births.
///
/// position += radius · ∛u · d for a uniform direction d, which is the normal. On the surface, u = 1.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationSphere", guid = "8caae56c-b26d-4144-92ae-a9f7c560fb70")]
struct LocationSphere {
    /// The ball's radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// Where in the ball particles are born.
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationSphere {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan_ball(plan, self.radius, 180.0, self.fill);
        Ok(())
    }
}

/// Fills the upper half of a ball with births.
///
/// As `LocationSphere`, with z ≥ 0. Its surface is the dome alone.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationHemisphere", guid = "6e6f2150-f2d6-4aa6-a439-2afd89514c0e")]
struct LocationHemisphere {
    /// The ball's radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// Where in the hemisphere particles are born.
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationHemisphere {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan_ball(plan, self.radius, 90.0, self.fill);
        Ok(())
    }
}

/// Fills a centred box with births.
///
/// position += size · (u − ½) on each axis. On the surface, a face is picked by its area, and gives the
/// normal; inside, the normal is +Z.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationBox", guid = "0712ce47-0ec5-4632-bfa9-dbbfa256db06")]
struct LocationBox {
    /// The full lengths of the edges.
    #[param(id = "SIZE", unit = "m", min = 0, max = HUGE, default = Vec3::ONE)]
    size: Varying<Vec3>,
    /// Where in the box particles are born.
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationBox {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let on_surface = self.fill == Fill::Surface;
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.size, Random),
            #[inline(always)]
            move |(position, normal, size, [x, y, z, face, side])| {
                let inside = Vec3::new(x, y, z) - 0.5;
                let areas = Vec3::new(size.y * size.z, size.z * size.x, size.x * size.y);
                let pick = face * areas.element_sum();
                let axis = math::select(pick < areas.x + areas.y, Vec3::Y, Vec3::Z);
                let axis = math::select(pick < areas.x, Vec3::X, axis);
                let outward = if side < 0.5 { -1.0 } else { 1.0 };
                let on_face = inside * (Vec3::ONE - axis) + axis * (0.5 * outward);
                *position += size * math::select(on_surface, on_face, inside);
                *normal = math::select(on_surface, axis * outward, Vec3::Z);
            },
        )
        .on_gpu(WGSL, "std_box", &[on_surface.into()]);
        plan.reach(move |ranges| within(ranges.extent(self.size).times(-0.5, 0.5)));
        Ok(())
    }
}

/// The box around an upright cylinder.
fn upright(radius: f32, bottom: f32, top: f32) -> Reach {
    within(Extent::new(Vec3::new(-radius, -radius, bottom), Vec3::new(radius, radius, top)))
}

/// Fills a centred ring with births: a disc or a cylinder with a hole, around any axis.
///
/// position += radius · √(hole² + u · (1 − hole²)) · d + height · (v − ½) · axis, for a uniform direction d across the
/// axis, which is the normal.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationRing", guid = "89b008ab-6661-43a7-a9cf-ec9d1e8a3879")]
struct LocationRing {
    /// The outer radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// The inner radius, as a share of the outer one.
    #[param(id = "HOLE", min = 0, max = 1, default = 0.5)]
    hole: Varying<f32>,
    /// The ring's length along the axis.
    #[param(id = "HEIG", unit = "m", min = 0, max = HUGE, default = 0.0)]
    height: Varying<f32>,
    /// The direction through the hole, of any length.
    #[param(id = "AXIS", min = -HUGE, max = HUGE, default = Vec3::Z)]
    axis: Varying<Vec3>,
}

impl ParticleFeature for LocationRing {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.radius, self.hole, self.height, self.axis, Random),
            #[inline(always)]
            |(position, normal, radius, hole, height, axis, [around, u, v])| {
                let turn = Quaternion::from_z_to(math::direction(axis));
                *normal = turn * on_circle(around);
                let across = (hole * hole + u * (1.0 - hole * hole)).sqrt();
                *position += *normal * (radius * across) + turn * Vec3::Z * (height * (v - 0.5));
            },
        )
        .on_gpu(WGSL, "std_ring", &[]);
        plan.reach(move |ranges| {
            let reach = ranges.max(self.radius) + 0.5 * ranges.max(self.height);
            upright(reach, -reach, reach)
        });
        Ok(())
    }
}

/// Fills a disc in the x–y plane with births, or its rim.
///
/// position += radius · √u · d for a uniform direction d in the plane. On the rim, u = 1 and the normal
/// is d; inside, it is +Z.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationCircle", guid = "6de4d449-750d-439f-91af-2bd1effde8f8")]
struct LocationCircle {
    /// The circle's radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// Whether particles are born on the disc (`volume`) or on its rim (`surface`).
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationCircle {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let on_rim = self.fill == Fill::Surface;
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.radius, Random),
            #[inline(always)]
            move |(position, normal, radius, [turn, u])| {
                let outward = on_circle(turn);
                *position += outward * (radius * if on_rim { 1.0 } else { u.sqrt() });
                *normal = math::select(on_rim, outward, Vec3::Z);
            },
        )
        .on_gpu(WGSL, "std_circle", &[on_rim.into()]);
        plan.reach(move |ranges| upright(ranges.max(self.radius), 0.0, 0.0));
        Ok(())
    }
}

/// Fills a centred, upright cylinder with births.
///
/// A point of the disc, raised by height · (u − ½); the normal points away from the axis. The surface
/// has the side and both caps, by their areas.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationCylinder", guid = "57d67bc8-55a9-4f19-aedd-ee77710de82f")]
struct LocationCylinder {
    /// The cylinder's radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// The cylinder's full height.
    #[param(id = "HIGH", unit = "m", min = 0, max = HUGE, default = 1.0)]
    height: Varying<f32>,
    /// Where in the cylinder particles are born.
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationCylinder {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let on_surface = self.fill == Fill::Surface;
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.radius, self.height, Random),
            #[inline(always)]
            move |(position, normal, radius, height, [turn, u, rise, part])| {
                // The side's area is to that of both caps as the height is to the radius.
                let on_cap = on_surface & (part * (radius + height) >= height);
                let cap = if rise < 0.5 { -1.0 } else { 1.0 };
                let across = if on_surface & !on_cap { 1.0 } else { u.sqrt() };
                let up = if on_cap { 0.5 * cap } else { rise - 0.5 };
                let outward = on_circle(turn);
                *position += (outward * (radius * across)).with_z(height * up);
                *normal = math::select(on_cap, Vec3::new(0.0, 0.0, cap), outward);
            },
        )
        .on_gpu(WGSL, "std_cylinder", &[on_surface.into()]);
        plan.reach(move |ranges| {
            let half = 0.5 * ranges.max(self.height);
            upright(ranges.max(self.radius), -half, half)
        });
        Ok(())
    }
}

/// Fills a cone with births. Its tip is at the emitter, and it opens toward +Z.
///
/// position += ∛u · p for a uniform point p of the base; the normal points away from the tip. The surface
/// has the side and the base, by their areas, with their own normals.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationCone", guid = "c2ae73d0-1ca1-4694-af23-5cfedcddc9e0")]
struct LocationCone {
    /// The radius of the base.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
    /// The distance from the tip to the base.
    #[param(id = "HIGH", unit = "m", min = 0, max = HUGE, default = 1.0)]
    height: Varying<f32>,
    /// Where in the cone particles are born.
    #[param(id = "FILL", default = Fill::Volume)]
    fill: Fill,
}

impl ParticleFeature for LocationCone {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let on_surface = self.fill == Fill::Surface;
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.radius, self.height, Random),
            #[inline(always)]
            move |(position, normal, radius, height, [turn, u, a, b, c])| {
                let outward = on_circle(turn);
                let on_base = (outward * (radius * u.sqrt())).with_z(height);
                let on_side = (outward * radius).with_z(height) * u.sqrt();
                // The side's area is to the base's as the slant is to the radius.
                let slant = (radius * radius + height * height).sqrt();
                let is_side = a * (slant + radius) < slant;
                let surface = math::select(is_side, on_side, on_base);
                let surface_normal = math::select(is_side, (outward * height).with_z(-radius), Vec3::Z);
                *position += math::select(on_surface, surface, on_base * cube_root([a, b, c]));
                *normal = math::direction(math::select(on_surface, surface_normal, on_base));
            },
        )
        .on_gpu(WGSL, "std_cone", &[on_surface.into()]);
        plan.reach(move |ranges| upright(ranges.max(self.radius), 0.0, ranges.max(self.height)));
        Ok(())
    }
}

/// Spreads births along a line.
///
/// position += from + u · (to − from). The normal is a uniform direction across the line.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationLine", guid = "f45dced1-a6d4-40e7-a14c-f438d68e57b6")]
struct LocationLine {
    /// The start of the line.
    #[param(id = "FROM", unit = "m", min = -HUGE, max = HUGE, default = Vec3::new(-0.5, 0.0, 0.0))]
    from: Varying<Vec3>,
    /// The end of the line.
    #[param(id = "TO__", unit = "m", min = -HUGE, max = HUGE, default = Vec3::new(0.5, 0.0, 0.0))]
    to: Varying<Vec3>,
}

impl ParticleFeature for LocationLine {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Locate,
            (Mut(POSITION), Mut(NORMAL), self.from, self.to, Random),
            #[inline(always)]
            |(position, normal, from, to, [u, turn])| {
                *position += from + (to - from) * u;
                *normal = Quaternion::from_z_to(math::direction(to - from)) * on_circle(turn);
            },
        )
        .on_gpu(WGSL, "std_line", &[]);
        plan.reach(move |ranges| {
            within(Extent::around(
                [self.from, self.to].into_iter().flat_map(|end| ranges.extent(end).corners()),
            ))
        });
        Ok(())
    }
}

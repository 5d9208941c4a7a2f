//! Velocities and accelerations that follow curves.

use mote_plugin_api::prelude::*;

use super::{force_reach, receiver};
use crate::shared::{LAST_DRIFT, susceptibility};
use crate::space::Space;
use crate::{HUGE, MAX_MASK, WGSL};

/// The line that radial, tangential and orbital motion refer to.
#[derive(Clone, Copy, Params)]
struct Pivot {
    /// The point that `radial` leads away from.
    #[param(id = "CENT", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    center: Varying<Vec3>,
    /// The direction through the centre that `tangential` and `orbit` go around, anticlockwise.
    #[param(id = "AXIS", min = -HUGE, max = HUGE, default = Vec3::Z)]
    axis: Varying<Vec3>,
    /// The space that the directions and the centre are attached to.
    #[param(id = "SPAC", default = Space::Source)]
    space: Space,
}

impl Pivot {
    fn bindings(self) -> (Attribute<Frame>, Varying<Vec3>, Varying<Vec3>, Attribute<Vec3>) {
        (self.space.frame(), self.center, self.axis, POSITION)
    }
}

/// A particle's position relative to a pivot, in world space.
struct OrbitOffset {
    frame: Frame,
    axis: Vec3,
    offset: Vec3,
    /// The tangent of the particle's orbit, as long as the orbit's radius.
    tangent: Vec3,
}

impl OrbitOffset {
    #[inline(always)]
    fn new((frame, center, axis, position): (Frame, Vec3, Vec3, Vec3)) -> Self {
        let (axis, offset) = (frame.rotation * math::direction(axis), position - frame.point(center));
        Self { frame, axis, offset, tangent: axis.cross(offset) }
    }

    #[inline(always)]
    fn sum(&self, (linear, radial, tangential): (Vec3, f32, f32)) -> Vec3 {
        let turning = math::direction(self.offset) * radial + math::direction(self.tangent) * tangential;
        self.frame.vector(linear) + turning * self.frame.scale
    }
}

/// Adds a velocity that no force or drag changes.
///
/// v = linear + radial · r + tangential · t + orbit · (axis × p), where p is the vector from the centre, r its
/// direction, and t that of axis × p. An orbit keeps its radius exactly.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityOverLife", guid = "a4095420-d3d8-4988-aff7-5b40b6169236")]
struct VelocityOverLife {
    /// The velocity in one fixed direction.
    #[param(id = "LINE", unit = "m/s", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    linear: Varying<Vec3>,
    /// The speed away from the centre.
    #[param(id = "RADI", unit = "m/s", min = -HUGE, max = HUGE, default = 0.0)]
    radial: Varying<f32>,
    /// The speed around the axis, which is the same at any radius.
    #[param(id = "TANG", unit = "m/s", min = -HUGE, max = HUGE, default = 0.0)]
    tangential: Varying<f32>,
    /// The angular speed around the axis.
    #[param(id = "ORBI", unit = "°/s", min = -1e6, max = 1e6, default = 0.0)]
    orbit: Varying<f32>,
    #[param(flatten)]
    pivot: Pivot,
}

impl ParticleFeature for VelocityOverLife {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        // Between steps the drift is part of the velocity, for sprites and collisions to see.
        plan.each(
            Stage::Forces,
            (
                (Mut(DRIFT), Mut(VELOCITY), Mut(LAST_DRIFT)),
                self.pivot.bindings(),
                (self.linear, self.radial, self.tangential),
                self.orbit,
                DELTA,
            ),
            #[inline(always)]
            |((drift, velocity, last_drift), pivot, speeds, orbit, delta)| {
                (*velocity, *last_drift) = (*velocity - *last_drift, Vec3::ZERO);
                // The drift follows the chord of the step's arc, since the tangent would spiral outward.
                let (around, seconds) = (OrbitOffset::new(pivot), math::max(delta, 1e-6));
                let (sin, cos) = math::sin_cos(0.5 * orbit * seconds);
                let chord = (around.tangent * cos + around.axis.cross(around.tangent) * sin) * (2.0 * sin);
                *drift += around.sum(speeds) + chord / seconds;
            },
        )
        .on_gpu(WGSL, "std_drift", &[]);
        plan.each(
            Stage::Constrain,
            (Mut(VELOCITY), Mut(LAST_DRIFT), DRIFT),
            |(velocity, last_drift, drift)| {
                (*velocity, *last_drift) = (*velocity + (drift - *last_drift), drift);
            },
        )
        .on_gpu(WGSL, "std_add_drift", &[]);
        plan.reach(move |ranges| {
            let drift = ranges.magnitude(self.linear)
                + ranges.magnitude(self.radial)
                + ranges.magnitude(self.tangential);
            (ranges.magnitude(self.orbit) == 0.0).then(|| Reach { drift, ..Reach::default() })
        });
        Ok(())
    }
}

/// Pushes particles along, outward and around.
///
/// a = (linear + radial · r + tangential · t + orbit · (axis × p)) / mass, where p is the vector from the centre,
/// r its direction, and t that of axis × p.
#[derive(Params)]
#[factory(
    particle_feature,
    name = "std::AccelerationOverLife",
    guid = "dbf11ed3-61d4-45be-be68-3dba4a9eff80"
)]
struct AccelerationOverLife {
    /// The acceleration in one fixed direction.
    #[param(id = "LINE", unit = "m/s²", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    linear: Varying<Vec3>,
    /// The acceleration away from the centre.
    #[param(id = "RADI", unit = "m/s²", min = -HUGE, max = HUGE, default = 0.0)]
    radial: Varying<f32>,
    /// The acceleration around the axis, which is the same at any radius.
    #[param(id = "TANG", unit = "m/s²", min = -HUGE, max = HUGE, default = 0.0)]
    tangential: Varying<f32>,
    /// The acceleration around the axis for each metre of radius.
    #[param(id = "ORBI", unit = "°/s²", min = -1e6, max = 1e6, default = 0.0)]
    orbit: Varying<f32>,
    /// The force acts on the particles whose `Mask` shares a bit with this mask.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
    #[param(flatten)]
    pivot: Pivot,
}

impl ParticleFeature for AccelerationOverLife {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let pushes = (self.linear, self.radial, self.tangential);
        plan.each(
            Stage::Forces,
            (Mut(ACCELERATION), self.pivot.bindings(), pushes, self.orbit, receiver(self.mask)),
            #[inline(always)]
            |(acceleration, pivot, pushes, orbit, receiver)| {
                let around = OrbitOffset::new(pivot);
                *acceleration +=
                    (around.sum(pushes) + around.tangent * orbit.to_radians()) * susceptibility(receiver);
            },
        )
        .on_gpu(WGSL, "std_accelerate", &[]);
        plan.reach(move |ranges| {
            let force = ranges.magnitude(self.linear)
                + ranges.magnitude(self.radial)
                + ranges.magnitude(self.tangential);
            (ranges.magnitude(self.orbit) == 0.0).then(|| force_reach(force))
        });
        Ok(())
    }
}

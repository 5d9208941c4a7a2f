//! Features that move particles.

use mote_plugin_api::collision::LEG;
use mote_plugin_api::prelude::*;

use crate::damping::DampedMotion;
use crate::shared::{CARRIED, LAST_DRIFT};
use crate::{HUGE, WGSL};

/// Moves particles under gravity, drag, wind and the forces of other features.
///
/// dv/dt = gravity + forces / mass − (drag / mass) · (v − wind), solved exactly over each step.
#[derive(Params)]
#[factory(particle_feature, name = "std::Motion", guid = "dbd8dae9-f0ef-4605-b4bc-3e245d083d05")]
struct Motion {
    /// The acceleration of free fall, along the world's axes. Point it up for buoyancy.
    #[param(id = "GRAV", unit = "m/s²", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    gravity: Varying<Vec3>,
    /// How quickly speed through the air is lost: it falls to 1/e in 1/drag seconds.
    #[param(id = "DRAG", unit = "1/s", min = 0, max = HUGE, default = 0.0)]
    drag: Varying<f32>,
    /// The velocity of the air, along the world's axes. It acts through `drag`.
    #[param(id = "WIND", unit = "m/s", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    wind: Varying<Vec3>,
}

/// The inputs of one step's motion, except for forces.
#[derive(Clone, Copy)]
struct MotionInputs {
    damped: DampedMotion,
    acceleration: Vec3,
    delta: f32,
}

impl MotionInputs {
    #[inline(always)]
    fn new((gravity, wind, scale): (Vec3, Vec3, f32), (drag, mass, delta): (f32, f32, f32)) -> Self {
        let drag = drag / math::max(mass, 1e-6);
        Self { damped: DampedMotion::new(drag, delta), acceleration: (gravity + wind * drag) * scale, delta }
    }

    #[inline(always)]
    fn advance(self, position: &mut Vec3, velocity: &mut Vec3, forces: Vec3, drift: Vec3) {
        let (DampedMotion { decay, per_velocity, per_acceleration }, acceleration) =
            (self.damped, forces + self.acceleration);
        *position += *velocity * per_velocity + (acceleration * per_acceleration + drift * self.delta);
        *velocity = *velocity * decay + acceleration * per_velocity;
    }
}

impl ParticleFeature for Motion {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let (pull, brake) = ((self.gravity, self.wind, SCALE), (self.drag, MASS, DELTA));
        let bindings = (Mut(POSITION), Mut(VELOCITY), ACCELERATION, DRIFT, pull, brake);
        plan.batches(Stage::Move, bindings, |particles| {
            let (_, _, forces, drift, (gravity, wind, scale), (drag, mass, delta)) = particles.uniforms();
            let inputs = || Some(MotionInputs::new((gravity?, wind?, scale?), (drag?, mass?, delta?)));
            // Each branch computes the same sums. What all particles share is worked out once.
            match (inputs(), forces.zip(drift)) {
                (Some(inputs), Some((forces, drift))) => particles.each(
                    #[inline(always)]
                    move |(position, velocity, ..)| inputs.advance(position, velocity, forces, drift),
                ),
                (Some(inputs), None) => particles.each(
                    #[inline(always)]
                    move |(position, velocity, forces, drift, ..)| {
                        inputs.advance(position, velocity, forces, drift)
                    },
                ),
                (None, _) => particles.each(
                    #[inline(always)]
                    |(position, velocity, forces, drift, pull, brake)| {
                        MotionInputs::new(pull, brake).advance(position, velocity, forces, drift)
                    },
                ),
            }
            Ok(())
        })
        .on_gpu(WGSL, "std_motion", &[]);
        plan.reach(move |ranges| Reach {
            gravity: ranges.extent(self.gravity),
            drag: ranges.min(self.drag),
            drift: ranges.magnitude(self.wind),
            ..Reach::default()
        });
        plan.warn_if("wind", "without `drag`, particles do not feel the wind", move |ranges| {
            ranges.magnitude(self.wind) > 0.0 && ranges.max(self.drag) == 0.0
        });
        Ok(())
    }
}

/// Speeds particles up along their path, or brakes them until they rest.
///
/// After each step's move, the speed changes by acceleration · step, and the distance by half that times the step. Neither
/// falls below zero, and a particle at rest stays so.
#[derive(Params)]
#[factory(particle_feature, name = "std::Thrust", guid = "1dcf61b9-97e6-44ef-aaf3-8887a00be802")]
struct Thrust {
    /// The acceleration along the velocity. A negative one brakes.
    #[param(id = "ACCE", unit = "m/s²", min = -HUGE, max = HUGE, default = 1.0)]
    acceleration: Varying<f32>,
}

impl ParticleFeature for Thrust {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Constrain,
            (
                Mut(POSITION),
                Mut(VELOCITY),
                (LEG, CARRIED, DRIFT, LAST_DRIFT),
                self.acceleration,
                SCALE,
                DELTA,
            ),
            #[inline(always)]
            |(position, velocity, (leg, carried, drift, last_drift), acceleration, scale, delta)| {
                let (own, gain) = (*velocity - last_drift, acceleration * scale * delta);
                // Far from the origin, the displacement of a particle at rest is a rounding error.
                let displacement = math::select(
                    own == Vec3::ZERO,
                    Vec3::ZERO,
                    *position - leg.start - carried - drift * delta,
                );
                *position +=
                    math::direction(displacement) * math::max(0.5 * gain * delta, -displacement.length());
                *velocity = math::direction(own) * math::max(own.length() + gain, 0.0) + last_drift;
            },
        )
        .on_gpu(WGSL, "std_thrust", &[]);
        plan.reach(move |ranges| Reach {
            gravity: Extent::ball(ranges.magnitude(self.acceleration)),
            ..Reach::default()
        });
        Ok(())
    }
}

/// Keeps particles from going too fast.
///
/// A velocity above `speed` is shortened to it, and so is the distance in a step to speed · step.
#[derive(Params)]
#[factory(particle_feature, name = "std::SpeedLimit", guid = "7d7e49d6-d454-4ea7-802c-adde5134a38a")]
struct SpeedLimit {
    /// The greatest speed.
    #[param(id = "SPED", unit = "m/s", min = 0, max = HUGE, default = 10.0)]
    speed: Varying<f32>,
}

impl ParticleFeature for SpeedLimit {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Constrain,
            (Mut(POSITION), Mut(VELOCITY), LEG, CARRIED, self.speed, SCALE, DELTA),
            #[inline(always)]
            |(position, velocity, leg, carried, speed, scale, delta)| {
                let displacement = *position - leg.start - carried;
                *position -= math::direction(displacement)
                    * math::max(displacement.length() - speed * scale * delta, 0.0);
                let limited = math::direction(*velocity) * (speed * scale);
                *velocity = math::select(velocity.length() > speed * scale, limited, *velocity);
            },
        )
        .on_gpu(WGSL, "std_limit_speed", &[]);
        plan.reach(|_| Reach::default());
        Ok(())
    }
}

/// Makes particles live in their emitter's space; or, for a child along its parent's life, in the parent's.
///
/// Particles move, turn and scale with that space, and their velocity is relative to it. Without this feature they live
/// in world space, and a moving emitter leaves them behind.
#[derive(Params)]
#[factory(particle_feature, name = "std::FollowEmitter", guid = "8b73d05f-728a-4802-ae05-6d93115aeec1")]
struct FollowEmitter {
    /// Whether the orientation of meshes and free sprites turns with the emitter too.
    #[param(id = "ORIE", default = false)]
    orientation: bool,
}

impl ParticleFeature for FollowEmitter {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Carry,
            (Mut(POSITION), Mut(VELOCITY), Mut(CARRIED), LAST_DRIFT, SOURCE_FRAME, SOURCE_FRAME_BEFORE),
            #[inline(always)]
            |(position, velocity, carried, last_drift, now, before)| {
                *carried = now.shift(before, *position);
                *position += *carried;
                let turned = |frame: Frame| Frame { position: Vec3::ZERO, ..frame };
                *velocity += turned(now).shift(turned(before), *velocity - last_drift);
            },
        )
        .on_gpu(WGSL, "std_follow", &[]);
        if self.orientation {
            plan.each(
                Stage::Carry,
                (Mut(ORIENTATION), SOURCE_FRAME, SOURCE_FRAME_BEFORE),
                |(orientation, now, before)| {
                    *orientation = (now.rotation * before.rotation.inverse() * *orientation).normalized();
                },
            )
            .on_gpu(WGSL, "std_follow_orientation", &[]);
        }
        plan.reach(|_| Reach::default());
        Ok(())
    }
}

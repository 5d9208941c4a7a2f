//! Features that turn particles. A particle that sticks to a surface stops spinning.

use mote_plugin_api::collision::NOTHING;
use mote_plugin_api::prelude::*;

use crate::damping::damped_seconds;
use crate::shared::STUCK_TO;
use crate::{HUGE, WGSL};

/// The seconds for which a particle spins. Without damping, `damped_seconds` is the step's length to the bit, so the
/// kernels then skip it.
#[inline(always)]
fn unless_stuck(seconds: f32, stuck_to: u32) -> f32 {
    if stuck_to == NOTHING { seconds } else { 0.0 }
}

#[inline(always)]
fn turn(orientation: &mut Quaternion, spin: Vec3, seconds: f32) {
    *orientation =
        (*orientation * Quaternion::about(math::direction(spin), spin.length() * seconds)).normalized();
}

/// Turns particles in the plane that they face.
///
/// A particle's angle starts at `angle`, and grows at spin · e^(−damping · age).
#[derive(Params)]
#[factory(particle_feature, name = "std::Rotation", guid = "fe822671-3b86-416c-ac9a-a6a03c6d6ec3")]
struct Rotation {
    /// The angle at birth, anticlockwise.
    #[param(id = "ANGL", unit = "°", min = -HUGE, max = HUGE, default = 0.0)]
    angle: Varying<f32>,
    /// The rate of turning.
    #[param(id = "SPIN", unit = "°/s", min = -HUGE, max = HUGE, default = 0.0)]
    spin: Varying<f32>,
    /// How quickly the spin dies away.
    #[param(id = "DAMP", unit = "1/s", min = 0, max = HUGE, default = 0.0)]
    damping: Varying<f32>,
}

impl ParticleFeature for Rotation {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(ANGLE), self.angle), |(angle, start)| *angle += start).on_gpu(
            WGSL,
            "std_add_float",
            &[],
        );
        let bindings = (Mut(ANGLE), self.spin, (self.damping, AGE, DELTA), STUCK_TO);
        plan.batches(Stage::Move, bindings, |particles| {
            match particles.uniforms() {
                (_, _, (Some(0.0), ..), _) => particles.each(|(angle, spin, (_, _, delta), stuck_to)| {
                    *angle += spin * unless_stuck(delta, stuck_to)
                }),
                _ => particles.each(
                    #[inline(always)]
                    |(angle, spin, damping, stuck_to)| {
                        *angle += spin * unless_stuck(damped_seconds(damping), stuck_to)
                    },
                ),
            }
            Ok(())
        })
        .on_gpu(WGSL, "std_spin", &[]);
        Ok(())
    }
}

/// Turns particles in space, for meshes, decals, and free sprites and ribbons.
///
/// A particle starts turned by `angles`, and spins about the direction of `spin`, in its own frame, at
/// |spin| · e^(−damping · age).
#[derive(Params)]
#[factory(particle_feature, name = "std::Rotation3D", guid = "be1de58c-7746-4c7e-af4c-c9f0fd0ce101")]
struct Rotation3d {
    /// The rotation at birth: about X, then Y, then Z.
    #[param(id = "ANGL", unit = "°", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    angles: Varying<Vec3>,
    /// The rate of turning about each of the particle's own axes.
    #[param(id = "SPIN", unit = "°/s", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    spin: Varying<Vec3>,
    /// How quickly the spin dies away.
    #[param(id = "DAMP", unit = "1/s", min = 0, max = HUGE, default = 0.0)]
    damping: Varying<f32>,
}

impl ParticleFeature for Rotation3d {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(ORIENTATION), self.angles),
            #[inline(always)]
            |(orientation, angles)| *orientation = Quaternion::from_angles(angles) * *orientation,
        )
        .on_gpu(WGSL, "std_turn", &[]);
        let bindings = (Mut(ORIENTATION), self.spin, (self.damping, AGE, DELTA), STUCK_TO);
        plan.batches(Stage::Move, bindings, |particles| {
            match particles.uniforms() {
                (_, _, (Some(0.0), ..), _) => particles.each(
                    #[inline(always)]
                    |(orientation, spin, (_, _, delta), stuck_to)| {
                        turn(orientation, spin, unless_stuck(delta, stuck_to))
                    },
                ),
                _ => particles.each(
                    #[inline(always)]
                    |(orientation, spin, damping, stuck_to)| {
                        turn(orientation, spin, unless_stuck(damped_seconds(damping), stuck_to))
                    },
                ),
            }
            Ok(())
        })
        .on_gpu(WGSL, "std_spin_3d", &[]);
        Ok(())
    }
}

/// Points particles along their velocity.
///
/// At each step, a particle is turned by the least angle that takes its `axis` to its velocity. A particle
/// at rest stays as it is.
#[derive(Params)]
#[factory(particle_feature, name = "std::AlignToVelocity", guid = "83316f8e-8b84-45c0-801d-239639dd519c")]
struct AlignToVelocity {
    /// The particle's own direction that leads, of any length. The top of a free sprite is +Y.
    #[param(id = "AXIS", min = -HUGE, max = HUGE, default = Vec3::Y)]
    axis: Varying<Vec3>,
}

impl ParticleFeature for AlignToVelocity {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Appearance,
            (Mut(ORIENTATION), VELOCITY, self.axis),
            #[inline(always)]
            |(orientation, velocity, axis)| {
                // In a frame whose +Z is the axis, the least turn is that from +Z.
                let leading = Quaternion::from_z_to(math::direction(axis));
                let frame = *orientation * leading;
                let turn = Quaternion::from_z_to(math::direction(frame.inverse() * velocity));
                *orientation = (frame * turn * leading.inverse()).normalized();
            },
        )
        .on_gpu(WGSL, "std_align_to_velocity", &[]);
        Ok(())
    }
}

/// Turns particles as their emitter is turned at their birth, as for tracks behind a ship.
///
/// orientation = the emitter's rotation · orientation.
#[derive(Params)]
#[factory(particle_feature, name = "std::AlignToEmitter", guid = "aafbf0e9-b372-46ed-94ea-e2f54ca05273")]
struct AlignToEmitter;

impl ParticleFeature for AlignToEmitter {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Launch, (Mut(ORIENTATION), SOURCE_FRAME), |(orientation, source)| {
            *orientation = source.rotation * *orientation;
        })
        .on_gpu(WGSL, "std_align_to_emitter", &[]);
        Ok(())
    }
}

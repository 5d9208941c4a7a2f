//! Attraction to an emitter's target.

use mote_plugin_api::collision::LEG;
use mote_plugin_api::prelude::*;

use super::receiver;
use crate::damping::DampedMotion;
use crate::shared::susceptibility;
use crate::{HUGE, MAX_MASK, WGSL};

const HAS_BEEN_AWAY: Attribute<bool> = Attribute::new("std::has_been_away", false);

/// Steers particles to their emitter's target, which a scene or code sets and may move.
///
/// dv/dt = (agility / mass) · (speed · d − v), where d points to the target. Without a target, they home
/// on the emitter.
#[derive(Params)]
#[factory(particle_feature, name = "std::Homing", guid = "090b4dc4-1b08-4af4-b826-2c4ac038c827")]
struct Homing {
    /// The speed that particles tend to.
    #[param(id = "SPED", unit = "m/s", min = 0, max = HUGE, default = 5.0)]
    speed: Varying<f32>,
    /// How quickly particles turn: all but 1/e of the change takes 1/agility seconds.
    #[param(id = "AGIL", unit = "1/s", min = 0, max = 1e6, default = 3.0)]
    agility: Varying<f32>,
    /// The offset of the aim from the target, along the world's axes.
    #[param(id = "OFFS", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    offset: Varying<Vec3>,
    /// A particle dies at the end of a step that brings it this near from farther away. Without it, it flies on.
    #[param(id = "ARRI", unit = "m", min = 0, max = HUGE)]
    arrive_within: Option<Varying<f32>>,
    /// The force acts on the particles whose `Mask` shares a bit with this mask.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
}

impl ParticleFeature for Homing {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let aim = (TARGET, self.offset, SCALE);
        plan.each(
            Stage::Forces,
            (
                Mut(ACCELERATION),
                POSITION,
                VELOCITY,
                aim,
                self.speed,
                self.agility,
                DELTA,
                receiver(self.mask),
            ),
            #[inline(always)]
            |(acceleration, position, velocity, (target, offset, scale), speed, agility, delta, receiver)| {
                let wanted = math::direction(target + offset * scale - position) * (speed * scale);
                // The mean rate over the step cannot overshoot, however great the agility is.
                let rate = agility * susceptibility(receiver);
                *acceleration +=
                    (wanted - velocity) * (rate * DampedMotion::new(rate * delta, 1.0).per_velocity);
            },
        )
        .on_gpu(WGSL, "std_home", &[]);
        if let Some(radius) = self.arrive_within {
            plan.each(
                Stage::Appearance,
                ((Mut(LIFETIME), Mut(HAS_BEEN_AWAY)), POSITION, LEG, aim, radius, AGE, receiver(self.mask)),
                #[inline(always)]
                |(
                    (lifetime, has_been_away),
                    position,
                    leg,
                    (target, offset, scale),
                    radius,
                    age,
                    receiver,
                )| {
                    let (way, to_aim) = (position - leg.start, target + offset * scale - leg.start);
                    let nearest = way * math::clamp(to_aim.dot(way) / way.length_squared(), 0.0, 1.0);
                    *has_been_away |= to_aim.length() > radius * scale;
                    let arrives = *has_been_away
                        & (nearest.distance(to_aim) <= radius * scale)
                        & (susceptibility(receiver) > 0.0);
                    *lifetime = if arrives { math::min(age, *lifetime) } else { *lifetime };
                },
            )
            .on_gpu(WGSL, "std_arrive", &[]);
        }
        plan.reach(move |ranges| Reach { drift: ranges.max(self.speed), ..Reach::default() });
        Ok(())
    }
}

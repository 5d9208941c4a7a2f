//! Features that decide how fast particles start. Their velocities add up.

use mote_plugin_api::prelude::*;

use crate::{HUGE, directions};

/// Launches particles in one direction.
///
/// velocity += speed · direction / |direction|. A zero direction adds nothing.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityDirectional", guid = "2798c629-c79e-4411-bbb9-7bf8ebc3a853")]
struct VelocityDirectional {
    /// The direction, of any length.
    #[param(id = "DIRE", min = -HUGE, max = HUGE, default = Vec3::Z)]
    direction: Varying<Vec3>,
    /// The speed along it.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
}

impl ParticleFeature for VelocityDirectional {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (Mut(VELOCITY), self.direction, self.speed);
        plan.each(Stage::Initialise, bindings, |(velocity, direction, speed)| {
            *velocity += direction / math::max(direction.length(), 1e-20) * speed;
        });
        Ok(())
    }
}

/// Launches particles into a cone around +Z, uniformly by solid angle.
///
/// velocity += speed · d, where d's z is uniform from cos(angle) to 1 and its heading is uniform.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityCone", guid = "f86365d6-f55a-4d54-b9cf-eaf225a5cbb9")]
struct VelocityCone {
    /// The half-angle: 90 is a hemisphere, and 180 is every direction.
    #[param(id = "ANGL", unit = "°", min = 0, max = 180, default = 30.0)]
    angle: Varying<f32>,
    /// The speed.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
}

impl ParticleFeature for VelocityCone {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(VELOCITY), self.angle, self.speed, Random),
            #[inline(always)]
            |(velocity, angle, speed, [u, v])| *velocity += speed * directions::in_cone(angle, u, v),
        );
        Ok(())
    }
}

//! Features that decide where particles are born. Their offsets add up.

use mote_plugin_api::prelude::*;

use crate::{HUGE, directions};

/// Moves the place of birth.
///
/// position += offset.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationOffset", guid = "17cc39ad-ef83-4fa1-8629-8d25c31e51be")]
struct LocationOffset {
    /// The way from the emitter.
    #[param(id = "OFFS", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    offset: Varying<Vec3>,
}

impl ParticleFeature for LocationOffset {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(POSITION), self.offset), |(position, offset)| *position += offset);
        Ok(())
    }
}

/// Fills a ball with births, uniformly by volume.
///
/// position += radius · ∛u · d, for a uniform u from 0 to 1 and a uniform direction d.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationSphere", guid = "8caae56c-b26d-4144-92ae-a9f7c560fb70")]
struct LocationSphere {
    /// The ball's radius.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 1.0)]
    radius: Varying<f32>,
}

impl ParticleFeature for LocationSphere {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(POSITION), self.radius, Random),
            #[inline(always)]
            |(position, radius, [u, v, a, b, c])| {
                // The greatest of three uniform numbers is distributed as the cube root of one.
                let depth = math::max(math::max(a, b), c);
                *position += radius * depth * directions::in_cone(180.0, u, v);
            },
        );
        Ok(())
    }
}

/// Fills a centred box with births, uniformly by volume.
///
/// position += size · (u − ½), for a uniform u from 0 to 1 on each axis.
#[derive(Params)]
#[factory(particle_feature, name = "std::LocationBox", guid = "0712ce47-0ec5-4632-bfa9-dbbfa256db06")]
struct LocationBox {
    /// The full lengths of the edges.
    #[param(id = "SIZE", unit = "m", min = 0, max = HUGE, default = Vec3::ONE)]
    size: Varying<Vec3>,
}

impl ParticleFeature for LocationBox {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(POSITION), self.size, Random), |(position, size, random)| {
            *position += size * (Vec3::from_array(random) - 0.5);
        });
        Ok(())
    }
}

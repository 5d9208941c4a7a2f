//! Features that decide when particles die.

use mote_plugin_api::prelude::*;

use crate::HUGE;

/// Makes particles mortal.
///
/// A particle is live at T when birth ≤ T < birth + seconds.
#[derive(Params)]
#[factory(particle_feature, name = "std::Lifetime", guid = "a9056789-acaa-4bd0-8faa-b46e1283c2ed")]
struct Lifetime {
    /// How long a particle lives.
    #[param(id = "SECS", unit = "s", min = 0, max = HUGE, default = 1.0)]
    seconds: Varying<f32>,
}

impl ParticleFeature for Lifetime {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(LIFETIME), self.seconds), |(lifetime, seconds)| {
            *lifetime = seconds
        });
        Ok(())
    }
}

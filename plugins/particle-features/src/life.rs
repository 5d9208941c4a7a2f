//! Features that give particles a lifetime, a mass and a mask.

use mote_plugin_api::prelude::*;

use crate::{HUGE, MAX_MASK, WGSL};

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
        })
        .copying()
        .on_gpu(WGSL, "std_set_float", &[]);
        plan.reach(move |ranges| Reach {
            lifetime: Some(ranges.max(self.seconds)).into(),
            ..Reach::default()
        });
        Ok(())
    }
}

/// Says that particles without a lifetime are meant to stay, as the logs of a fire are.
///
/// In a seamless loop, which refuses other immortal particles, they are born once and not in each period.
#[derive(Params)]
#[factory(particle_feature, name = "std::Permanent", guid = "d8a7e33a-8c17-4191-877c-7cd76a3a2aa4")]
struct Permanent {}

impl ParticleFeature for Permanent {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.set(properties::PERMANENT, true);
        Ok(())
    }
}

/// Gives particles a mass.
///
/// Forces and drag are divided by it, and gravity is not.
#[derive(Params)]
#[factory(particle_feature, name = "std::Mass", guid = "9d643db6-120c-4a10-a999-1c5a85f2f1e4")]
struct Mass {
    /// The mass, where a particle without this feature has 1.
    #[param(id = "MASS", min = 0.001, max = 1e6, default = 1.0)]
    mass: Varying<f32>,
}

impl ParticleFeature for Mass {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Carry, (Mut(MASS), self.mass), |(mass, value)| *mass = value).copying().on_gpu(
            WGSL,
            "std_set_float",
            &[],
        );
        plan.reach(move |ranges| Reach {
            mass: Some([ranges.min(self.mass), ranges.max(self.mass)]).into(),
            ..Reach::default()
        });
        Ok(())
    }
}

/// Selects the forces and colliders that act on particles.
///
/// A force or a collider acts if its own `mask` shares a bit with this one. Without this feature, a particle's mask is 1.
#[derive(Params)]
#[factory(particle_feature, name = "std::Mask", guid = "039f2664-d790-422c-8e44-933d60c352f7")]
struct Mask {
    /// The sum of the bits 1, 2, 4, 8 and so on.
    #[param(id = "MASK", min = 0, max = MAX_MASK, default = 1)]
    mask: Varying<i32>,
}

impl ParticleFeature for Mask {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Carry, (Mut(MASK), self.mask), |(mask, value)| *mask = value).copying().on_gpu(
            WGSL,
            "std_set_int",
            &[],
        );
        Ok(())
    }
}

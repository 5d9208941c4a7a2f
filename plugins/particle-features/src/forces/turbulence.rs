//! A force from curl noise.

use mote_plugin_api::prelude::*;

use super::{Influence, felt, noise, pushing};
use crate::HUGE;
use crate::shared::susceptibility;
use crate::space::placed;

/// Stirs particles with curl noise: a smooth flow that neither gathers nor spreads them.
///
/// a = strength · Σ 2⁻ᵏ · nₖ(2ᵏ · (p − scroll · t) / size) / mass, over the octaves k from 0. Each noise nₖ
/// has no divergence, a mean of zero and a mean square of one; t is the emitter's age after the step.
#[derive(Params)]
#[factory(particle_feature, name = "std::Turbulence", guid = "e47ceacb-c084-4e69-9c95-0a174f8c6323")]
struct Turbulence {
    /// The typical push.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 2.0)]
    strength: Varying<f32>,
    /// About how wide the largest whirls are.
    #[param(id = "SIZE", unit = "m", min = 1e-4, max = HUGE, default = 1.0)]
    size: Varying<f32>,
    /// How many ever finer layers it has. Each costs as much as the first.
    #[param(id = "OCTA", min = 1, max = 6, default = 1)]
    octaves: i32,
    /// The velocity with which the pattern travels.
    #[param(id = "SCRL", unit = "m/s", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    scroll: Varying<Vec3>,
    /// Chooses the pattern.
    #[param(id = "SEED", min = 0, max = HUGE, default = 0)]
    seed: Varying<i32>,
    /// Where the pattern's origin is.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// How it is turned: about X, then Y, then Z.
    #[param(id = "ROTA", unit = "°", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    rotation: Varying<Vec3>,
    #[param(flatten)]
    influence: Influence,
}

impl ParticleFeature for Turbulence {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let place = (self.influence.space.frame(), self.position, self.rotation);
        let pattern = (self.size, self.scroll, self.seed, EMITTER_AGE);
        for octave in 0..self.octaves.cast_unsigned() {
            let fineness = (1 << octave) as f32;
            plan.each(
                Stage::Forces,
                (Mut(ACCELERATION), POSITION, place, pattern, self.strength, felt(self.influence.mask)),
                #[inline(always)]
                move |(acceleration, position, place, (size, scroll, seed, time), strength, felt)| {
                    let frame = placed(place);
                    let point = (frame.local_point(position) - scroll * time) * (fineness / size);
                    let flow = noise::curl(point, math::hash(seed.cast_unsigned()).wrapping_add(octave));
                    *acceleration += frame.vector(flow) * (strength * susceptibility(felt) / fineness);
                },
            );
        }
        let layers = 2.0 - 2.0 / (1 << self.octaves) as f32;
        plan.reach(move |ranges| pushing(ranges.magnitude(self.strength) * noise::MAX_LENGTH * layers));
        Ok(())
    }
}

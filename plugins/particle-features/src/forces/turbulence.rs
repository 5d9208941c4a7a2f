//! A force from curl noise.

use mote_plugin_api::prelude::*;

use super::{ForceScope, force_reach, noise, receiver};
use crate::shared::susceptibility;
use crate::space::{placed, placed_with};
use crate::{HUGE, WGSL};

const MAX_OCTAVES: i32 = 6;

/// Stirs particles with curl noise: a smooth flow that neither gathers nor spreads them.
///
/// a = strength · axes · Σ 2⁻ᵏ · nₖ(2ᵏ · (p − scroll · t) / size) / mass, over the octaves k from 0. Each noise nₖ
/// has no divergence, a mean of zero and a mean square of one; t is the emitter's age after the step.
/// In an effect that is made to loop, the pattern at t fades into that at t − period.
#[derive(Params)]
#[factory(particle_feature, name = "std::Turbulence", guid = "e47ceacb-c084-4e69-9c95-0a174f8c6323")]
struct Turbulence {
    /// The typical acceleration.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 2.0)]
    strength: Varying<f32>,
    /// The approximate width of the largest eddies.
    #[param(id = "SIZE", unit = "m", min = 1e-4, max = HUGE, default = 1.0)]
    size: Varying<f32>,
    /// The number of ever finer layers of noise. Each layer costs as much as the first.
    #[param(id = "OCTA", min = 1, max = MAX_OCTAVES, default = 1)]
    octaves: Varying<i32>,
    /// The velocity with which the pattern travels.
    #[param(id = "SCRL", unit = "m/s", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    scroll: Varying<Vec3>,
    /// Chooses the pattern.
    #[param(id = "SEED", min = 0, max = HUGE, default = 0)]
    seed: Varying<i32>,
    /// The position of the pattern's origin.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// The rotation of the pattern: about X, then Y, then Z.
    #[param(id = "ROTA", unit = "°", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    rotation: Varying<Vec3>,
    /// The share of the force that acts along each of the pattern's axes. `[1, 0, 1]` keeps particles in their
    /// plane.
    #[param(id = "AXES", min = 0, max = 1, default = Vec3::ONE)]
    axes: Varying<Vec3>,
    #[param(flatten)]
    scope: ForceScope,
}

impl ParticleFeature for Turbulence {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let place = (self.scope.space.frame(), self.position, self.rotation);
        let pattern = (self.size, self.scroll, self.seed, EMITTER_AGE);
        let push = ((self.strength, self.axes), receiver(self.scope.mask));
        let bindings = (Mut(ACCELERATION), POSITION, place, pattern, push, PERIOD, self.octaves);
        plan.batches(Stage::Forces, bindings, move |particles| {
            let (_, _, (_, _, angles), .., period, octaves) = particles.uniforms();
            for octave in 0..octaves.unwrap_or(MAX_OCTAVES).cast_unsigned() {
                let fineness = (1 << octave) as f32;
                let weight =
                    move |octaves: i32| if octave < octaves.cast_unsigned() { fineness.recip() } else { 0.0 };
                // The first branch computes the same sums as the second does without a period. It works out the
                // pattern's rotation once.
                if let Some(rotation) = angles.filter(|_| period == Some(0.0)).map(Quaternion::from_angles) {
                    particles.each(
                        #[inline(always)]
                        move |(acceleration, position, (space, origin, _), pattern, push, _, octaves)| {
                            let (frame, ((strength, axes), receiver)) =
                                (placed_with(space, origin, rotation), push);
                            let flow = flow_at(octave, frame.local_point(position), pattern);
                            *acceleration += frame.vector(flow * axes)
                                * (strength * susceptibility(receiver) * weight(octaves));
                        },
                    );
                } else {
                    particles.each(
                        #[inline(always)]
                        move |(acceleration, position, place, pattern, push, period, octaves)| {
                            let (frame, (size, scroll, seed, time)) = (placed(place), pattern);
                            let (point, ((strength, axes), receiver)) = (frame.local_point(position), push);
                            let likeness = math::max(1.0 - scroll.length() * period * fineness / size, 0.0);
                            let [now, before] =
                                fade(if period > 0.0 { time / period } else { 0.0 }, likeness);
                            let flow = flow_at(octave, point, pattern) * now
                                + flow_at(octave, point, (size, scroll, seed, time - period)) * before;
                            *acceleration += frame.vector(flow * axes)
                                * (strength * susceptibility(receiver) * weight(octaves));
                        },
                    );
                }
            }
            Ok(())
        })
        .on_gpu(WGSL, "std_turbulence", &[]);
        plan.reach(move |ranges| {
            let layers = 2.0 - 2.0 / (1 << ranges.magnitude(self.octaves).round() as u32) as f32;
            force_reach(ranges.magnitude(self.strength) * noise::MAX_LENGTH * layers)
        });
        Ok(())
    }
}

#[inline(always)]
fn flow_at(octave: u32, point: Vec3, (size, scroll, seed, time): (f32, Vec3, i32, f32)) -> Vec3 {
    noise::curl(
        (point - scroll * time) * ((1 << octave) as f32 / size),
        math::hash(seed.cast_unsigned()).wrapping_add(octave),
    )
}

/// The weights of two noises with this correlation, `share` of the way from one to the other, that keep their
/// mean square.
#[inline(always)]
fn fade(share: f32, correlation: f32) -> [f32; 2] {
    let length = (1.0 - 2.0 * share * (1.0 - share) * (1.0 - correlation)).sqrt();
    [(1.0 - share) / length, share / length]
}

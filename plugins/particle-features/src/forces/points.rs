//! Forces around a point.

use mote_plugin_api::prelude::*;

use super::{Influence, felt, pushing};
use crate::shared::susceptibility;
use crate::{HUGE, WGSL};

/// A ball in which a force fades outward.
#[derive(Clone, Copy, Params)]
struct Ball {
    /// Where its centre is.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// It does nothing beyond this distance.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 10.0)]
    radius: Varying<f32>,
    /// How it fades toward the radius: 0 not at all, 1 evenly, and more ever sooner.
    #[param(id = "ATTE", min = 0, max = 100, default = 1.0)]
    attenuation: Varying<f32>,
}

impl Ball {
    fn bindings(self) -> (Varying<Vec3>, Varying<f32>, Varying<f32>) {
        (self.position, self.radius, self.attenuation)
    }
}

/// The way from the ball's centre to `point`, and the force's factor there, scale included.
#[inline(always)]
fn sample(space: Frame, (center, radius, attenuation): (Vec3, f32, f32), point: Vec3) -> (Vec3, f32) {
    let offset = point - space.point(center);
    let nearness = 1.0 - offset.length() / (radius * space.scale);
    (offset, if nearness > 0.0 { math::exp(attenuation * math::ln(nearness)) * space.scale } else { 0.0 })
}

/// Pulls particles toward a point, or pushes them away.
///
/// At a distance d below the radius, a = strength · (1 − d / radius)^attenuation / mass.
#[derive(Params)]
#[factory(particle_feature, name = "std::Attractor", guid = "bee55995-dc9e-4aa5-b998-0161911c7ba1")]
struct Attractor {
    /// The pull at the centre. Below zero, it repels.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 5.0)]
    strength: Varying<f32>,
    #[param(flatten)]
    ball: Ball,
    #[param(flatten)]
    influence: Influence,
}

impl ParticleFeature for Attractor {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Influence { space, mask } = self.influence;
        plan.each(
            Stage::Forces,
            (Mut(ACCELERATION), POSITION, space.frame(), self.ball.bindings(), self.strength, felt(mask)),
            #[inline(always)]
            |(acceleration, position, space, ball, strength, felt)| {
                let (offset, factor) = sample(space, ball, position);
                *acceleration -= math::direction(offset) * (strength * factor * susceptibility(felt));
            },
        )
        .on_gpu(WGSL, "std_attract", &[]);
        plan.reach(move |ranges| pushing(ranges.magnitude(self.strength)));
        Ok(())
    }
}

/// Whirls particles around an axis through a point.
///
/// At a distance d from the point, below the radius, a = strength · (1 − d / radius)^attenuation / mass,
/// anticlockwise around the axis.
#[derive(Params)]
#[factory(particle_feature, name = "std::Rotator", guid = "edddc496-5b71-4e5a-8d63-33f397160c02")]
struct Rotator {
    /// The push at the centre. Below zero, it is clockwise.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 5.0)]
    strength: Varying<f32>,
    /// The direction of the axis, of any length.
    #[param(id = "AXIS", min = -HUGE, max = HUGE, default = Vec3::Z)]
    axis: Varying<Vec3>,
    #[param(flatten)]
    ball: Ball,
    #[param(flatten)]
    influence: Influence,
}

impl ParticleFeature for Rotator {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let Influence { space, mask } = self.influence;
        plan.each(
            Stage::Forces,
            (
                Mut(ACCELERATION),
                POSITION,
                space.frame(),
                self.ball.bindings(),
                self.axis,
                self.strength,
                felt(mask),
            ),
            #[inline(always)]
            |(acceleration, position, space, ball, axis, strength, felt)| {
                let (offset, factor) = sample(space, ball, position);
                let around = math::direction((space.rotation * math::direction(axis)).cross(offset));
                *acceleration += around * (strength * factor * susceptibility(felt));
            },
        )
        .on_gpu(WGSL, "std_rotate", &[]);
        plan.reach(move |ranges| pushing(ranges.magnitude(self.strength)));
        Ok(())
    }
}

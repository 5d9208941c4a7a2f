//! Forces around a point.

use mote_plugin_api::prelude::*;

use super::{ForceScope, force_reach, receiver};
use crate::shared::susceptibility;
use crate::{HUGE, WGSL};

/// A sphere in which a force fades outward.
#[derive(Clone, Copy, Params)]
struct Falloff {
    /// The position of the force's centre.
    #[param(id = "POSI", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    position: Varying<Vec3>,
    /// The distance beyond which the force is zero.
    #[param(id = "RADI", unit = "m", min = 0, max = HUGE, default = 10.0)]
    radius: Varying<f32>,
    /// The falloff exponent: at 0 the force does not fade toward the radius, at 1 it fades evenly, and above that
    /// sooner.
    #[param(id = "ATTE", min = 0, max = 100, default = 1.0)]
    attenuation: Varying<f32>,
}

impl Falloff {
    fn bindings(self) -> (Varying<Vec3>, Varying<f32>, Varying<f32>) {
        (self.position, self.radius, self.attenuation)
    }
}

/// The vector from the sphere's centre to `point`, and the force's factor there, scale included.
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
    /// The acceleration toward the centre, before attenuation. A negative strength repels.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 5.0)]
    strength: Varying<f32>,
    #[param(flatten)]
    falloff: Falloff,
    #[param(flatten)]
    scope: ForceScope,
}

impl ParticleFeature for Attractor {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let ForceScope { space, mask } = self.scope;
        plan.each(
            Stage::Forces,
            (
                Mut(ACCELERATION),
                POSITION,
                space.frame(),
                self.falloff.bindings(),
                self.strength,
                receiver(mask),
            ),
            #[inline(always)]
            |(acceleration, position, space, falloff, strength, receiver)| {
                let (offset, factor) = sample(space, falloff, position);
                *acceleration -= math::direction(offset) * (strength * factor * susceptibility(receiver));
            },
        )
        .on_gpu(WGSL, "std_attract", &[]);
        plan.reach(move |ranges| force_reach(ranges.magnitude(self.strength)));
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
    /// The acceleration around the axis, before attenuation. A negative strength turns clockwise.
    #[param(id = "STRE", unit = "m/s²", min = -HUGE, max = HUGE, default = 5.0)]
    strength: Varying<f32>,
    /// The direction of the axis, of any length.
    #[param(id = "AXIS", min = -HUGE, max = HUGE, default = Vec3::Z)]
    axis: Varying<Vec3>,
    #[param(flatten)]
    falloff: Falloff,
    #[param(flatten)]
    scope: ForceScope,
}

impl ParticleFeature for Rotator {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let ForceScope { space, mask } = self.scope;
        plan.each(
            Stage::Forces,
            (
                Mut(ACCELERATION),
                POSITION,
                space.frame(),
                self.falloff.bindings(),
                self.axis,
                self.strength,
                receiver(mask),
            ),
            #[inline(always)]
            |(acceleration, position, space, falloff, axis, strength, receiver)| {
                let (offset, factor) = sample(space, falloff, position);
                let around = math::direction((space.rotation * math::direction(axis)).cross(offset));
                *acceleration += around * (strength * factor * susceptibility(receiver));
            },
        )
        .on_gpu(WGSL, "std_rotate", &[]);
        plan.reach(move |ranges| force_reach(ranges.magnitude(self.strength)));
        Ok(())
    }
}

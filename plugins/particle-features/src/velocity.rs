//! Features that decide how fast particles start. Their velocities add up.

use mote_plugin_api::prelude::*;

use crate::{HUGE, WGSL, directions};

/// The reach of a feature that only adds these velocities.
fn velocity_reach(velocity: Extent) -> Reach {
    Reach { velocity, ..Reach::default() }
}

/// Launches particles in one direction.
///
/// velocity += speed · direction / |direction|. A zero direction adds nothing.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityDirectional", guid = "2798c629-c79e-4411-bbb9-7bf8ebc3a853")]
struct VelocityDirectional {
    /// The direction, of any length.
    #[param(id = "DIRE", min = -HUGE, max = HUGE, default = Vec3::Z)]
    direction: Varying<Vec3>,
    /// The speed along the direction.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
}

impl ParticleFeature for VelocityDirectional {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (Mut(VELOCITY), self.direction, self.speed);
        plan.each(Stage::Initialise, bindings, |(velocity, direction, speed)| {
            *velocity += math::direction(direction) * speed;
        })
        .on_gpu(WGSL, "std_directional", &[]);
        plan.reach(move |ranges| {
            let directions = match ranges.extent(self.direction).corners() {
                [only, same] if only == same => Extent::around([math::direction(only)]),
                _ => Extent::ball(1.0),
            };
            velocity_reach(directions.times(ranges.min(self.speed), ranges.max(self.speed)))
        });
        Ok(())
    }
}

/// Launches particles into a cone, uniformly by solid angle.
///
/// velocity += speed · d, where d's part along `direction` is uniform from cos(angle) to 1, and its heading
/// around that is uniform.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityCone", guid = "f86365d6-f55a-4d54-b9cf-eaf225a5cbb9")]
struct VelocityCone {
    /// The half-angle: 90 is a hemisphere, and 180 is every direction.
    #[param(id = "ANGL", unit = "°", min = 0, max = 180, default = 30.0)]
    angle: Varying<f32>,
    /// The speed.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
    /// The cone's axis, of any length.
    #[param(id = "DIRE", min = -HUGE, max = HUGE, default = Vec3::Z)]
    direction: Varying<Vec3>,
}

impl ParticleFeature for VelocityCone {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(VELOCITY), self.direction, self.angle, self.speed, Random),
            #[inline(always)]
            |(velocity, direction, angle, speed, [u, v])| {
                *velocity += Quaternion::from_z_to(math::direction(direction))
                    * directions::in_cone(angle, u, v)
                    * speed;
            },
        )
        .on_gpu(WGSL, "std_cone_velocity", &[]);
        plan.reach(move |ranges| {
            let is_upright = ranges.extent(self.direction) == Extent::around([Vec3::Z]);
            let directions = directions::cone_extent(if is_upright { ranges.max(self.angle) } else { 180.0 });
            velocity_reach(directions.times(ranges.min(self.speed), ranges.max(self.speed)))
        });
        Ok(())
    }
}

/// Launches particles in a flat fan, or in a flattened cone.
///
/// velocity += speed · d. d is turned from `direction` about `normal`, uniformly by up to `angle` either way. Then it is
/// lifted out of that plane: the sine of the lift is uniform, up to `thickness` times that which keeps d within `angle`.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityFan", guid = "60f76c5d-c7b2-4a79-8ff0-3b31c2f2e890")]
struct VelocityFan {
    /// The middle of the fan, of any length. Zero takes the normal of the shape that a particle is born on, or else +Z.
    #[param(id = "DIRE", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    direction: Varying<Vec3>,
    /// The direction across the fan's plane.
    #[param(id = "NORM", min = -HUGE, max = HUGE, default = Vec3::Y)]
    normal: Varying<Vec3>,
    /// The half-angle: 180 is a whole disc.
    #[param(id = "ANGL", unit = "°", min = 0, max = 180, default = 30.0)]
    angle: Varying<f32>,
    /// The fan's thickness: from flat at 0, to as thick as it is wide at 1.
    #[param(id = "THIC", min = 0, max = 1, default = 0.0)]
    thickness: Varying<f32>,
    /// The speed.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
}

impl ParticleFeature for VelocityFan {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (
                Mut(VELOCITY),
                (NORMAL, self.direction, self.normal),
                self.angle,
                self.thickness,
                self.speed,
                Random,
            ),
            #[inline(always)]
            |(velocity, (outward, direction, normal), angle, thickness, speed, [u, v])| {
                let ahead = math::direction(math::select(direction == Vec3::ZERO, outward, direction));
                let aside = math::direction(normal.cross(ahead));
                let aside = math::select(aside == Vec3::ZERO, Quaternion::from_z_to(ahead) * Vec3::X, aside);
                let (sin, cos) = math::sin_cos(angle * (2.0 * u - 1.0));
                let least_level = math::max(math::sin_cos(angle).1, 0.0) / math::max(cos, 1e-6);
                let lift =
                    (2.0 * v - 1.0) * thickness * math::max(1.0 - least_level * least_level, 0.0).sqrt();
                let level = (ahead * cos + aside * sin) * (1.0 - lift * lift).sqrt();
                *velocity += (level + ahead.cross(aside) * lift) * speed;
            },
        )
        .on_gpu(WGSL, "std_fan", &[]);
        plan.reach(move |ranges| velocity_reach(Extent::ball(ranges.magnitude(self.speed))));
        Ok(())
    }
}

/// Launches particles away from a point, or toward it.
///
/// velocity += speed · d, where d points from `center` to the place of birth. A particle that is born at
/// the centre takes a uniform direction.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityRadial", guid = "9e1d3e67-50b9-403c-a17f-45b1326c5d31")]
struct VelocityRadial {
    /// The speed outward.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
    /// The point, relative to the emitter.
    #[param(id = "CENT", unit = "m", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    center: Varying<Vec3>,
}

impl ParticleFeature for VelocityRadial {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(VELOCITY), POSITION, self.center, self.speed, Random),
            #[inline(always)]
            |(velocity, position, center, speed, [u, v])| {
                let any = directions::in_cone(180.0, u, v);
                *velocity +=
                    speed * math::select(position == center, any, math::direction(position - center));
            },
        )
        .on_gpu(WGSL, "std_radial", &[]);
        plan.reach(move |ranges| velocity_reach(Extent::ball(ranges.magnitude(self.speed))));
        Ok(())
    }
}

/// Launches particles from the shape or mesh that they are born on.
///
/// velocity += speed · d, where d is uniform within `angle` of the normal. Without a shape, that is +Z.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityNormal", guid = "43703aa6-1952-42fd-b549-06512095b20d")]
struct VelocityNormal {
    /// The speed.
    #[param(id = "SPED", unit = "m/s", min = -HUGE, max = HUGE, default = 1.0)]
    speed: Varying<f32>,
    /// The half-angle of the cone around the normal.
    #[param(id = "ANGL", unit = "°", min = 0, max = 180, default = 0.0)]
    angle: Varying<f32>,
}

impl ParticleFeature for VelocityNormal {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Initialise,
            (Mut(VELOCITY), NORMAL, self.angle, self.speed, Random),
            #[inline(always)]
            |(velocity, normal, angle, speed, [u, v])| {
                *velocity += Quaternion::from_z_to(normal) * directions::in_cone(angle, u, v) * speed;
            },
        )
        .on_gpu(WGSL, "std_along_normal", &[]);
        plan.reach(move |ranges| velocity_reach(Extent::ball(ranges.magnitude(self.speed))));
        Ok(())
    }
}

/// Scatters the velocity along each axis.
///
/// velocity += spread · u, for a uniform u from −1 to 1 on each axis.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocitySpread", guid = "16bcfb92-8ed0-41b4-a3e2-af47df53343f")]
struct VelocitySpread {
    /// The most that is added or taken away.
    #[param(id = "SPRD", unit = "m/s", min = 0, max = HUGE, default = Vec3::ONE)]
    spread: Varying<Vec3>,
}

impl ParticleFeature for VelocitySpread {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(Stage::Initialise, (Mut(VELOCITY), self.spread, Random), |(velocity, spread, random)| {
            *velocity += spread * (2.0 * Vec3::from_array(random) - 1.0);
        })
        .on_gpu(WGSL, "std_spread", &[]);
        plan.reach(move |ranges| velocity_reach(ranges.extent(self.spread).times(-1.0, 1.0)));
        Ok(())
    }
}

/// Passes on the velocity of the emitter, the parent particle or the spark.
///
/// velocity += share · that velocity at the moment of birth. After a collision, that is the rebound.
#[derive(Params)]
#[factory(particle_feature, name = "std::VelocityInherit", guid = "f2979f0a-1348-459c-a784-23da114d8c5e")]
struct VelocityInherit {
    /// The share of the velocity that is inherited.
    #[param(id = "SHAR", min = -1000, max = 1000, default = 1.0)]
    share: Varying<f32>,
}

impl ParticleFeature for VelocityInherit {
    fn plan(self, plan: &mut Plan) -> Result<()> {
        plan.each(
            Stage::Launch,
            (Mut(VELOCITY), SOURCE_VELOCITY, self.share),
            |(velocity, source, share)| {
                *velocity += source * share;
            },
        )
        .on_gpu(WGSL, "std_inherit_velocity", &[]);
        plan.reach(move |ranges| Reach {
            inherited_velocity: ranges.magnitude(self.share),
            ..Reach::default()
        });
        Ok(())
    }
}

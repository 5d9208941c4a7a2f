//! What moves particles in flight.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec3, Vec4};

use super::curves::{Curve, keys};
use super::emitter::Emitter;
use super::properties::MAX_NUMBER;
use super::range::Range;
use super::space::Space;
use super::values::{feature, number, varying, vector};

/// The coefficient of friction: `damping` slows a particle by this times `damping` times the square of the speed.
const FRICTION: f32 = 0.05;

impl Emitter<'_> {
    pub fn forces(&self) -> Vec<Value> {
        let (process, gravity) = (self.process(), self.gravity());
        let acceleration = self.motion_unit() * self.time_scale * self.time_scale;
        let (linear, damping) =
            (Range::over_life(process, "linear_accel", 0.0), Range::over_life(process, "damping", 0.0));
        let (turbulence, steering) = self.turbulence(gravity).unzip();
        let is_friction = process.flag("particle_flag_damping_as_friction", false) && !damping.is_zero();
        if is_friction && steering.is_some() {
            process.warn("particle_flag_damping_as_friction", "the turbulence's drag stands in");
        }
        let drag = steering.or_else(|| is_friction.then(|| self.friction(&damping))).into();
        let thrust = |range: &Range, sign: f32| {
            (!range.is_zero())
                .then(|| feature("Thrust", [("acceleration", range.times(sign * acceleration))]))
        };
        let features = [
            Some(feature(
                "Motion",
                [("gravity", (gravity != Vec3::ZERO).then(|| vector(gravity)).into()), ("drag", drag)],
            )),
            self.is_local.then(|| feature("FollowEmitter", [])),
            self.pushes(gravity, acceleration),
            turbulence,
            thrust(&linear, 1.0),
            thrust(&damping, -1.0).filter(|_| !is_friction),
            Curve::read(process, "velocity_limit_curve").map(|limit| {
                feature(
                    "SpeedLimit",
                    [(
                        "speed",
                        varying(number(self.motion_unit() * self.time_scale), [("over_life", limit.keys())]),
                    )],
                )
            }),
        ];
        features.into_iter().flatten().chain(self.drifts()).collect()
    }

    /// A drag that rises with the speed.
    fn friction(&self, damping: &Range) -> Value {
        let factor = FRICTION / self.motion_unit();
        let spread = (damping.high > damping.low).then(|| number(factor * (damping.high - damping.mean())));
        let speeds = [0.0, MAX_NUMBER].map(|speed| Value::from_iter([speed, speed]));
        varying(
            number(factor * damping.mean()),
            [
                ("spread", spread.into()),
                ("over_life", damping.curve.as_ref().map(Curve::keys).into()),
                ("over_speed", Value::from_iter(speeds)),
            ],
        )
    }

    /// The gravity, along the effect's axes.
    fn gravity(&self) -> Vec3 {
        let default = if self.node.class() == "CPUParticles2D" { Vec3::Y * 980.0 } else { Vec3::NEG_Y * 9.8 };
        let mut given = self.process().vector("gravity", default);
        // Godot takes such a material for a new one, and adapts it to 2D.
        let is_adapted =
            self.node.class() == "GPUParticles2D" && !self.process().flag("particle_flag_disable_z", false);
        if is_adapted && given == default {
            given = Vec3::Y * 98.0;
        }
        let own = self.in_plane(self.space.point(given)) * self.time_scale * self.time_scale;
        if self.is_local { self.placement.rotation * (own * self.placement.stretch) } else { own }
    }

    /// Turns a direction from the particles' simulation space into the emitter's own axes.
    fn own_direction(&self, direction: Vec3) -> Vec3 {
        if self.is_local { direction } else { self.placement.rotation.inverse() * direction }
    }

    /// The axis about which an angle from Godot's X toward its Y is anticlockwise.
    fn plane_axis(&self) -> Vec3 {
        self.own_direction(if self.space == Space::TwoD { Vec3::Y } else { Vec3::NEG_Y })
    }

    fn pushes(&self, gravity: Vec3, unit: f32) -> Option<Value> {
        let [radial, tangential] =
            ["radial_accel", "tangential_accel"].map(|name| Range::over_life(self.process(), name, 0.0));
        let axis = if self.is_planar {
            self.plane_axis()
        } else {
            self.placement.rotation.inverse() * (-gravity).normalize_or(Vec3::Z)
        };
        let axis = (!tangential.is_zero() && axis != Vec3::Z).then(|| vector(axis));
        (!radial.is_zero() || !tangential.is_zero()).then(|| {
            feature(
                "AccelerationOverLife",
                [
                    ("radial", radial.unless_zero(unit)),
                    ("tangential", tangential.unless_zero(unit)),
                    ("axis", axis.into()),
                ],
            )
        })
    }

    fn drifts(&self) -> Vec<Value> {
        let (process, unit) = (self.process(), self.motion_unit() * self.time_scale);
        let pivot = self.in_plane(self.space.point(process.vector("velocity_pivot", Vec3::ZERO)))
            * self.placement.stretch;
        let center = Value::from((pivot != Vec3::ZERO).then(|| vector(pivot)));
        let (radial, linear) =
            (Range::over_life(process, "radial_velocity", 0.0), self.directional_velocity(unit));
        let straight = (!radial.is_zero() || linear.is_some()).then(|| {
            feature(
                "VelocityOverLife",
                [("linear", linear.into()), ("radial", radial.unless_zero(unit)), ("center", center.clone())],
            )
        });
        let orbits = self.orbits().into_iter().filter(|(_, turns)| !turns.is_zero()).map(|(axis, turns)| {
            let center = if self.is_planar { Value::None } else { center.clone() };
            feature(
                "VelocityOverLife",
                [("orbit", turns.times(360.0 * self.time_scale)), ("center", center), ("axis", vector(axis))],
            )
        });
        straight.into_iter().chain(orbits).collect()
    }

    /// The turns in a second about each axis.
    fn orbits(&self) -> Vec<(Vec3, Range)> {
        let (process, name) = (self.process(), "orbit_velocity");
        let Some(curves) = Curve::of_axes(process, "orbit_velocity_curve") else {
            let axis = if self.is_planar { -self.plane_axis() } else { Vec3::Z };
            return vec![(axis, Range::over_life(process, name, 0.0))];
        };
        let ([x, y, z], turns) = (curves, |curve| Range { curve, ..Range::at_birth(process, name, 0.0) });
        if self.is_planar {
            return vec![(-self.plane_axis(), turns(z))];
        }
        let curved = Vec3::AXES.into_iter().zip([x, y, z]).filter(|(_, curve)| curve.is_some());
        curved.map(|(axis, curve)| (self.space.direction(axis), turns(curve))).collect()
    }

    /// The feature for `directional_velocity`, which has an effect only with a curve for each axis.
    fn directional_velocity(&self, unit: f32) -> Option<Value> {
        let speeds = Range::at_birth(self.process(), "directional_velocity", 1.0);
        let curves = Curve::of_axes(self.process(), "directional_velocity_curve").or_else(|| {
            self.process().resource_of("directional_velocity_curve", &[], "it is left out");
            None
        })?;
        let at = |time| -> Vec4 {
            let own =
                Vec3::from(curves.each_ref().map(|curve| curve.as_ref().map_or(0.0, |curve| curve.at(time))));
            self.in_plane(self.space.direction(own)).extend(0.0)
        };
        let over_life =
            keys(curves.iter().flatten().flat_map(Curve::times), at, |factors| vector(factors.truncate()));
        let spread =
            (speeds.high > speeds.low).then(|| vector(Vec3::splat((speeds.high - speeds.mean()) * unit)));
        Some(varying(
            vector(Vec3::splat(speeds.mean() * unit)),
            [("spread", spread.into()), ("over_life", over_life)],
        ))
    }

    /// The feature, and the drag that goes with it.
    ///
    /// In each frame, Godot takes a velocity a share of the way to the noise's direction, at the same speed. A drag takes
    /// the old velocity away as quickly, and the noise then keeps particles at their usual speed.
    fn turbulence(&self, gravity: Vec3) -> Option<(Value, Value)> {
        let process = self.process();
        if !process.flag("turbulence_enabled", false) {
            process.ignore(&["turbulence_"]);
            return None;
        }
        let influence = Range::at_birth(process, "turbulence_influence", 0.1).mean().clamp(0.0, 0.9);
        let frames = Some(self.node.number("fixed_fps", 30.0)).filter(|&fps| fps > 0.0).unwrap_or(60.0);
        let drag = -(1.0 - influence).ln() * frames * self.time_scale;
        let launch = Range::at_birth(process, "initial_velocity", 0.0).mean().abs()
            * self.spawn_unit()
            * self.time_scale;
        let mut speed = launch.max(0.25 * gravity.length() * self.lifetime);
        let frequency = 4.0
            * (1.0 - (process.within("turbulence_noise_scale", 9.0, [0.0, MAX_NUMBER]) / 10.0).powf(0.25));
        // A pattern that a particle crosses before it has turned would only average out.
        let size = (self.motion_unit() / frequency.max(0.01)).max(4.0 * speed / drag.max(1.0)).max(1e-3);
        let mut scroll = self.space.direction(process.vector("turbulence_noise_speed", Vec3::ZERO)) * -size;
        if self.is_planar {
            // A slice of the pattern has sinks, in which particles would come to rest unless the slice changed.
            (scroll.y, speed) = (scroll.y + speed, speed * 1.5_f32.sqrt());
        }
        let over_life =
            Value::from(Curve::read(process, "turbulence_influence_over_life").as_ref().map(Curve::keys));
        let [strength, drag] =
            [drag * speed, drag].map(|value| varying(number(value), [("over_life", over_life.clone())]));
        let scroll = (scroll != Vec3::ZERO).then(|| vector(scroll));
        Some((
            feature(
                "Turbulence",
                [
                    ("strength", strength),
                    ("size", number(size)),
                    ("scroll", scroll.into()),
                    ("axes", self.is_planar.then(|| vector(Vec3::new(1.0, 0.0, 1.0))).into()),
                ],
            ),
            drag,
        ))
    }
}

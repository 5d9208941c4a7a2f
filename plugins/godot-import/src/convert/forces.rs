//! What moves particles in flight.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec3, Vec4};

use super::curves::{Curve, keys};
use super::emitter::Emitter;
use super::properties::MOST;
use super::space::Space;
use super::values::{Range, feature, number, varying, vector};

/// The share of a speed that a `damping` of one takes in a second, if it is friction.
const FRICTION: f32 = 0.05;

impl Emitter<'_> {
    pub fn forces(&self) -> Vec<Value> {
        let (process, gravity) = (self.process(), self.gravity());
        let acceleration = self.flight_unit() * self.pace * self.pace;
        let (linear, damping) =
            (Range::over_life(process, "linear_accel", 0.0), Range::over_life(process, "damping", 0.0));
        let (turbulence, steering) = self.turbulence(gravity).unzip();
        let (friction, braking) = match process.flag("particle_flag_damping_as_friction", false) {
            true => (damping, None),
            false => (Range { low: 0.0, high: 0.0, curve: None }, Some(damping)),
        };
        let drag = steering.unwrap_or_else(|| friction.unless_zero(FRICTION * self.pace));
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
            braking.and_then(|braking| thrust(&braking, -1.0)),
            self.drifts(),
            Curve::read(process, "velocity_limit_curve").map(|limit| {
                feature(
                    "SpeedLimit",
                    [(
                        "speed",
                        varying(number(self.flight_unit() * self.pace), [("over_life", limit.keys())]),
                    )],
                )
            }),
        ];
        features.into_iter().flatten().collect()
    }

    /// Along the effect's axes.
    fn gravity(&self) -> Vec3 {
        let default = if self.node.class() == "CPUParticles2D" { Vec3::Y * 980.0 } else { Vec3::NEG_Y * 9.8 };
        let own = self.in_plane(self.space.point(self.process().vector("gravity", default)))
            * self.pace
            * self.pace;
        if self.is_local { self.placement.rotation * (own * self.placement.stretch) } else { own }
    }

    /// A direction that is given along the axes in which its particles live, along its own.
    fn own_direction(&self, direction: Vec3) -> Vec3 {
        if self.is_local { direction } else { self.placement.rotation.inverse() * direction }
    }

    /// The axis about which an angle from Godot's X toward its Y is anticlockwise.
    fn plane_axis(&self) -> Vec3 {
        self.own_direction(if self.space == Space::Flat { Vec3::Y } else { Vec3::NEG_Y })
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

    fn drifts(&self) -> Option<Value> {
        let (process, unit) = (self.process(), self.flight_unit() * self.pace);
        let [orbit, radial] =
            ["orbit_velocity", "radial_velocity"].map(|name| Range::over_life(process, name, 0.0));
        let center = self.in_plane(self.space.point(process.vector("velocity_pivot", Vec3::ZERO)))
            * self.placement.stretch;
        let axis = (self.is_planar && !orbit.is_zero()).then(|| vector(-self.plane_axis()));
        let linear = self.directional_velocity(unit);
        (!orbit.is_zero() || !radial.is_zero() || linear.is_some()).then(|| {
            feature(
                "VelocityOverLife",
                [
                    ("linear", linear.into()),
                    ("radial", radial.unless_zero(unit)),
                    ("orbit", orbit.unless_zero(360.0 * self.pace)),
                    ("center", (center != Vec3::ZERO).then(|| vector(center)).into()),
                    ("axis", axis.into()),
                ],
            )
        })
    }

    /// It has a curve for each axis, and is nothing without those.
    fn directional_velocity(&self, unit: f32) -> Option<Value> {
        let speeds = Range::at_birth(self.process(), "directional_velocity", 1.0);
        let texture = self.process().resource_of(
            "directional_velocity_curve",
            &["CurveXYZTexture"],
            "it is left out",
        )?;
        texture.pass_over(&["width"]);
        let curves = ["curve_x", "curve_y", "curve_z"].map(|key| Curve::inside(&texture, key));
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
            process.pass_over(&["turbulence_"]);
            return None;
        }
        let influence = Range::at_birth(process, "turbulence_influence", 0.1).mean().clamp(0.0, 0.9);
        let frames = Some(self.node.number("fixed_fps", 30.0)).filter(|&fps| fps > 0.0).unwrap_or(60.0);
        let drag = -(1.0 - influence).ln() * frames * self.pace;
        let launch =
            Range::at_birth(process, "initial_velocity", 0.0).mean().abs() * self.launch_unit() * self.pace;
        let speed = launch.max(0.25 * gravity.length() * self.lifetime);
        let frequency =
            4.0 * (1.0 - (process.within("turbulence_noise_scale", 9.0, [0.0, MOST]) / 10.0).powf(0.25));
        // A pattern that a particle crosses before it has turned would only average out.
        let size = (self.flight_unit() / frequency.max(0.01)).max(4.0 * speed / drag.max(1.0)).max(1e-3);
        let scroll = self.space.direction(process.vector("turbulence_noise_speed", Vec3::ZERO)) * -size;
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

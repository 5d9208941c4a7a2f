//! The feature that moves particles.

use mote_plugin_api::prelude::*;

use crate::HUGE;

/// Moves particles under gravity, drag and the forces of other features.
///
/// dv/dt = gravity + forces − drag · v, solved exactly over each step.
#[derive(Params)]
#[factory(particle_feature, name = "std::Motion", guid = "dbd8dae9-f0ef-4605-b4bc-3e245d083d05")]
struct Motion {
    /// The acceleration of free fall. Point it up for buoyancy.
    #[param(id = "GRAV", unit = "m/s²", min = -HUGE, max = HUGE, default = Vec3::ZERO)]
    gravity: Varying<Vec3>,
    /// How quickly speed is lost: it falls to 1/e in 1/drag seconds.
    #[param(id = "DRAG", unit = "1/s", min = 0, max = HUGE, default = 0.0)]
    drag: Varying<f32>,
}

impl ParticleFeature for Motion {
    const SINGLE: bool = true;

    fn plan(self, plan: &mut Plan) -> Result<()> {
        let bindings = (Mut(POSITION), Mut(VELOCITY), ACCELERATION, self.gravity, self.drag, DELTA);
        plan.batches(Stage::Move, bindings, |particles| {
            if let (.., Some(drag), Some(delta)) = particles.uniforms() {
                let flight = Flight::new(drag, delta);
                particles.each(move |(position, velocity, forces, gravity, ..)| {
                    flight.advance(position, velocity, forces + gravity);
                });
            } else {
                particles.each(
                    #[inline(always)]
                    |(position, velocity, forces, gravity, drag, delta)| {
                        Flight::new(drag, delta).advance(position, velocity, forces + gravity);
                    },
                );
            }
            Ok(())
        });
        Ok(())
    }
}

/// The exact solution for one drag k and duration t.
#[derive(Clone, Copy)]
struct Flight {
    /// The share of the velocity that is left: e^(−kt).
    kept: f32,
    /// The distance per unit of velocity: (1 − kept) / k, which tends to t.
    coast: f32,
    /// The distance per unit of acceleration: (t − coast) / k, which tends to t² / 2.
    fall: f32,
}

impl Flight {
    #[inline(always)]
    fn new(drag: f32, seconds: f32) -> Self {
        const SERIES: [f32; 7] =
            [0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0, 1.0 / 40_320.0];
        let x = drag * seconds;
        let kept = math::exp(-x);
        // The closed forms cancel as x nears zero, where the series is accurate.
        let (coast, fall) = if x < 0.5 {
            let fall = math::polynomial(-x, SERIES);
            (1.0 - x * fall, fall)
        } else {
            let coast = (1.0 - kept) / x;
            (coast, (1.0 - coast) / x)
        };
        Self { kept, coast: coast * seconds, fall: fall * seconds * seconds }
    }

    #[inline(always)]
    fn advance(self, position: &mut Vec3, velocity: &mut Vec3, acceleration: Vec3) {
        *position += *velocity * self.coast + acceleration * self.fall;
        *velocity = *velocity * self.kept + acceleration * self.coast;
    }
}

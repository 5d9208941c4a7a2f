//! Exponential damping, solved exactly.

use mote_plugin_api::prelude::*;

/// The exact solution for one drag k and duration t.
#[derive(Clone, Copy)]
pub struct DampedMotion {
    /// The share of the velocity that is left: e^(−kt).
    pub decay: f32,
    /// The distance per unit of velocity: (1 − decay) / k, which tends to t.
    pub per_velocity: f32,
    /// The distance per unit of acceleration: (t − `per_velocity`) / k, which tends to t² / 2.
    pub per_acceleration: f32,
}

impl DampedMotion {
    #[inline(always)]
    pub fn new(drag: f32, seconds: f32) -> Self {
        const SERIES: [f32; 7] =
            [0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0, 1.0 / 40_320.0];
        let x = drag * seconds;
        let decay = math::exp(-x);
        // The closed forms cancel as x nears zero, where the series is accurate.
        let (per_velocity, per_acceleration) = if x < 0.5 {
            let per_acceleration = math::polynomial(-x, SERIES);
            (1.0 - x * per_acceleration, per_acceleration)
        } else {
            let per_velocity = (1.0 - decay) / x;
            (per_velocity, (1.0 - per_velocity) / x)
        };
        Self {
            decay,
            per_velocity: per_velocity * seconds,
            per_acceleration: per_acceleration * seconds * seconds,
        }
    }
}

/// The integral of e^(−damping · t) over the `delta` seconds that end at t = `age`.
#[inline(always)]
pub fn damped_seconds((damping, age, delta): (f32, f32, f32)) -> f32 {
    math::exp(-damping * math::max(age - delta, 0.0)) * DampedMotion::new(damping, delta).per_velocity
}

//! Exponential damping, solved exactly.

use mote_plugin_api::prelude::*;

/// The exact solution for one drag k and duration t.
#[derive(Clone, Copy)]
pub struct Flight {
    /// The share of the velocity that is left: e^(−kt).
    pub kept: f32,
    /// The distance per unit of velocity: (1 − kept) / k, which tends to t.
    pub coast: f32,
    /// The distance per unit of acceleration: (t − coast) / k, which tends to t² / 2.
    pub fall: f32,
}

impl Flight {
    #[inline(always)]
    pub fn new(drag: f32, seconds: f32) -> Self {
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
}

/// The integral of e^(−damping · t) over the `delta` seconds that end at t = `age`.
#[inline(always)]
pub fn damped_seconds((damping, age, delta): (f32, f32, f32)) -> f32 {
    math::exp(-damping * math::max(age - delta, 0.0)) * Flight::new(damping, delta).coast
}

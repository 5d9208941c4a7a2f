//! The standard evaluators, one family to a file, and the transforms of their scores.

mod general;
mod geometry;
mod measures;
mod navigation;
mod transforms;

use mote_plugin_api::prelude::*;

mote_plugin_api::export_plugin!("evaluators");

/// The default of a bound that is left open.
const OPEN: f32 = 1e30;
/// A micrometre, which keeps a divisor from being zero.
const TINY: f64 = 1e-6;

#[inline(always)]
fn is_within(value: f32, min: f32, max: f32) -> bool {
    (min <= value) & (value <= max)
}

/// Where `value` lies from `min` to `max`, as a score. If they are equal, it is a step.
#[inline(always)]
fn share_of_range(value: f32, min: f32, max: f32) -> f32 {
    math::clamp((value - min) / (max - min), 0.0, 1.0)
}

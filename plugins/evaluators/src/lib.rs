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

/// Whether `value` is within the range. A value that only rounding has put outside counts as within, so that points
/// on a boundary all agree.
#[inline(always)]
fn is_within(value: f32, min: f32, max: f32) -> bool {
    let slack = |bound: f32| 4.0 * f32::EPSILON * bound.abs();
    (min - slack(min) <= value) & (value <= max + slack(max))
}

/// Where `value` lies from `min` to `max`, as a score. If they are equal, it is a step.
#[inline(always)]
fn share_of_range(value: f32, min: f32, max: f32) -> f32 {
    math::clamp((value - min) / (max - min), 0.0, 1.0)
}

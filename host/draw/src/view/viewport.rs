//! The part of a target that a camera draws to.

use mote_plugin_api::{Error, Result};

/// Shares that are meant to add up to one may overshoot it by this much.
const ROUNDING: f32 = 1e-5;

/// X, y, width and height as shares of the target, so that it follows a target that is resized.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Viewport(pub(super) [f32; 4]);

impl Viewport {
    /// All of the target.
    pub(super) const WHOLE: Self = Self([0.0, 0.0, 1.0, 1.0]);

    /// Refuses shares that are empty or leave the target.
    pub(super) fn new(shares: [f32; 4]) -> Result<Self> {
        let [x, y, width, height] = shares;
        let fits = |start: f32, length: f32| start >= 0.0 && length > 0.0 && start + length <= 1.0 + ROUNDING;
        if !(fits(x, width) && fits(y, height)) {
            return Err(Error::invalid_input("a viewport has an area and lies between 0 and 1"));
        }
        Ok(Self(shares))
    }

    /// The same in pixels: never empty and never outside the target, as the GPU refuses both.
    pub(super) fn rect(self, [target_width, target_height]: [u32; 2]) -> [u32; 4] {
        let [x, y, width, height] = self.0;
        let (x, width) = span(x, width, target_width);
        let (y, height) = span(y, height, target_height);
        [x, y, width, height]
    }
}

/// The first pixel and the count along one axis. Edges are rounded, not lengths, so that neighbours meet.
fn span(start: f32, length: f32, pixels: u32) -> (u32, u32) {
    let pixels = pixels.max(1);
    let edge = |share: f32| (share * pixels as f32).round() as u32;
    let first = edge(start).min(pixels - 1);
    let end = edge(start + length).clamp(first + 1, pixels);
    (first, end - first)
}

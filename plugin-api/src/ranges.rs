//! The ranges of a feature's varying parameters, from which the feature computes its bounds.

use glam::Vec3;

use crate::Varying;
use crate::abi::{Extent, ParamRange};

/// The values that varying parameters can take, with their spreads and curves.
#[derive(Clone, Copy)]
pub struct Ranges<'a>(pub(crate) &'a [ParamRange]);

impl Ranges<'_> {
    /// The least value of a number.
    pub fn min(self, number: Varying<f32>) -> f32 {
        self.0[number.index as usize].min[0]
    }

    /// The greatest value of a number.
    pub fn max(self, number: Varying<f32>) -> f32 {
        self.0[number.index as usize].max[0]
    }

    /// The greatest length of a vector, or the greatest absolute value of a number.
    pub fn magnitude<T>(self, parameter: Varying<T>) -> f32 {
        self.extent(parameter).radius()
    }

    /// The greatest absolute value of each of a vector's axes.
    pub fn magnitudes(self, vector: Varying<Vec3>) -> Vec3 {
        let [min, max] = self.extent(vector).corners();
        min.abs().max(max.abs())
    }

    /// The box that a vector stays in.
    pub fn extent<T>(self, vector: Varying<T>) -> Extent {
        let ParamRange { min, max } = self.0[vector.index as usize];
        Extent::new(Vec3::from_slice(&min), Vec3::from_slice(&max))
    }
}

impl Extent {
    /// The box between two corners.
    pub fn new(min: Vec3, max: Vec3) -> Self {
        Self { min: min.into(), max: max.into() }
    }

    /// The box around a ball at the origin.
    pub fn ball(radius: f32) -> Self {
        Self::new(Vec3::splat(-radius), Vec3::splat(radius))
    }

    /// The least box around some points, or the origin if there are none.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        let corners = points.into_iter().map(|point| (point, point));
        let (min, max) = corners.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        Self::new(min, max)
    }

    /// The lowest and the highest corner.
    pub fn corners(self) -> [Vec3; 2] {
        [self.min.into(), self.max.into()]
    }

    /// The distance from the origin to the box's farthest corner.
    pub fn radius(self) -> f32 {
        let [min, max] = self.corners();
        min.abs().max(max.abs()).length()
    }

    /// The box around this box's points, multiplied by any factor from `low` to `high`.
    #[must_use]
    pub fn times(self, low: f32, high: f32) -> Self {
        Self::around(self.corners().into_iter().flat_map(|corner| [corner * low, corner * high]))
    }
}

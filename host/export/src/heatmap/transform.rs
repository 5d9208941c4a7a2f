//! Chooses the part of the world that the plot shows.

use glam::{DVec2, Vec3};

use super::{Map, PLOT_SIDE};

/// The share of the plot's side that the subject spans; the rest is margin.
const FILL: f64 = 0.88;
/// The width in metres that is framed round a subject with no extent, such as a single item.
const DEFAULT_EXTENT: f64 = 10.0;
/// The extent in metres below which a subject counts as a single point.
const LEAST_EXTENT: f64 = 0.01;
const PLOT_CENTRE: DVec2 = DVec2::splat(PLOT_SIDE as f64 / 2.0);
/// Pixel rows run down, and the world's Y runs up.
const FLIP: DVec2 = DVec2::new(1.0, -1.0);

/// Maps between the world and the plot, in double precision so that far levels stay sharp.
pub(super) struct PlotTransform {
    centre: DVec2,
    pub pixels_per_metre: f64,
}

impl PlotTransform {
    /// Frames the items and landmarks, or the level if there are none.
    pub fn framing(map: &Map<'_>) -> Self {
        let items = map.finite_items().map(|item| item.position);
        let landmarks = map.finite_landmarks().map(|(_, position)| *position);
        let (min, max) = bounds(items.chain(landmarks))
            .or_else(|| bounds(map.finite_triangles().flatten().copied()))
            .unwrap_or_default();
        let extent = (max - min).max_element();
        let extent = if extent < LEAST_EXTENT { DEFAULT_EXTENT } else { extent };
        Self { centre: min.midpoint(max), pixels_per_metre: f64::from(PLOT_SIDE) * FILL / extent }
    }

    /// Where a point falls, in pixels from the plot's top left corner.
    pub fn project(&self, point: Vec3) -> DVec2 {
        self.to_plot(point.truncate().as_dvec2())
    }

    /// Where a world X and Y fall in the plot.
    pub fn to_plot(&self, world: DVec2) -> DVec2 {
        (world - self.centre) * FLIP * self.pixels_per_metre + PLOT_CENTRE
    }

    /// The world X and Y at a point of the plot.
    pub fn to_world(&self, pixel: DVec2) -> DVec2 {
        (pixel - PLOT_CENTRE) * FLIP / self.pixels_per_metre + self.centre
    }

    /// The longest round length in metres (1, 2 or 5 times a power of ten) that fits in these pixels.
    pub fn round_length(&self, pixels: f64) -> f64 {
        let limit = pixels / self.pixels_per_metre;
        let power = 10_f64.powf(limit.log10().floor());
        [5.0 * power, 2.0 * power].into_iter().find(|&length| length <= limit).unwrap_or(power)
    }
}

/// The least and the greatest X and Y.
fn bounds(points: impl Iterator<Item = Vec3>) -> Option<(DVec2, DVec2)> {
    points
        .map(|point| point.truncate().as_dvec2())
        .map(|point| (point, point))
        .reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}

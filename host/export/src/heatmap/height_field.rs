//! Rasterises the level from above into a depth buffer.

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::transform::PlotTransform;
use super::{Map, PLOT_SIDE};

/// Samples along the side of one pixel, which smooth the edges.
pub(super) const OVERSAMPLING: usize = 2;
/// Samples along the side of the plot.
pub(super) const SIDE: usize = PLOT_SIDE as usize * OVERSAMPLING;
/// The rise over run beyond which a triangle is a wall, which may be too thin to cover any sample.
const WALL_SLOPE: f64 = 8.0;
/// Points from the ground towards the light, which is at the top left as on printed maps.
const TO_LIGHT: DVec2 = DVec2::new(-0.6, -0.8);

/// The highest surface under the ceiling at one point.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// The height in metres, or minus infinity where there is nothing.
    pub height: f32,
    /// The most that the surface rises from one sample to the next, in metres.
    pub rise: f32,
    /// The light that the surface catches, from -1 to 1, where level ground has 0.
    pub light: f32,
    /// Whether something here is above the ceiling.
    pub cut: bool,
}

/// The level as a square of samples.
pub(super) struct HeightField {
    /// The samples, row by row from the top.
    pub samples: Vec<Sample>,
    ceiling: f64,
    samples_per_metre: f64,
}

impl HeightField {
    pub fn of(map: &Map<'_>, transform: &PlotTransform) -> Self {
        let nothing = Sample { height: f32::NEG_INFINITY, rise: 0.0, light: 0.0, cut: false };
        let mut field = Self {
            samples: vec![nothing; SIDE * SIDE],
            ceiling: map.ceiling().into(),
            samples_per_metre: transform.pixels_per_metre * OVERSAMPLING as f64,
        };
        for triangle in map.finite_triangles() {
            field.add(triangle.map(|p| (transform.project(p) * OVERSAMPLING as f64).extend(p.z.into())));
        }
        field
    }

    /// Adds a triangle whose X and Y are in samples and whose Z is in metres. Its winding is ignored.
    fn add(&mut self, [a, b, c]: [DVec3; 3]) {
        let edges = [(a, b), (b, c), (c, a)];
        let normal = (b - a).cross(c - a);
        let gradient = -normal.xy() / normal.z;
        if gradient.length() * self.samples_per_metre <= WALL_SLOPE {
            self.add_surface(edges, gradient);
        } else if normal != DVec3::ZERO {
            self.add_wall(edges);
        }
    }

    /// Fills a triangle row by row, so that a sliver costs no more than the samples it crosses.
    fn add_surface(&mut self, edges: [(DVec3, DVec3); 3], gradient: DVec2) {
        let [a, b, c] = edges.map(|(corner, _)| corner);
        let normal = (-gradient * self.samples_per_metre).extend(1.0).normalize();
        let light = (0.7 * normal.xy().dot(TO_LIGHT) - 0.3 * normal.xy().length()) as f32;
        let rise = gradient.length() as f32;
        for row in centres_between(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y)) {
            let y = row as f64 + 0.5;
            let (left, right) = edges
                .iter()
                .filter(|(from, to)| (from.y < y) != (to.y < y))
                .map(|(from, to)| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y))
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(left, right), x| (left.min(x), right.max(x)));
            for column in centres_between(left, right) {
                let height = a.z + gradient.dot(DVec2::new(column as f64 + 0.5, y) - a.xy());
                let sample = &mut self.samples[row * SIDE + column];
                if height > self.ceiling {
                    sample.cut = true;
                } else if height as f32 > sample.height {
                    *sample = Sample { height: height as f32, rise, light, ..*sample };
                }
            }
        }
    }

    /// Traces the outline of the part of a wall that is under the ceiling.
    fn add_wall(&mut self, edges: [(DVec3, DVec3); 3]) {
        let mut previous_crossing = None;
        for (from, to) in edges {
            let (low, high) = if from.z < to.z { (from, to) } else { (to, from) };
            if high.z <= self.ceiling {
                self.trace(low, high);
            } else if low.z <= self.ceiling {
                let crossing = low.lerp(high, (self.ceiling - low.z) / (high.z - low.z));
                self.trace(low, crossing);
                if let Some(previous) = previous_crossing.replace(crossing) {
                    self.trace(previous, crossing);
                }
            }
        }
    }

    /// Raises the samples along a line to its height.
    fn trace(&mut self, from: DVec3, to: DVec3) {
        let span = to - from;
        // Stepping along the longer axis leaves no gaps, and visits only what is in view.
        let axis = usize::from(span.y.abs() > span.x.abs());
        for step in centres_between(from[axis].min(to[axis]), from[axis].max(to[axis])) {
            let point = from + span * ((step as f64 + 0.5 - from[axis]) / span[axis]);
            if (0.0..SIDE as f64).contains(&point.x) && (0.0..SIDE as f64).contains(&point.y) {
                let sample = &mut self.samples[point.y as usize * SIDE + point.x as usize];
                if point.z as f32 > sample.height {
                    *sample = Sample { height: point.z as f32, rise: 0.0, light: 0.0, ..*sample };
                }
            }
        }
    }
}

/// The rows or columns in view whose centres lie between two coordinates.
fn centres_between(low: f64, high: f64) -> std::ops::Range<usize> {
    // The allowance closes the cracks that rounding would open between neighbouring triangles.
    const ALLOWANCE: f64 = 1e-6;
    let index = |coordinate: f64| ((coordinate + 0.5) as usize).min(SIDE);
    index(low - ALLOWANCE)..index(high + ALLOWANCE)
}

//! Godot's curves and gradients, and straight lines that follow them closely.

use mote_plugin_api::Value;
use mote_plugin_api::glam::{Vec3, Vec4};

use super::properties::{MAX_NUMBER, Properties};
use super::values::number;
use crate::read::Variant;

const WITHOUT: &str = "it is left out";
const SAMPLES: usize = 128;
/// The share of a curve's greatest value by which its keys may miss it.
const TOLERANCE: f32 = 0.004;
/// The most keys of a curve, well within the 256 that an effect may have.
const MAX_KEYS: usize = 128;
/// The width of what stands for a jump.
const JUMP: f32 = 1e-4;

#[derive(Clone, Copy)]
struct Point {
    time: f32,
    value: f32,
    /// The slopes before and after the point.
    slopes: [f32; 2],
}

/// Cubic pieces between points in the order of time, of which there is at least one.
#[derive(Clone)]
pub struct Curve(Vec<Point>);

impl Curve {
    /// The curve in a property that has a `Curve`, or a texture that holds one.
    pub fn read(owner: &Properties<'_>, key: &str) -> Option<Self> {
        let resource = owner.resource_of(key, &["Curve", "CurveTexture", "CurveXYZTexture"], WITHOUT)?;
        resource.ignore(&["width", "texture_mode"]);
        match resource.class() {
            "Curve" => Self::of(&resource),
            "CurveTexture" => Self::inside(&resource, "curve"),
            _ => Self::inside(&resource, "curve_y"),
        }
    }

    /// A curve for each axis, if `key` has a `CurveXYZTexture`.
    pub fn of_axes(owner: &Properties<'_>, key: &str) -> Option<[Option<Self>; 3]> {
        let texture = owner.resource(key, WITHOUT)?;
        let has_axes = texture.class() == "CurveXYZTexture";
        texture.ignore(&[if has_axes { "width" } else { "" }]);
        has_axes.then(|| ["curve_x", "curve_y", "curve_z"].map(|key| Self::inside(&texture, key)))
    }

    /// The curve in a property that has a `Curve`, and no texture.
    pub fn inside(owner: &Properties<'_>, key: &str) -> Option<Self> {
        Self::of(&owner.resource_of(key, &["Curve"], WITHOUT)?)
    }

    fn of(curve: &Properties<'_>) -> Option<Self> {
        curve.ignore(&["_limits", "min_", "max_", "point_count", "bake_resolution"]);
        // After its place and slopes, each has two modes, which only the editor needs.
        let point = |[place, before, after, ..]: &[Variant; 5]| {
            let &[time, value] = place.numbers()? else { return None };
            let slopes = [before.number()?, after.number()?];
            [time, value, slopes[0], slopes[1]].iter().all(|part| part.abs() <= MAX_NUMBER).then_some(Point {
                time,
                value,
                slopes,
            })
        };
        let mut points: Vec<_> =
            curve.read("_data", |data| data.list().as_chunks().0.iter().map(point).collect())?;
        points.sort_by(|a, b| a.time.total_cmp(&b.time));
        (!points.is_empty()).then_some(Self(points))
    }

    pub fn at(&self, time: f32) -> f32 {
        let next = self.0.partition_point(|point| point.time <= time);
        let (from, to) = (self.0[next.saturating_sub(1)], self.0[next.min(self.0.len() - 1)]);
        let width = to.time - from.time;
        if width <= 0.0 {
            return from.value;
        }
        let (done, left) = ((time - from.time) / width, (to.time - time) / width);
        let handles = [from.value + from.slopes[1] * width / 3.0, to.value - to.slopes[0] * width / 3.0];
        left * left * (left * from.value + 3.0 * done * handles[0])
            + done * done * (done * to.value + 3.0 * left * handles[1])
    }

    pub fn times(&self) -> impl Iterator<Item = f32> {
        self.0.iter().map(|point| point.time)
    }

    pub fn keys(&self) -> Value {
        keys(self.times(), |time| Vec4::splat(self.at(time)), |value| number(value.x))
    }
}

/// Colours in sRGB, in the order of time, of which there is at least one.
pub struct Gradient {
    stops: Vec<(f32, Vec4)>,
    /// The interpolation: 0 for straight lines, 1 for steps and 2 for cubics.
    mode: u8,
}

impl Gradient {
    /// The gradient in a property that has a `Gradient`, or a texture that holds one.
    pub fn read(owner: &Properties<'_>, key: &str) -> Option<Self> {
        let mut resource =
            owner.resource_of(key, &["Gradient", "GradientTexture1D", "GradientTexture2D"], WITHOUT)?;
        if resource.class() != "Gradient" {
            resource.ignore(&["width", "height", "use_hdr"]);
            resource = resource.resource_of("gradient", &["Gradient"], WITHOUT)?;
        }
        let numbers = |key, default: &[f32]| {
            resource.read(key, |value| value.numbers().map(<[f32]>::to_vec)).unwrap_or(default.to_vec())
        };
        let (times, colors) =
            (numbers("offsets", &[0.0, 1.0]), numbers("colors", &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0]));
        let colors = colors
            .as_chunks()
            .0
            .iter()
            .map(|&color| Vec4::from_array(color).clamp(Vec4::ZERO, Vec4::splat(MAX_NUMBER)));
        let mut stops: Vec<_> =
            times.into_iter().map(|time| time.clamp(-MAX_NUMBER, MAX_NUMBER)).zip(colors).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mode = resource.choice("interpolation_mode", 0);
        (!stops.is_empty()).then_some(Self { stops, mode })
    }

    pub fn at(&self, time: f32) -> Vec4 {
        let next = self.stops.partition_point(|stop| stop.0 <= time);
        let [(_, before), (start, from), (end, to), (_, after)] =
            [-2, -1, 0, 1].map(|step| self.stops[next.saturating_add_signed(step).min(self.stops.len() - 1)]);
        let share = (time - start) / (end - start);
        match self.mode {
            _ if end <= start => from,
            1 => from,
            2 => {
                // Catmull–Rom, as a line and how far the slopes at its ends bend it.
                let bends = [0.5 * (to - before) - (to - from), (to - from) - 0.5 * (after - from)];
                from.lerp(to, share) + bends[0].lerp(bends[1], share) * share * (1.0 - share)
            }
            _ => from.lerp(to, share),
        }
    }

    pub fn times(&self) -> impl Iterator<Item = f32> {
        self.stops.iter().map(|stop| stop.0)
    }
}

/// A few keys from 0 to 1 for a function that is smooth but for the times `corners`.
pub fn keys(
    corners: impl Iterator<Item = f32>,
    function: impl Fn(f32) -> Vec4,
    write: impl Fn(Vec4) -> Value,
) -> Value {
    let even = (0..=SAMPLES).map(|step| step as f32 / SAMPLES as f32);
    let mut times: Vec<_> = corners
        .take(8 * SAMPLES)
        .flat_map(|time| [time - JUMP, time])
        .filter(|time| (0.0..1.0).contains(time))
        .chain(even)
        .collect();
    times.sort_by(f32::total_cmp);
    times.dedup();
    let samples: Vec<_> = times.into_iter().map(|time| (time, function(time))).collect();
    let scale = samples.iter().fold(Vec4::splat(1e-3), |most, (_, value)| most.max(value.abs()));
    let scale = Vec3::splat(scale.truncate().max_element()).extend(scale.w);

    // The sample that is farthest from the lines becomes a key, until none is far.
    let mut kept = vec![0, samples.len() - 1];
    while kept.len() < MAX_KEYS {
        let misses = kept.windows(2).flat_map(|ends| {
            let ((start, from), (end, to), samples) = (samples[ends[0]], samples[ends[1]], &samples);
            (ends[0] + 1..ends[1]).map(move |index| {
                let (time, value) = samples[index];
                (((from.lerp(to, (time - start) / (end - start)) - value) / scale).abs().max_element(), index)
            })
        });
        let Some((_, worst)) =
            misses.filter(|&(miss, _)| miss > TOLERANCE).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        kept.insert(kept.partition_point(|&index| index < worst), worst);
    }
    kept.into_iter()
        .map(|index| Value::from_iter([number(samples[index].0), write(samples[index].1)]))
        .collect()
}

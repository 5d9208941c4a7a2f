//! Distances, heights, directions and volumes.

use mote_plugin_api::prelude::*;

use crate::{OPEN, TINY, is_within, share_of_range};

/// Keeps an item if min ≤ distance ≤ max.
#[derive(Params)]
#[factory(evaluator, name = "std::TestDistance", guid = "bc0e1be4-51f7-42a8-adb1-56941d82b439")]
struct TestDistance {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The least distance.
    #[param(id = "MINI", unit = "m", default = 0.0)]
    min: Varying<f32>,
    /// The greatest distance.
    #[param(id = "MAXI", unit = "m", default = OPEN)]
    max: Varying<f32>,
}

impl Evaluator for TestDistance {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        Ok(Evaluation::each((self.from, self.to, self.min, self.max), |(from, to, min, max)| {
            is_within(from.distance(to), min, max)
        }))
    }
}

/// Scores min(distance / max, 1).
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreDistance", guid = "04755917-4666-4329-b720-dfa4b907ad63")]
struct ScoreDistance {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The distance that scores 1.
    #[param(id = "MAXI", unit = "m", min = TINY)]
    max: Varying<f32>,
}

impl Evaluator for ScoreDistance {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        Ok(Evaluation::each((self.from, self.to, self.max), |(from, to, max)| {
            math::min(from.distance(to) / max, 1.0)
        }))
    }
}

/// Keeps an item if min ≤ to.z − from.z ≤ max.
#[derive(Params)]
#[factory(evaluator, name = "std::TestHeight", guid = "67f86bf4-ede1-41d0-a52c-6c0bde418b21")]
struct TestHeight {
    /// The point that heights are measured from.
    #[param(id = "FROM", unit = "m", default = Vec3::ZERO)]
    from: Varying<Vec3>,
    /// The point whose height is measured.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The least height.
    #[param(id = "MINI", unit = "m", default = -OPEN)]
    min: Varying<f32>,
    /// The greatest height.
    #[param(id = "MAXI", unit = "m", default = OPEN)]
    max: Varying<f32>,
}

impl Evaluator for TestHeight {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        Ok(Evaluation::each((self.from, self.to, self.min, self.max), |(from, to, min, max)| {
            is_within(to.z - from.z, min, max)
        }))
    }
}

/// Scores (to.z − from.z − min) / (max − min), within 0 to 1.
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreHeight", guid = "8f0bdfcd-7483-490a-ba3e-8a6dd495b96e")]
struct ScoreHeight {
    /// The point that heights are measured from.
    #[param(id = "FROM", unit = "m", default = Vec3::ZERO)]
    from: Varying<Vec3>,
    /// The point whose height is measured.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The height that scores 0.
    #[param(id = "MINI", unit = "m", default = 0.0)]
    min: Varying<f32>,
    /// The height that scores 1.
    #[param(id = "MAXI", unit = "m")]
    max: Varying<f32>,
}

impl Evaluator for ScoreHeight {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        Ok(Evaluation::each((self.from, self.to, self.min, self.max), |(from, to, min, max)| {
            share_of_range(to.z - from.z, min, max)
        }))
    }
}

/// The cosine of the angle between two vectors. A zero vector is at right angles to everything.
#[inline(always)]
fn cosine(a: Vec3, b: Vec3) -> f32 {
    math::clamp(a.dot(b) / math::max(a.length() * b.length(), f32::MIN_POSITIVE), -1.0, 1.0)
}

/// Keeps an item if the angle between to − from and `direction` is from min to max.
#[derive(Params)]
#[factory(evaluator, name = "std::TestDirection", guid = "af26c652-4660-4660-b604-378b665ba92d")]
struct TestDirection {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The direction to compare with, of any length.
    #[param(id = "DIRE")]
    direction: Varying<Vec3>,
    /// The least angle.
    #[param(id = "MINI", unit = "°", min = 0, max = 180, default = 0.0)]
    min: Varying<f32>,
    /// The greatest angle.
    #[param(id = "MAXI", unit = "°", min = 0, max = 180, default = 90.0)]
    max: Varying<f32>,
}

impl Evaluator for TestDirection {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        Ok(Evaluation::each(
            (self.from, self.to, self.direction, self.min, self.max),
            #[inline(always)]
            |(from, to, direction, min, max)| {
                is_within(cosine(to - from, direction), math::sin_cos(max).1, math::sin_cos(min).1)
            },
        ))
    }
}

/// Scores (1 + cos θ) / 2, for the angle θ between to − from and `direction`.
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreDirection", guid = "2282defa-5520-4802-876b-3a5fde3e1891")]
struct ScoreDirection {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The direction to compare with, of any length.
    #[param(id = "DIRE")]
    direction: Varying<Vec3>,
}

impl Evaluator for ScoreDirection {
    type Verdict = f32;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<f32>> {
        Ok(Evaluation::each((self.from, self.to, self.direction), |(from, to, direction)| {
            0.5 + 0.5 * cosine(to - from, direction)
        }))
    }
}

#[derive(Clone, Copy, Choice)]
enum Volume {
    /// A box.
    Box,
    /// The ellipsoid that fits the box.
    Sphere,
    /// The upright cylinder that fits the box.
    Cylinder,
}

/// Keeps an item if "the point is in the volume, or on its surface" equals `inside`.
#[derive(Params)]
#[factory(evaluator, name = "std::TestInVolume", guid = "a9f5d800-a76d-482f-853b-ca158599a50b")]
struct TestInVolume {
    /// The point to test.
    #[param(id = "PONT", unit = "m")]
    point: Varying<Vec3>,
    /// The volume's shape.
    #[param(id = "SHAP", default = Volume::Box)]
    shape: Volume,
    /// The volume's centre.
    #[param(id = "CENT", unit = "m")]
    center: Varying<Vec3>,
    /// The volume's full lengths.
    #[param(id = "SIZE", unit = "m", min = TINY)]
    size: Varying<Vec3>,
    /// The volume's rotation about +Z, anticlockwise.
    #[param(id = "ANGL", unit = "°", default = 0.0)]
    angle: Varying<f32>,
    /// Whether to keep what is inside, or what is outside.
    #[param(id = "INSI", default = true)]
    inside: bool,
}

impl Evaluator for TestInVolume {
    type Verdict = bool;

    fn plan(self, _: &QueryContext) -> Result<Evaluation<bool>> {
        let Self { point, shape, center, size, angle, inside } = self;
        Ok(Evaluation::each(
            (point, center, size, angle),
            #[inline(always)]
            move |(point, center, size, angle)| {
                let (offset, (sin, cos)) = (point - center, math::sin_cos(angle));
                let local =
                    Vec3::new(offset.x * cos + offset.y * sin, offset.y * cos - offset.x * sin, offset.z)
                        * 2.0
                        / size;
                let Vec3 { x, y, z } = local * local;
                let reach = match shape {
                    Volume::Box => math::max(math::max(x, y), z),
                    Volume::Sphere => x + y + z,
                    Volume::Cylinder => math::max(x + y, z),
                };
                (reach <= 1.0) == inside
            },
        ))
    }
}

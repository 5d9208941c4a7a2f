//! Rays, moving spheres and overlaps.

use mote_plugin_api::Elements;
use mote_plugin_api::prelude::*;
use mote_plugin_api::world::Hit;

type Sweep = (Varying<Vec3>, Varying<Vec3>, Varying<f32>);

/// Casts each sweep, and writes what `output` makes of its first hit and its length.
fn cast<V>(
    world: &QueryContext,
    sweeps: &Elements<'_, Sweep>,
    output: impl Fn(Option<Hit>, f32) -> V,
) -> Result<Vec<V>> {
    let (from, to) = (sweeps.collect(|(from, ..)| from.into()), sweeps.collect(|(_, to, _)| to.into()));
    let hits = world.cast(&from, &to, &sweeps.collect(|(.., radius)| radius))?;
    let lengths = sweeps.collect(|(from, to, _)| from.distance(to));
    Ok(hits.into_iter().zip(lengths).map(|(hit, length)| output(hit, length)).collect())
}

/// Keeps an item if "no triangle, from either side, lies between the two points" equals `clear`.
///
/// Hits within 1 mm of either end don't count.
#[derive(Params)]
#[factory(evaluator, name = "std::TestRaycast", guid = "8aeef31c-46d7-475f-b250-49c50275abf5")]
struct TestRaycast {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// Whether to keep what is clear, or what is blocked.
    #[param(id = "CLEA", default = true)]
    clear: bool,
}

impl Evaluator for TestRaycast {
    type Verdict = bool;
    const COST: u32 = 100;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::batches((self.from, self.to), move |rays| {
            let blocked =
                world.blocked(&rays.collect(|(from, _)| from.into()), &rays.collect(|(_, to)| to.into()))?;
            Ok(blocked.into_iter().map(|blocked| blocked != self.clear).collect())
        }))
    }
}

/// Keeps an item if "a sphere can move between the two points without touching a triangle" equals `clear`.
#[derive(Params)]
#[factory(evaluator, name = "std::TestSphereCast", guid = "92492797-41a3-4272-aa93-c5d0c9f20889")]
struct TestSphereCast {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The sphere's radius.
    #[param(id = "RADI", unit = "m", min = 0)]
    radius: Varying<f32>,
    /// Whether to keep what is clear, or what is blocked.
    #[param(id = "CLEA", default = true)]
    clear: bool,
}

impl Evaluator for TestSphereCast {
    type Verdict = bool;
    const COST: u32 = 800;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::batches((self.from, self.to, self.radius), move |sweeps| {
            cast(&world, &sweeps, |hit, _| hit.is_none() == self.clear)
        }))
    }
}

/// Scores the share of the distance that a ray or a sphere gets before it touches a triangle.
#[derive(Params)]
#[factory(evaluator, name = "std::ScoreCast", guid = "ff58864b-1dda-4128-8faf-08753140be9a")]
struct ScoreCast {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The sphere's radius. Zero makes it a ray.
    #[param(id = "RADI", unit = "m", min = 0, default = 0.0)]
    radius: Varying<f32>,
}

impl Evaluator for ScoreCast {
    type Verdict = f32;
    const COST: u32 = 800;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<f32>> {
        let world = context.clone();
        Ok(Evaluation::batches((self.from, self.to, self.radius), move |sweeps| {
            cast(&world, &sweeps, |hit, length| {
                hit.map_or(1.0, |hit| hit.distance / length.max(f32::MIN_POSITIVE))
            })
        }))
    }
}

/// Keeps an item if a ray or a sphere first touches one of some surface types.
#[derive(Params)]
#[factory(evaluator, name = "std::TestSurface", guid = "1a5315c3-e005-4408-975d-384a7912a282")]
struct TestSurface {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The sphere's radius. Zero makes it a ray.
    #[param(id = "RADI", unit = "m", min = 0, default = 0.0)]
    radius: Varying<f32>,
    /// The surface types, as the scene names them.
    #[param(id = "SURF")]
    surfaces: Vec<String>,
}

impl Evaluator for TestSurface {
    type Verdict = bool;
    const COST: u32 = 300;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let wanted = self.surfaces.iter().map(|name| context.surface(name)).collect::<Result<Vec<_>>>();
        let wanted = wanted.map_err(|error| error.at_parameter("surfaces"))?;
        let world = context.clone();
        Ok(Evaluation::batches((self.from, self.to, self.radius), move |sweeps| {
            cast(&world, &sweeps, |hit, _| hit.is_some_and(|hit| wanted.contains(&hit.surface)))
        }))
    }
}

/// Keeps an item if "a sphere touches no triangle" equals `clear`.
#[derive(Params)]
#[factory(evaluator, name = "std::TestOverlap", guid = "4404b5e1-7c35-4c99-b574-624adc3dfac9")]
struct TestOverlap {
    /// The sphere's middle.
    #[param(id = "CENT", unit = "m")]
    center: Varying<Vec3>,
    /// The sphere's radius.
    #[param(id = "RADI", unit = "m", min = 0)]
    radius: Varying<f32>,
    /// Whether to keep what is clear, or what is blocked.
    #[param(id = "CLEA", default = true)]
    clear: bool,
}

impl Evaluator for TestOverlap {
    type Verdict = bool;
    const COST: u32 = 200;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::batches((self.center, self.radius), move |spheres| {
            let overlaps = world.overlaps(
                &spheres.collect(|(center, _)| center.into()),
                &spheres.collect(|(_, radius)| radius),
            )?;
            Ok(overlaps.into_iter().map(|overlaps| overlaps != self.clear).collect())
        }))
    }
}

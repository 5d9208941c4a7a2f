//! Where one can stand and walk.

use mote_plugin_api::prelude::*;

use crate::{OPEN, TINY, is_within};

/// Keeps an item if "the point is within `reach` of the navigation mesh" equals `on`.
#[derive(Params)]
#[factory(evaluator, name = "std::TestOnNavMesh", guid = "7d10b47d-817f-47c7-bebb-966bbdd73aa9")]
struct TestOnNavMesh {
    /// The point to test.
    #[param(id = "PONT", unit = "m")]
    point: Varying<Vec3>,
    /// The greatest distance of the point from the navigation mesh.
    #[param(id = "REAC", unit = "m", min = 0, default = 0.3)]
    reach: f32,
    /// Whether to keep what is on the mesh, or what is off it.
    #[param(id = "ONIT", default = true)]
    on: bool,
}

impl Evaluator for TestOnNavMesh {
    type Verdict = bool;
    const COST: u32 = 500;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::batches(self.point, move |points| {
            let nearest = world.nearest_walkable(&points.collect(Into::into), self.reach)?;
            Ok(nearest.into_iter().map(|nearest| nearest.is_some() == self.on).collect())
        }))
    }
}

/// Keeps an item if "one can walk between the two points" equals `reachable`.
#[derive(Params)]
#[factory(evaluator, name = "std::TestReachable", guid = "4ae35036-d278-46bb-b540-1d470adf0713")]
struct TestReachable {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// How far from the navigation mesh an end may be.
    #[param(id = "REAC", unit = "m", min = 0, default = 1.0)]
    reach: f32,
    /// Whether to keep what can be reached, or what cannot.
    #[param(id = "ABLE", default = true)]
    reachable: bool,
}

impl Evaluator for TestReachable {
    type Verdict = bool;
    const COST: u32 = 1000;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::batches((self.from, self.to), move |walks| {
            let reachable = world.reachable(
                &walks.collect(|(from, _)| from.into()),
                &walks.collect(|(_, to)| to.into()),
                self.reach,
            )?;
            Ok(reachable.into_iter().map(|reachable| reachable == self.reachable).collect())
        }))
    }
}

/// Finds one path at each call, since a batch of them could take a whole frame's budget.
fn path_by_path<V, Limits: Send>(
    world: QueryContext,
    reach: f32,
    walks: Vec<(Vec3, Vec3, Limits)>,
    judge: fn(f32, Limits) -> V,
) -> impl FnMut(&mut Vec<V>) -> Result<Progress> {
    let mut walks = walks.into_iter();
    move |verdicts| {
        if let Some((from, to, limits)) = walks.next() {
            verdicts.push(judge(world.path_lengths(&[from.into()], &[to.into()], reach)?[0], limits));
        }
        Ok(if walks.len() == 0 { Progress::Done } else { Progress::Working })
    }
}

/// Keeps an item if the shortest walk between the two points is from min to max long.
#[derive(Params)]
#[factory(evaluator, name = "std::TestPathLength", guid = "b3d1dce2-b296-4f92-8662-e0bb55da95a8")]
struct TestPathLength {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The least length.
    #[param(id = "MINI", unit = "m", default = 0.0)]
    min: Varying<f32>,
    /// The greatest length.
    #[param(id = "MAXI", unit = "m", default = OPEN)]
    max: Varying<f32>,
    /// How far from the navigation mesh an end may be.
    #[param(id = "REAC", unit = "m", min = 0, default = 1.0)]
    reach: f32,
}

impl Evaluator for TestPathLength {
    type Verdict = bool;
    const COST: u32 = 20_000;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<bool>> {
        let world = context.clone();
        Ok(Evaluation::deferred((self.from, self.to, (self.min, self.max)), move |walks| {
            Ok(path_by_path(world.clone(), self.reach, walks.collect(|walk| walk), |length, (min, max)| {
                is_within(length, min, max)
            }))
        }))
    }
}

/// Scores min(length / max, 1), for the shortest walk between the two points. Without one, it scores `no_path`.
#[derive(Params)]
#[factory(evaluator, name = "std::ScorePathLength", guid = "26dc6afe-464e-42ce-b386-3c6b18b9b7b8")]
struct ScorePathLength {
    /// The start point.
    #[param(id = "FROM", unit = "m")]
    from: Varying<Vec3>,
    /// The end point.
    #[param(id = "UPTO", unit = "m")]
    to: Varying<Vec3>,
    /// The distance that scores 1.
    #[param(id = "MAXI", unit = "m", min = TINY)]
    max: Varying<f32>,
    /// How far from the navigation mesh an end may be.
    #[param(id = "REAC", unit = "m", min = 0, default = 1.0)]
    reach: f32,
    /// The score where there is no path, before the transform.
    #[param(id = "NONE", min = 0, max = 1, default = 1.0)]
    no_path: Varying<f32>,
}

impl Evaluator for ScorePathLength {
    type Verdict = f32;
    const COST: u32 = 20_000;

    fn plan(self, context: &QueryContext) -> Result<Evaluation<f32>> {
        let world = context.clone();
        Ok(Evaluation::deferred((self.from, self.to, (self.max, self.no_path)), move |walks| {
            Ok(path_by_path(
                world.clone(),
                self.reach,
                walks.collect(|walk| walk),
                |length, (max, no_path)| {
                    if length.is_finite() { math::min(length / max, 1.0) } else { no_path }
                },
            ))
        }))
    }
}

//! How the parts of a query are called.

use std::sync::{Arc, LazyLock};

use mote_document::ItemType;
use mote_plugin_api::abi::{
    EvaluatorTable, Generation, GeneratorTable, Progress, QueryContext, RVec, TransformTable,
};
use mote_plugin_api::world::{Entity, Hit, Point, World};
use mote_plugin_api::{Error, Result, Vec3};
use mote_runtime::MAX_ITEMS;

use super::harness::{Columns, Harness};

/// The number of calls after which unfinished work is given up.
const MAX_CALLS: usize = 10_000;

/// An endless floor at z = 0, on which anything can be asked.
struct InfiniteFloor;

impl World for InfiniteFloor {
    fn blocked(&self, from: &[Point], to: &[Point]) -> Result<Vec<bool>> {
        Ok(from.iter().zip(to).map(|(from, to)| from[2] * to[2] < 0.0).collect())
    }

    fn cast(&self, from: &[Point], to: &[Point], _: &[f32]) -> Result<Vec<Option<Hit>>> {
        let hit = |(from, to): (&Point, &Point)| {
            let distance = Vec3::from(*from).distance(Vec3::from(*to)) * from[2] / (from[2] - to[2]);
            (from[2] * to[2] < 0.0).then_some(Hit {
                distance,
                normal: [0.0, 0.0, from[2].signum()],
                surface: 0,
                object: 0,
                is_outside: from[2] > 0.0,
            })
        };
        Ok(from.iter().zip(to).map(hit).collect())
    }

    fn overlaps(&self, centers: &[Point], radii: &[f32]) -> Result<Vec<bool>> {
        Ok(centers.iter().zip(radii).map(|(center, &radius)| center[2].abs() <= radius).collect())
    }

    fn surface(&self, name: &str) -> Result<u32> {
        Ok(name.len() as u32 % 2)
    }

    fn entities(&self, tag: &str) -> Result<Vec<Entity>> {
        let entity = |id: u32| Entity { id, position: Vec3::X * id as f32, direction: Vec3::Y };
        Ok((0..3).skip(tag.len() % 4).map(entity).collect())
    }

    fn nearest_walkable(&self, points: &[Point], reach: f32) -> Result<Vec<Option<Point>>> {
        Ok(points.iter().map(|&[x, y, z]| (z.abs() <= reach).then_some([x, y, 0.0])).collect())
    }

    fn walkable_floors(&self, points: &[Point]) -> Result<Vec<Point>> {
        Ok(points.iter().map(|&[x, y, _]| [x, y, 0.0]).collect())
    }

    fn path_lengths(&self, from: &[Point], to: &[Point], reach: f32) -> Result<Vec<f32>> {
        let length = |(&from, &to): (&Point, &Point)| match from[2].abs().max(to[2].abs()) <= reach {
            true => (Vec3::from(to) - Vec3::from(from)).truncate().length(),
            false => f32::INFINITY,
        };
        Ok(from.iter().zip(to).map(length).collect())
    }
}

pub static CONTEXT: LazyLock<QueryContext> =
    LazyLock::new(|| QueryContext::new(Arc::new(InfiniteFloor)).with_seed(1));

/// Calls `work` until it is done, at most `MAX_CALLS` times. Returns whether it is done.
fn drive(mut work: impl FnMut() -> Result<Progress>) -> Result<bool> {
    for _ in 0..MAX_CALLS {
        match work()? {
            Progress::Done => return Ok(true),
            Progress::Working => {}
            Progress::Waiting => std::thread::sleep(std::time::Duration::from_micros(100)),
        }
    }
    Ok(false)
}

pub fn generator(harness: &mut Harness<'_>, table: &GeneratorTable) -> Result<()> {
    let (output_type, count) = (&harness.factory.info().output_type, harness.count);
    let type_name = if output_type.is_empty() { "float" } else { output_type };
    let input = Generation::new(count as u64, move |_, words| {
        words.extend((0..count).map(|number| (number as f32).to_bits()));
        Ok(Progress::Done)
    });
    let inputs: RVec<_> = output_type.is_empty().then_some(input).into_iter().collect();
    let generation = table.start.call(harness.arguments().as_slice().into(), &CONTEXT, inputs)?;
    if generation.estimate > MAX_ITEMS as u64 {
        return Ok(());
    }
    let (channels, mut words) = (ItemType::find(harness.hub, type_name)?.channels(), RVec::new());
    let mut calls_left = 32;
    drive(|| {
        let progress = generation.generate.call(count.max(1), &mut words)?;
        calls_left -= usize::from(progress == Progress::Working);
        Ok(if calls_left == 0 || words.len() > count * channels { Progress::Done } else { progress })
    })?;
    harness.inspect_words(
        "an item",
        type_name,
        &words.chunks(channels).map(<[u32]>::to_vec).collect::<Vec<_>>(),
    )
}

fn scores(harness: &Harness<'_>) -> Vec<Vec<u32>> {
    (0..harness.padded()).map(|index| vec![((index % 11) as f32 / 10.0).to_bits()]).collect()
}

pub fn evaluator(harness: &mut Harness<'_>, table: &EvaluatorTable) -> Result<()> {
    let plan = table.plan.call(harness.arguments().as_slice().into(), &CONTEXT)?;
    let mut columns = harness.bind(&plan.bindings)?;
    columns.add_output("a verdict", "float", &scores(harness));
    harness.call(columns, |batch| match (plan.evaluate.call(batch)?.into_option(), batch.columns.last()) {
        (Some(resume), Some(verdicts)) if !drive(|| resume.call(verdicts))? => {
            Err(Error::internal(format!("it is not done after {MAX_CALLS} calls")))
        }
        _ => Ok(()),
    })
}

pub fn transform(harness: &mut Harness<'_>, table: &TransformTable) -> Result<()> {
    let kernel = table.plan.call(harness.arguments().as_slice().into())?;
    let mut columns = Columns::default();
    columns.add_output("the score", "float", &scores(harness));
    harness.call(columns, |batch| kernel.call(batch))
}

//! Queries: one large one at full speed, and many small ones under a budget.

use std::fmt::Write;
use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mote_runtime::{Query, Runtime, Scheduler, Vec3};

use crate::Result;

/// The number of timed rounds, as in `scripts/peers/sight_embree.c`.
const SIGHT_ROUNDS: usize = 20;
const SIGHT: &str = "format = 1
keep = 'all'
params = { eye = [0, 0, 0] }
generator = { type = 'PointsOnPureGrid', center = [10, 5, -1], size = 50, spacing = 0.1 }
evaluator = [{ type = 'TestRaycast', from = 'eye', to = 'item' }]";

const CONCURRENT: usize = 100;
const BUDGET: Duration = Duration::from_micros(500);
const FRAMES: usize = 4000;

fn load(runtime: &Runtime, text: &str) -> Result<Query> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, text)?;
    Ok(runtime.load_query(&file)?)
}

/// Nanoseconds per item for the whole query, the number of items, and how many of them are hidden.
pub fn sight(level: &str, eye: Vec3) -> Result<String> {
    let runtime = Runtime::builder().start()?;
    let request =
        load(&runtime, SIGHT)?.request(Arc::new(runtime.load_level(level)?)).parameter("eye", eye)?;
    let (mut best, mut items, mut seen) = (Duration::MAX, 0, 0);
    for _ in 0..SIGHT_ROUNDS {
        let start = Instant::now();
        let answer = request.clone().run()?;
        best = best.min(start.elapsed());
        (items, seen) = (answer.generated(), answer.items().count());
    }
    Ok(format!("{:.1} {items} {}", best.as_secs_f64() * 1e9 / items as f64, items - seen))
}

/// An OBJ file of 1,002,528 triangles: rough hills under the grid, which stick through it here and there.
pub fn terrain() -> Result<String> {
    const SIDE: u32 = 709;
    let mut text = String::new();
    for index in 0..SIDE * SIDE {
        let [x, y] = [index / SIDE, index % SIDE].map(|step| step as f32 * 60.0 / SIDE as f32 - 30.0);
        let waves = (0..6).map(|octave| {
            let scale = 0.2 * 2.3_f32.powi(octave);
            (scale * (x + 0.3 * y)).sin() * (scale * (y - 0.4 * x) + 1.0).sin() * 0.6 / scale
        });
        writeln!(text, "v {} {} {}", x + 10.0, waves.sum::<f32>() - 2.0, -y - 5.0)?;
    }
    for corner in (1..SIDE * (SIDE - 1)).filter(|corner| corner % SIDE != 0) {
        let (next, across) = (corner + 1, corner + SIDE);
        writeln!(text, "f {corner} {across} {next}\nf {next} {across} {}", across + 1)?;
    }
    Ok(text)
}

/// Keeps a hundred of the sample queries running. Gives the 99th percentile and the maximum of an
/// update's milliseconds, and the queries that ended.
pub fn budget(samples: &str) -> Result<String> {
    let runtime = Runtime::builder().start()?;
    let level = Arc::new(runtime.load_level(format!("{samples}/fort.scene.toml"))?);
    level.prepare_navigation()?;
    let queries =
        ["cover", "flank", "spawn"].map(|name| runtime.load_query(format!("{samples}/{name}.query.toml")));
    let queries = queries.into_iter().collect::<mote_runtime::Result<Vec<_>>>()?;

    let (mut scheduler, mut started, mut times) = (Scheduler::new(), 0, Vec::new());
    for _ in 0..FRAMES {
        while scheduler.running() < CONCURRENT {
            scheduler.start(
                queries[started % queries.len()].request(level.clone()).seed(started as u64),
                1 + (started % 4) as u8,
            );
            started += 1;
        }
        let start = Instant::now();
        let ended = scheduler.update(BUDGET);
        times.push(start.elapsed().as_secs_f64() * 1e3);
        ended.into_iter().try_for_each(|(_, answer)| answer.map(drop))?;
    }
    times.sort_by(f64::total_cmp);
    Ok(format!("{:.3} {:.3} {}", times[FRAMES * 99 / 100], times[FRAMES - 1], started - scheduler.running()))
}

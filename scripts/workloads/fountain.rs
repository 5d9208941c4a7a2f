//! The fountain in its steady state, timed as `scripts/peers/fountain_floor.c` times itself.

use std::fs;
use std::time::Instant;

use mote_runtime::{Effect, EmitterOptions, Runtime, Simulation, Vec3};
use tempfile::NamedTempFile;

use crate::Result;

const FOUNTAIN: &str = include_str!("../../samples/fountain.effect.toml");
const MEAN_LIFETIME: f64 = 2.0;
pub const WARM_STEPS: u32 = 180;
const TIMED_STEPS: u32 = 120;
const ROUNDS: u32 = 5;

/// The fountain of which each source keeps so many particles live, after some changes to its text.
pub fn load(particles: f64, changes: &[(&str, &str)]) -> Result<Effect> {
    let mut text = FOUNTAIN.replace("rate = 50000", &format!("rate = {}", particles / MEAN_LIFETIME));
    for (from, to) in changes {
        text = text.contains(from).then(|| text.replace(from, to)).ok_or("the fountain has changed")?;
    }
    let file = NamedTempFile::with_suffix(".effect.toml")?;
    fs::write(&file, text)?;
    Ok(Runtime::builder().start()?.load_effect(&file)?)
}

pub fn plain(particles: f64, emitters: u32) -> Result<String> {
    measure(load(particles / f64::from(emitters), &[])?.simulation(), emitters)
}

/// Measures the fountain with turbulence, and a floor that most drops reach.
pub fn stormy(particles: f64) -> Result<String> {
    let more = "{ type = 'Turbulence' }, { type = 'Deflector', position = [0, 0, -1], restitution = 0.5 }, { type = \"Sprites\"";
    measure(load(particles, &[("{ type = \"Sprites\"", more)])?.simulation(), 1)
}

/// Measures a fountain on each of so many particles, which fly apart.
pub fn on_parents(particles: f64, parents: u32) -> Result<String> {
    let parent = format!(
        "name = 'parents'
         features = [{{ type = 'SpawnCount', count = {parents} }}, {{ type = 'VelocityCone' }}, {{ type = 'Motion' }}]
         [[component]]\nname = 'drops'\nparent = 'parents'"
    );
    let changes = [
        ("{ type = \"SpawnRate\"", "{ type = 'ChildAlongLife' }, { type = \"SpawnRate\""),
        ("name = \"drops\"", &parent),
    ];
    measure(load(particles / f64::from(parents), &changes)?.simulation(), 1)
}

/// Nanoseconds per particle per step, and the growth of peak memory in bytes per particle.
fn measure(mut simulation: Simulation, emitters: u32) -> Result<String> {
    let memory_before = memory("VmRSS:");
    for seed in 0..emitters {
        simulation.add_emitter(EmitterOptions::at(Vec3::X * seed as f32).seed(seed.into()))?;
    }
    let step = time_steps(&mut simulation, |_| Ok(()))?;
    let drops = simulation.effect().components().len() - 1;
    let live = simulation.counts(drops)?.live as f64;
    let bytes = memory("VmHWM:").zip(memory_before).map_or(f64::NAN, |(peak, before)| peak - before);
    Ok(format!("{:.3} {:.1}", step * 1e9 / live, bytes / live))
}

/// The seconds of a step, in the best of some rounds, each of which ends with `finish`.
pub fn time_steps(
    simulation: &mut Simulation,
    finish: impl Fn(&mut Simulation) -> Result<()>,
) -> Result<f64> {
    simulation.advance_to(f64::from(WARM_STEPS) / 60.0)?;
    finish(simulation)?;
    let mut best = f64::INFINITY;
    for round in 0..ROUNDS {
        let start = Instant::now();
        for step in 1..=TIMED_STEPS {
            simulation.advance_to(f64::from(WARM_STEPS + round * TIMED_STEPS + step) / 60.0)?;
        }
        finish(simulation)?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(best / f64::from(TIMED_STEPS))
}

/// A memory figure of this process from `/proc`, in bytes.
fn memory(key: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

//! The fountain in its steady state, timed as `scripts/peers/fountain_floor.c` times itself.

use std::fs;
use std::time::Instant;

use mote_runtime::{EmitterOptions, Runtime, Vec3};

use crate::Result;

const FOUNTAIN: &str = include_str!("../../samples/fountain.effect.toml");
const MEAN_LIFETIME: f64 = 2.0;
const WARM_STEPS: u32 = 180;
const TIMED_STEPS: u32 = 120;
const ROUNDS: u32 = 5;

/// Nanoseconds per particle per step, and the growth of peak memory in bytes per particle.
pub fn measure(particles: u32, emitters: u32) -> Result<String> {
    let rate = f64::from(particles) / f64::from(emitters) / MEAN_LIFETIME;
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, FOUNTAIN.replace("rate = 50000", &format!("rate = {rate}")))?;
    let mut simulation = Runtime::builder().start()?.load_effect(&file)?.simulation();
    let memory_before = memory("VmRSS:");
    for seed in 0..emitters {
        simulation.add_emitter(EmitterOptions::at(Vec3::X * seed as f32).seed(seed.into()))?;
    }

    simulation.advance_to(f64::from(WARM_STEPS) / 60.0)?;
    let mut best = f64::INFINITY;
    for round in 0..ROUNDS {
        let start = Instant::now();
        for step in 1..=TIMED_STEPS {
            simulation.advance_to(f64::from(WARM_STEPS + round * TIMED_STEPS + step) / 60.0)?;
        }
        best = best.min(start.elapsed().as_secs_f64());
    }
    let live = simulation.counts(0)?.live as f64;
    let bytes = memory("VmHWM:").zip(memory_before).map_or(f64::NAN, |(peak, before)| peak - before);
    Ok(format!("{:.3} {:.1}", best * 1e9 / f64::from(TIMED_STEPS) / live, bytes / live))
}

/// One of Linux's figures for this process, in bytes.
fn memory(key: &str) -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0)
}

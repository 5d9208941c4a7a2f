//! Many instances of one sample at a time. `effects/` has the samples of the first release, which never change.

use std::path::Path;
use std::time::{Duration, Instant};

use mote_runtime::{Effect, EmitterOptions, Runtime, Simulation, Vec3};

use crate::Result;

pub const EFFECTS: [&str; 13] = [
    "campfire",
    "explosion",
    "welding",
    "missiles",
    "rocket",
    "coins",
    "portal",
    "wisp",
    "confetti",
    "snow",
    "runes",
    "firework",
    "lightning",
];
/// The instances stand in a square of so many rows, this many metres apart.
const ROWS: u32 = 5;
const SPACING: f32 = 20.0;
/// The frames of 1/60 s that are timed.
const TIMED_FRAMES: std::ops::RangeInclusive<u32> = 4 * 60 + 1..=24 * 60;

pub fn load(runtime: &Runtime, folder: &str, name: &str) -> Result<Effect> {
    Ok(runtime.load_effect(Path::new(folder).join(format!("{name}.effect.toml")))?)
}

/// The number of live particles after the last whole step. Counting them reads no particle, so it warms no cache.
pub fn live(simulation: &Simulation) -> usize {
    simulation.statistics().iter().map(|component| component.live).sum()
}

/// The nanoseconds of a step for each live particle: their geometric mean, the worst, and then those of each effect.
pub fn measure(folder: &str, names: &[&str]) -> Result<String> {
    let runtime = Runtime::builder().start()?;
    let times =
        names.iter().map(|name| time_steps(&load(&runtime, folder, name)?)).collect::<Result<Vec<_>>>()?;
    let mean = (times.iter().map(|time| time.ln()).sum::<f64>() / times.len() as f64).exp();
    let each: String = names.iter().zip(&times).map(|(name, time)| format!(" {name}={time:.1}")).collect();
    Ok(format!("{mean:.2} {:.2}{each}", times.iter().copied().fold(0.0, f64::max)))
}

pub fn start(effect: &Effect) -> Result<Simulation> {
    let mut simulation = effect.simulation();
    for index in 0..ROWS * ROWS {
        let place = SPACING * Vec3::new((index % ROWS) as f32, (index / ROWS) as f32, 0.0);
        simulation.add_emitter(EmitterOptions::at(place).seed(index.into()))?;
    }
    Ok(simulation)
}

fn time_steps(effect: &Effect) -> Result<f64> {
    let (mut simulation, mut elapsed, mut particles) = (start(effect)?, Duration::ZERO, 0);
    simulation.advance_to(f64::from(TIMED_FRAMES.start() - 1) / 60.0)?;
    for frame in TIMED_FRAMES {
        let start = Instant::now();
        simulation.advance_to(f64::from(frame) / 60.0)?;
        elapsed += start.elapsed();
        particles += live(&simulation);
    }
    Ok(elapsed.as_secs_f64() * 1e9 / particles as f64)
}

/// The milliseconds that it takes to play so many one-shots, each of which starts when the last has finished.
pub fn one_shots(count: u32) -> Result<String> {
    const EFFECT: &str = "format = 1
        duration = 0.05
        [[component]]
        name = 'sparks'
        features = [
          { type = 'SpawnCount', count = 50 }, { type = 'Lifetime', seconds = 0.15 }, { type = 'VelocityCone' }, { type = 'Motion' },
        ]";
    let files = mote_runtime::Memory::default().with("shot.effect.toml", EFFECT.as_bytes());
    let effect = Runtime::builder().start()?.with_source(files).load_effect("shot.effect.toml")?;
    let (mut simulation, start) = (effect.simulation(), Instant::now());
    // As in a scene, all are added beforehand, and none is removed.
    for shot in 0..count {
        simulation
            .add_emitter(EmitterOptions::at(Vec3::ZERO).seed(shot.into()).delay(0.2 * f64::from(shot)))?;
    }
    for frame in 1..=12 * count {
        simulation.advance_to(f64::from(frame) / 60.0)?;
    }
    let (elapsed, spawned) = (start.elapsed(), simulation.counts(0)?.spawned);
    if spawned != 50 * u64::from(count) {
        return Err(format!("{spawned} particles were born").into());
    }
    Ok(format!("{:.2}", elapsed.as_secs_f64() * 1e3))
}

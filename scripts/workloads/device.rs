//! The workloads that need a graphics adapter.

use std::time::Duration;

use mote_runtime::{Camera, Compute, EmitterOptions, OnGpu, Scene, Vec3};

use crate::Result;
use crate::fountain::{self, WARM_STEPS};

const FRAMES: u32 = 12;

/// The nanoseconds per sprite that the CPU takes to ready the fountain for drawing, sorted by depth.
pub fn sprites(particles: f64) -> Result<String> {
    let scene = Scene::of_effect(fountain::load(particles, &[("additive", "alpha")])?, None);
    let (mut playback, mut renderer) = (scene.play(0, Default::default())?, scene.renderer([64; 2])?);
    renderer.cameras = vec![Camera::new(Vec3::new(3.0, -20.0, 2.0), Vec3::NEG_Z * 5.0, 60.0)?];
    let (mut best, mut sprites) = (Duration::MAX, 0);
    for frame in 0..FRAMES {
        playback.advance_to(f64::from(WARM_STEPS + frame) / 60.0)?;
        let statistics = renderer.render(&mut playback)?;
        (best, sprites) = (best.min(statistics.preparation), statistics.particles);
        // A software adapter must not draw while the next frame is timed.
        renderer.capture()?.wait()?;
    }
    Ok(format!("{:.2}", best.as_secs_f64() * 1e9 / sprites as f64))
}

/// The nanoseconds per particle of a step on the device, and what kind of device that is.
pub fn simulation(particles: f64) -> Result<String> {
    let (mut simulation, device) = (fountain::load(particles, &[])?.simulation(), Compute::open()?);
    if let Some(warning) = simulation.use_gpu(device.clone(), OnGpu::All).pop() {
        return Err(warning.into());
    }
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO))?;
    // Counting waits for the device.
    let step = fountain::time_steps(&mut simulation, |simulation| Ok(simulation.counts(0).map(drop)?))?;
    let kind = if device.is_software() { "software" } else { "hardware" };
    Ok(format!("{:.3} {kind}", step * 1e9 / simulation.counts(0)?.live as f64))
}

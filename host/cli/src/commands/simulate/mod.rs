//! `mote simulate`.

mod state;
mod text;

use std::path::PathBuf;

use clap::Args;
use mote_runtime::{Compute, OnGpu};
use state::{Detail, State};

use crate::console::{self, Results};
use crate::failure::Outcome;
use crate::options::{self, SimulationOptions};
use crate::session::PluginOptions;

/// Simulate an effect or a scene without drawing it
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Simulate {
    /// The effect or scene, or its pack
    file: PathBuf,
    /// The moment to report, in seconds
    #[arg(long, value_name = "T", value_parser = options::seconds)]
    time: f64,
    /// How often the clock is advanced on the way, which changes no result
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = options::frames_per_second)]
    fps: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    simulation: SimulationOptions,
}

impl Simulate {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        self.simulation.threads.apply()?;
        let session = plugins.start()?;
        let scene = self.simulation.load(&session, &self.file)?;
        let spec = self.simulation.playback();
        let mut playback = spec.play(&scene)?;
        if let Some(choice) = spec.on_gpu(&scene) {
            match Compute::open() {
                Ok(device) => playback.use_gpu(device, choice).into_iter().for_each(console::warn),
                Err(error) if choice == OnGpu::All => return Err(error.into()),
                Err(error) => console::warn(format!("all runs on the CPU: {error}")),
            }
            if self.detail.contacts {
                console::warn("a component on the GPU reports no contacts; use `--backend cpu`");
            }
        }
        for simulation in playback.simulations() {
            simulation.record_contacts(self.detail.contacts);
            simulation.measure_times(self.detail.stats);
        }

        let mut contacts = vec![Vec::new(); scene.effects().len()];
        let frames = (self.time * self.fps).ceil() as u64;
        for frame in console::progress("simulating", frames).wrap_iter(0..=frames) {
            playback.advance_to(if frame == frames {
                self.time
            } else {
                self.time.min(frame as f64 / self.fps)
            })?;
            for (all, simulation) in contacts.iter_mut().zip(playback.simulations()) {
                all.extend_from_slice(simulation.contacts());
            }
        }

        let state = State::read(self.time, &scene, &mut playback, &contacts, self.detail)?;
        if self.json { results.json(&state) } else { text::print(&state, results) }
    }
}

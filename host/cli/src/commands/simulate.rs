//! `mote simulate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mote_runtime::Simulation;
use serde::Serialize;

use crate::Outcome;
use crate::console::{self, Results};
use crate::options::{self, SimulationOptions};
use crate::session::PluginOptions;

/// Simulate an effect without drawing it
#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Simulate {
    /// The effect
    file: PathBuf,
    /// The moment to report, in seconds
    #[arg(long, value_name = "T", value_parser = options::seconds)]
    time: f64,
    /// How often the clock is advanced on the way, which changes no result
    #[arg(long, value_name = "N", default_value_t = 60.0, value_parser = options::frames_per_second)]
    fps: f64,
    /// Where to simulate
    #[arg(long, value_enum, default_value_t = Backend::Cpu)]
    backend: Backend,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// List every live particle
    #[arg(long)]
    particles: bool,
    #[command(flatten)]
    simulation: SimulationOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Backend {
    Cpu,
}

#[derive(Serialize)]
struct State<'a> {
    time: f64,
    components: Vec<Component<'a>>,
}

#[derive(Serialize)]
struct Component<'a> {
    name: &'a str,
    live: usize,
    spawned: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    particles: Option<Vec<Particle>>,
}

#[derive(Serialize)]
struct Particle {
    id: u64,
    age: f32,
    position: [f32; 3],
    velocity: [f32; 3],
    size: f32,
    color: [f32; 4],
}

impl Simulate {
    pub fn run(self, plugins: &PluginOptions, results: &mut Results) -> Outcome {
        self.simulation.threads.apply()?;
        let session = plugins.start()?;
        let effect = session.effect(&self.file)?;
        let mut simulation = match self.backend {
            Backend::Cpu => self.simulation.start(&effect),
        };

        let frames = (self.time * self.fps).ceil() as u64;
        for frame in console::progress("simulating", frames).wrap_iter(0..frames) {
            simulation.advance_to(self.time.min(frame as f64 / self.fps))?;
        }
        simulation.advance_to(self.time)?;

        let components =
            effect.components().enumerate().map(|(index, name)| self.read(&mut simulation, index, name));
        let state = State { time: self.time, components: components.collect::<Outcome<_>>()? };
        if self.json { results.json(&state) } else { print(&state, results) }
    }

    fn read<'a>(&self, simulation: &mut Simulation, index: usize, name: &'a str) -> Outcome<Component<'a>> {
        let mut particles = self.particles.then(Vec::new);
        let counts = match &mut particles {
            None => simulation.counts(index)?,
            Some(particles) => simulation.for_each_particle(index, |particle| {
                let mote_runtime::Particle { id, age, position, velocity, size, color, .. } = particle;
                particles.push(Particle {
                    id,
                    age,
                    position: position.into(),
                    velocity: velocity.into(),
                    size,
                    color,
                });
            })?,
        };
        particles.iter_mut().for_each(|particles| particles.sort_unstable_by_key(|particle| particle.id));
        Ok(Component { name, live: counts.live, spawned: counts.spawned, particles })
    }
}

fn print(state: &State<'_>, results: &mut Results) -> Outcome {
    let mut rows = vec![["component", "live", "spawned"].map(String::from)];
    let row = |component: &Component<'_>| {
        [component.name.to_owned(), component.live.to_string(), component.spawned.to_string()]
    };
    rows.extend(state.components.iter().map(row));
    results.line(format!("after {} s", state.time))?;
    results.table("", &rows)?;

    for Component { name, particles, .. } in &state.components {
        let Some(particles) = particles else { continue };
        let mut rows = vec![["id", "age", "position", "velocity", "size", "color"].map(String::from)];
        rows.extend(particles.iter().map(|Particle { id, age, position, velocity, size, color }| {
            [
                id.to_string(),
                format!("{age:.3}"),
                format!("{position:.3?}"),
                format!("{velocity:.3?}"),
                format!("{size:.3}"),
                format!("{color:.3?}"),
            ]
        }));
        results.line(format!("\n{name}"))?;
        results.table("  ", &rows)?;
    }
    Ok(())
}

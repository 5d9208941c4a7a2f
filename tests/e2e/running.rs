//! Effects that run in this process, as in a game.

use std::sync::LazyLock;

use mote_runtime::{Effect, EmitterId, EmitterOptions, Particle, Runtime, Simulation};

use crate::support::Sandbox;

pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::builder().start().unwrap());

/// The effect whose file has these lines after `format`.
pub fn load(text: &str) -> Effect {
    let loaded = RUNTIME.load_effect(Sandbox::new().write("a.effect.toml", format!("format = 1\n{text}")));
    loaded.unwrap_or_else(|error| panic!("{error}"))
}

pub fn start(effect: &Effect, options: EmitterOptions) -> (Simulation, EmitterId) {
    let mut simulation = effect.simulation();
    let emitter = simulation.add_emitter(options).unwrap();
    (simulation, emitter)
}

/// In the order of their ids.
pub fn particles_of(simulation: &mut Simulation, emitter: EmitterId, component: usize) -> Vec<Particle> {
    let mut particles = Vec::new();
    let counts = simulation
        .emitter(emitter)
        .unwrap()
        .for_each_particle(component, |particle| particles.push(particle));
    assert_eq!(counts.unwrap().live, particles.len());
    particles.sort_by_key(|particle| particle.id);
    particles
}

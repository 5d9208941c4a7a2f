//! What code does with running emitters, and the effect that these tests share.

mod inputs;
mod memory;
mod meshes;
mod movement;
mod playback;

use mote_runtime::{EmitterId, EmitterOptions, Simulation, Vec3};

use crate::running::{load, particles_of, start};

/// Forces that depend on the steps, a deflector, and children of every kind.
const BUSY: &str = "
[params]
power = 3

[[component]]
name = 'a'
features = [
  { type = 'SpawnRate', rate = 90 }, { type = 'Lifetime', seconds = { value = 0.6, spread = 0.3 } },
  { type = 'VelocityCone', speed = 'power' }, { type = 'Turbulence' }, { type = 'Motion', gravity = [0, 0, -20] },
  { type = 'Deflector', restitution = 0.5, roughness = 0.3 },
]

[[component]]
name = 'b'
parent = 'a'
features = [
  { type = 'ChildAlongLife' }, { type = 'SpawnRate', rate = 20 }, { type = 'Lifetime', seconds = 0.2 },
  { type = 'VelocityInherit' }, { type = 'Motion' },
]

[[component]]
name = 'c'
parent = 'a'
features = [
  { type = 'ChildOnDeath' }, { type = 'ChildOnCollide' }, { type = 'SpawnCount', count = 2 },
  { type = 'Lifetime', seconds = 0.3 }, { type = 'LocationSphere' },
]";

fn effect_of(features: &str) -> String {
    format!("[[component]]\nname = 'a'\nfeatures = [{features}]")
}

/// All that an emitter of `BUSY` has, but its id.
fn state(simulation: &mut Simulation, emitter: EmitterId) -> Vec<(u64, f32, Vec3, Vec3)> {
    let particles = (0..3).flat_map(|component| particles_of(simulation, emitter, component));
    particles.map(|particle| (particle.id, particle.age, particle.position, particle.velocity)).collect()
}

fn state_of_a_lone_emitter(seed: u64, time: f64) -> Vec<(u64, f32, Vec3, Vec3)> {
    let (mut simulation, emitter) = start(&load(BUSY), EmitterOptions::at(Vec3::ZERO).seed(seed));
    simulation.advance_to(time).unwrap();
    let state = state(&mut simulation, emitter);
    assert!(state.len() > 50);
    state
}

fn crowd() -> (Simulation, [EmitterId; 4]) {
    let mut simulation = load(BUSY).simulation();
    let emitters =
        [0, 1, 2, 3].map(|seed| simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(seed)).unwrap());
    (simulation, emitters)
}

//! The runtime, as a game uses it.

use std::collections::HashMap;

use mote_runtime::{Camera, Effect, EmitterOptions, Particle, Runtime, Scene, Simulation, Status, Vec3};

use crate::support::{Sandbox, allocations, assert_contains, project};

fn load(features: &str) -> Effect {
    Runtime::builder().start().unwrap().load_effect(Sandbox::new().effect(features)).unwrap()
}

fn particles(simulation: &mut Simulation) -> Vec<Particle> {
    let mut particles = Vec::new();
    simulation.for_each_particle(0, |particle| particles.push(particle)).unwrap();
    particles.sort_by_key(|particle| (particle.emitter, particle.id));
    particles
}

const SPRAY: &str = "{ type = 'SpawnRate', rate = { value = 900, spread = 100 } }, { type = 'VelocityCone' },
    { type = 'Lifetime', seconds = { value = 0.5, spread = 0.49 } }, { type = 'Motion', drag = 1 }";

#[test]
fn looking_between_steps_is_never_fed_back() {
    let effect = load(SPRAY);
    let [mut watched, mut unwatched] = [(); 2].map(|()| effect.simulation());
    for simulation in [&mut watched, &mut unwatched] {
        (0..3).for_each(|seed| {
            simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(seed)).unwrap();
        });
    }
    let mut last: Vec<Particle> = Vec::new();
    for frame in 0..=200 {
        watched.advance_to(f64::from(frame) / 170.0).unwrap();
        let now = particles(&mut watched);
        // A particle that was first seen in a partial step is the same one afterwards.
        for (before, after) in last.iter().filter_map(|old| {
            Some((old, now.iter().find(|new| (new.emitter, new.id) == (old.emitter, old.id))?))
        }) {
            assert!((after.velocity - before.velocity * (-1.0_f32 / 170.0).exp()).length() < 1e-5);
        }
        last = now;
    }
    unwatched.advance_to(watched.time()).unwrap();
    // Only the ids of their emitters tell the two apart.
    let twins: HashMap<_, _> = unwatched.emitters().zip(watched.emitters()).collect();
    let mut unseen = particles(&mut unwatched);
    unseen.iter_mut().for_each(|particle| particle.emitter = twins[&particle.emitter]);
    assert_eq!(unseen, last);
}

#[test]
fn emitters_share_chunks_and_do_not_affect_each_other() {
    let effect = load(SPRAY);
    let run = |seeds: &[u64]| {
        let mut simulation = effect.simulation();
        simulation.advance_to(0.305).unwrap();
        seeds.iter().for_each(|&seed| {
            simulation.add_emitter(EmitterOptions::at(Vec3::X * 100.0 * seed as f32).seed(seed)).unwrap();
        });
        simulation.advance_to(1.0).unwrap();
        let all = particles(&mut simulation).into_iter();
        all.filter(|particle| (particle.position.x - 700.0).abs() < 50.0)
            .map(|p| (p.age, p.position))
            .collect::<Vec<_>>()
    };
    let alone = run(&[7]);
    assert!(alone.len() > 300 && alone.iter().all(|&(age, _)| age <= 0.6951));
    assert_eq!(alone, run(&(0..40).collect::<Vec<_>>()));
}

#[test]
fn a_steady_step_allocates_nothing() {
    let effect =
        Runtime::builder().start().unwrap().load_effect(project("samples/fountain.effect.toml")).unwrap();
    let mut simulation = effect.simulation();
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    // On one thread, so that every allocation would be made on the thread that counts.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        simulation.advance_to(20.0).unwrap();
        assert_eq!(allocations::count(|| simulation.advance_to(20.5).unwrap()), 0);
    });
}

#[test]
fn wrong_calls_are_errors() {
    let (effect, other) = (load("{ type = 'SpawnRate', rate = 1000 }"), load("{ type = 'SpawnCount' }"));
    let mut simulation = effect.simulation();
    simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    simulation.advance_to(0.1).unwrap();
    for time in [0.05, f64::NAN, f64::INFINITY, 1e12] {
        assert_eq!(simulation.advance_to(time).unwrap_err().status(), Status::InvalidInput);
    }
    assert_eq!(simulation.counts(1).unwrap_err().status(), Status::NotFound);

    let mut renderer = Scene::of_effect(other, None).renderer([8, 8]).unwrap();
    renderer.cameras.push(Camera::new(Vec3::X, Vec3::ZERO, 60.0).unwrap());
    let drawn = renderer.render(&mut simulation);
    assert_contains(&drawn.err().unwrap().to_string(), &["another effect"]);

    simulation.set_max_particles(500);
    let over_budget = simulation.advance_to(1.0).unwrap_err();
    assert_contains(&over_budget.to_string(), &["`c0`", "budget of 500 particles"]);
    assert_eq!(simulation.advance_to(2.0).unwrap_err(), over_budget);
}

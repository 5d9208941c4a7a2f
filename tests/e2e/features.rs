//! Each particle feature against its formula or its statistics.

use std::f64::consts::PI;

use glam::DVec3;

use crate::support::particles::{assert_close, assert_independent, assert_uniform, burst, simulate};
use crate::support::{Sandbox, assert_near};

#[test]
fn particle_k_is_born_at_k_over_rate_also_inside_a_step() {
    let stream = simulate("", "{ type = 'SpawnRate', rate = 1000 }", 0.1234);
    assert_eq!(stream.spawned, 124);
    for (k, particle) in stream.particles.iter().enumerate() {
        assert_eq!(particle.id, k as u64);
        assert_near(particle.age, 0.1234 - k as f64 / 1000.0, 1e-7);
    }
}

#[test]
fn a_particle_is_live_from_its_birth_up_to_but_not_at_its_death() {
    // In hundredths, so that whole numbers give the answer.
    let cases = [
        (1000, 100, 200),
        (1000, 10, 30),
        (70, 1000, 1000),
        (6000, 50, 0),
        (300, 100, 700),
        (10_000, 7, 113),
        (500, 0, 100),
    ];
    for (rate, lifetime, time) in cases {
        let [rate_value, seconds, at] =
            [rate, lifetime, time].map(|hundredths| f64::from(hundredths) / 100.0);
        let features = format!(
            "{{ type = 'SpawnRate', rate = {rate_value} }}, {{ type = 'Lifetime', seconds = {seconds} }}"
        );
        let state = simulate("", &features, at);
        let born: Vec<_> = (0..).take_while(|k| k * 10_000 <= time * rate).collect();
        let live = born.iter().filter(|&k| time * rate < k * 10_000 + lifetime * rate).count();
        assert_eq!((state.spawned, state.live), (born.len() as u64, live), "{features} at {at}");
    }
}

#[test]
fn births_keep_their_times_for_an_hour() {
    let stream =
        simulate("", "{ type = 'SpawnRate', rate = 0.7 }, { type = 'Lifetime', seconds = 1 }", 3600.0);
    assert_eq!((stream.spawned, stream.live), (2521, 1));
    assert_near(stream.particles[0].age, 0.0, 1e-6);
}

#[test]
fn a_burst_happens_once_and_its_particles_have_the_defaults() {
    let state = simulate("", "{ type = 'SpawnCount', count = 3 }, { type = 'SpawnRate', rate = 0 }", 50.0);
    assert_eq!((state.spawned, state.live), (3, 3));
    for particle in state.particles {
        assert_eq!((particle.size, particle.color, particle.position()), (1.0, [1.0; 4], DVec3::ZERO));
        assert_near(particle.age, 50.0, 1e-5);
    }
}

#[test]
fn ids_follow_the_order_of_birth_across_spawners() {
    let state = simulate("", "{ type = 'SpawnRate', rate = 700 }, { type = 'SpawnRate', rate = 300 }", 0.105);
    assert_eq!(state.spawned, 74 + 32);
    assert!(state.particles.is_sorted_by(|a, b| a.id + 1 == b.id && a.age >= b.age));
}

#[test]
fn an_emitter_stops_at_its_duration() {
    assert_eq!(simulate("duration = 1", "{ type = 'SpawnRate', rate = 10 }", 5.0).spawned, 10);
}

#[test]
fn a_sphere_is_filled_uniformly_by_volume() {
    let particles = burst("{ type = 'LocationSphere', radius = 2 }");
    assert_uniform(&particles, 0.0, 8.0, |particle| particle.position().length().powi(3));
    for axis in 0..3 {
        assert_uniform(&particles, -1.0, 1.0, |particle| particle.position().normalize()[axis]);
    }
}

#[test]
fn a_box_is_filled_uniformly_and_locations_add_up() {
    let particles = burst(
        "{ type = 'LocationBox', size = [2, 4, 6] }, { type = 'LocationOffset', offset = [10, 20, 30] }",
    );
    for (axis, low, high) in [(0, 9.0, 11.0), (1, 18.0, 22.0), (2, 27.0, 33.0)] {
        assert_uniform(&particles, low, high, |particle| particle.position()[axis]);
        assert_independent(&particles, |particle| {
            (particle.position()[axis], particle.position()[(axis + 1) % 3])
        });
    }
}

#[test]
fn a_cone_is_filled_uniformly_by_solid_angle() {
    for angle in [1.0_f64, 30.0, 180.0] {
        let particles = burst(&format!("{{ type = 'VelocityCone', angle = {angle}, speed = 5 }}"));
        particles.iter().for_each(|particle| assert_near(particle.velocity().length(), 5.0, 1e-5));
        assert_uniform(&particles, angle.to_radians().cos(), 1.0, |particle| {
            particle.velocity().normalize().z
        });
        assert_uniform(&particles, -PI, PI, |particle| particle.velocity().truncate().to_angle());
    }
}

#[test]
fn velocities_add_up_and_only_motion_moves() {
    let features = "{ type = 'SpawnCount' }, { type = 'VelocityDirectional', direction = [3, 4, 0], speed = 10 },
        { type = 'VelocityDirectional', direction = [0, 0, 0] }, { type = 'VelocityCone', angle = 0, speed = 2 }";
    let particle = &simulate("", features, 1.0).particles[0];
    assert_close(particle.velocity(), [6.0, 8.0, 2.0], 1e-6);
    assert_eq!(particle.position(), DVec3::ZERO);
}

#[test]
fn motion_follows_the_closed_form_at_any_drag_and_step() {
    let (start, gravity) = (DVec3::new(6.0, 0.0, 8.0), DVec3::new(0.0, 1.0, -9.81));
    for (step, drag) in [
        (1.0 / 60.0, 0.0),
        (0.25, 0.0),
        (1.0 / 60.0, 1e-3),
        (1.0 / 60.0, 0.5),
        (0.25, 3.0),
        (0.1, 4000.0_f64),
    ] {
        let features = format!(
            "{{ type = 'SpawnRate', rate = 137 }}, {{ type = 'VelocityDirectional', direction = {start}, speed = 10 }},
             {{ type = 'Motion', gravity = {gravity}, drag = {drag} }}"
        );
        for particle in simulate(&format!("step = {step}"), &features, 2.013).particles {
            let t = 2.013 - particle.id as f64 / 137.0;
            let (position, velocity) = if drag == 0.0 {
                (start * t + gravity * t * t / 2.0, start + gravity * t)
            } else {
                let (terminal, decay) = (gravity / drag, (-drag * t).exp());
                (
                    terminal * t + (start - terminal) * (1.0 - decay) / drag,
                    terminal + (start - terminal) * decay,
                )
            };
            assert_close(particle.position(), position, 1e-4);
            assert_close(particle.velocity(), velocity, 2e-4);
        }
    }
}

#[test]
fn the_step_is_the_one_that_the_effect_names() {
    // Gravity is read at the end of each step, so one step of a second sees only the curve's end.
    let features = "{ type = 'SpawnCount' }, { type = 'Lifetime', seconds = 2 },
        { type = 'Motion', gravity = { value = [0, 0, 2], over_life = [[0, 0], [1, 1]] } }";
    assert_near(simulate("step = 1", features, 1.0).particles[0].velocity().z, 1.0, 1e-6);
    assert_near(simulate("step = 0.001", features, 1.0).particles[0].velocity().z, 0.5, 1e-3);
}

#[test]
fn a_third_party_force_with_its_own_attribute_makes_an_oscillator() {
    let sandbox = Sandbox::with_plugins(&["springs"]);
    // Motion is listed first, and runs after the force all the same.
    let features =
        "{ type = 'Motion' }, { type = 'SpawnCount' }, { type = 'LocationOffset', offset = [5, 0, 0] },
        { type = 'VelocityDirectional', speed = 2 }, { type = 'springs::Spring', stiffness = 4 }";
    sandbox.write("a.effect.toml", crate::support::effect_text("step = 0.001", &[features]));
    let particle = &sandbox.simulate(1.0, "--plugin-dir plugins").particles[0];
    assert_close(particle.position(), [5.0, 0.0, 2.0_f64.sin()], 2e-3);
}

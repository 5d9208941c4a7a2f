//! When particles are born, and how many.

use crate::support::particles::{
    Component, Particle, assert_close, assert_independent, assert_uniform, placed, simulate,
};
use crate::support::{Sandbox, assert_near, effect_text};

const RATE: &str = "{ type = 'SpawnRate', rate = 10 }";

#[track_caller]
fn assert_births(state: &Component, now: f64, expected: &[f64]) {
    let births: Vec<_> = state.particles.iter().map(|particle| now - particle.age).collect();
    let agree = births.iter().zip(expected).all(|(birth, expected)| (birth - expected).abs() < 2e-5);
    assert!(agree && births.len() == expected.len(), "born at {births:?}, and not at {expected:?}");
}

/// The particles of each of 300 emitters of one effect.
fn crowd(features: &str, time: f64) -> Vec<Vec<Particle>> {
    let sandbox = Sandbox::new();
    sandbox.effect(features);
    sandbox.scene(&"[[emitter]]\neffect = 'a.effect.toml'\n".repeat(299));
    sandbox.components("a.scene.toml", time, "").into_iter().map(|state| state.particles).collect()
}

#[test]
fn burst_k_is_at_k_intervals_until_there_are_enough() {
    for (keys, expected) in [
        ("count = 2, interval = 0.41", &[0.0, 0.0, 0.41, 0.41, 0.82, 0.82][..]),
        ("count = 1, interval = 0.003, bursts = 4", &[0.0, 0.003, 0.006, 0.009]),
        ("count = 1, interval = 0.5", &[0.0, 0.5, 1.0]),
        ("bursts = 0", &[]),
    ] {
        assert_births(&simulate("", &format!("{{ type = 'SpawnBursts', {keys} }}"), 1.0), 1.0, expected);
    }
}

#[test]
fn particle_k_is_born_after_k_spacings_around_corners_and_at_any_speed() {
    let keys = "keys = [{ time = 0, position = [0, 0, 0] }, { time = 1, position = [2, 0, 0] },
        { time = 1.5, position = [2, 9, 0] }]";
    let trail = placed(keys, "{ type = 'SpawnDistance', spacing = 0.07 }", 2.0);
    assert_eq!(trail.spawned, 157);
    for particle in trail.particles {
        let way = (particle.id + 1) as f64 * 0.07;
        let (x, y) = (way.min(2.0), (way - 2.0).max(0.0));
        assert_close(particle.position(), [x, y, 0.0], 1e-4);
        assert_near(2.0 - particle.age, x / 2.0 + y / 18.0, 1e-4);
    }
}

#[test]
fn a_jump_is_no_travel() {
    for jump in [1.0, 1.005] {
        let keys = format!(
            "keys = [{{ time = 0, position = [0, 0, 0] }}, {{ time = {jump}, position = [{jump}, 0, 0] }},
             {{ time = {jump}, position = [{jump}, 50, 0] }}, {{ time = 2, position = [2, 50, 0] }}]"
        );
        let trail = placed(&keys, "{ type = 'SpawnDistance', spacing = 0.3 }", 3.0);
        assert_eq!(trail.spawned, 6, "a jump at {jump}");
        for particle in trail.particles {
            let x = (particle.id + 1) as f64 * 0.3;
            assert_close(particle.position(), [x, if x < jump { 0.0 } else { 50.0 }, 0.0], 0.02);
        }
    }
}

#[test]
fn a_spark_starts_at_its_time_and_point_along_its_normal_and_passes_on_its_velocity() {
    let emitter = "position = [9, 9, 9]\nrotation = [30, 0, 0]\nsparks = [
        { time = 0.105, position = [1, 2, 3], normal = [2, 0, 0], velocity = [0, 4, 0] },
        { time = 0.5, position = [-1, 0, 0], normal = [0, 0, -1] }, { time = 2, position = [0, 0, 0] }]";
    let features = "{ type = 'SpawnOnDemand', count = 2 }, { type = 'LocationOffset', offset = [0, 0, 1] },
        { type = 'VelocityDirectional', speed = 3 }, { type = 'VelocityInherit', share = 0.5 }";
    let state = placed(emitter, features, 1.0);
    assert_births(&state, 1.0, &[0.105, 0.105, 0.5, 0.5]);
    let expected = [([2.0, 2.0, 3.0], [3.0, 2.0, 0.0]), ([-1.0, 0.0, -1.0], [0.0, 0.0, -3.0])];
    for particle in state.particles {
        let (position, velocity) = expected[particle.id as usize / 2];
        assert_close(particle.position(), position, 1e-5);
        assert_close(particle.velocity(), velocity, 1e-5);
    }
    assert_eq!(simulate("", features, 1.0).spawned, 0);
}

#[test]
fn each_pulse_starts_the_spawners_afresh_and_ends_after_its_duration() {
    let once = "{ type = 'SpawnCount' }";
    for (timing, spawner, expected) in [
        ("delay = 0.755", RATE, &[0.755, 0.855, 0.955][..]),
        ("duration = 0.3", RATE, &[0.0, 0.1, 0.2]),
        ("delay = 0.11, duration = 0.15, period = 0.37", RATE, &[0.11, 0.21, 0.48, 0.58, 0.85, 0.95]),
        ("delay = 0.5, period = 0.23", RATE, &[0.5, 0.6, 0.7, 0.73, 0.83, 0.93, 0.96]),
        ("period = 0.25", once, &[0.0, 0.25, 0.5, 0.75, 1.0]),
        ("delay = 0.98, period = 0.003", once, &[0.98, 0.983, 0.986, 0.989, 0.992, 0.995, 0.998]),
    ] {
        let features = format!("{spawner}, {{ type = 'SpawnTiming', {timing} }}");
        assert_births(&simulate("", &features, 1.0), 1.0, expected);
    }
}

#[test]
fn the_emitters_curve_spans_each_pulse() {
    let features = "{ type = 'SpawnRate', rate = 10 }, { type = 'SpawnTiming', duration = 0.45, period = 1 },
        { type = 'Size', size = { over_emitter_life = [[0, 0], [1, 4.5]] } }";
    let state = simulate("duration = 10", features, 2.9);
    assert_eq!(state.live, 15);
    state.particles.iter().for_each(|particle| assert_near(particle.size, (particle.id % 5) as f64, 1e-4));
}

#[test]
fn each_emitter_draws_its_own_delay() {
    let features = "{ type = 'SpawnCount' }, { type = 'SpawnTiming', delay = { value = 0.5, spread = 0.3 } }";
    let particles = crowd(features, 1.0).concat();
    assert_eq!(particles.len(), 300);
    assert_uniform(&particles, 0.2, 0.8, |particle| 1.0 - particle.age);
}

#[test]
fn each_pulse_draws_its_own_period() {
    let features =
        "{ type = 'SpawnCount' }, { type = 'SpawnTiming', period = { value = 0.02, spread = 0.01 } }";
    let particles = simulate("", features, 10.0).particles;
    let period = |k: u64| particles[k as usize].age - particles[k as usize + 1].age;
    let early = &particles[..particles.len() - 2];
    assert_uniform(early, 0.009_99, 0.030_01, |particle| period(particle.id));
    assert_independent(early, |particle| (period(particle.id), period(particle.id + 1)));
}

#[test]
fn each_pulse_draws_its_own_duration() {
    let features = "{ type = 'SpawnRate', rate = 500 },
        { type = 'SpawnTiming', duration = { value = 0.04, spread = 0.03 }, period = 0.1 }";
    let particles = simulate("", features, 11.99).particles;
    let pulse = |particle: &Particle| (11.99 - particle.age + 1e-3).div_euclid(0.1);
    let pulses = particles.chunk_by(|a, b| pulse(a) == pulse(b));
    let last: Vec<_> = pulses.map(|births| births.last().unwrap().clone()).collect();
    assert_eq!(last.len(), 120);
    // A pulse's last birth is up to 2 ms before its end.
    assert_uniform(&last, 0.0079, 0.0701, |particle| 11.99 - particle.age - pulse(particle) * 0.1);
}

#[test]
fn only_the_first_births_of_a_step_pass_the_limit_and_the_rest_are_not_made_up_for() {
    let features = "{ type = 'SpawnRate', rate = 50 }, { type = 'SpawnCount', count = 9 },
        { type = 'SpawnTiming', delay = 0.01 }, { type = 'SpawnLimit', per_step = 2 }";
    assert_births(&simulate("step = 0.1", features, 0.3), 0.3, &[0.01, 0.01, 0.11, 0.13, 0.21, 0.23]);
}

#[test]
fn spawn_scales_multiply_rates_and_counts_which_are_then_rounded() {
    let path = "keys = [{ time = 0, position = [0, 0, 0] }, { time = 1, position = [1, 0, 0] }]";
    let spark = "sparks = [{ time = 0.5, position = [0, 0, 0] }]";
    for (spawner, expected) in [
        ("'SpawnRate', rate = 21", [6, 32]),
        ("'SpawnCount', count = 11", [3, 17]),
        ("'SpawnBursts', count = 9, interval = 0.6", [4, 28]),
        ("'SpawnDistance', spacing = 0.045", [5, 33]),
        ("'SpawnOnDemand', count = 11", [3, 17]),
    ] {
        let cause = if spawner.contains("OnDemand") { spark } else { path };
        for (own, scenes, expected) in
            [(0.25, 1.0, expected[0]), (1.0, 0.25, expected[0]), (0.5, 3.0, expected[1]), (0.0, 1.0, 0)]
        {
            let features = format!("{{ type = {spawner} }}, {{ type = 'SpawnScale', scale = {own} }}");
            let state = placed(&format!("{cause}\nspawn_scale = {scenes}"), &features, 1.0);
            assert_eq!(state.spawned, expected, "{features} with a spawn_scale of {scenes}");
        }
    }
}

#[test]
fn nothing_is_born_while_the_emitter_is_below_the_threshold() {
    let keys = "keys = [{ time = 0, position = [0, 0, 0] }, { time = 1, position = [1, 0, 0] },
        { time = 2, position = [4, 0, 0] }]";
    for (speed, from, to) in [(0.5, 0.0, 2.0), (2.0, 1.0, 2.0), (3.5, 0.0, 0.0)] {
        let features = format!(
            "{{ type = 'SpawnBursts', count = 1, interval = 0.1 }}, {{ type = 'SpawnTiming', delay = 0.055 }},
             {{ type = 'SpawnThreshold', speed = {speed} }}"
        );
        let births = (0..30).map(|k| 0.055 + f64::from(k) / 10.0).filter(|birth| (from..to).contains(birth));
        assert_births(&placed(keys, &features, 3.0), 3.0, &births.collect::<Vec<_>>());
        let stream =
            format!("{{ type = 'SpawnRate', rate = 60 }}, {{ type = 'SpawnThreshold', speed = {speed} }}");
        assert_near(placed(keys, &stream, 3.0).spawned as f64, 60.0 * (to - from), 2.0);
    }
}

#[test]
fn a_looping_effect_starts_again_after_each_duration_with_its_delay_and_curves() {
    let features = "{ type = 'SpawnRate', rate = 10 }, { type = 'SpawnTiming', delay = 0.2 },
        { type = 'Size', size = { value = 0.355, over_emitter_life = [[0, 0], [1, 1]] } }";
    let state = simulate("duration = 0.355\nloop = true", features, 1.0);
    assert_births(&state, 1.0, &[0.2, 0.3, 0.555, 0.655, 0.91]);
    for particle in state.particles {
        assert_near(particle.size, (1.0 - particle.age) % 0.355, 1e-5);
    }
}

#[test]
fn a_warm_start_gives_exactly_the_state_of_simulating_that_long() {
    let features = "{ type = 'SpawnRate', rate = 70 }, { type = 'Lifetime', seconds = { spread = 0.5 } },
        { type = 'VelocityCone' }, { type = 'Turbulence', scroll = [1, 0, 0] }, { type = 'Motion', drag = 1 },
        { type = 'Size', size = { noise = 0.5 } }";
    let sandbox = Sandbox::new();
    sandbox.effect(features);
    for (warm, time) in [(2.0, 0.0), (1.0, 0.5), (0.37, 0.0), (1.234, 0.5), (0.005, 0.702)] {
        sandbox.write("warm.effect.toml", effect_text(&format!("warm_start = {warm}"), &[features]));
        sandbox.scene(&format!("warm_start = {warm}"));
        let cold = sandbox.simulate(warm + time, "");
        for file in ["warm.effect.toml", "a.scene.toml"] {
            let state = sandbox.components(file, time, "").remove(0);
            assert_eq!((state.spawned, state.live), (cold.spawned, cold.live));
            for (warm_one, cold_one) in state.particles.iter().zip(&cold.particles) {
                assert_eq!(warm_one, cold_one, "{file}, warmed for {warm}, at {time}");
            }
        }
    }
}

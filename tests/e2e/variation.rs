//! Smooth curves, the other factors, noise, and parameters that are set from outside.

use glam::DVec3;

use crate::support::particles::{
    Particle, assert_close, assert_independent, assert_uniform, burst, placed, simulate,
};
use crate::support::{Sandbox, assert_near, effect_text};

/// The sizes at 1,000 even steps of a life, from its start.
fn sizes_over_life(size: &str) -> Vec<f64> {
    let features = format!(
        "{{ type = 'SpawnRate', rate = 1000 }}, {{ type = 'Lifetime' }}, {{ type = 'Size', size = {size} }}"
    );
    simulate("", &features, 1.0).particles.iter().rev().map(|particle| particle.size).collect()
}

/// The first particle of each of 200 pulses, with the number of that pulse's births as its size.
fn pulses(count: &str) -> Vec<Particle> {
    let features =
        format!("{{ type = 'SpawnTiming', period = 0.01 }}, {{ type = 'SpawnCount', count = {count} }}");
    let particles = simulate("", &features, 1.995).particles;
    let counted = |births: &[Particle]| {
        let mut first = births[0].clone();
        first.size = births.len() as f64;
        first
    };
    particles.chunk_by(|a, b| (a.age - b.age).abs() < 1e-3).map(counted).collect()
}

#[test]
fn a_smooth_curve_of_two_keys_is_the_cubic_that_is_level_at_both() {
    for (k, size) in sizes_over_life("{ smooth = true, over_life = [[0.2, 1], [0.7, 3]] }").iter().enumerate()
    {
        let t = ((k as f64 / 1000.0 - 0.2) / 0.5).clamp(0.0, 1.0);
        assert_near(*size, 1.0 + 2.0 * t * t * (3.0 - 2.0 * t), 1e-4);
    }
}

#[test]
fn a_smooth_curve_meets_its_keys_without_kinks_or_overshoot() {
    let sizes =
        sizes_over_life("{ smooth = true, over_life = [[0, 1], [0.3, 1.1], [0.5, 3], [0.7, 4], [0.9, 2]] }");
    for keys in [(0, 1.0), (300, 1.1), (500, 3.0), (700, 4.0), (900, 2.0), (999, 2.0_f64)].windows(2) {
        let [(from, first), (to, last)] = [keys[0], keys[1]];
        assert_near(sizes[from], first, 1e-4);
        let between = first.min(last) - 1e-5..=first.max(last) + 1e-5;
        assert!(sizes[from..=to].iter().all(|size| between.contains(size)), "it overshoots after {from}");
    }
    // Straight lines would bend by up to 0.015 at a key.
    sizes.windows(3).for_each(|three| assert_near(three[0] - 2.0 * three[1] + three[2], 0.0, 5e-4));
}

#[test]
fn over_speed_follows_the_particles_present_speed() {
    let features = "{ type = 'SpawnRate', rate = 50 }, { type = 'Motion', gravity = [3, 0, -4] },
        { type = 'Size', size = { value = 2, over_speed = [[1, 1], [7, 4]] } }";
    for particle in simulate("", features, 2.005).particles {
        assert_near(particle.size, 1.0 + (5.0 * particle.age).clamp(1.0, 7.0), 1e-4);
    }
}

#[test]
fn a_per_emitter_value_follows_the_emitters_speed() {
    let keys = "keys = [{ time = 0, position = [0, 0, 0] }, { time = 1, position = [1, 0, 0] },
        { time = 2, position = [1, 3, 0] }]";
    let features = "{ type = 'SpawnTiming', delay = 0.5 },
        { type = 'SpawnBursts', count = { value = 10, over_speed = [[0, 0.5], [4, 4.5]] } }";
    assert_eq!([1.0, 2.0, 3.0].map(|time| placed(keys, features, time).spawned), [15, 15 + 35, 15 + 35 + 5]);
}

#[test]
fn over_order_counts_a_pulses_births_and_starts_again_after_the_last_key() {
    let features = "{ type = 'SpawnRate', rate = 10 }, { type = 'SpawnTiming', period = 0.65 },
        { type = 'Size', size = { value = 2, over_order = [[0, 1], [4, 3]] } }";
    let sizes: Vec<_> = simulate("", features, 1.0).particles.iter().map(|particle| particle.size).collect();
    assert_eq!(sizes, [2.0, 3.0, 4.0, 5.0, 6.0, 2.0, 3.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn noise_wanders_smoothly_within_its_bounds_to_a_new_value_at_its_frequency() {
    for (keys, frequency) in [("", 1.0), (", noise_frequency = 8", 8.0)] {
        let features = format!(
            "{{ type = 'SpawnCount', count = 1000 }},
             {{ type = 'Size', size = {{ value = 3, noise = 2{keys} }} }}"
        );
        let [first, soon, half, later] =
            [1.0, 1.01, 1.5, 3.0].map(|periods| simulate("", &features, periods / frequency).particles);
        let change = |other: &[Particle]| {
            first.iter().zip(other).map(|(a, b)| (a.size - b.size).abs()).fold(0.0, f64::max)
        };
        let offsets = || first.iter().map(|particle| particle.size - 3.0);
        assert_near(offsets().map(f64::abs).fold(0.0, f64::max), 1.9, 0.1);
        assert_near(offsets().sum::<f64>() / 1000.0, 0.0, 0.15);
        assert!(change(&soon) < 0.08 && change(&half) > 1.0, "{} and {}", change(&soon), change(&half));
        assert_independent(&first, |particle| (particle.size, later[particle.id as usize].size));
    }
}

#[test]
fn a_per_emitter_value_wanders_too() {
    let features =
        "{ type = 'SpawnBursts', interval = 0.02, count = { value = 30, noise = 20, noise_frequency = 2 } }";
    let particles = simulate("", features, 5.0).particles;
    let counts: Vec<_> = particles.chunk_by(|a, b| (a.age - b.age).abs() < 1e-3).map(<[_]>::len).collect();
    let (least, most) = (*counts.iter().min().unwrap(), *counts.iter().max().unwrap());
    assert!(least >= 10 && most <= 50 && most - least > 15, "{counts:?}");
    assert!(counts.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 4), "{counts:?}");
}

#[test]
fn a_pick_is_one_uniform_place_on_its_curve_for_all_channels() {
    let particles = burst(
        "{ type = 'Color', color = { pick = [[0, '#ff0000'], [1, '#0000ff00']] } },
         { type = 'Size', size = { value = 2, pick = [[0, 1], [1, 3]] } }",
    );
    assert_uniform(&particles, 2.0, 6.0, |particle| particle.size);
    assert_uniform(&particles, 0.0, 1.0, |particle| particle.color[2]);
    assert_independent(&particles, |particle| (particle.size, particle.color[2]));
    for [red, green, blue, alpha] in particles.iter().map(|particle| particle.color) {
        assert_close(DVec3::new(red, green, alpha), [1.0 - blue, 0.0, 1.0 - blue], 1e-6);
    }
}

#[test]
fn a_per_emitter_value_is_drawn_or_picked_anew_for_each_pulse() {
    for count in ["{ value = 30, spread = 20 }", "{ value = 10, pick = [[0, 1], [1, 5]] }"] {
        let pulses = pulses(count);
        assert_eq!(pulses.len(), 200);
        assert_uniform(&pulses, 9.5, 50.5, |pulse| pulse.size);
    }
}

fn adjustable() -> Sandbox {
    let head = "[params]\nbig = 2\nwide = 0\nkey = 1\nshift = [0, 0, 1]\ntint = '#ffffff'
        n = { type = 'int', default = 500 }";
    let features = "{ type = 'SpawnCount', count = 'n' }, { type = 'LocationOffset', offset = 'shift * 2' },
        { type = 'Size', size = { value = 'big', spread = 'wide', over_order = [[0, 'key']] } },
        { type = 'Color', color = 'tint' }";
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text(head, &[features]));
    sandbox
}

#[track_caller]
fn assert_looks(particle: &Particle, size: f64, position: [f64; 3], tint: [f64; 3]) {
    assert_near(particle.size, size, 1e-6);
    assert_close(particle.position(), position, 1e-6);
    assert_close(DVec3::from_slice(&particle.color), tint, 1e-4);
}

#[test]
fn the_command_line_sets_floats_vectors_and_colours_in_values_spreads_and_keys() {
    let (sandbox, up, white) = (adjustable(), [0.0, 0.0, 2.0], [1.0; 3]);
    for (options, size, position, tint) in [
        ("", 2.0, up, white),
        ("--param big=0.5 --param shift=-1,2,3", 0.5, [-2.0, 4.0, 6.0], white),
        ("--param key=3", 6.0, up, white),
        ("--param tint=#ff8000", 2.0, up, [1.0, 0.215_86, 0.0]),
        ("--param tint=4,0.5,0", 2.0, up, [4.0, 0.5, 0.0]),
    ] {
        assert_looks(&sandbox.simulate(0.0, options).particles[0], size, position, tint);
    }
    let state = sandbox.simulate(0.0, "--param wide=0.5 --param n=700");
    assert_eq!(state.live, 700);
    assert_uniform(&state.particles, 1.5, 2.5, |particle| particle.size);
}

#[test]
fn a_parameter_of_a_wrong_name_or_type_is_a_wrong_call() {
    let sandbox = adjustable();
    for (setting, parts) in [
        ("bigg=1", &["bigg", "`big`"][..]),
        ("big=1,2,3", &["big"]),
        ("big=large", &["big"]),
        ("big=nan", &["big"]),
        ("big", &["big"]),
        ("n=1.5", &["`n`", "int"]),
        ("shift=1,2", &["shift"]),
        ("tint=#ggg", &["tint"]),
    ] {
        sandbox.run(&format!("simulate a.effect.toml --time 0 --param {setting}")).exits(2).says(parts);
    }
}

#[test]
fn each_emitter_of_a_scene_has_its_own_parameters_which_may_follow_the_scenes() {
    let sandbox = adjustable();
    sandbox.scene(
        "params = { big = 'power * 2', tint = '#00ff00', n = 3 }
         [[emitter]]\neffect = 'a.effect.toml'\nparams = { shift = [1, 0, 0] }
         [[emitter]]\neffect = 'a.effect.toml'\nparams = { wide = 1 }\n[params]\npower = 4",
    );
    for (options, size) in [("", 8.0), ("--param power=0.25", 0.5)] {
        let states = sandbox.components("a.scene.toml", 0.5, options);
        assert_eq!([states[0].live, states[1].live], [3, 500]);
        assert_looks(&states[0].particles[0], size, [0.0, 0.0, 2.0], [0.0, 1.0, 0.0]);
        assert_looks(&states[1].particles[0], 2.0, [2.0, 0.0, 0.0], [1.0; 3]);
        assert_uniform(&states[2].particles, 1.0, 3.0, |particle| particle.size);
    }
}

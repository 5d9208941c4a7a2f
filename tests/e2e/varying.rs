//! Spreads, curves and expressions.

use crate::support::assert_near;
use crate::support::particles::{assert_close, assert_independent, assert_uniform, burst, simulate};

const STREAM: &str = "{ type = 'SpawnRate', rate = 100 }, { type = 'Lifetime', seconds = 2 }";

#[test]
fn a_spread_is_uniform_and_drawn_per_axis_and_per_parameter() {
    let particles = burst(
        "{ type = 'Size', size = { value = 2, spread = 0.5 } },
         { type = 'LocationOffset', offset = { value = [1, 0, 0], spread = [1, 2, 0] } },
         { type = 'Color', color = { value = [0.5, 0.5, 0.5, 0.5], spread = 0.25 } }",
    );
    assert_uniform(&particles, 1.5, 2.5, |particle| particle.size);
    assert_uniform(&particles, 0.0, 2.0, |particle| particle.position().x);
    assert_uniform(&particles, -2.0, 2.0, |particle| particle.position().y);
    assert_uniform(&particles, 0.25, 0.75, |particle| particle.color[2]);
    assert!(particles.iter().all(|particle| particle.position().z == 0.0 && particle.color[3] == 0.5));
    assert_independent(&particles, |particle| (particle.position().x, particle.position().y));
    assert_independent(&particles, |particle| (particle.position().x, particle.size));
}

#[test]
fn a_particle_draws_once_and_keeps_its_draw_when_other_features_come() {
    let features = "{ type = 'SpawnRate', rate = 500 }, { type = 'Size', size = { spread = 0.5 } }";
    let sizes = |features: &str, time| -> Vec<_> {
        simulate("", features, time).particles[..50].iter().map(|p| p.size).collect()
    };
    assert_eq!(sizes(features, 0.105), sizes(&format!("{{ type = 'LocationBox' }}, {features}"), 1.0));
}

#[test]
fn results_are_clamped_to_the_range() {
    let particles = burst(
        "{ type = 'Size', size = { value = 0, spread = 1 } }, { type = 'Color', color = { spread = [0, 0, 0, 1] } }",
    );
    let share = |count: usize| count as f64 / particles.len() as f64;
    assert!(particles.iter().all(|particle| particle.size >= 0.0 && particle.color[3] <= 1.0));
    assert_near(share(particles.iter().filter(|particle| particle.size == 0.0).count()), 0.5, 0.03);
    assert_near(share(particles.iter().filter(|particle| particle.color[3] == 1.0).count()), 0.5, 0.03);
}

#[test]
fn a_curve_is_straight_between_keys_jumps_at_equal_ones_and_holds_its_ends() {
    let size = "{ type = 'Size', size = { value = 3, over_life = [[0.2, 1], [0.4, 2], [0.6, 2], [0.6, 5], [0.8, 0.5]] } }";
    let particles = simulate("", &format!("{STREAM}, {size}"), 2.505).particles;
    assert_eq!(particles.len(), 200);
    for particle in particles {
        let factor = match particle.age / 2.0 {
            ..0.2 => 1.0,
            t @ ..0.4 => 1.0 + (t - 0.2) * 5.0,
            ..0.6 => 2.0,
            t @ ..0.8 => 5.0 - (t - 0.6) * 22.5,
            _ => 0.5,
        };
        assert_near(particle.size, 3.0 * factor, 2e-5);
    }
}

#[test]
fn colours_interpolate_in_linear_light_and_multiply() {
    let color = "{ type = 'Color', color = { value = [2, 1, 1, 0.5], over_life = [[0, '#ff8000'], [1, '#0080ff00']] } }";
    for particle in simulate("", &format!("{STREAM}, {color}"), 2.0).particles {
        let t = particle.age / 2.0;
        let green = ((128.0 / 255.0 + 0.055) / 1.055_f64).powf(2.4);
        for (actual, expected) in particle.color.into_iter().zip([2.0 * (1.0 - t), green, t, 0.5 * (1.0 - t)])
        {
            assert_near(actual, expected, 1e-6);
        }
    }
}

#[test]
fn the_emitters_curve_is_read_at_birth_and_multiplies_with_the_particles() {
    let size =
        "{ type = 'Size', size = { over_emitter_life = [[0, 1], [1, 5]], over_life = [[0, 1], [1, 0]] } }";
    for particle in simulate("duration = 4", &format!("{STREAM}, {size}"), 3.0).particles {
        assert_near(particle.size, (1.0 + (3.0 - particle.age)) * (1.0 - particle.age / 2.0), 1e-5);
    }
}

#[test]
fn a_varying_rate_gives_births_where_its_integral_is_whole() {
    // The rate is 100 t, so particle k is due at √(k / 50).
    let rate = "{ type = 'SpawnRate', rate = { value = 200, over_emitter_life = [[0, 0], [1, 1]] } }";
    let state = simulate("duration = 2", rate, 3.0);
    assert_eq!(state.spawned, 200);
    for particle in state.particles {
        assert_near(3.0 - particle.age, (particle.id as f64 / 50.0).sqrt(), 1e-3);
    }
}

#[test]
fn a_burst_reads_the_emitters_curve_at_its_start() {
    let burst = "{ type = 'SpawnCount', count = { value = 10, over_emitter_life = [[0, 2], [0.1, 0]] } }";
    assert_eq!(simulate("duration = 0.2", burst, 1.0).spawned, 20);
}

#[test]
fn expressions_use_params_functions_and_operators() {
    let head = "[params]\nup = [0, 0, 1]\nheight = 2.5\nn = { type = 'int', default = 3 }";
    let features =
        "{ type = 'SpawnCount', count = 'n * 2' }, { type = 'Size', size = { value = '-(1 - height) / 3' } },
        { type = 'LocationOffset', offset = 'Vec3Add(up, std::Vec3Add([1, 2, 3], [height, 0, 0]))' },
        { type = 'LocationOffset', offset = [0, 'height + 2 * 2', 0] },
        { type = 'LocationOffset', offset = '2 * up - -up * [1, 1, 4] * 0.5 + up / 4 + up / 0' }";
    let state = simulate(head, features, 0.0);
    assert_eq!((state.live, state.particles[0].size), (6, 0.5));
    assert_close(state.particles[0].position(), [3.5, 2.0 + 6.5, 4.0 + 4.25], 0.0);
}

#[test]
fn types_and_keys_may_be_guids_ids_pins_or_of_another_case() {
    let head = "[factories]\nFormerName = '5f4dd307-e32a-450c-a002-3c0e1cad490c'";
    let sandbox = crate::support::Sandbox::new();
    let guid = sandbox.run("factories Size --json").json()[0]["guid"].clone();
    let features = format!(
        "{{ type = 'STD::spawncount', CONT = 2 }}, {{ type = {guid}, size = 7 }},
         {{ type = 'LocationOffset', OFFS = 'FormerName([1, 0, 0], [1, 1, 0])' }}"
    );
    let state = simulate(head, &features, 0.0);
    assert_eq!((state.live, state.particles[0].size), (2, 7.0));
    assert_close(state.particles[0].position(), [2.0, 1.0, 0.0], 0.0);
}

//! Spin, alignment and growth.

use glam::{DQuat, DVec3};

use crate::support::assert_near;
use crate::support::particles::{Particle, assert_close, placed, simulate};

/// Particles of many ages, most of them born inside a step.
fn stream(features: &str) -> Vec<Particle> {
    simulate("", &format!("{{ type = 'SpawnRate', rate = 37 }}, {features}"), 2.013).particles
}

/// The integral of e^(−damping · t) over a particle's age.
fn damped(particle: &Particle, damping: f64) -> f64 {
    if damping == 0.0 { particle.age } else { -(-damping * particle.age).exp_m1() / damping }
}

fn turned(degrees: [f64; 3]) -> DQuat {
    let [x, y, z] = degrees.map(f64::to_radians);
    DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x)
}

#[track_caller]
fn assert_turned(particle: &Particle, expected: DQuat) {
    for axis in DVec3::AXES {
        assert_close(particle.orientation() * axis, expected * axis, 2e-4);
    }
}

#[test]
fn the_angle_grows_by_the_damped_spin() {
    for damping in [0.0, 1e-4, 1.5, 500.0] {
        for particle in
            stream(&format!("{{ type = 'Rotation', angle = 30, spin = -200, damping = {damping} }}"))
        {
            assert_near(particle.angle, 30.0 - 200.0 * damped(&particle, damping), 2e-3);
        }
    }
}

#[test]
fn a_particle_starts_turned_about_x_then_y_then_z_and_spins_in_its_own_frame() {
    let spin = DVec3::new(100.0, -200.0, 50.0);
    for damping in [0.0, 1.5] {
        let keys = format!("angles = [20, 50, 110], spin = {spin}, damping = {damping}");
        for particle in stream(&format!("{{ type = 'Rotation3D', {keys} }}")) {
            let spun = DQuat::from_scaled_axis(spin * damped(&particle, damping).to_radians());
            assert_turned(&particle, turned([20.0, 50.0, 110.0]) * spun);
        }
    }
}

#[test]
fn the_axis_is_turned_to_the_velocity_by_the_least_angle() {
    // The flight stays in one plane, so all the later turns are about one axis and add up.
    let flight = "{ type = 'VelocityDirectional', direction = [1, 0, 1], speed = 5 },
        { type = 'Motion', gravity = [0, 0, -5] }";
    for (keys, axis) in [("", DVec3::Y), (", axis = [-3, 0, 4]", DVec3::new(-0.6, 0.0, 0.8))] {
        for particle in stream(&format!("{flight}, {{ type = 'AlignToVelocity'{keys} }}")) {
            assert_close(particle.orientation() * axis, particle.velocity().normalize(), 1e-4);
            if axis.y == 0.0 {
                assert_close(particle.orientation() * DVec3::Y, DVec3::Y, 1e-4);
            }
        }
    }
    let (start, heading) = (turned([20.0, 50.0, 110.0]), DVec3::new(0.6, 0.8, 0.0));
    let features = "{ type = 'Rotation3D', angles = [20, 50, 110] }, { type = 'AlignToVelocity' },
        { type = 'VelocityDirectional', direction = [3, 4, 0] }";
    for particle in stream(features) {
        assert_turned(&particle, DQuat::from_rotation_arc(start * DVec3::Y, heading) * start);
    }
}

#[test]
fn alignment_copes_with_flying_backward_and_leaves_a_resting_particle_as_it_is() {
    for particle in
        stream("{ type = 'VelocityDirectional', direction = [0, -1, 0] }, { type = 'AlignToVelocity' }")
    {
        assert_close(particle.orientation() * DVec3::Y, DVec3::NEG_Y, 1e-4);
    }
    for particle in stream("{ type = 'Rotation3D', angles = [20, 50, 110] }, { type = 'AlignToVelocity' }") {
        assert_turned(&particle, turned([20.0, 50.0, 110.0]));
    }
}

#[test]
fn particles_keep_the_turn_that_their_emitter_had_at_their_birth_if_they_are_aligned_to_it() {
    let keys = "keys = [{ time = 0, rotation = [0, 0, 0] }, { time = 2, rotation = [0, 0, 180] }]";
    for (align, pace) in [("{ type = 'AlignToEmitter' },", 90.0), ("", 0.0)] {
        let features = format!(
            "{{ type = 'SpawnRate', rate = 137 }}, {align} {{ type = 'Rotation3D', angles = [40, 0, 0] }}"
        );
        for particle in placed(keys, &features, 1.5).particles {
            assert_turned(&particle, turned([40.0, 0.0, pace * particle.id as f64 / 137.0]));
        }
    }
}

#[test]
fn growth_is_damped_adds_to_the_size_wherever_it_stands_and_stops_at_zero() {
    let size =
        "{ type = 'Lifetime', seconds = 4 }, { type = 'Size', size = { over_life = [[0, 2], [1, 4]] } }";
    for (rate, damping) in [(3.0, 0.0), (3.0, 1.5), (-2.0, 0.0)] {
        let growth = format!("{{ type = 'Growth', rate = {rate}, damping = {damping} }}");
        for (features, start, pace) in [
            (format!("{size}, {growth}"), 2.0, 0.5),
            (format!("{growth}, {size}"), 2.0, 0.5),
            (growth, 1.0, 0.0),
        ] {
            for particle in stream(&features) {
                let expected = start + pace * particle.age + rate * damped(&particle, damping);
                assert_near(particle.size, expected.max(0.0), 1e-4);
            }
        }
    }
}

#[test]
fn a_follower_turns_with_its_emitter_if_its_orientation_is_to() {
    for (follows, degrees) in [(true, 45.0), (false, 0.0)] {
        let sandbox = crate::support::Sandbox::new();
        let features = format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'Rotation3D', angles = [30, 0, 0] }}, {{ type = 'FollowEmitter', orientation = {follows} }}, {{ type = 'Meshes' }}"
        );
        sandbox.write(
            "a.effect.toml",
            format!("format = 1\n[[component]]\nname = 'a'\nfeatures = [{features}]"),
        );
        sandbox.write("a.scene.toml", "format = 1\n[[emitter]]\neffect = 'a.effect.toml'\nkeys = [{ time = 0 }, { time = 1, rotation = [0, 0, 90] }]");
        let state = sandbox.run("simulate a.scene.toml --time 0.5 --json --particles").json();
        let particle: Particle =
            serde_json::from_value(state["components"][0]["particles"][0].clone()).unwrap();
        assert_turned(&particle, turned([30.0, 0.0, degrees]));
    }
}

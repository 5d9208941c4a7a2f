//! Launch velocities, and the frames of emitters and components.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use crate::support::particles::{assert_close, assert_independent, assert_uniform, burst, placed};
use crate::support::{Sandbox, assert_near, effect_text};

/// Along +X at 4 m/s, and turning about +Z at 90 °/s.
const PATH: &str = "keys = [{ time = 0, position = [0, 0, 0], rotation = [0, 0, 0] },
    { time = 4, position = [16, 0, 0], rotation = [0, 0, 360] }]";

fn on_path(time: f64) -> (DVec3, DQuat) {
    (DVec3::X * 4.0 * time, DQuat::from_rotation_z(time * PI / 2.0))
}

fn turned(degrees: [f64; 3]) -> DQuat {
    let [x, y, z] = degrees.map(f64::to_radians);
    DQuat::from_rotation_z(z) * DQuat::from_rotation_y(y) * DQuat::from_rotation_x(x)
}

#[test]
fn a_radial_velocity_leads_from_the_centre_through_the_place_of_birth() {
    let features = "{ type = 'VelocityRadial', speed = -3, center = [1, 2, 0] }, { type = 'LocationBox' }";
    for particle in burst(features) {
        let inward = DVec3::new(1.0, 2.0, 0.0) - particle.position();
        assert_close(particle.velocity(), inward.normalize() * 3.0, 1e-5);
    }
}

#[test]
fn a_birth_at_the_centre_takes_a_uniform_direction_wherever_the_emitter_is() {
    let features = "{ type = 'SpawnCount', count = 2000 }, { type = 'LocationOffset', offset = [1, 2, 3] },
        { type = 'VelocityRadial', speed = 2, center = [1, 2, 3] }";
    for emitter in ["", "position = [100.1, -7.3, 0.7]\nrotation = [10, 20, 30]"] {
        let particles = placed(emitter, features, 0.0).particles;
        particles.iter().for_each(|particle| assert_near(particle.velocity().length(), 2.0, 1e-5));
        for axis in 0..3 {
            assert_uniform(&particles, -2.0, 2.0, |particle| particle.velocity()[axis]);
        }
    }
}

#[test]
fn a_normal_velocity_is_uniform_within_its_angle_of_the_normal_which_is_up_without_a_shape() {
    let launch = "{ type = 'VelocityNormal', speed = 3, angle = 60 }";
    let sphere = burst(&format!("{launch}, {{ type = 'LocationSphere', fill = 'surface' }}"));
    sphere.iter().for_each(|particle| assert_near(particle.velocity().length(), 3.0, 1e-5));
    assert_uniform(&sphere, 1.5, 3.0, |particle| particle.velocity().dot(particle.position()));
    let point = burst(launch);
    assert_uniform(&point, 1.5, 3.0, |particle| particle.velocity().z);
    assert_uniform(&point, -PI, PI, |particle| particle.velocity().truncate().to_angle());
}

#[test]
fn a_velocity_spread_is_uniform_on_each_axis_and_adds() {
    let particles =
        burst("{ type = 'VelocityDirectional' }, { type = 'VelocitySpread', spread = [1, 2, 3] }");
    for (axis, low, high) in [(0, -1.0, 1.0), (1, -2.0, 2.0), (2, -2.0, 4.0)] {
        assert_uniform(&particles, low, high, |particle| particle.velocity()[axis]);
        assert_independent(&particles, |particle| {
            (particle.velocity()[axis], particle.velocity()[(axis + 1) % 3])
        });
    }
}

#[test]
fn particles_inherit_their_share_of_the_emitters_velocity_at_birth_whatever_its_turn_and_scale() {
    let emitter = "rotation = [0, 90, 0]\nscale = 3\nkeys = [{ time = 0, position = [0, 0, 0] },
        { time = 1, position = [4, 0, 0] }, { time = 2, position = [4, 2, 0] },
        { time = 2, position = [50, 0, 0] }]";
    let features = "{ type = 'SpawnRate', rate = 7.3 }, { type = 'VelocityInherit', share = -0.5 }";
    let state = placed(emitter, features, 3.0);
    assert_eq!(state.live, 22);
    for particle in state.particles {
        let expected = [[-2.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0; 3]][(particle.id as f64 / 7.3) as usize];
        assert_close(particle.velocity(), expected, 1e-3);
    }
}

const JET: &str = "{ type = 'SpawnRate', rate = 500 }, { type = 'LocationOffset', offset = [1, 0, 0] },
    { type = 'VelocityDirectional', direction = [0, 1, 0], speed = 2 }, { type = 'Motion' },
    { type = 'Size' }";

#[test]
fn births_are_spread_along_the_way_of_a_moving_and_turning_emitter() {
    let state = placed(PATH, JET, 1.011);
    assert_eq!(state.live, 506);
    for particle in state.particles {
        let (place, turn) = on_path(particle.id as f64 / 500.0);
        assert_close(particle.position(), place + turn * DVec3::new(1.0, 2.0 * particle.age, 0.0), 1e-4);
        assert_close(particle.velocity(), turn * DVec3::Y * 2.0, 1e-4);
    }
}

#[test]
fn followers_move_and_turn_with_the_emitter() {
    let (place, turn) = on_path(1.011);
    for particle in placed(PATH, &format!("{JET}, {{ type = 'FollowEmitter' }}"), 1.011).particles {
        assert_close(particle.position(), place + turn * DVec3::new(1.0, 2.0 * particle.age, 0.0), 1e-3);
        assert_close(particle.velocity(), turn * DVec3::Y * 2.0, 1e-3);
    }
}

#[test]
fn followers_jump_and_scale_with_the_emitter() {
    let keys = "keys = [{ time = 0, scale = 1 }, { time = 0.5, scale = 2 },
        { time = 0.5, position = [0, 0, 9] }, { time = 1, scale = 3 }]";
    for particle in placed(keys, &format!("{JET}, {{ type = 'FollowEmitter' }}"), 1.0).particles {
        assert_close(particle.position(), [3.0, 6.0 * particle.age, 9.0], 1e-3);
        assert_close(particle.velocity(), [0.0, 6.0, 0.0], 1e-3);
        assert_near(particle.size, 3.0, 1e-4);
    }
}

#[test]
fn a_moved_turned_and_scaled_emitter_is_a_magnified_copy() {
    let (place, turn) = (DVec3::new(1.0, 2.0, 3.0), turned([20.0, 50.0, 110.0]));
    let cases = [
        (DQuat::IDENTITY, "'Motion', gravity = [0, 0, -3], drag = 1, wind = [2, 0, 0] }, { type = 'Growth'"),
        (DQuat::IDENTITY, "'Motion' }, { type = 'Homing', offset = [3, 0, 0]"),
        (turn, "'Motion' }, { type = 'Attractor', position = [0, 2, 0], radius = 3"),
        (turn, "'Motion' }, { type = 'Rotator', position = [0, 2, 0], radius = 3, axis = [1, 0, 1]"),
        (turn, "'Motion' }, { type = 'Turbulence', scroll = [1, 0, 0], rotation = [0, 40, 0]"),
        (turn, "'Motion' }, { type = 'VectorField', vectors = [[1, 2, 3]], size = [2, 2, 2]"),
        (turn, "'Motion' }, { type = 'VelocityOverLife', linear = [1, 0, 0], radial = 1, orbit = 50"),
        (turn, "'Motion' }, { type = 'AccelerationOverLife', linear = [1, 0, 0], tangential = 1, orbit = 50"),
        (turn, "'Motion' }, { type = 'SpeedLimit', speed = 1"),
    ];
    for (turn, more) in cases {
        let features = format!(
            "{{ type = 'SpawnRate', rate = 40 }}, {{ type = 'LocationBox' }}, {{ type = 'VelocityCone' }},
             {{ type = 'VelocityRadial', center = [1, 0, 0] }}, {{ type = 'VelocitySpread' }},
             {{ type = 'VelocityNormal' }}, {{ type = 'Size', size = 0.3 }}, {{ type = {more} }}"
        );
        let rotation = if turn == DQuat::IDENTITY { "" } else { "rotation = [20, 50, 110]" };
        let copy = placed(&format!("position = {place}\nscale = 2.5\n{rotation}"), &features, 0.51);
        assert_eq!(copy.live, 21, "{more}");
        for (copy, original) in copy.particles.iter().zip(placed("", &features, 0.51).particles) {
            assert_close(copy.position(), place + turn * original.position() * 2.5, 1e-3);
            assert_close(copy.velocity(), turn * original.velocity() * 2.5, 1e-3);
            assert_near(copy.size, original.size * 2.5, 1e-5);
        }
    }
}

#[test]
fn gravity_and_wind_do_not_turn_with_the_emitter() {
    let features =
        "{ type = 'SpawnCount' }, { type = 'Motion', gravity = [0, 0, -3], wind = [2, 0, 0], drag = 1 }";
    let particle = &placed("rotation = [20, 50, 110]", features, 1.0).particles[0];
    assert_close(particle.velocity(), DVec3::new(2.0, 0.0, -3.0) * (1.0 - (-1.0_f64).exp()), 1e-4);
}

#[test]
fn a_component_stands_in_its_emitters_frame() {
    let sandbox = Sandbox::new();
    let own = "position = [1, 2, 3]\nrotation = [20, 50, 110]\nscale = 0.5";
    sandbox.write("a.effect.toml", effect_text("", &[JET]) + own);
    sandbox.scene(&format!("scale = 3\n{PATH}"));
    let own_turn = turned([20.0, 50.0, 110.0]);
    for particle in sandbox.components("a.scene.toml", 0.5, "").remove(0).particles {
        let (place, turn) = on_path(particle.id as f64 / 500.0);
        let within = DVec3::new(1.0, 2.0, 3.0) + own_turn * DVec3::new(1.0, 2.0 * particle.age, 0.0) * 0.5;
        assert_close(particle.position(), place + turn * within * 3.0, 2e-3);
        assert_close(particle.velocity(), turn * own_turn * DVec3::Y * 3.0, 1e-4);
        assert_near(particle.size, 1.5, 1e-6);
    }
}

#[test]
fn a_cone_opens_around_its_direction() {
    let particles = burst("{ type = 'VelocityCone', angle = 60, speed = 2, direction = [0, -3, 4] }");
    assert_uniform(&particles, 1.0, 2.0, |particle| particle.velocity().dot(DVec3::new(0.0, -0.6, 0.8)));
}

#[test]
fn a_fan_is_uniform_in_its_plane_and_thickens_within_its_angle() {
    let fan = |more| {
        burst(&format!(
            "{{ type = 'VelocityFan', direction = [2, 0, 0], normal = [0, 0, 1], angle = 40, speed = 3, thickness = {more} }}"
        ))
    };
    for thickness in [0.0, 0.5] {
        let particles = fan(thickness);
        assert_uniform(&particles, -40.0, 40.0, |particle| {
            particle.velocity().truncate().to_angle().to_degrees()
        });
        particles.iter().for_each(|particle| assert_near(particle.velocity().length(), 3.0, 1e-5));
        let highest = particles.iter().map(|particle| particle.velocity().z.abs()).fold(0.0, f64::max);
        assert_near(highest, 3.0 * thickness * 40_f64.to_radians().sin(), 0.02);
    }
    assert!(fan(1.0).iter().all(|particle| particle.velocity().angle_between(DVec3::X).to_degrees() < 40.01));
}

#[test]
fn thrust_changes_the_speed_evenly_and_brakes_no_further_than_to_rest() {
    for (acceleration, speed, way) in [(2, 7.0, 6.0), (-2, 3.0, 4.0), (-10, 0.0, 1.25)] {
        let features = format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'VelocityDirectional', direction = [3, 4, 0], speed = 5 }},
            {{ type = 'Motion' }}, {{ type = 'Thrust', acceleration = {acceleration} }}"
        );
        let (particle, ahead) = (placed("", &features, 1.0).particles.remove(0), DVec3::new(0.6, 0.8, 0.0));
        assert_close(particle.velocity(), ahead * speed, 1e-4);
        assert_close(particle.position(), ahead * way, 1e-4);
    }
}

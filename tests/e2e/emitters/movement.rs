//! Emitters and targets that move.

use mote_runtime::{EmitterOptions, Frame, Keyframe, Particle, Path, Pose, Quaternion, Vec3};

use super::effect_of;
use crate::running::{load, particles_of, start};

#[test]
fn a_moving_emitter_gives_the_same_trail_at_any_frame_rate() {
    let effect = load(&effect_of(
        "{ type = 'SpawnRate', rate = 500 }, { type = 'VelocityInherit', share = 0.5 }, { type = 'Motion' }",
    ));
    let velocity = Vec3::new(8.0, -2.0, 0.0);
    for fps in [7, 60, 61, 240] {
        let (mut simulation, emitter) = start(&effect, EmitterOptions::at(Vec3::ZERO));
        for time in (1..=fps).map(|frame| f64::from(frame) / f64::from(fps)) {
            simulation.emitter(emitter).unwrap().move_to(velocity * time as f32).unwrap();
            simulation.advance_to(time).unwrap();
            simulation.counts(0).unwrap();
        }
        let trail = particles_of(&mut simulation, emitter, 0);
        assert_eq!(trail.len(), 501);
        for Particle { age, position, velocity: own, .. } in trail {
            assert!(own.abs_diff_eq(0.5 * velocity, 1e-3), "{own} at {fps} fps");
            assert!(position.abs_diff_eq(velocity * (1.0 - 0.5 * age), 1e-3), "{position} at {fps} fps");
        }
    }
}

#[test]
fn a_jump_leaves_no_trail_and_a_set_velocity_replaces_the_true_one() {
    let features = "{ type = 'SpawnRate', rate = 1000 }, { type = 'SpawnDistance' }, { type = 'VelocityInherit' }, { type = 'Sprites', facing = 'velocity' }";
    let (mut simulation, id) = start(&load(&effect_of(features)), EmitterOptions::at(Vec3::ZERO));
    simulation.advance_to(0.1055).unwrap();
    simulation.emitter(id).unwrap().jump_to(Vec3::X * 100.0).unwrap();
    simulation.advance_to(0.2).unwrap();
    simulation.emitter(id).unwrap().override_velocity(Some(Vec3::Y)).unwrap();
    simulation.advance_to(0.3).unwrap();
    let particles = particles_of(&mut simulation, id, 0);
    assert_eq!((particles.len(), simulation.emitter(id).unwrap().frame().position.x), (301, 100.0));
    for Particle { id, position, velocity, .. } in particles {
        assert_eq!(
            (position.x, velocity.y),
            (if id > 105 { 100.0 } else { 0.0 }, f32::from(id > 200)),
            "{id}"
        );
    }
}

#[test]
fn particles_that_follow_do_so_while_paused_and_along_a_path() {
    let effect = load(&effect_of(
        "{ type = 'SpawnCount' }, { type = 'LocationOffset', offset = [1, 0, 0] }, { type = 'FollowEmitter' }",
    ));
    let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::ZERO));
    simulation.advance_to(1.0).unwrap();
    simulation.emitter(id).unwrap().pause();
    for height in [3.0, 5.0] {
        let frame =
            Frame { position: Vec3::Z * height, rotation: Quaternion::about(Vec3::Z, 90.0), scale: 2.0 };
        simulation.emitter(id).unwrap().move_to(frame).unwrap();
        simulation.advance_to(f64::from(height)).unwrap();
        assert!(
            particles_of(&mut simulation, id, 0)[0].position.abs_diff_eq(Vec3::new(0.0, 2.0, height), 1e-5)
        );
    }

    let keyframe = |time, turn| Keyframe { time, pose: Pose { rotation: Vec3::Z * turn, ..Pose::default() } };
    let mut emitter = simulation.emitter(id).unwrap();
    emitter.set_path(Path::along(&[keyframe(1.0, 0.0), keyframe(2.0, 720.0)], false).unwrap()).unwrap();
    emitter.play();
    simulation.advance_to(5.75).unwrap();
    assert!(particles_of(&mut simulation, id, 0)[0].position.abs_diff_eq(-Vec3::X, 1e-4));
}

#[test]
fn particles_home_on_a_target_that_code_moves() {
    let effect = load(&effect_of(
        "{ type = 'SpawnCount' }, { type = 'Homing', speed = 2, agility = 1e4 }, { type = 'Motion' }",
    ));
    let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::ZERO).target(Vec3::X * 1e5));
    simulation.advance_to(1.0).unwrap();
    assert!(particles_of(&mut simulation, id, 0)[0].velocity.abs_diff_eq(Vec3::X * 2.0, 1e-3));
    simulation.emitter(id).unwrap().move_target_to(Vec3::Y * 1e5).unwrap();
    simulation.advance_to(2.0).unwrap();
    assert!(particles_of(&mut simulation, id, 0)[0].velocity.abs_diff_eq(Vec3::Y * 2.0, 1e-3));
}

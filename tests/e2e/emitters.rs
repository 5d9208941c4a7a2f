//! What code does with running emitters.

use std::sync::Arc;

use mote_runtime::{
    EmitterId, EmitterOptions, Frame, Keyframe, Level, Particle, Path, Pose, Quality, Quaternion, Simulation,
    Spark, Status, Vec3,
};

use crate::running::{RUNTIME, load, particles_of, start};
use crate::support::{Sandbox, allocations, assert_contains, assert_near};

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

#[test]
fn pausing_slowing_and_removing_change_only_when_an_emitter_gets_to_its_states() {
    let (mut simulation, [plain, paused, slowed, removed]) = crowd();
    simulation.advance_to(0.515_625).unwrap();
    simulation.emitter(paused).unwrap().pause();
    simulation.emitter(slowed).unwrap().set_time_scale(0.25).unwrap();
    simulation.remove_emitter(removed).unwrap();
    simulation.advance_to(1.015_625).unwrap();
    assert_eq!(state(&mut simulation, paused), state_of_a_lone_emitter(1, 0.515_625));
    assert!(!simulation.emitter(paused).unwrap().is_playing());

    simulation.emitter(paused).unwrap().play();
    simulation.advance_to(1.515_625).unwrap();
    for (emitter, seed, age) in [(plain, 0, 1.515_625), (paused, 1, 1.015_625), (slowed, 2, 0.765_625)] {
        assert_eq!(simulation.emitter(emitter).unwrap().age(), age);
        assert_eq!(state(&mut simulation, emitter), state_of_a_lone_emitter(seed, age));
    }
    assert_eq!(simulation.emitter(removed).err().unwrap().status(), Status::NotFound);
    let live: usize =
        [plain, paused, slowed].map(|emitter| particles_of(&mut simulation, emitter, 0).len()).iter().sum();
    assert_eq!((simulation.emitters().count(), simulation.counts(0).unwrap().live), (3, live));
}

#[test]
fn slow_motion_moves_at_every_frame() {
    let effect =
        load(&effect_of("{ type = 'SpawnCount' }, { type = 'VelocityDirectional' }, { type = 'Motion' }"));
    let (mut simulation, emitter) = start(&effect, EmitterOptions::at(Vec3::ZERO).time_scale(0.01));
    for frame in 0..300 {
        simulation.advance_to(f64::from(frame) / 60.0).unwrap();
        assert_near(
            particles_of(&mut simulation, emitter, 0)[0].position.z.into(),
            f64::from(frame) / 6000.0,
            1e-7,
        );
    }
}

#[test]
fn seeking_stopping_and_warm_starts_give_the_states_of_playing() {
    let (mut simulation, [back, forth, stopped, plain]) = crowd();
    simulation.advance_to(1.0).unwrap();
    simulation.emitter(back).unwrap().seek(0.625).unwrap();
    simulation.emitter(forth).unwrap().seek(2.125).unwrap();
    simulation.emitter(stopped).unwrap().stop();
    let warm = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(9).warm_start(0.875)).unwrap();
    assert_eq!(state(&mut simulation, warm), state_of_a_lone_emitter(9, 0.875));

    simulation.advance_to(1.25).unwrap();
    assert!(
        state(&mut simulation, stopped).is_empty()
            && simulation.emitter(stopped).unwrap().is_finished().unwrap()
    );
    simulation.emitter(stopped).unwrap().play();
    simulation.advance_to(2.0).unwrap();
    for (emitter, seed, age) in [(back, 0, 1.625), (forth, 1, 3.125), (plain, 3, 2.0), (warm, 9, 1.875)] {
        assert_eq!(state(&mut simulation, emitter), state_of_a_lone_emitter(seed, age), "seed {seed}");
    }
    // It shares a clock again, and so rounds its times as any emitter does that starts later.
    let (again, first) = (state(&mut simulation, stopped), state_of_a_lone_emitter(2, 0.75));
    assert!(
        again.len() == first.len()
            && again.iter().zip(first).all(|(a, b)| a.0 == b.0 && a.2.abs_diff_eq(b.2, 1e-4))
    );
}

#[test]
fn clearing_removes_what_was_born_until_then_and_no_more() {
    let (mut simulation, [cleared, plain, ..]) = crowd();
    simulation.advance_to(0.507).unwrap();
    simulation.emitter(cleared).unwrap().clear().unwrap();
    assert!(state(&mut simulation, cleared).is_empty());

    simulation.advance_to(0.6).unwrap();
    // Births 46 to 54 of 90 a second fall after the clearing.
    assert_eq!(particles_of(&mut simulation, cleared, 0).len(), 9);
    assert!(state(&mut simulation, cleared).iter().all(|&(_, age, ..)| age < 0.093));
    assert_eq!(state(&mut simulation, plain), state_of_a_lone_emitter(1, 0.6));
}

#[test]
fn emission_is_switched_at_its_exact_time_and_children_go_on() {
    let stream = load(&effect_of("{ type = 'SpawnRate', rate = 1000 }"));
    let (mut simulation, emitter) = start(&stream, EmitterOptions::at(Vec3::ZERO).emitting(false));
    for (time, is_emitting) in [(0.1005, true), (0.1035, false), (0.1085, true), (0.2005, false)] {
        simulation.advance_to(time).unwrap();
        simulation.emitter(emitter).unwrap().set_emitting(is_emitting);
    }
    simulation.advance_to(1.0).unwrap();
    let born = particles_of(&mut simulation, emitter, 0)
        .into_iter()
        .map(|particle| (1000.0 - 1000.0 * particle.age).round() as u32);
    assert!(born.eq((101..=103).chain(109..=200)));

    let (mut simulation, [emitter, ..]) = crowd();
    simulation.advance_to(0.1).unwrap();
    simulation.emitter(emitter).unwrap().set_emitting(false);
    simulation.advance_to(0.5).unwrap();
    assert!(!simulation.emitter(emitter).unwrap().is_finished().unwrap());
    simulation.advance_to(1.4).unwrap();
    let mut emitter = simulation.emitter(emitter).unwrap();
    assert!(emitter.is_finished().unwrap() && !emitter.is_emitting());
    assert!(emitter.spawned(0).unwrap() == 10 && emitter.spawned(2).unwrap() >= 20);
}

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

#[test]
fn each_emitter_has_its_own_parameters() {
    let features = "{ type = 'SpawnRate', rate = '10 * n' }, { type = 'Size', size = 'n - 2' }, { type = 'Color', color = 'tint' },
        { type = 'Sprites', aspect.pick = [[0, 1], [1, 'wide']] }";
    let effect = load(&format!("params = {{ n = 3, tint = '#ffffff', wide = 1 }}\n{}", effect_of(features)));
    let (mut simulation, plain) = start(&effect, EmitterOptions::at(Vec3::ZERO));
    let own = simulation
        .add_emitter(EmitterOptions::at(Vec3::ZERO).parameter("n", 5.0).parameter("tint", Vec3::X))
        .unwrap();
    simulation.advance_to(1.0).unwrap();
    let looks = |simulation: &mut Simulation, emitter| {
        let particles = particles_of(simulation, emitter, 0);
        assert!(particles.iter().all(|particle| particle.size == particles[0].size));
        (particles.len(), particles[0].size, particles[0].color)
    };
    assert_eq!(looks(&mut simulation, plain), (31, 1.0, [1.0; 4]));
    assert_eq!(looks(&mut simulation, own), (51, 3.0, [1.0, 0.0, 0.0, 1.0]));

    simulation.emitter(own).unwrap().set_parameter("n", "1").unwrap();
    assert_eq!(looks(&mut simulation, own).1, 0.0, "a size is clamped, and follows at once");
    simulation.advance_to(2.0).unwrap();
    assert_eq!((looks(&mut simulation, own).0, looks(&mut simulation, plain).0), (61, 61));

    let mut emitter = simulation.emitter(own).unwrap();
    assert_contains(&emitter.set_parameter("m", 1.0).unwrap_err().to_string(), &["no parameter `m`"]);
    assert_contains(
        &emitter.set_parameter("wide", 2.0).unwrap_err().to_string(),
        &["when the effect is loaded"],
    );
    assert!(emitter.set_parameter("n", f64::NAN).is_err() && emitter.set_parameter("n", 1e38).is_err());
    assert_eq!(emitter.parameter("n"), Some(&1.0.into()));
}

#[test]
fn forces_and_deflectors_come_and_go_on_one_emitter() {
    let features = "{ type = 'SpawnCount', count = 300 }, { type = 'Motion' }, { type = 'AccelerationOverLife', linear = [1, 0, 0] }";
    let effect = load(&format!("params = {{ pull = 2 }}\n{}", effect_of(features)));
    let (mut simulation, plain) = start(&effect, EmitterOptions::at(Vec3::ZERO));
    let id = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).parameter("pull", 4.0)).unwrap();
    let feature = |text| RUNTIME.feature(&effect, text).unwrap();
    let velocity_at = |simulation: &mut Simulation, time, expected: [f32; 3]| {
        simulation.advance_to(time).unwrap();
        let particles = particles_of(simulation, id, 0);
        assert!(
            particles.len() == 300
                && particles.iter().all(|particle| particle.velocity.abs_diff_eq(expected.into(), 1e-4)),
            "{time}"
        );
    };

    velocity_at(&mut simulation, 1.0, [1.0, 0.0, 0.0]);
    let mut emitter = simulation.emitter(id).unwrap();
    let (own, _) =
        emitter.features(0).unwrap().find(|&(_, name)| name == "std::AccelerationOverLife").unwrap();
    emitter.set_feature_enabled(own, false).unwrap();
    let lift = emitter
        .add_feature(0, &feature("{ type = 'AccelerationOverLife', linear = [0, 0, 'pull'] }"))
        .unwrap();
    velocity_at(&mut simulation, 2.0, [1.0, 0.0, 4.0]);

    let mut emitter = simulation.emitter(id).unwrap();
    emitter.remove_feature(lift).unwrap();
    emitter.set_feature_enabled(own, true).unwrap();
    let ceiling = emitter
        .add_feature(0, &feature("{ type = 'Deflector', position = [0, 0, 4], response = 'kill' }"))
        .unwrap();
    assert_eq!(emitter.remove_feature(lift).unwrap_err().status(), Status::NotFound);
    assert_eq!(emitter.remove_feature(own).unwrap_err().status(), Status::ReadOnly);
    assert_contains(
        &emitter.add_feature(0, &feature("{ type = 'SpawnRate' }")).unwrap_err().to_string(),
        &["cannot be added"],
    );
    velocity_at(&mut simulation, 2.4, [1.4, 0.0, 4.0]);

    simulation.record_contacts(true);
    simulation.advance_to(3.0).unwrap();
    assert!(particles_of(&mut simulation, id, 0).is_empty());
    assert_eq!(simulation.contacts().len(), 300);
    for contact in simulation.contacts() {
        assert_eq!(
            (contact.emitter, contact.collider, contact.object, contact.normal),
            (id, ceiling, None, -Vec3::Z)
        );
        assert_near(contact.emitter_age, 2.5, 1e-4);
    }
    assert!(particles_of(&mut simulation, plain, 0)[0].velocity.abs_diff_eq(Vec3::X * 3.0, 1e-4));
    assert_contains(
        &RUNTIME.feature(&effect, "{ type = 'Atractor' }").unwrap_err().to_string(),
        &["did you mean `Attractor`?"],
    );
}

#[test]
fn requests_and_sparks_are_answered_at_once() {
    let features = "{ type = 'SpawnOnDemand', count = 3 }, { type = 'VelocityDirectional' }, { type = 'VelocityInherit' },
        { type = 'Motion' }, { type = 'Lifetime' }";
    let (mut simulation, id) =
        start(&load(&effect_of(features)), EmitterOptions::at(Vec3::Z).emitting(false));
    simulation.advance_to(0.505).unwrap();
    let mut emitter = simulation.emitter(id).unwrap();
    assert!(emitter.is_finished().unwrap());
    emitter.emit(0, 2).unwrap();
    emitter.spark(Spark { position: Vec3::X * 5.0, normal: Vec3::Y * 3.0, velocity: Vec3::X }).unwrap();
    assert_eq!((emitter.spawned(0).unwrap(), emitter.is_finished().unwrap()), (9, false));

    simulation.advance_to(1.005).unwrap();
    let particles = particles_of(&mut simulation, id, 0);
    assert_eq!(particles.len(), 9);
    for Particle { id, position, .. } in particles {
        assert!(
            position.abs_diff_eq(if id < 6 { Vec3::Z * 1.5 } else { Vec3::new(5.5, 0.5, 0.0) }, 1e-5),
            "{position}"
        );
    }
    let (mut simulation, [id, ..]) = crowd();
    assert_contains(
        &simulation.emitter(id).unwrap().emit(0, 1).unwrap_err().to_string(),
        &["`SpawnOnDemand`"],
    );
}

#[test]
fn spawn_scale_quality_and_layers_can_change() {
    let effect =
        load(&format!("{}\nmin_quality = 'medium'", effect_of("{ type = 'SpawnRate', rate = 100 }")));
    let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::ZERO).quality(Quality::Low).layers(6));
    simulation.advance_to(1.0).unwrap();
    let mut emitter = simulation.emitter(id).unwrap();
    assert_eq!((emitter.spawned(0).unwrap(), emitter.layers()), (0, 6));
    emitter.set_quality(Quality::Medium);
    emitter.set_spawn_scale(0.5).unwrap();
    emitter.set_layers(8);
    simulation.advance_to(2.0).unwrap();
    assert_eq!((simulation.counts(0).unwrap().spawned, simulation.emitter(id).unwrap().layers()), (51, 8));
}

#[test]
fn queries_run_again_where_the_emitter_has_gone() {
    let sandbox = Sandbox::new();
    let query = "format = 1\nparams = { emitter = [0, 0, 0] }\ngenerator = { type = 'PointsOnPureGrid', center = 'emitter + [0, 0, 1]', size = 0, spacing = 1 }";
    sandbox.write("a.query.toml", query);
    let effect =
        RUNTIME
            .load_effect(sandbox.effect(
                "{ type = 'SpawnRate', rate = 1 }, { type = 'LocationQuery', query = 'a.query.toml' }",
            ))
            .unwrap();
    let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::X));
    simulation.advance_to(0.5).unwrap();
    simulation.emitter(id).unwrap().jump_to(Vec3::Y).unwrap();
    simulation.advance_to(1.5).unwrap();
    simulation.emitter(id).unwrap().run_queries().unwrap();
    simulation.advance_to(2.5).unwrap();
    let places: Vec<_> =
        particles_of(&mut simulation, id, 0).iter().map(|particle| particle.position).collect();
    assert_eq!(places, [Vec3::X + Vec3::Z, Vec3::X + Vec3::Z, Vec3::Y + Vec3::Z]);
}

#[test]
fn a_game_brings_its_own_level_and_mesh() {
    let floor = [Vec3::new(-9.0, -9.0, 0.0), Vec3::new(9.0, -9.0, 0.0), Vec3::new(0.0, 9.0, 0.0)];
    let features = "{ type = 'SpawnCount', count = 50 }, { type = 'LocationMesh' }, { type = 'Motion', gravity = [0, 0, -10] },
        { type = 'CollideLevel', response = 'stick' }";
    let mut simulation =
        load(&effect_of(features)).simulation_in(Arc::new(Level::from_triangles(vec![floor])));
    assert_contains(
        &simulation.add_emitter(EmitterOptions::at(Vec3::Z)).unwrap_err().to_string(),
        &["attached to none"],
    );
    simulation
        .add_emitter(EmitterOptions::at(Vec3::Z * 5.0).mesh(&[floor.map(|corner| corner * 0.1)]))
        .unwrap();
    simulation.record_contacts(true);
    simulation.advance_to(2.0).unwrap();
    assert_eq!(simulation.contacts().len(), 50);
    for contact in simulation.contacts() {
        assert!(
            contact.point.abs().cmple(Vec3::new(0.9, 0.9, 1e-4)).all()
                && contact.velocity.abs_diff_eq(Vec3::Z * -10.0, 1e-3)
        );
        assert_eq!((contact.object, &*contact.surface), (Some(0), "default"));
    }
}

#[test]
fn wrong_values_are_refused_and_leave_the_emitter_running() {
    let (mut simulation, [id, ..]) = crowd();
    let mut emitter = simulation.emitter(id).unwrap();
    let outcomes = [
        emitter.move_to(Vec3::NAN),
        emitter.jump_to(Frame { scale: 0.0, ..Frame::IDENTITY }),
        emitter.set_time_scale(-1.0),
        emitter.set_spawn_scale(f64::NAN),
        emitter.seek(f64::INFINITY),
        emitter.override_velocity(Some(Vec3::INFINITY)),
        Path::along(&[], false).map(drop),
        simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).warm_start(1e9)).map(drop),
    ];
    assert!(outcomes.into_iter().all(|outcome| outcome.unwrap_err().status() == Status::InvalidInput));
    simulation.advance_to(1.0).unwrap();
    assert_eq!(state(&mut simulation, id), state_of_a_lone_emitter(0, 1.0));
}

#[test]
fn a_steady_frame_with_children_and_moving_emitters_allocates_nothing() {
    // Without chance, no later step needs more room than an earlier one.
    let (mut simulation, id) = start(
        &load(
            &BUSY
                .replace(", spread = 0.3", "")
                .replace("'power'", "0")
                .replace("{ type = 'Turbulence' },", ""),
        ),
        EmitterOptions::at(Vec3::Z),
    );
    let mut play = |frames: std::ops::Range<u32>| {
        for frame in frames {
            simulation.emitter(id).unwrap().move_to(Vec3::new(frame as f32, 0.0, 1.0)).unwrap();
            simulation.advance_to(f64::from(frame) / 50.0).unwrap();
            assert!(simulation.counts(1).unwrap().spawned > 0);
        }
    };
    play(1..1000);
    assert_eq!(allocations::count(|| play(1000..1100)), 0);
}

#[test]
fn memory_stays_flat_while_emitters_come_and_go() {
    let effect = load(&format!("duration = 0.2\n{BUSY}"));
    assert!(!effect.is_immortal() && load(BUSY).is_immortal());
    let mut simulation = effect.simulation();
    let mut bytes = Vec::new();
    for frame in 0..1500 {
        simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(frame)).unwrap();
        simulation.advance_to(frame as f64 / 30.0).unwrap();
        for emitter in simulation.emitters().collect::<Vec<_>>() {
            if simulation.emitter(emitter).unwrap().is_finished().unwrap() {
                simulation.remove_emitter(emitter).unwrap();
            }
        }
        bytes.push(simulation.statistics().iter().map(|component| component.bytes).sum::<usize>());
    }
    assert!(
        simulation.emitters().count() < 50 && bytes[1499] < bytes[200] * 5 / 4,
        "{} {}",
        bytes[200],
        bytes[1499]
    );
}

//! The parameters, features and requests that code gives to a running emitter.

use mote_runtime::{EmitterOptions, Frame, Particle, Path, Quality, Simulation, Spark, Status, Vec3};

use super::{crowd, effect_of, state, state_of_a_lone_emitter};
use crate::running::{RUNTIME, load, particles_of, start};
use crate::support::{Sandbox, assert_contains, assert_near};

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

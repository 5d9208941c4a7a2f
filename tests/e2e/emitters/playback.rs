//! Pausing, slowing, seeking, stopping and clearing an emitter, and switching its emission.

use mote_runtime::{EmitterOptions, Status, Vec3};

use super::{crowd, effect_of, state, state_of_a_lone_emitter};
use crate::running::{load, particles_of, start};
use crate::support::assert_near;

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

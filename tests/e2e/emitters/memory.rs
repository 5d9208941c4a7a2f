//! A simulation in a steady state allocates nothing, and does not grow.

use mote_runtime::{EmitterOptions, Vec3};

use super::BUSY;
use crate::running::{load, start};
use crate::support::allocations;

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

//! Takes emitters that wait or have finished out of a group's steps, so that they cost nothing.
//!
//! Only a static emitter is suspended. Steps would change nothing in it but its age, so no result depends on this.

use std::collections::BTreeSet;

use super::Group;
use crate::clock::Clock;
use crate::emitter::{Emitter, EmitterKey, Emitters};

/// An emitter is resumed this many steps before it is due, which covers all rounding.
const LEAD_STEPS: f64 = 2.0;
/// A shorter wait is not worth the bookkeeping.
const LEAST_IDLE_STEPS: f64 = 16.0;

/// Emitters in the order in which they are due. The bits of positive floats sort as the floats do.
pub(super) type Suspended = BTreeSet<(u64, EmitterKey)>;

fn entry(emitter: &Emitter) -> (u64, EmitterKey) {
    (emitter.idle_until.to_bits(), emitter.id.key)
}

/// Whether an emitter has nothing to do for a while after this whole step.
pub(super) fn is_idle_after(emitter: &Emitter, clock: &Clock) -> bool {
    emitter.step.is_asleep && emitter.idle_until > clock.end + LEAST_IDLE_STEPS * clock.step
}

impl Group {
    pub fn has_suspended(&self) -> bool {
        !self.suspended.is_empty()
    }

    /// Whether this group holds the emitter in suspension.
    pub fn suspends(&self, emitter: &Emitter) -> bool {
        self.suspended.contains(&entry(emitter))
    }

    /// Suspends the members that have nothing to do for a while, after a whole step.
    pub(super) fn suspend_idle(&mut self, clock: &Clock, emitters: &mut Emitters) {
        // A periodic effect starts its emitters again by itself.
        if self.program.period.is_some() {
            return;
        }
        self.members.retain(|&member| {
            let emitter = &mut emitters[member];
            emitter.is_suspended = is_idle_after(emitter, clock);
            if emitter.is_suspended {
                self.suspended.insert(entry(emitter));
            }
            !emitter.is_suspended
        });
        for (component, population) in self.populations.iter_mut().enumerate() {
            population.sources.suspend(|index, source| {
                let emitter = &mut emitters[source.emitter];
                emitter.suspended_sources.extend(emitter.is_suspended.then_some((component, index)));
                emitter.is_suspended
            });
        }
    }

    /// Has a suspended emitter take part in steps again. `now` is the time that the group is at, or is advancing to.
    pub fn resume(&mut self, emitter: &mut Emitter, now: f64) {
        self.suspended.remove(&entry(emitter));
        self.members.push(emitter.id.key);
        (emitter.is_suspended, emitter.age) = (false, now - emitter.start);
        for (component, index) in emitter.suspended_sources.drain(..) {
            self.populations[component].sources.resume(index);
        }
    }

    /// Resumes the emitters that are due in this step or just after.
    pub(super) fn resume_due(&mut self, clock: &Clock, now: f64, emitters: &mut Emitters) {
        while let Some(&(due, key)) = self.suspended.first()
            && f64::from_bits(due) <= clock.end + LEAD_STEPS * clock.step
        {
            self.resume(&mut emitters[key], now);
        }
    }

    /// The index of a step before which no suspended emitter is due.
    pub(super) fn first_due_step(&self, step: f64) -> u64 {
        let first = self.suspended.first().map_or(f64::INFINITY, |&(due, _)| f64::from_bits(due));
        (first / step - LEAD_STEPS) as u64
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use crate::testing::{compile_file, particles, seeded, simulation};
    use crate::{EmitterId, EmitterOptions, Simulation};

    const SHOT: &str = "duration = 0.3
        [[component]]
        name = 'shell'
        features = [
          { type = 'SpawnRate', rate = 20 }, { type = 'Lifetime', seconds = 0.2 }, { type = 'VelocityCone' }, { type = 'Motion' },
        ]
        [[component]]
        name = 'sparks'
        parent = 'shell'
        features = [{ type = 'ChildOnDeath' }, { type = 'SpawnCount', count = 3 }, { type = 'Lifetime', seconds = 0.2 }]";

    fn shots(delays: &[f64]) -> (Simulation, Vec<EmitterId>) {
        let mut simulation = simulation(&compile_file(SHOT));
        let add =
            |(seed, &delay)| simulation.add_emitter(EmitterOptions::at(Vec3::ZERO).seed(seed).delay(delay));
        let emitters = (0..).zip(delays).map(add).collect::<Result<_, _>>().unwrap();
        (simulation, emitters)
    }

    #[test]
    fn only_the_emitter_that_plays_takes_steps() {
        let (mut simulation, emitters) = shots(&[0.0, 5.0, 10.0, 100_000.0]);
        simulation.advance_to(5.1).unwrap();
        assert_eq!(simulation.groups()[0].members, [emitters[1].key]);
        let state = |id| {
            simulation.emitter(id).map(|mut own| (own.age().round(), own.is_finished().unwrap())).unwrap()
        };
        let states: Vec<_> = emitters.iter().copied().map(state).collect();
        assert_eq!(states, [(5.0, true), (0.0, false), (-5.0, false), (-99_995.0, false)]);

        simulation.advance_to(100_002.0).unwrap();
        assert!(simulation.groups()[0].members.is_empty());
        assert_eq!([0, 1].map(|component| simulation.counts(component).unwrap().spawned), [4 * 6, 4 * 6 * 3]);
    }

    proptest! {
        #![proptest_config(seeded())]

        /// Any call from code keeps an emitter awake, so the second simulation suspends none.
        #[test]
        fn suspension_changes_no_particle_and_no_age(
            delays in vec(0.0..4.0, 1..5),
            changes in vec((0..4_usize, 0..6_u8, 1..60_u32), 1..8),
        ) {
            let (mut lazy, mut eager, mut tick) = (shots(&delays), shots(&delays), 0);
            for (which, action, ticks) in changes {
                for (simulation, emitters) in [&mut lazy, &mut eager] {
                    let mut emitter = simulation.emitter(emitters[which % delays.len()]).unwrap();
                    match action {
                        0 => emitter.set_time_scale(2.0).unwrap(),
                        1 => emitter.seek(0.1).unwrap(),
                        2 => emitter.jump_to(Vec3::X).unwrap(),
                        3 => emitter.clear().unwrap(),
                        _ => {}
                    }
                }
                for _ in 0..ticks {
                    tick += 1;
                    eager.1.iter().for_each(|&id| eager.0.emitter(id).unwrap().set_layers(1));
                    eager.0.advance_to(f64::from(tick) / 128.0 * 1.5).unwrap();
                }
                lazy.0.advance_to(eager.0.time()).unwrap();
                let [lazy, eager] = [&mut lazy, &mut eager].map(|(simulation, emitters)| {
                    let state = |&id: &EmitterId| {
                        let all = [0, 1].into_iter().flat_map(|component| particles(simulation, id, component));
                        let all: Vec<_> = all.map(|own| (own.id, own.age, own.position)).collect();
                        (all, simulation.emitter(id).unwrap().age())
                    };
                    emitters.iter().map(state).collect::<Vec<_>>()
                });
                prop_assert_eq!(lazy, eager);
            }
        }
    }
}

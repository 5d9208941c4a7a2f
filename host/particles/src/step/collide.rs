//! Repeats the collision stages until no particle has a further contact.

use mote_plugin_api::abi::{LANES, Stage};
use mote_plugin_api::collision::{CONTACT, Contact, Impact, Leg, NOTHING};
use mote_plugin_api::{Element, Result};

use super::{ChunkStep, SourceData};
use crate::program::layout::{scratch, stored};
use crate::program::{EventKind, KnownColumns};
use crate::report::ParticleSnapshot;

/// The most contacts of a particle in one step. After that many, it waits at the last for the next step.
pub(crate) const MAX_CONTACTS: u32 = 8;

impl ChunkStep<'_> {
    pub(super) fn collide(&mut self, source_data: &SourceData<'_>) -> Result<()> {
        let (len, mut swaps) = (self.chunk.len, std::mem::take(&mut self.scratch.swaps));
        let outcome = self.resolve_contacts(source_data, &mut swaps);
        // Unsorted particles are drawn in their stored order, so they would flicker if it changed.
        if !swaps.is_empty() {
            swaps.reverse();
            self.swap(&swaps);
            swaps.clear();
        }
        (self.chunk.len, self.scratch.swaps) = (len, swaps);
        outcome
    }

    /// Repeats the collision stages, and shortens the chunk to the particles that are still bouncing. The swaps that
    /// this takes are added to `swaps`.
    fn resolve_contacts(&mut self, source_data: &SourceData<'_>, swaps: &mut Vec<(u16, u16)>) -> Result<()> {
        let program = self.step.program;
        let KnownColumns { leg: Some(legs), contact: Some(contacts), .. } = program.columns else {
            return Ok(());
        };
        for bounce in 0..=MAX_CONTACTS {
            let columns = self.scratch.columns.slices(self.chunk.len);
            columns.fill_each((contacts..).zip(CONTACT.initial().to_words()));
            self.run(program.update.stages(Stage::Collide, Stage::Collide), source_data)?;

            // A contact's first word is its feature.
            let features = &self.scratch.columns.words(contacts)[..self.chunk.len];
            let touching =
                features.iter().map(|&feature| u32::from(feature != NOTHING)).sum::<u32>() as usize;
            if touching == 0 {
                break;
            }
            if bounce == MAX_CONTACTS {
                for index in (0..self.chunk.len).filter(|&index| features[index] != NOTHING) {
                    let start = self.scratch.columns.read::<Leg>(legs, index).start.to_words();
                    (stored::POSITION..)
                        .zip(start)
                        .for_each(|(column, word)| self.chunk.columns.words_mut(column)[index] = word);
                }
                break;
            }
            // Spawn contexts are listed by particle, and cannot be reordered.
            if touching <= self.chunk.len / 4 && source_data.spawn_contexts.is_empty() {
                self.keep_touching(touching, contacts, swaps);
            }
            self.run(program.update.stages(Stage::Respond, Stage::Respond), source_data)?;
            if let Some(impacts) = program
                .columns
                .impact
                .filter(|_| program.subscriptions.collisions || self.step.reports_collisions)
            {
                (0..self.chunk.len)
                    .for_each(|index| self.record_impact(index, bounce, [legs, contacts, impacts]));
            }
        }
        Ok(())
    }

    /// Swaps the `touching` particles that have a contact to the front, and ends the chunk after the tile of the last.
    /// Kernels may overwrite a tile's padding, so the chunk cannot end within one.
    fn keep_touching(&mut self, touching: usize, contacts: usize, swaps: &mut Vec<(u16, u16)>) {
        let len = touching.next_multiple_of(LANES);
        if len >= self.chunk.len {
            return;
        }
        let features = &self.scratch.columns.words(contacts)[..self.chunk.len];
        let clear = (0..len).filter(|&index| features[index] == NOTHING);
        let late = (len..features.len()).filter(|&index| features[index] != NOTHING);
        let first = swaps.len();
        swaps.extend(late.zip(clear).map(|(a, b)| (a as u16, b as u16)));
        self.swap(&swaps[first..]);
        self.chunk.len = len;
    }

    /// Swaps pairs of particles, with all that they have in this step.
    fn swap(&mut self, swaps: &[(u16, u16)]) {
        let swap = |column: &mut [u32]| swaps.iter().for_each(|&(a, b)| column.swap(a.into(), b.into()));
        self.chunk.columns.all_mut().for_each(swap);
        let per_step = scratch::FIXED..self.step.program.layout.scratch_columns;
        for column in [scratch::AGE, scratch::LIFE, scratch::DELTA].into_iter().chain(per_step) {
            swap(self.scratch.columns.words_mut(column));
        }
    }

    fn record_impact(&mut self, index: usize, bounce: u32, [legs, contacts, impacts]: [usize; 3]) {
        let columns = &self.scratch.columns;
        if columns.words(contacts)[index] == NOTHING || !columns.read::<Impact>(impacts, index).happened {
            return;
        }
        let (leg, contact, impact): (Leg, Contact, Impact) =
            (columns.read(legs, index), columns.read(contacts, index), columns.read(impacts, index));
        let clock = self.step.clock;
        let time = self.birth_time(index).max(clock.start())
            + f64::from(self.scratch.delta(index) - impact.seconds_left);
        let steps = (clock.index as u32).wrapping_sub(self.chunk.columns.read(stored::BIRTH_STEP, index));
        let particle = ParticleSnapshot {
            position: contact.center,
            velocity: leg.velocity,
            ..self.snapshot(index, time)
        };
        self.record_event(
            EventKind::Collision,
            index,
            particle,
            steps.wrapping_mul(MAX_CONTACTS).wrapping_add(bounce),
        );
        self.report.collisions.push((contact, impact));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{compile, particles, start};

    #[test]
    fn bounces_leave_particles_in_their_stored_order() {
        let order = |deflector: &str| {
            let (mut simulation, _) = start(&compile(&format!(
                "{{ type = 'SpawnCount', count = 900 }}, {{ type = 'LocationOffset', offset = [0, 0, 1] }},
                {{ type = 'LocationSphere', radius = 0.9 }}, {{ type = 'Motion', gravity = [0, 0, -8] }}, {deflector}"
            )));
            let mut ids = Vec::new();
            simulation.advance_to(0.555).unwrap();
            simulation.for_each_particle(0, |particle| ids.push(particle.id)).unwrap();
            ids
        };
        assert_eq!(order("{ type = 'Deflector' }"), order(""));
    }

    /// A few particles of each chunk bounce in each step, while others die.
    #[test]
    fn particles_that_are_moved_for_their_bounce_stay_on_their_exact_path() {
        let (mut simulation, emitter) = start(&compile(
            "{ type = 'SpawnRate', rate = 1000 }, { type = 'Lifetime', seconds = 2.5 },
            { type = 'LocationOffset', offset = [0, 0, 1] }, { type = 'Motion', gravity = [0, 0, -8] },
            { type = 'Deflector', restitution = 1 }",
        ));
        simulation.advance_to(4.0105).unwrap();
        let all = particles(&mut simulation, emitter, 0);
        assert!(all.iter().map(|particle| particle.id).eq(1511..=4010));
        for particle in all {
            // The fall takes half a second, so the height repeats each second.
            let from_top = particle.age - particle.age.round();
            assert!((particle.position.z - (1.0 - 4.0 * from_top * from_top)).abs() < 2e-3, "{particle:?}");
        }
    }
}

//! Repeats the collision stages until no particle has a further contact.

use mote_plugin_api::abi::Stage;
use mote_plugin_api::collision::{CONTACT, Contact, Impact, Leg, NOTHING};
use mote_plugin_api::{Element, Result};

use super::{ChunkStep, SourceData};
use crate::program::layout::stored;
use crate::program::{EventKind, KnownColumns};
use crate::report::ParticleSnapshot;

/// The most contacts of a particle in one step. After that many, it waits at the last for the next step.
pub(crate) const MAX_CONTACTS: u32 = 8;

impl ChunkStep<'_> {
    pub(super) fn collide(&mut self, source_data: &SourceData<'_>) -> Result<()> {
        let program = self.step.program;
        let KnownColumns { leg: Some(legs), contact: Some(contacts), .. } = program.columns else {
            return Ok(());
        };
        for bounce in 0..=MAX_CONTACTS {
            let columns = self.scratch.columns.slices(self.chunk.len);
            (contacts..)
                .zip(CONTACT.initial().to_words())
                .for_each(|(column, word)| columns.fill(column, word));
            self.run(program.update.stages(Stage::Collide, Stage::Collide), source_data)?;

            // A contact's first word is its feature.
            let features = &self.scratch.columns.words(contacts)[..self.chunk.len];
            if features.iter().fold(NOTHING, |all, feature| all & feature) == NOTHING {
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

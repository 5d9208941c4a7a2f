//! The attributes that a particle has from its source and its emitter.

use std::cell::Cell;

use mote_plugin_api::{Element, Frame, Words};

use crate::emitter::{Emitter, Emitters};
use crate::program::SourceAttribute;
use crate::program::layout::{scratch, stored};
use crate::spawn::{Source, SourceState, Sources};
use crate::storage::{CAPACITY, ColumnSlices};

/// A newborn's source and emitter, at the moment of its birth.
#[derive(Clone, Copy)]
pub(crate) struct SpawnContext {
    pub source: SourceState,
    pub emitter: Frame,
}

#[derive(Clone, Copy)]
pub(crate) struct SourceData<'a> {
    pub sources: &'a Sources,
    pub emitters: &'a Emitters,
    /// The spawn context of each particle in a chunk of newborns. The list is empty if nothing moves in this step.
    pub spawn_contexts: &'a [SpawnContext],
    /// Whether attributes are read at the moment of birth, and not at the end of the step.
    pub is_birth: bool,
}

/// The columns to fill for a chunk. Where all particles have the same word, it may be noted in `uniforms` instead.
pub(crate) struct Outputs<'a> {
    pub chunk: ColumnSlices<'a>,
    pub count: usize,
    pub scratch: ColumnSlices<'a>,
    pub first: usize,
    pub uniforms: &'a mut [Option<u32>],
}

impl SourceData<'_> {
    pub fn fill(&self, attribute: SourceAttribute, outputs: Outputs<'_>) {
        let at_birth = if self.is_birth { self.spawn_contexts } else { &[] };
        match attribute {
            SourceAttribute::SourceFrame => self.states(at_birth, outputs, |state| state.frame),
            SourceAttribute::Scale => match self.common_scale() {
                Some(scale) => outputs.fill_all(scale),
                None => self.states(at_birth, outputs, |state| state.frame.scale),
            },
            SourceAttribute::SourceVelocity => self.states(at_birth, outputs, |state| state.velocity),
            SourceAttribute::ParentColor => self.states(at_birth, outputs, |state| state.color),
            SourceAttribute::ParentSize => self.states(at_birth, outputs, |state| state.size),
            SourceAttribute::SourceFrameBefore => self.gather(
                self.spawn_contexts,
                outputs,
                |spawn_context| spawn_context.source.frame,
                |source| source.before.frame,
            ),
            SourceAttribute::EmitterFrame => self.gather(
                at_birth,
                outputs,
                |spawn_context| spawn_context.emitter,
                |source| self.emitter(source).step.frame,
            ),
            SourceAttribute::EmitterFrameBefore => self.gather(
                self.spawn_contexts,
                outputs,
                |spawn_context| spawn_context.emitter,
                |source| self.emitter(source).step.frame_before,
            ),
            SourceAttribute::SourceStrand => {
                self.by_source(outputs, |source| source.strand.current(self.emitter(source)))
            }
            SourceAttribute::MeshFrame => self.by_source(outputs, |source| self.emitter(source).mesh_frame()),
            SourceAttribute::Target => self.by_source(outputs, |source| self.emitter(source).step.target),
            SourceAttribute::EmitterAge => self.by_source(outputs, |source| {
                let Emitter { step, program, .. } = self.emitter(source);
                program.period.map_or(step.age, |period| step.age.rem_euclid(period)) as f32
            }),
            SourceAttribute::Period => {
                self.by_source(outputs, |source| self.emitter(source).program.period.unwrap_or(0.0) as f32)
            }
        }
    }

    /// The scale of all particles, if they are known to have the same.
    pub fn common_scale(&self) -> Option<f32> {
        self.sources.common_scale().filter(|_| !self.is_birth || self.spawn_contexts.is_empty())
    }

    /// One result of the emitters' formulas, if all emitters are known to have the same.
    #[inline]
    pub fn common_result(&self, slot: usize) -> Option<f32> {
        Some(self.emitters[self.sources.representative()?].results[slot] as f32)
    }

    /// Fills `column` with one result of the emitter's formulas, for a chunk of `count` particles.
    pub fn fill_result(
        &self,
        slot: usize,
        (chunk, count): (ColumnSlices<'_>, usize),
        scratch: ColumnSlices<'_>,
        column: &[Cell<u32>],
    ) {
        let result = |source: &Source| self.emitter(source).results[slot] as f32;
        let indices = &chunk.words(stored::SOURCE)[..count];
        if let Some(common) = self.common_result(slot) {
            column.iter().for_each(|cell| cell.set(common.to_bits()));
        } else if self.tabulate(count, scratch, result).is_some() {
            look_up(scratch.whole(scratch::BY_SOURCE), indices, column);
        } else {
            for (cell, index) in column.iter().zip(indices) {
                cell.set(result(&self.sources[index.get()]).to_bits());
            }
        }
    }

    /// Writes each source's value to the scratch columns that are kept by source, unless a chunk of `count` particles
    /// is too short to gain by that. Returns the word of each channel in which all sources agree.
    fn tabulate<T: Element>(
        &self,
        count: usize,
        scratch: ColumnSlices<'_>,
        read: impl Fn(&Source) -> T,
    ) -> Option<<T::Words as Words>::Array<Option<u32>>> {
        if 2 * self.sources.len() > count || self.sources.capacity() > CAPACITY {
            return None;
        }
        let tables = T::Words::array(|channel| scratch.whole(scratch::BY_SOURCE + channel));
        let first = read(self.sources.iter().next()?.1).to_words();
        let mut differences = T::Words::array(|_| 0);
        for (index, source) in self.sources.iter() {
            let words = read(source).to_words();
            for channel in 0..T::CHANNELS {
                tables.as_ref()[channel][index as usize % CAPACITY].set(words.as_ref()[channel]);
                differences.as_mut()[channel] |= words.as_ref()[channel] ^ first.as_ref()[channel];
            }
        }
        Some(T::Words::array(|channel| {
            (differences.as_ref()[channel] == 0).then_some(first.as_ref()[channel])
        }))
    }

    fn emitter(&self, source: &Source) -> &Emitter {
        &self.emitters[source.emitter]
    }

    fn states<T: Element>(
        &self,
        spawn_contexts: &[SpawnContext],
        outputs: Outputs<'_>,
        read: impl Fn(&SourceState) -> T,
    ) {
        self.gather(
            spawn_contexts,
            outputs,
            |spawn_context| read(&spawn_context.source),
            |source| read(&source.now),
        );
    }

    fn gather<T: Element>(
        &self,
        spawn_contexts: &[SpawnContext],
        outputs: Outputs<'_>,
        of_spawn_context: impl Fn(&SpawnContext) -> T,
        of_source: impl Fn(&Source) -> T,
    ) {
        if spawn_contexts.is_empty() {
            self.by_source(outputs, of_source)
        } else {
            outputs.fill(spawn_contexts.iter().map(of_spawn_context))
        }
    }

    fn by_source<T: Element>(&self, outputs: Outputs<'_>, read: impl Fn(&Source) -> T) {
        // With one source, its column stays out of the cache.
        if let Some(source) = self.sources.only() {
            return outputs.fill_all(read(source));
        }
        let indices = &outputs.chunk.words(stored::SOURCE)[..outputs.count];
        let Some(common) = self.tabulate(outputs.count, outputs.scratch, &read) else {
            return outputs.fill(indices.iter().map(|index| read(&self.sources[index.get()])));
        };
        for (channel, &word) in common.as_ref().iter().enumerate() {
            let column = outputs.first + channel;
            outputs.uniforms[column] = word;
            if word.is_none() {
                look_up(
                    outputs.scratch.whole(scratch::BY_SOURCE + channel),
                    indices,
                    outputs.scratch.words(column),
                );
            }
        }
    }
}

fn look_up(table: &[Cell<u32>; CAPACITY], indices: &[Cell<u32>], output: &[Cell<u32>]) {
    output
        .iter()
        .zip(indices)
        .for_each(|(cell, index)| cell.set(table[index.get() as usize % CAPACITY].get()));
}

impl Outputs<'_> {
    #[inline]
    fn fill_all<T: Element>(self, value: T) {
        self.uniforms[self.first..]
            .iter_mut()
            .zip(value.to_words().as_ref())
            .for_each(|(uniform, &word)| *uniform = Some(word));
    }

    /// Fills the columns from a value for each particle.
    #[inline]
    fn fill<T: Element>(self, values: impl Iterator<Item = T>) {
        let columns = T::Words::array(|channel| &self.scratch.words(self.first + channel)[..self.count]);
        for (index, value) in values.enumerate() {
            columns
                .as_ref()
                .iter()
                .zip(value.to_words().as_ref())
                .for_each(|(column, &word)| column[index].set(word));
        }
        self.uniforms[self.first..]
            .iter_mut()
            .zip(columns.as_ref())
            .for_each(|(uniform, column)| *uniform = same_word(column));
    }
}

/// The common value of `words`, if all are equal.
#[inline]
pub(super) fn same_word(words: &[Cell<u32>]) -> Option<u32> {
    let first = words.first()?.get();
    // Most columns that vary do so at once.
    if words[words.len() / 2].get() != first {
        return None;
    }
    (words.iter().fold(0, |differences, word| differences | word.get() ^ first) == 0).then_some(first)
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use crate::EmitterOptions;
    use crate::testing::{compile_file, particles, simulation};

    /// With one particle for each emitter, values are read one by one; with many, from a table.
    #[test]
    fn particles_that_share_a_chunk_each_read_their_own_emitter() {
        for (count, spread) in [(1, 1.0), (40, 1.0), (40, 0.0)] {
            let mut simulation = simulation(&compile_file(&format!(
                "[params]\nred = 1.0\n[[component]]\nname = 'a'\nfeatures = [{{ type = 'SpawnCount', count = {count} }},
                {{ type = 'FollowEmitter' }}, {{ type = 'Color', color = 'red * [1, 0, 0] + [0, 1, 0]' }}]"
            )));
            let emitters = [0; 9].map(|_| simulation.add_emitter(EmitterOptions::at(Vec3::Y)).unwrap());
            simulation.advance_to(0.1).unwrap();
            let values = || (0..).map(|index: u8| 2.0 + spread * f32::from(index)).zip(emitters);
            for (value, id) in values() {
                let mut emitter = simulation.emitter(id).unwrap();
                emitter.set_parameter("red", value).and(emitter.move_to(Vec3::new(value, 1.0, 0.0))).unwrap();
            }
            simulation.advance_to(0.205).unwrap();
            for (value, id) in values() {
                let all = particles(&mut simulation, id, 0);
                assert_eq!(all.len(), count);
                for particle in all {
                    assert!(particle.position.abs_diff_eq(Vec3::new(value, 1.0, 0.0), 1e-5));
                    assert_eq!(particle.color[..3], [value, 1.0, 0.0]);
                }
            }
        }
    }
}

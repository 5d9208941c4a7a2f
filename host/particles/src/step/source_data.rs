//! The attributes that a particle has from its source and its emitter.

use std::cell::Cell;

use mote_plugin_api::{Element, Frame, Words};

use crate::emitter::{Emitter, Emitters};
use crate::program::SourceAttribute;
use crate::program::layout::stored;
use crate::spawn::{Source, SourceState, Sources};
use crate::storage::ColumnSlices;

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

    /// Fills `column` with one result of the emitter's formulas.
    #[inline]
    pub fn fill_result(&self, slot: usize, chunk: ColumnSlices<'_>, count: usize, column: &[Cell<u32>]) {
        let result = |source: &Source| (self.emitter(source).results[slot] as f32).to_bits();
        match self.sources.only().map(result) {
            Some(word) => column.iter().for_each(|cell| cell.set(word)),
            None => {
                let indices = &chunk.words(stored::SOURCE)[..count];
                column
                    .iter()
                    .zip(indices)
                    .for_each(|(cell, index)| cell.set(result(&self.sources[index.get()])));
            }
        }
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
        match self.sources.only() {
            Some(source) => outputs.fill_all(read(source)),
            None => {
                let indices = &outputs.chunk.words(stored::SOURCE)[..outputs.count];
                outputs.fill(indices.iter().map(|index| read(&self.sources[index.get()])));
            }
        }
    }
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
    (words.iter().fold(0, |differences, word| differences | word.get() ^ first) == 0).then_some(first)
}

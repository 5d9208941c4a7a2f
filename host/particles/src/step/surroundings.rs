//! The attributes that a particle has from its source and its emitter.

use std::cell::Cell;

use mote_plugin_api::abi::AttributeInfo;
use mote_plugin_api::attributes::{
    EMITTER_AGE, EMITTER_FRAME, EMITTER_FRAME_BEFORE, PARENT_COLOR, PARENT_SIZE, PERIOD, SCALE, SOURCE_FRAME,
    SOURCE_FRAME_BEFORE, SOURCE_STRAND, SOURCE_VELOCITY, TARGET,
};
use mote_plugin_api::{Element, Frame, Words};

use crate::emitter::{Emitter, Emitters};
use crate::program::layout::stored;
use crate::spawn::{Source, Sources, Stance};
use crate::storage::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    SourceFrame,
    SourceFrameBefore,
    EmitterFrame,
    EmitterFrameBefore,
    Scale,
    SourceVelocity,
    SourceStrand,
    ParentColor,
    ParentSize,
    Target,
    EmitterAge,
    Period,
}

impl Context {
    pub const ALL: [Self; 12] = [
        Self::SourceStrand,
        Self::SourceFrame,
        Self::SourceFrameBefore,
        Self::EmitterFrame,
        Self::EmitterFrameBefore,
        Self::Scale,
        Self::SourceVelocity,
        Self::ParentColor,
        Self::ParentSize,
        Self::Target,
        Self::EmitterAge,
        Self::Period,
    ];

    pub fn info(self) -> AttributeInfo {
        match self {
            Self::SourceFrame => SOURCE_FRAME.info(),
            Self::SourceFrameBefore => SOURCE_FRAME_BEFORE.info(),
            Self::EmitterFrame => EMITTER_FRAME.info(),
            Self::EmitterFrameBefore => EMITTER_FRAME_BEFORE.info(),
            Self::Scale => SCALE.info(),
            Self::SourceStrand => SOURCE_STRAND.info(),
            Self::SourceVelocity => SOURCE_VELOCITY.info(),
            Self::ParentColor => PARENT_COLOR.info(),
            Self::ParentSize => PARENT_SIZE.info(),
            Self::Target => TARGET.info(),
            Self::EmitterAge => EMITTER_AGE.info(),
            Self::Period => PERIOD.info(),
        }
    }
}

/// A newborn's source and emitter, at the moment of its birth.
#[derive(Clone, Copy)]
pub(crate) struct Cradle {
    pub source: Stance,
    pub emitter: Frame,
}

#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub sources: &'a Sources,
    pub emitters: &'a Emitters,
    /// One for each particle of a chunk of newborns, unless nothing moves in this step.
    pub cradles: &'a [Cradle],
    /// Whether it is the moment of birth, and not the end of the step.
    pub is_birth: bool,
}

/// Columns to fill for a chunk. One whose particles all have the same word may be left, with that word noted.
pub(crate) struct Outputs<'a> {
    pub chunk: View<'a>,
    pub count: usize,
    pub scratch: View<'a>,
    pub first: usize,
    pub uniforms: &'a mut [Option<u32>],
}

impl Surroundings<'_> {
    pub fn fill(&self, context: Context, outputs: Outputs<'_>) {
        let at_birth = if self.is_birth { self.cradles } else { &[] };
        match context {
            Context::SourceFrame => self.stances(at_birth, outputs, |stance| stance.frame),
            Context::Scale => match self.common_scale() {
                Some(scale) => outputs.fill_all(scale),
                None => self.stances(at_birth, outputs, |stance| stance.frame.scale),
            },
            Context::SourceVelocity => self.stances(at_birth, outputs, |stance| stance.velocity),
            Context::ParentColor => self.stances(at_birth, outputs, |stance| stance.color),
            Context::ParentSize => self.stances(at_birth, outputs, |stance| stance.size),
            Context::SourceFrameBefore => {
                self.gather(self.cradles, outputs, |cradle| cradle.source.frame, |source| source.before.frame)
            }
            Context::EmitterFrame => self.gather(
                at_birth,
                outputs,
                |cradle| cradle.emitter,
                |source| self.emitter(source).view.frame,
            ),
            Context::EmitterFrameBefore => self.gather(
                self.cradles,
                outputs,
                |cradle| cradle.emitter,
                |source| self.emitter(source).view.frame_before,
            ),
            Context::SourceStrand => {
                self.by_source(outputs, |source| source.strand.current(self.emitter(source)))
            }
            Context::Target => self.by_source(outputs, |source| self.emitter(source).view.target),
            Context::EmitterAge => self.by_source(outputs, |source| {
                let Emitter { view, program, .. } = self.emitter(source);
                program.period.map_or(view.age, |period| view.age.rem_euclid(period)) as f32
            }),
            Context::Period => {
                self.by_source(outputs, |source| self.emitter(source).program.period.unwrap_or(0.0) as f32)
            }
        }
    }

    /// The scale of all particles, if they are known to have the same.
    pub fn common_scale(&self) -> Option<f32> {
        self.sources.common_scale().filter(|_| !self.is_birth || self.cradles.is_empty())
    }

    /// Fills `column` with one result of the emitter's formulas.
    #[inline]
    pub fn fill_result(&self, slot: usize, chunk: View<'_>, count: usize, column: &[Cell<u32>]) {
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

    fn stances<T: Element>(&self, cradles: &[Cradle], outputs: Outputs<'_>, read: impl Fn(&Stance) -> T) {
        self.gather(cradles, outputs, |cradle| read(&cradle.source), |source| read(&source.now));
    }

    fn gather<T: Element>(
        &self,
        cradles: &[Cradle],
        outputs: Outputs<'_>,
        of_cradle: impl Fn(&Cradle) -> T,
        of_source: impl Fn(&Source) -> T,
    ) {
        if cradles.is_empty() {
            self.by_source(outputs, of_source)
        } else {
            outputs.fill(cradles.iter().map(of_cradle))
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

    /// From a value for each particle.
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

/// The word that all of these are, if there is one.
#[inline]
pub(super) fn same_word(words: &[Cell<u32>]) -> Option<u32> {
    let first = words.first()?.get();
    (words.iter().fold(0, |differences, word| differences | word.get() ^ first) == 0).then_some(first)
}

//! Turns a kernel's bindings into the columns of a batch.

use std::cell::Cell;

use arrayvec::ArrayVec;
use mote_document::Argument;
use mote_plugin_api::abi::{Batch, Binding, Column, LANES, Source};
use mote_plugin_api::simd::vectorize;
use mote_plugin_api::{Error, Result};

use crate::chunk::{Chunk, Columns};
use crate::layout::{Layout, Place, scratch, stored};
use crate::prefetch::Prefetch;
use crate::program::FeatureContext;
use crate::random::Key;
use crate::sampler::Sampler;

/// The most columns that one kernel can bind.
const MAX_COLUMNS: usize = 64;

/// A thread's columns for what lasts only while it works on one chunk.
#[derive(Default)]
pub(crate) struct Scratch {
    pub columns: Columns,
    /// The length of the step, unless it differs by particle and is in its column.
    pub uniform_delta: Option<f32>,
    pub prefetch: Prefetch,
    uniforms: Vec<u32>,
}

impl Scratch {
    pub fn reserve(&mut self, layout: &Layout) {
        self.columns.reserve(layout.scratch_columns() + MAX_COLUMNS);
        self.uniforms.resize(MAX_COLUMNS * LANES, 0);
    }
}

/// A column that is computed just before the kernel runs.
enum Fill {
    Random(Key),
    Sample(Sampler),
}

/// A kernel's bindings, resolved against a component's layout.
pub struct Inputs {
    places: Vec<Place>,
    /// Each with its scratch column.
    fills: Vec<(Fill, usize)>,
}

impl Inputs {
    pub(crate) fn resolve(
        bindings: &[Binding],
        layout: &Layout,
        context: &FeatureContext<'_>,
    ) -> Result<Self> {
        if bindings.iter().map(|binding| binding.channels as usize).sum::<usize>() > MAX_COLUMNS {
            return Err(Error::invalid_input(format!("a pass may bind at most {MAX_COLUMNS} columns")));
        }
        let mut inputs = Self { places: Vec::new(), fills: Vec::new() };
        for binding in bindings {
            let expected = inputs.places.len() + binding.channels as usize;
            match &binding.source {
                Source::Attribute(info) => inputs.places.extend(layout.places(info)?),
                Source::Parameter(index) => inputs.add_parameter(*index as usize, layout, context),
                Source::Random => {
                    (0..binding.channels)
                        .for_each(|draw| inputs.add_fill(Fill::Random(context.key.with(draw)), layout));
                }
            }
            if inputs.places.len() != expected {
                return Err(Error::internal(format!(
                    "{:?} does not have {} channels",
                    binding.source, binding.channels
                )));
            }
        }
        Ok(inputs)
    }

    fn add_parameter(&mut self, index: usize, layout: &Layout, context: &FeatureContext<'_>) {
        match context.feature.arguments.get(index) {
            Some(Argument::Varying(channels)) => {
                for (number, channel) in channels.iter().enumerate() {
                    let sampler = Sampler::new(channel, context.purpose(index, number), layout.emitter_life);
                    match sampler.uniform() {
                        Some(word) => self.places.push(Place::Uniform(word)),
                        None => self.add_fill(Fill::Sample(sampler), layout),
                    }
                }
            }
            Some(Argument::Fixed(words)) => self.places.extend(words.iter().copied().map(Place::Uniform)),
            Some(Argument::Constant(_)) | None => {}
        }
    }

    fn add_fill(&mut self, fill: Fill, layout: &Layout) {
        let column = layout.scratch_columns() + self.fills.len();
        self.places.push(Place::Scratch(column));
        self.fills.push((fill, column));
    }

    /// How many loops over a chunk it takes to compute these inputs and run their kernel.
    pub(crate) fn loops(&self) -> usize {
        self.fills.len() + 1
    }

    /// Calls `kernel` with the batch of these inputs for `chunk`.
    pub(crate) fn with_batch<T>(
        &self,
        chunk: &mut Chunk,
        scratch: &mut Scratch,
        kernel: impl FnOnce(&Batch<'_>) -> T,
    ) -> T {
        let count = chunk.len;
        let (stored, temporary) = (chunk.columns.view(count), scratch.columns.view(count));
        for (fill, column) in &self.fills {
            scratch.prefetch.advance();
            let output = temporary.words(*column);
            vectorize(
                #[inline(always)]
                || match fill {
                    Fill::Sample(sampler) => sampler.fill(stored, temporary, output),
                    &Fill::Random(purpose) => {
                        for (output, key) in output.iter().zip(stored.words(stored::KEY)) {
                            output.set(purpose.draw(key.get()).to_bits());
                        }
                    }
                },
            );
        }

        let mut columns = ArrayVec::<Column<'_>, MAX_COLUMNS>::new();
        let (tiles, _) = Cell::from_mut(scratch.uniforms.as_mut_slice()).as_slice_of_cells().as_chunks();
        for (&place, tile) in self.places.iter().zip(tiles) {
            columns.push(match (place, scratch.uniform_delta) {
                (Place::Stored(column), _) => stored.column(column),
                (Place::Scratch(column), _) => temporary.column(column),
                (Place::Uniform(word), _) => Column::uniform(word, tile),
                (Place::Delta, Some(delta)) => Column::uniform(delta.to_bits(), tile),
                (Place::Delta, None) => temporary.column(scratch::DELTA),
            });
        }
        scratch.prefetch.advance();
        kernel(&Batch { count, columns: columns.as_slice().into() })
    }
}

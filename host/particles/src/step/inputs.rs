//! Turns a kernel's bindings into the columns of a batch.

use arrayvec::ArrayVec;
use mote_document::{Argument, Channel};
use mote_plugin_api::abi::{AttributeInfo, Batch, Binding, Column, Source};
use mote_plugin_api::simd::vectorize;
use mote_plugin_api::{Error, Result};

use super::sampler::Sampler;
use super::surroundings::{Context, Cradle, Outputs, Surroundings, same_word};
use crate::program::Planned;
use crate::program::layout::{Home, Layout, MAX_COLUMNS, scratch, stored};
use crate::random::Key;
use crate::storage::{Chunk, Columns, Tiles};

/// A thread's columns for what lasts only while it works on one chunk.
#[derive(Default)]
pub(crate) struct Scratch {
    pub columns: Columns,
    /// For the delta and each filled column: the word of all particles, if they have the same.
    pub uniforms: Vec<Option<u32>>,
    pub cradles: Vec<Cradle>,
    tiles: Option<Box<Tiles>>,
}

impl Scratch {
    pub fn reserve(&mut self, layout: &Layout) {
        self.columns.reserve(layout.scratch_columns);
        self.uniforms.resize(scratch::FIXED, None);
    }

    /// The seconds of the step that the particle at `index` lives through.
    pub fn delta(&self, index: usize) -> f32 {
        f32::from_bits(
            self.uniforms[scratch::DELTA].unwrap_or_else(|| self.columns.words(scratch::DELTA)[index]),
        )
    }
}

/// Where a kernel finds one column.
#[derive(Clone, Copy)]
enum Place {
    Stored(usize),
    Scratch(usize),
    /// A scratch column, unless it turns out to be uniform.
    Filled(usize),
    /// The same word for all particles, in no column.
    Uniform(u32),
}

/// Columns that are computed just before the kernel runs.
enum Fill {
    Random(Key),
    Sample(Sampler),
    Context(Context),
}

/// A kernel's bindings, resolved against a component's layout.
#[derive(Default)]
pub struct Inputs {
    places: Vec<Place>,
    /// Each with its first scratch column.
    fills: Vec<(Fill, usize)>,
    filled_columns: usize,
}

impl Inputs {
    /// `owner` is the kernel's feature with its index. A scratch column that is not `is_set` by then stands
    /// for the attribute's initial value.
    pub(crate) fn resolve(
        bindings: &[Binding],
        layout: &Layout,
        owner: Option<(usize, &Planned)>,
        is_set: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        if bindings.iter().map(|binding| binding.channels as usize).sum::<usize>() > MAX_COLUMNS {
            return Err(Error::invalid_input(format!("a pass may bind at most {MAX_COLUMNS} columns")));
        }
        let mut inputs = Self::default();
        for binding in bindings {
            let expected = inputs.places.len() + binding.channels as usize;
            match (&binding.source, owner) {
                (Source::Attribute(info), _) => match layout.home(info)? {
                    Home::Scratch(column) if !is_set(column) => inputs.add_attribute(info, Home::Unused, 0),
                    home => inputs.add_attribute(info, home, owner.map_or(0, |(index, _)| index)),
                },
                (&Source::Parameter(index), Some((_, feature))) => {
                    inputs.add_parameter(index as usize, layout, feature)
                }
                (Source::Random, Some((_, feature))) => {
                    (0..binding.channels)
                        .for_each(|draw| inputs.add_fill(Fill::Random(feature.key.with(draw)), 1));
                }
                (_, None) => {}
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

    fn add_attribute(&mut self, info: &AttributeInfo, home: Home, feature: usize) {
        let channels = 0..info.initial.len();
        match home {
            Home::Unused | Home::OnRequest => {
                self.places.extend(info.initial.iter().copied().map(Place::Uniform))
            }
            Home::Stored(first) => self.places.extend(channels.map(|channel| Place::Stored(first + channel))),
            Home::Scratch(first) => {
                self.places.extend(channels.map(|channel| Place::Scratch(first + channel)))
            }
            Home::Delta => self.places.push(Place::Filled(scratch::DELTA)),
            Home::Feature => self.places.push(Place::Uniform(feature as u32)),
            Home::Context(context) => self.add_fill(Fill::Context(context), channels.len()),
        }
    }

    fn add_parameter(&mut self, index: usize, layout: &Layout, feature: &Planned) {
        match feature.feature.arguments.get(index) {
            Some(Argument::Varying(channels)) => {
                for (number, channel) in (0..).zip(channels) {
                    self.add_channel(channel, number, index, feature, layout);
                }
            }
            Some(Argument::Fixed(words)) => self.places.extend(words.iter().copied().map(Place::Uniform)),
            Some(Argument::Constant(_) | Argument::Local(_)) | None => {}
        }
    }

    /// Adds the channel with this `number`, of the parameter with this index.
    pub(crate) fn add_channel(
        &mut self,
        channel: &Channel,
        number: u32,
        parameter: usize,
        feature: &Planned,
        layout: &Layout,
    ) {
        let sampler = Sampler::new(channel, number, feature.purpose(parameter), feature.first_slot, layout);
        match sampler.uniform() {
            Some(word) => self.places.push(Place::Uniform(word)),
            None => self.add_fill(Fill::Sample(sampler), 1),
        }
    }

    fn add_fill(&mut self, fill: Fill, channels: usize) {
        let first = scratch::FILLS + self.filled_columns;
        self.filled_columns += channels;
        self.places.extend((first..first + channels).map(Place::Filled));
        self.fills.push((fill, first));
    }

    /// For each column, a WGSL expression for its word. `define` names a function with a given body.
    pub(crate) fn wgsl(&self, mut define: impl FnMut(String) -> String) -> Vec<String> {
        let word = |place: &Place| match *place {
            Place::Stored(column) => format!("p{column}"),
            Place::Uniform(word) => format!("{word}u"),
            Place::Scratch(column) => format!("s{column}"),
            Place::Filled(column) => match self.fills.iter().rfind(|&&(_, first)| first <= column) {
                None => format!("s{column}"),
                Some((Fill::Random(purpose), _)) => {
                    format!("bitcast<u32>(draw({}u, p{}))", purpose.0, stored::KEY)
                }
                Some((Fill::Sample(sampler), _)) => format!("{}()", define(sampler.wgsl())),
                Some(&(Fill::Context(context), first)) => {
                    crate::device::context_word(context, column - first)
                }
            },
        };
        self.places.iter().map(word).collect()
    }

    /// Calls `kernel` with the batch of these inputs for `chunk`.
    pub(crate) fn with_batch<T>(
        &self,
        chunk: &mut Chunk,
        scratch: &mut Scratch,
        surroundings: &Surroundings<'_>,
        kernel: impl FnOnce(&Batch<'_>) -> T,
    ) -> T {
        let count = chunk.len;
        let (stored, temporary) = (chunk.columns.view(count), scratch.columns.view(count));
        for &(ref fill, column) in &self.fills {
            let output = temporary.words(column);
            scratch.uniforms[column] = None;
            match fill {
                &Fill::Context(context) => {
                    let uniforms = &mut scratch.uniforms;
                    surroundings.fill(
                        context,
                        Outputs { chunk: stored, count, scratch: temporary, first: column, uniforms },
                    );
                }
                Fill::Sample(sampler) => {
                    vectorize(
                        #[inline(always)]
                        || sampler.fill(stored, count, temporary, surroundings, output),
                    );
                    if sampler.is_steady() {
                        scratch.uniforms[column] = same_word(&output[..count]);
                    }
                }
                &Fill::Random(purpose) => {
                    vectorize(
                        #[inline(always)]
                        || {
                            for (output, key) in output.iter().zip(stored.words(stored::KEY)) {
                                output.set(purpose.draw(key.get()).to_bits());
                            }
                        },
                    );
                }
            }
        }

        let mut columns = ArrayVec::<Column<'_>, MAX_COLUMNS>::new();
        let mut uniform = scratch.tiles.get_or_insert_default().columns(self.places.len());
        for &place in &self.places {
            columns.push(match place {
                Place::Stored(column) => stored.column(column),
                Place::Scratch(column) => temporary.column(column),
                Place::Filled(column) => {
                    scratch.uniforms[column].map_or_else(|| temporary.column(column), &mut uniform)
                }
                Place::Uniform(word) => uniform(word),
            });
        }
        kernel(&Batch { count, columns: columns.as_slice().into() })
    }
}

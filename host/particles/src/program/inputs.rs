//! A kernel's bindings, resolved to columns.

use mote_document::{Argument, Channel};
use mote_plugin_api::abi::{AttributeInfo, Binding, Source};
use mote_plugin_api::{Error, Result};

use super::layout::{Layout, Location, MAX_COLUMNS, scratch};
use super::planned::PlannedFeature;
use super::sampler::Sampler;
use super::source_attribute::SourceAttribute;
use crate::random::Key;

/// Where a kernel finds one column.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Stored(usize),
    Scratch(usize),
    /// A scratch column, unless it turns out to be uniform.
    Filled(usize),
    /// The same word for all particles, in no column.
    Uniform(u32),
}

/// Columns that are computed just before the kernel runs.
pub(crate) enum Fill {
    Random(Key),
    Sample(Sampler),
    SourceAttribute(SourceAttribute),
}

/// A kernel's bindings, resolved against a component's layout.
#[derive(Default)]
pub struct Inputs {
    pub(crate) places: Vec<Place>,
    /// The computed inputs, each with its first scratch column.
    pub(crate) fills: Vec<(Fill, usize)>,
    filled_columns: usize,
}

impl Inputs {
    /// Resolves `bindings`. `owner` is the kernel's feature with its index. A scratch column for which `is_set` is
    /// false is replaced by the attribute's initial value.
    pub(crate) fn resolve(
        bindings: &[Binding],
        layout: &Layout,
        owner: Option<(usize, &PlannedFeature)>,
        is_set: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        if bindings.iter().map(|binding| binding.channels as usize).sum::<usize>() > MAX_COLUMNS {
            return Err(Error::invalid_input(format!("a pass may bind at most {MAX_COLUMNS} columns")));
        }
        let mut inputs = Self::default();
        for binding in bindings {
            let expected = inputs.places.len() + binding.channels as usize;
            match (&binding.source, owner) {
                (Source::Attribute(info), _) => match layout.location(info)? {
                    Location::Scratch(column) if !is_set(column) => {
                        inputs.add_attribute(info, Location::Unused, 0)
                    }
                    location => inputs.add_attribute(info, location, owner.map_or(0, |(index, _)| index)),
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

    fn add_attribute(&mut self, info: &AttributeInfo, location: Location, feature: usize) {
        let channels = 0..info.initial.len();
        match location {
            Location::Unused | Location::OnRequest => {
                self.places.extend(info.initial.iter().copied().map(Place::Uniform))
            }
            Location::Stored(first) => {
                self.places.extend(channels.map(|channel| Place::Stored(first + channel)))
            }
            Location::Scratch(first) => {
                self.places.extend(channels.map(|channel| Place::Scratch(first + channel)))
            }
            Location::Delta => self.places.push(Place::Filled(scratch::DELTA)),
            Location::Feature => self.places.push(Place::Uniform(feature as u32)),
            Location::SourceAttribute(attribute) => {
                self.add_fill(Fill::SourceAttribute(attribute), channels.len())
            }
        }
    }

    fn add_parameter(&mut self, index: usize, layout: &Layout, feature: &PlannedFeature) {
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
        feature: &PlannedFeature,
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
}

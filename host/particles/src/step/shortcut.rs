//! A pass that only copies a parameter into an attribute, without the call and without the copy.

use mote_document::Argument;
use mote_plugin_api::abi::{Pass, Source};
use mote_plugin_api::attributes::{SCALE, VELOCITY};
use mote_plugin_api::simd::vectorize;

use super::sampler::Sampler;
use super::{Context, Scratch, Surroundings};
use crate::program::Planned;
use crate::program::layout::{Home, Layout};
use crate::storage::Chunk;

pub(crate) struct Shortcut {
    /// The first stored column of the attribute, and a sampler for each.
    first: usize,
    samplers: Vec<Sampler>,
    /// Whether the pass also binds the scale, which only each step can tell.
    reads_scale: bool,
}

impl Shortcut {
    /// There is none if some feature writes one of the pass's further bindings.
    pub fn find(pass: &Pass, layout: &Layout, feature: &Planned) -> Option<Self> {
        let [to, from, further @ ..] = &pass.bindings[..] else { return None };
        let (Source::Attribute(attribute), &Source::Parameter(index)) = (&to.source, &from.source) else {
            return None;
        };
        let (Home::Stored(first), Argument::Varying(channels)) =
            (layout.home(attribute).ok()?, feature.feature.arguments.get(index as usize)?)
        else {
            return None;
        };
        let mut reads_scale = false;
        for binding in further {
            let Source::Attribute(info) = &binding.source else { return None };
            match layout.home(info).ok()? {
                Home::Unused => {}
                Home::Context(Context::Scale) => reads_scale = true,
                _ => return None,
            }
        }
        // A curve over speed would read the velocity while it is half written.
        let is_sound =
            to.writes && to.channels as usize == channels.len() && attribute.name != VELOCITY.name();
        let purpose = feature.purpose(index as usize);
        let sampler = |(number, channel)| Sampler::new(channel, number, purpose, feature.first_slot, layout);
        (pass.copies && is_sound).then(|| Self {
            first,
            samplers: (0..).zip(channels).map(sampler).collect(),
            reads_scale,
        })
    }

    pub fn is_open(&self, surroundings: &Surroundings<'_>) -> bool {
        !self.reads_scale || surroundings.common_scale() == Some(SCALE.initial())
    }

    pub fn take(&self, chunk: &mut Chunk, scratch: &mut Scratch, surroundings: &Surroundings<'_>) {
        let count = chunk.len;
        let (stored, temporary) = (chunk.columns.view(count), scratch.columns.view(count));
        vectorize(
            #[inline(always)]
            || {
                for (column, sampler) in (self.first..).zip(&self.samplers) {
                    sampler.fill(stored, count, temporary, surroundings, stored.words(column));
                }
            },
        );
    }
}

//! The fast path for a pass that only copies a parameter: the host samples it straight into the attribute's columns.

use mote_document::Argument;
use mote_plugin_api::abi::{Pass, Source};
use mote_plugin_api::attributes::VELOCITY;

use super::layout::{Layout, Location};
use super::planned::PlannedFeature;
use super::sampler::Sampler;
use super::source_attribute::SourceAttribute;
use crate::random::Key;

pub(crate) struct DirectCopy {
    /// The attribute's first stored column.
    pub first: usize,
    /// The columns to write, each with its sampler.
    pub samplers: Vec<(usize, Sampler)>,
    /// The key of the parameter, which tells it from all others.
    purpose: Key,
    /// Whether the pass also binds the scale, so that the copy applies only in steps where the scale is 1.
    pub reads_scale: bool,
}

impl DirectCopy {
    /// The direct copy that replaces `pass`. There is none if a feature writes one of the pass's further bindings.
    pub fn find(pass: &Pass, layout: &Layout, feature: &PlannedFeature) -> Option<Self> {
        let [to, from, further @ ..] = &pass.bindings[..] else { return None };
        let (Source::Attribute(attribute), &Source::Parameter(index)) = (&to.source, &from.source) else {
            return None;
        };
        let (Location::Stored(first), Argument::Varying(channels)) =
            (layout.location(attribute).ok()?, feature.feature.arguments.get(index as usize)?)
        else {
            return None;
        };
        let mut reads_scale = false;
        for binding in further {
            let Source::Attribute(info) = &binding.source else { return None };
            match layout.location(info).ok()? {
                Location::Unused => {}
                Location::SourceAttribute(SourceAttribute::Scale) => reads_scale = true,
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
            samplers: (first..).zip((0..).zip(channels).map(sampler)).collect(),
            purpose,
            reads_scale,
        })
    }

    /// Whether both copy the same parameter, at any scale.
    pub fn repeats(&self, other: &Self) -> bool {
        self.purpose.0 == other.purpose.0 && !self.reads_scale && !other.reads_scale
    }
}

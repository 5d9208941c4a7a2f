//! A pass that only copies a parameter into an attribute, without the call and without the copy.

use mote_document::Argument;
use mote_plugin_api::abi::{Pass, Source};
use mote_plugin_api::attributes::VELOCITY;

use super::layout::{Layout, Location};
use super::planned::PlannedFeature;
use super::sampler::Sampler;
use super::source_attribute::SourceAttribute;

pub(crate) struct DirectCopy {
    /// The first stored column of the attribute, and a sampler for each.
    pub first: usize,
    pub samplers: Vec<Sampler>,
    /// Whether the pass also binds the scale, which only each step can tell.
    pub reads_scale: bool,
}

impl DirectCopy {
    /// There is none if some feature writes one of the pass's further bindings.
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
            samplers: (0..).zip(channels).map(sampler).collect(),
            reads_scale,
        })
    }
}

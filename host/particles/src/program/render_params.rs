//! The varying parameters that the simulation evaluates for a renderer.

use mote_document::{Argument, Channel};
use mote_plugin_api::abi::Source;
use mote_plugin_api::{Error, Result, Value, properties};

use super::component::Program;
use super::inputs::Inputs;
use super::planned::PlannedFeature;
use super::render_info::RenderInfo;

/// One float of one varying parameter of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParameterChannel {
    pub(crate) feature: usize,
    pub(crate) parameter: usize,
    pub(crate) channel: usize,
}

/// A float that each particle is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// The value is the same for all particles, at all times.
    Constant(f32),
    /// The value is evaluated for each particle, by [`Program::sampling`].
    Varying(ParameterChannel),
}

impl Program {
    /// A channel of a parameter of the feature with this index.
    pub fn scalar(&self, feature: usize, parameter: usize, channel: usize) -> Result<Scalar> {
        let which = ParameterChannel { feature, parameter, channel };
        let (_, channel) = self.channel(which)?;
        Ok(channel.constant().map_or(Scalar::Varying(which), |value| Scalar::Constant(value as f32)))
    }

    /// The float that a property is set to, if any.
    pub fn scalar_of_property(&self, name: &str) -> Result<Option<Scalar>> {
        let scalar = |(feature, value): (usize, &Value)| match value.get(properties::PARAMETER) {
            Some(parameter) => self.scalar(feature, parameter.number()? as usize, 0),
            None => Ok(Scalar::Constant(value.number()? as f32)),
        };
        self.setting(name).filter(|(_, value)| **value != Value::None).map(scalar).transpose()
    }

    /// Inputs with one column for each of `channels`.
    pub fn sampling(&self, channels: &[ParameterChannel]) -> Result<Inputs> {
        let mut inputs = Inputs::default();
        for &which in channels {
            let (feature, channel) = self.channel(which)?;
            inputs.add_channel(channel, which.channel as u32, which.parameter, feature, &self.layout);
        }
        Ok(inputs)
    }

    pub(crate) fn render_feature(&self, index: usize) -> Option<(&PlannedFeature, &RenderInfo)> {
        let planned = self.features.get(index)?.as_ref()?;
        Some((planned, planned.render_info.as_deref()?))
    }

    /// The varying floats that are read when particles are drawn.
    pub(crate) fn render_channels(&self) -> Vec<ParameterChannel> {
        let mut found = Vec::new();
        for (feature, planned) in self.active() {
            for (parameter, channels) in planned.feature.varying() {
                let source = Source::Parameter(parameter as u32);
                if planned.bindings().any(|(stage, binding)| stage.is_none() && binding.source == source) {
                    let varying = channels
                        .iter()
                        .enumerate()
                        .filter(|(_, own)| !own.is_int && own.constant().is_none());
                    found.extend(varying.map(|(channel, _)| ParameterChannel {
                        feature,
                        parameter,
                        channel,
                    }));
                }
            }
        }
        found
    }

    fn channel(&self, which: ParameterChannel) -> Result<(&PlannedFeature, &Channel)> {
        let find = || {
            let feature = self.features.get(which.feature)?.as_ref()?;
            let Argument::Varying(channels) = feature.feature.arguments.get(which.parameter)? else {
                return None;
            };
            Some((feature, channels.get(which.channel).filter(|channel| !channel.is_int)?))
        };
        find().ok_or_else(|| Error::invalid_input("a shader takes only varying floats, vectors and colours"))
    }
}

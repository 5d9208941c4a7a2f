//! What the simulation knows of a render feature, and the numbers that it evaluates for a renderer.

use mote_document::{Argument, Channel};
use mote_plugin_api::abi::{
    Batch, Binding, DrawPlan, FindFootprint, Footprint, ParamRange, RenderFeatureTable, Source,
};
use mote_plugin_api::{Error, Result, Value, properties};

use super::{Dial, Planned, Program};
use crate::{Inputs, Particles};

/// The part of a [`DrawPlan`] that bears on storage and bounds.
pub(crate) struct Drawn {
    /// What it reads, in its kernel or in its shader.
    pub bindings: Vec<Binding>,
    /// Whether it cannot draw particles which are on the GPU.
    pub needs_cpu: bool,
    pub reaches_source: bool,
    pub sort_bias: Option<Dial>,
    find_footprint: FindFootprint,
    /// That of all emitters, unless it follows their parameters.
    footprint: Option<Footprint>,
}

impl Drawn {
    /// If `planned` is a render feature. The renderer reports one whose plan fails.
    pub fn of(planned: &Planned) -> Result<Option<Self>> {
        let feature = &planned.feature;
        let plan = || -> Result<DrawPlan> {
            feature.factory.table::<RenderFeatureTable>()?.plan.call(feature.values(None)?.as_slice().into())
        };
        let Ok(plan) = plan() else { return Ok(None) };
        let needs_cpu = !crate::device::can_draw(&plan);
        let variables = plan.variables.iter().map(|variable| Binding {
            source: Source::Parameter(variable.parameter),
            channels: variable.channels,
            writes: false,
        });
        let is_shared =
            !feature.varying().flat_map(|(_, channels)| channels).any(Channel::follows_parameters);
        let footprint = is_shared.then(|| plan.footprint.call(planned.ranges(&[]).as_slice().into()));
        Ok(Some(Self {
            bindings: plan.bindings.into_iter().filter(|binding| !binding.writes).chain(variables).collect(),
            needs_cpu,
            reaches_source: plan.reaches_source,
            sort_bias: Dial::of_property(planned, &plan.sort_bias)?,
            footprint: footprint.transpose()?,
            find_footprint: plan.footprint,
        }))
    }

    /// For an emitter whose formulas have these results. `planned` is its own feature.
    pub fn footprint(&self, planned: &Planned, results: &[f64]) -> Result<Footprint> {
        self.footprint.map_or_else(|| self.footprint_within(planned, &planned.ranges(results)), Ok)
    }

    /// For parameters that keep within these ranges.
    pub fn footprint_within(&self, planned: &Planned, ranges: &[ParamRange]) -> Result<Footprint> {
        self.find_footprint.call(ranges.into()).map_err(|error| planned.feature.factory.blame(error))
    }
}

/// One float of one varying parameter of a component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParameterChannel {
    pub(crate) feature: usize,
    pub(crate) parameter: usize,
    pub(crate) channel: usize,
}

/// A float that each particle is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    /// The same for all, always.
    Constant(f32),
    /// [`Program::sampling`] evaluates it.
    Varying(ParameterChannel),
}

impl Program {
    /// A channel of a parameter of the feature with this index.
    pub fn amount(&self, feature: usize, parameter: usize, channel: usize) -> Result<Amount> {
        let which = ParameterChannel { feature, parameter, channel };
        let (_, channel) = self.channel(which)?;
        Ok(channel.constant().map_or(Amount::Varying(which), |value| Amount::Constant(value as f32)))
    }

    /// What the last feature to set this property gave it, unless that is nothing.
    pub fn amount_of_property(&self, name: &str) -> Result<Option<Amount>> {
        let amount = |(feature, value): (usize, &Value)| match value.get(properties::PARAMETER) {
            Some(parameter) => self.amount(feature, parameter.number()? as usize, 0),
            None => Ok(Amount::Constant(value.number()? as f32)),
        };
        self.setting(name).filter(|(_, value)| **value != Value::None).map(amount).transpose()
    }

    /// Inputs with one column for each of these.
    pub fn sampling(&self, channels: &[ParameterChannel]) -> Result<Inputs> {
        let mut inputs = Inputs::default();
        for &which in channels {
            let (feature, channel) = self.channel(which)?;
            inputs.add_channel(channel, which.channel as u32, which.parameter, feature, &self.layout);
        }
        Ok(inputs)
    }

    pub(crate) fn render_feature(&self, index: usize) -> Option<(&Planned, &Drawn)> {
        let planned = self.features.get(index)?.as_ref()?;
        Some((planned, planned.drawn.as_deref()?))
    }

    /// All floats that vary, and are read when particles are drawn.
    fn drawn_channels(&self) -> Vec<ParameterChannel> {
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

    fn channel(&self, which: ParameterChannel) -> Result<(&Planned, &Channel)> {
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

impl Particles<'_> {
    /// Each float that varies and is read when particles are drawn, with its value for each of these.
    /// With a `feature`, only those of the one with that index.
    pub fn drawn_numbers(&mut self, feature: Option<usize>) -> Result<Vec<(ParameterChannel, Vec<f32>)>> {
        let program = self.step.program;
        let values = |batch: &Batch<'_>| {
            (0..batch.count).map(|index| f32::from_bits(batch.columns[0].word(index))).collect()
        };
        let sample = |which| Ok((which, self.with_batch(&program.sampling(&[which])?, values)));
        let is_wanted = |which: &ParameterChannel| feature.is_none_or(|feature| which.feature == feature);
        program.drawn_channels().into_iter().filter(is_wanted).map(sample).collect()
    }
}

//! What the simulation needs to know of a render feature.

use mote_document::{Channel, Feature};
use mote_plugin_api::Result;
use mote_plugin_api::abi::{
    Binding, DrawPlan, DrawPlan2, FindFootprint, Footprint, Geometry, ParamRange, Source,
};

use super::emitter_param::EmitterParam;
use super::parameters::parameter_ranges;
use crate::draw_plan::{is_render_feature, plan_draw};
use crate::random::Key;

/// The part of a [`DrawPlan`] that bears on storage and bounds.
pub(crate) struct RenderInfo {
    /// What the feature reads, in its kernel or in its shader.
    pub bindings: Vec<Binding>,
    /// Whether the feature cannot draw particles which are on the GPU.
    pub needs_cpu: bool,
    pub reaches_source: bool,
    pub sort_bias: Option<EmitterParam>,
    find_footprint: FindFootprint,
    /// The footprint of all emitters, unless it depends on their parameters.
    footprint: Option<Footprint>,
}

impl RenderInfo {
    /// The information on `feature`, or `None` unless it is a render feature. The renderer reports one whose plan
    /// fails.
    pub fn of(feature: &Feature, key: Key) -> Result<Option<Self>> {
        if !is_render_feature(&feature.factory) {
            return Ok(None);
        }
        let plan = feature.values(None).and_then(|arguments| plan_draw(&feature.factory, &arguments));
        let Ok(DrawPlan2 { base: plan, .. }) = plan else { return Ok(None) };
        let needs_cpu = !can_draw(&plan);
        let variables = plan.variables.iter().map(|variable| Binding {
            source: Source::Parameter(variable.parameter),
            channels: variable.channels,
            writes: false,
        });
        let is_shared =
            !feature.varying().flat_map(|(_, channels)| channels).any(Channel::follows_parameters);
        let footprint =
            is_shared.then(|| plan.footprint.call(parameter_ranges(feature, &[]).as_slice().into()));
        Ok(Some(Self {
            bindings: plan.bindings.into_iter().filter(|binding| !binding.writes).chain(variables).collect(),
            needs_cpu,
            reaches_source: plan.reaches_source,
            sort_bias: EmitterParam::of_property(feature, key, &plan.sort_bias)?,
            footprint: footprint.transpose()?,
            find_footprint: plan.footprint,
        }))
    }

    /// The footprint of `feature`, for an emitter whose formulas have these results.
    pub fn footprint(&self, feature: &Feature, results: &[f64]) -> Result<Footprint> {
        self.footprint.map_or_else(|| self.footprint_within(feature, &parameter_ranges(feature, results)), Ok)
    }

    /// The footprint for parameters that keep within these ranges.
    pub fn footprint_within(&self, feature: &Feature, ranges: &[ParamRange]) -> Result<Footprint> {
        self.find_footprint.call(ranges.into()).map_err(|error| feature.factory.blame(error))
    }
}

/// Whether a plan can draw particles that are on a device.
pub(crate) fn can_draw(plan: &DrawPlan) -> bool {
    plan.gpu.is_some()
        && plan.assemble.is_none()
        && !matches!(plan.geometry, Geometry::Light | Geometry::Mesh(_, true))
}

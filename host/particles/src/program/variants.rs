//! A program as it is in one world, on one mesh, or for one emitter.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use mote_document::{Expression, Feature, SourceFile};
use mote_plugin_api::abi::{QueryContext, Stage};
use mote_plugin_api::{Error, Result, Status, properties};

use super::{EffectProgram, EmitterSite, PlannedFeature, Program};

/// A force, a deflector or another feature that acts at each step, for adding to running emitters.
#[derive(Clone, Debug)]
pub struct ExtraFeature {
    effect: Arc<SourceFile>,
    feature: Feature,
    formulas: Vec<Expression>,
}

/// A handle to one feature of one component of an emitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FeatureId {
    pub(crate) component: usize,
    pub(crate) index: usize,
    pub(crate) serial: u64,
}

impl FeatureId {
    /// The index of the feature's component.
    pub fn component(self) -> usize {
        self.component
    }

    /// The feature's index in its component. Features that code adds come after the file's.
    pub fn index(self) -> usize {
        self.index
    }
}

impl EffectProgram {
    /// A feature whose formulas use this effect's parameters.
    pub fn extra(&self, feature: Feature, formulas: Vec<Expression>) -> ExtraFeature {
        ExtraFeature { effect: self.source.clone(), feature, formulas }
    }

    /// The variant for a world, in which the features that use the world are planned again.
    pub(crate) fn in_world(self: &Arc<Self>, world: &QueryContext) -> Result<Arc<Self>> {
        self.replanned(world, None, |feature| feature.plan.uses_world)
    }

    /// The variant for an attached mesh, in which the features that take only that are planned again.
    pub(crate) fn on_mesh(
        self: &Arc<Self>,
        world: &QueryContext,
        site: &EmitterSite<'_>,
    ) -> Result<Arc<Self>> {
        self.replanned(world, Some(site), |feature| feature.takes_attached_mesh() && !feature.takes_query())
    }

    /// Whether [`on_mesh`](Self::on_mesh) depends on where the mesh stands in the emitter.
    pub(crate) fn depends_on_mesh_frame(&self) -> bool {
        let mut features = self.components.iter().flat_map(|program| program.features.iter().flatten());
        features.any(|feature| feature.takes_attached_mesh() && !feature.binds_mesh_frame())
    }

    /// The variant for one emitter, in which the features that take a query are planned with its results.
    pub(crate) fn with_queries(
        self: &Arc<Self>,
        world: &QueryContext,
        site: &EmitterSite<'_>,
    ) -> Result<Arc<Self>> {
        self.replanned(world, Some(site), PlannedFeature::takes_query)
    }

    fn replanned(
        self: &Arc<Self>,
        world: &QueryContext,
        site: Option<&EmitterSite<'_>>,
        is_stale: impl Fn(&PlannedFeature) -> bool,
    ) -> Result<Arc<Self>> {
        let mut variant = self.clone();
        for (component, program) in self.components.iter().enumerate() {
            if !program.features.iter().flatten().any(&is_stale) {
                continue;
            }
            let mut features = program.features.clone();
            for feature in features.iter_mut().flatten().filter(|feature| is_stale(feature)) {
                let place = |error| feature.feature.diagnose(error).into_error(&program.component().source);
                *feature = feature.replanned(world, site).map_err(place)?;
            }
            variant = Arc::new(variant.with_features(component, features, world)?);
        }
        Ok(variant)
    }

    /// The component with this index.
    pub(crate) fn component(&self, index: usize) -> Result<&Program> {
        let missing = || Error::not_found(format!("there is no component {index}"));
        self.components.get(index).map(|program| &**program).ok_or_else(missing)
    }

    /// The variant with one more feature, and that feature's id. `slots` is the number of formula results so far.
    pub(crate) fn with_extra(
        &self,
        component: usize,
        extra: &ExtraFeature,
        slots: usize,
        world: &QueryContext,
        site: &EmitterSite<'_>,
    ) -> Result<(Self, FeatureId)> {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        if !Arc::ptr_eq(&extra.effect, &self.source) {
            return Err(Error::invalid_input("this feature was made for another effect"));
        }
        let mut features = self.component(component)?.features.clone();
        let before = features.iter().flatten().map(|feature| &*feature.feature);
        let planned = PlannedFeature::new(&extra.feature, before, world)
            .and_then(|planned| planned.replanned(world, Some(site)));
        let mut planned = planned.map_err(|error| extra.feature.factory.blame(error))?;
        check_switchable(&planned)?;
        (planned.first_slot, planned.serial) = (slots, NEXT_SERIAL.fetch_add(1, Ordering::Relaxed));

        let index = features.iter().position(Option::is_none).unwrap_or(features.len());
        let id = FeatureId { component, index, serial: planned.serial };
        features.resize(features.len().max(index + 1), None);
        features[index] = Some(planned);
        let mut variant = self.with_features(component, features, world)?;
        variant.formulas.extend_from_slice(&extra.formulas);
        Ok((variant, id))
    }

    /// The variant in which a feature is enabled, disabled or, for `None`, removed.
    pub(crate) fn with_switched(
        &self,
        id: FeatureId,
        is_enabled: Option<bool>,
        world: &QueryContext,
    ) -> Result<Self> {
        let feature = self.feature(id)?;
        check_switchable(feature)?;
        if is_enabled.is_none() && id.serial == 0 {
            return Err(Error::new(
                Status::ReadOnly,
                "a feature of the effect's file can be disabled, but not removed",
            ));
        }
        let mut features = self.components[id.component].features.clone();
        features[id.index] = is_enabled.map(|is_enabled| feature.switched(is_enabled));
        let mut variant = self.with_features(id.component, features, world)?;
        if variant
            .components
            .iter()
            .flat_map(|program| program.features.iter().flatten())
            .all(|feature| feature.serial == 0)
        {
            variant.formulas.truncate(self.own_formulas);
        }
        Ok(variant)
    }

    pub(crate) fn feature(&self, id: FeatureId) -> Result<&PlannedFeature> {
        let feature = self.component(id.component)?.features.get(id.index).and_then(Option::as_ref);
        feature
            .filter(|feature| feature.serial == id.serial)
            .ok_or_else(|| Error::not_found("this emitter has no such feature"))
    }

    fn with_features(
        &self,
        component: usize,
        features: Vec<Option<PlannedFeature>>,
        world: &QueryContext,
    ) -> Result<Self> {
        let mut variant = self.clone();
        variant.components[component] =
            Arc::new(self.components[component].varied(features, world).map_err(|(_, error)| error)?);
        Ok(variant)
    }
}

fn check_switchable(feature: &PlannedFeature) -> Result<()> {
    let plan = &feature.plan;
    let acts_at_each_step =
        !plan.passes.is_empty() && plan.passes.iter().all(|pass| pass.stage >= Stage::Carry);
    if acts_at_each_step
        && plan.spawners.is_empty()
        && plan.properties.iter().all(|entry| entry.key == properties::SURFACE)
    {
        return Ok(());
    }
    Err(Error::invalid_input(format!(
        "`{}` cannot be added or switched while an emitter runs; only what acts at each step can, as forces and deflectors do",
        feature.feature.factory.name()
    )))
}

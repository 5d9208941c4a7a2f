//! Changes to the features of a running emitter.
//!
//! An emitter whose features differ from the effect's shares no chunks with others, and so costs more.

use std::sync::Arc;

use mote_plugin_api::Result;

use super::EmitterMut;
use crate::program::EffectProgram;
use crate::{ExtraFeature, FeatureId};

impl EmitterMut<'_> {
    /// The features of the component with this index, each with its factory's name.
    pub fn features(&self, component: usize) -> Result<impl Iterator<Item = (FeatureId, &str)>> {
        let features = self.get().program.component(component)?.features.iter().enumerate();
        Ok(features.filter_map(move |(index, feature)| {
            let feature = feature.as_ref()?;
            Some((FeatureId { component, index, serial: feature.serial }, feature.feature.factory.name()))
        }))
    }

    /// Adds a force or a deflector to the component with this index. The feature also acts on live particles.
    pub fn add_feature(&mut self, component: usize, feature: &ExtraFeature) -> Result<FeatureId> {
        let (emitter, simulation) = (self.get(), &*self.simulation);
        let site = emitter.site(&simulation.world);
        let (program, id) = emitter.program.with_extra(
            component,
            feature,
            emitter.results.len(),
            &simulation.context,
            &site,
        )?;
        let is_on_gpu =
            simulation.assignment.as_ref().is_some_and(|assignment| assignment.components[component]);
        if let Some(reason) = program.components()[component].gpu_obstacle().filter(|_| is_on_gpu) {
            return Err(mote_plugin_api::Error::invalid_input(format!(
                "the component runs on the GPU, and {reason}"
            )));
        }
        self.run(Arc::new(program)).map(|()| id)
    }

    /// Removes a feature that was added.
    pub fn remove_feature(&mut self, feature: FeatureId) -> Result<()> {
        self.run(Arc::new(self.get().program.with_switched(feature, None, &self.simulation.context)?))
    }

    /// Switches a force or a deflector on or off, whether it was added or is in the effect's file.
    pub fn set_feature_enabled(&mut self, feature: FeatureId, is_enabled: bool) -> Result<()> {
        if self.get().program.feature(feature)?.is_enabled == is_enabled {
            return Ok(());
        }
        self.run(Arc::new(self.get().program.with_switched(
            feature,
            Some(is_enabled),
            &self.simulation.context,
        )?))
    }

    /// Runs the features' queries again, with the emitter's present position and parameters.
    pub fn run_queries(&mut self) -> Result<()> {
        let (emitter, simulation) = (self.get(), &*self.simulation);
        self.run(emitter.program.with_queries(&simulation.context, &emitter.site(&simulation.world))?)
    }

    fn run(&mut self, program: Arc<EffectProgram>) -> Result<()> {
        let results = program.results(&self.get().parameters)?;
        self.edit_inputs();
        let emitter = self.edit_group();
        (emitter.program, emitter.results) = (program, results);
        Ok(())
    }
}

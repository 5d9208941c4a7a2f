//! What a simulation costs.

use std::collections::HashSet;
use std::time::Duration;

use super::Simulation;
use crate::program::Program;

/// The cost of one component, over all emitters. Counts are those after the last whole step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComponentStatistics {
    /// The number of live particles.
    pub live: usize,
    /// The number of sources: one for each emitter, or for each event or particle of the parent.
    pub sources: usize,
    /// The memory that is held for particles and sources, in use or not.
    pub bytes: usize,
    /// The time that the component's steps have taken since timing began.
    pub time: Duration,
    /// The cost of each feature in the component's file.
    pub features: Vec<FeatureStatistics>,
}

/// The cost of one feature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FeatureStatistics {
    /// The name of the feature's factory.
    pub name: String,
    /// The memory of the live particles' attributes that this feature is the first to write, the position aside.
    pub bytes: usize,
    /// The time of the feature's spawners and passes, with their varying values, summed over all threads.
    pub time: Duration,
}

impl Simulation {
    /// The cost of each component.
    pub fn statistics(&self) -> Vec<ComponentStatistics> {
        let of_component = |(component, program): (usize, &Program)| {
            let populations = || self.groups.iter().map(|group| &group.populations[component]);
            let live = populations().map(|population| population.live()).sum();
            let times = self.times.as_ref().map(|times| times[component].clone()).unwrap_or_default();
            let mut counted = HashSet::from([mote_plugin_api::attributes::POSITION.name()]);
            let features = program.active().map(|(index, feature)| {
                let stored = feature
                    .attributes()
                    .filter(|&(_, info, writes)| writes && !info.per_step && counted.insert(&info.name));
                FeatureStatistics {
                    name: feature.feature.factory.name().to_owned(),
                    bytes: live
                        * stored.map(|(_, info, _)| size_of_val(info.initial.as_slice())).sum::<usize>(),
                    time: times.features.get(index).copied().unwrap_or_default(),
                }
            });
            ComponentStatistics {
                features: features.collect(),
                live,
                sources: populations().map(|population| population.sources.count_all()).sum(),
                bytes: populations().map(|population| population.bytes()).sum(),
                time: times.total,
            }
        };
        self.effect().components().iter().map(|program| &**program).enumerate().map(of_component).collect()
    }
}

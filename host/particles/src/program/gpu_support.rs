//! Which components can be simulated on a GPU.

use mote_plugin_api::properties;

use super::component::Program;

impl Program {
    /// The reason why the component cannot be simulated on a GPU, if there is one.
    pub(crate) fn gpu_obstacle(&self) -> Option<String> {
        let lacking = self.active().filter(|(_, feature)| {
            feature.render_info.as_ref().is_some_and(|render_info| render_info.needs_cpu)
                || feature.plan.passes.iter().any(|pass| pass.gpu.is_none())
        });
        let names: Vec<_> =
            lacking.map(|(_, feature)| format!("`{}`", feature.feature.factory.name())).collect();
        match &names[..] {
            [] => self
                .subscriptions
                .needs_particle_events()
                .then(|| "a child starts from its particles, which only the CPU can tell of".to_owned()),
            [one] => Some(format!("{one} has no WGSL for it")),
            several => Some(format!("{} have no WGSL for it", several.join(" and "))),
        }
    }

    pub(crate) fn reads_depth(&self) -> bool {
        self.property(properties::READS_DEPTH) == Some(&true.into())
    }
}

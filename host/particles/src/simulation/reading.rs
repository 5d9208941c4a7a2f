//! Reading the particles that are live now.

use mote_plugin_api::Result;

use super::{Counts, Simulation};
use crate::emitter::EmitterKey;
use crate::{Particle, ParticleColumns, Particles};

impl Simulation {
    /// Counts the particles of the component with this index.
    pub fn counts(&mut self, component: usize) -> Result<Counts> {
        self.visit(component, |_| Ok(()))
    }

    /// Calls `visit` with each live particle of the component with this index, in no particular order.
    pub fn for_each_particle(&mut self, component: usize, mut visit: impl FnMut(Particle)) -> Result<Counts> {
        self.visit(component, |particles| {
            particles.iter().for_each(&mut visit);
            Ok(())
        })
    }

    /// Calls `visit` with the live particles of the component with this index, in batches and in no particular order.
    /// Nothing is copied, so this suits code that fills a buffer.
    pub fn for_each_batch(
        &mut self,
        component: usize,
        mut visit: impl FnMut(ParticleColumns<'_>),
    ) -> Result<Counts> {
        self.visit(component, |particles| {
            visit(particles.columns());
            Ok(())
        })
    }

    /// Calls `visit` with each batch of the particles that the component with this index has now.
    #[doc(hidden)]
    pub fn visit(
        &mut self,
        component: usize,
        mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<Counts> {
        let mut live = 0;
        self.visit_where(component, None, |particles| {
            live += particles.count();
            visit(particles)
        })?;
        Ok(Counts {
            live,
            spawned: self
                .emitters
                .values()
                .map(|emitter| emitter.birth_counts[component].spawned_by_now)
                .sum(),
        })
    }

    /// Calls `visit` with each batch of a component's particles: in all groups, or only in the group of `emitter`.
    pub(super) fn visit_where(
        &mut self,
        component: usize,
        emitter: Option<EmitterKey>,
        mut visit: impl FnMut(&mut Particles<'_>) -> Result<()>,
    ) -> Result<()> {
        self.prepare()?;
        self.effect.component(component)?;
        let mut groups = self
            .groups
            .iter_mut()
            .filter(|group| emitter.is_none_or(|emitter| group.members.contains(&emitter)));
        groups
            .try_for_each(|group| group.visit(component, &self.emitters, &mut visit, &mut self.spare_report))
    }
}

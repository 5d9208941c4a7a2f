//! The bounds of the particles that are live now.

use mote_plugin_api::Result;
use slotmap::SecondaryMap;

use super::Simulation;
use crate::aabb::Bounds;
use crate::bounds::BoundsPadding;
use crate::emitter::EmitterKey;

impl Simulation {
    /// The smallest box around all that the live particles cover now, or `None` if there are none.
    pub fn bounds(&mut self) -> Result<Option<Bounds>> {
        self.bounds_where(None)
    }

    pub(super) fn bounds_where(&mut self, emitter: Option<EmitterKey>) -> Result<Option<Bounds>> {
        let mut bounds: Option<Bounds> = None;
        let mut paddings = SecondaryMap::new();
        for component in 0..self.effect().components().len() {
            for (key, own) in
                self.emitters.iter().filter(|&(key, _)| emitter.is_none_or(|wanted| key == wanted))
            {
                paddings.insert(key, BoundsPadding::of(own, component, &self.image_aspects)?);
            }
            self.visit_where(component, emitter, |particles| {
                for (particle, source) in particles.iter().zip(particles.source_positions()) {
                    if let Some(padding) = paddings.get(particle.emitter.key) {
                        let radius = padding.radius(particle.size, particle.velocity.length());
                        let mut own = Bounds::around_sphere(particle.position, radius);
                        if padding.reaches_source {
                            own = own.union(Bounds::around_sphere(source, radius));
                        }
                        bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
                    }
                }
                Ok(())
            })?;
        }
        Ok(bounds)
    }
}

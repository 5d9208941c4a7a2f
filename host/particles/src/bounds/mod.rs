//! Boxes around particles.

mod halo;
mod predicted;

use glam::Vec3;
use halo::Halo;
pub use halo::{Covering, Drawing, ImageAspects};
use mote_plugin_api::abi::Extent;
use mote_plugin_api::{Quaternion, Result};
pub(crate) use predicted::of_parameters;
use slotmap::SecondaryMap;

use crate::emitter::EmitterKey;
use crate::{EmitterId, Simulation};

/// A box in world space, with its edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: Vec3,
    /// The highest corner.
    pub max: Vec3,
}

impl Bounds {
    fn ball(center: Vec3, radius: f32) -> Self {
        Self { min: center - radius, max: center + radius }
    }

    /// The least box around both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box of all sums of a point from each.
    fn plus(self, other: Self) -> Self {
        Self { min: self.min + other.min, max: self.max + other.max }
    }

    fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Its eight corners. Bit 0 of a corner's index chooses its x, bit 1 its y and bit 2 its z.
    pub fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), self.max, self.min)
        })
    }

    fn of(extent: Extent) -> Self {
        let [min, max] = extent.corners();
        Self { min, max }
    }

    fn radius(self) -> f32 {
        Extent::new(self.min, self.max).radius()
    }

    /// Where its points get to when multiplied by anything from zero to `factor`, which may be infinite.
    fn swept(self, factor: f32) -> Self {
        Self {
            min: self.min.map(|end| times(end.min(0.0), factor)),
            max: self.max.map(|end| times(end.max(0.0), factor)),
        }
    }

    /// Scaled and turned; without a rotation, in any way.
    fn turned(self, rotation: Option<Quaternion>, scale: f32) -> Self {
        let Some(rotation) = rotation else { return Self::ball(Vec3::ZERO, self.radius() * scale) };
        Self::of(Extent::around(self.corners().map(|corner| rotation * corner * scale)))
    }
}

/// What a renderer knows of an emitter before it looks at particles.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the names say it all")]
pub struct Outline {
    pub id: EmitterId,
    pub position: Vec3,
    pub layers: u64,
    pub static_bounds: Option<Bounds>,
}

/// A product in which nothing times infinity is nothing.
fn times(amount: f32, factor: f32) -> f32 {
    if amount == 0.0 { 0.0 } else { amount * factor }
}

impl Simulation {
    /// The least box around all that its particles cover now, if it has any.
    pub fn bounds(&mut self) -> Result<Option<Bounds>> {
        self.bounds_where(None)
    }

    /// Lists its emitters, and numbers them for [`Particles::outlines`](crate::Particles::outlines).
    #[doc(hidden)]
    pub fn outline(&mut self, outlines: &mut Vec<Outline>) -> Result<()> {
        self.prepare()?;
        outlines.clear();
        for emitter in self.emitters.values_mut() {
            let static_bounds = match emitter.static_bounds {
                Some(known) => known,
                None => of_parameters(emitter, &self.image_aspects)?,
            };
            emitter.static_bounds = Some(static_bounds);
            emitter.outline = outlines.len() as u32;
            outlines.push(Outline {
                id: emitter.id,
                position: emitter.view.frame.position,
                layers: emitter.layers,
                static_bounds,
            });
        }
        Ok(())
    }

    pub(crate) fn bounds_where(&mut self, emitter: Option<EmitterKey>) -> Result<Option<Bounds>> {
        let mut bounds: Option<Bounds> = None;
        let mut halos = SecondaryMap::new();
        for component in 0..self.effect().components().len() {
            for (key, own) in
                self.emitters.iter().filter(|&(key, _)| emitter.is_none_or(|wanted| key == wanted))
            {
                halos.insert(key, Halo::of(own, component, &self.image_aspects)?);
            }
            self.visit_where(component, emitter, |particles| {
                for (particle, source) in particles.iter().zip(particles.source_positions()) {
                    if let Some(halo) = halos.get(particle.emitter.key) {
                        let radius = halo.radius(particle.size, particle.velocity.length());
                        let mut own = Bounds::ball(particle.position, radius);
                        if halo.reaches_source {
                            own = own.union(Bounds::ball(source, radius));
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

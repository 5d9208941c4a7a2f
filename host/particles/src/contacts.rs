//! Collisions, as code reads them.

use std::sync::Arc;

use glam::Vec3;
use mote_plugin_api::collision;
use mote_plugin_api::world::World;
use rustc_hash::FxHashMap;

use crate::emitter::Emitters;
use crate::program::{EventKind, PlannedFeature, Program};
use crate::report::StepReport;
use crate::{EmitterId, FeatureId};

/// A particle's collision. Resting or sliding on a surface does not count.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The particle's emitter.
    pub emitter: EmitterId,
    /// The particle's id in its component.
    pub particle: u64,
    /// The emitter's age at the collision.
    pub emitter_age: f64,
    /// The point on the surface.
    pub point: Vec3,
    /// The surface's unit normal, toward the particle.
    pub normal: Vec3,
    /// The particle's velocity just before the collision.
    pub velocity: Vec3,
    /// The deflector, or the feature that collides with the level. Its component is the particle's.
    pub collider: FeatureId,
    /// The level's number for the object, which in a scene is the index of the mesh. A deflector has none.
    pub object: Option<u32>,
    /// The surface type, or an empty name if the world has no names for them.
    pub surface: Arc<str>,
}

impl Contact {
    pub(crate) fn all_in<'a>(
        report: &'a StepReport,
        program: &'a Program,
        emitters: &'a Emitters,
        surfaces: &'a mut SurfaceNames,
    ) -> impl Iterator<Item = Self> {
        report.events.iter().filter(|event| event.kind == EventKind::Collision).filter_map(move |event| {
            let ((contact, impact), emitter) =
                (&report.collisions[event.collision], &emitters[event.particle.emitter]);
            let feature = collider(program, contact)?;
            Some(Self {
                emitter: emitter.id,
                particle: emitter.birth_counts[program.index].full_id(event.particle.id),
                emitter_age: event.particle.time - emitter.start,
                point: impact.point,
                normal: contact.normal,
                velocity: impact.velocity,
                collider: FeatureId {
                    component: program.index,
                    index: contact.feature as usize,
                    serial: feature.serial,
                },
                object: feature.surface.is_none().then_some(contact.object),
                surface: surfaces.name(program, contact),
            })
        })
    }
}

fn collider<'a>(program: &'a Program, contact: &collision::Contact) -> Option<&'a PlannedFeature> {
    program.features.get(contact.feature as usize)?.as_ref()
}

/// A cache of the world's names for surface types.
pub(crate) struct SurfaceNames {
    world: Arc<dyn World>,
    names: FxHashMap<u32, Arc<str>>,
}

impl SurfaceNames {
    pub fn new(world: Arc<dyn World>) -> Self {
        Self { world, names: FxHashMap::default() }
    }

    /// The name of the surface that one of `program`'s particles has hit.
    pub fn name(&mut self, program: &Program, contact: &collision::Contact) -> Arc<str> {
        collider(program, contact).and_then(|feature| feature.surface.clone()).unwrap_or_else(|| {
            let ask = || self.world.surface_name(contact.surface).unwrap_or_default().into();
            self.names.entry(contact.surface).or_insert_with(ask).clone()
        })
    }
}

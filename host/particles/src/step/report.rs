//! What happened to a component's particles in a step.

use std::time::Duration;

use glam::Vec3;
use mote_plugin_api::Rgba;
use mote_plugin_api::collision::{Contact, Impact};
use rustc_hash::FxHashMap;

use crate::emitter::EmitterKey;
use crate::program::Cause;
use crate::random::Key;

/// One particle at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    pub emitter: EmitterKey,
    pub id: u32,
    pub time: f64,
    pub position: Vec3,
    pub velocity: Vec3,
    pub color: Rgba,
    /// Divided by `scale`.
    pub size: f32,
    /// That of its source.
    pub scale: f32,
    pub lifetime: f32,
    /// Whether it dies then.
    pub is_last: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub cause: Cause,
    pub particle: Sighting,
    /// The same in a partial step as in the whole one.
    pub key: Key,
    /// For a collision, its place among the report's.
    pub collision: usize,
}

#[derive(Default)]
pub(crate) struct Report {
    /// Only those that a child or the caller waits for.
    pub events: Vec<Event>,
    pub collisions: Vec<(Contact, Impact)>,
    /// Every particle at the end of the step or of its life, if a child follows them.
    pub sightings: Vec<Sighting>,
    /// The source of each particle that died.
    pub losses: Vec<u32>,
    /// By feature, if the step is timed.
    pub times: Vec<Duration>,
    places: FxHashMap<(EmitterKey, u32), usize>,
}

impl Report {
    /// Empties it. `timed_features` is zero unless the step is timed.
    pub fn reset(&mut self, timed_features: usize) {
        self.events.clear();
        self.collisions.clear();
        self.sightings.clear();
        self.losses.clear();
        self.places.clear();
        self.times.clear();
        self.times.resize(timed_features, Duration::ZERO);
    }

    /// Adds the report on other chunks.
    pub fn append(&mut self, other: &Self) {
        let first = self.collisions.len();
        self.events
            .extend(other.events.iter().map(|event| Event { collision: first + event.collision, ..*event }));
        self.collisions.extend(&other.collisions);
        self.sightings.extend(&other.sightings);
        self.losses.extend(&other.losses);
        self.times.iter_mut().zip(&other.times).for_each(|(sum, &time)| *sum += time);
    }

    /// Puts it in an order that does not depend on which chunk a particle is in.
    pub fn finish(&mut self) {
        self.events.sort_unstable_by(|a, b| {
            let rest =
                |event: &Event| (event.particle.emitter, event.particle.id, event.cause, event.collision);
            a.particle.time.total_cmp(&b.particle.time).then_with(|| rest(a).cmp(&rest(b)))
        });
        self.places.extend(
            self.sightings
                .iter()
                .enumerate()
                .map(|(place, sighting)| ((sighting.emitter, sighting.id), place)),
        );
    }

    pub fn sighting(&self, emitter: EmitterKey, id: u32) -> Option<&Sighting> {
        self.places.get(&(emitter, id)).map(|&place| &self.sightings[place])
    }
}

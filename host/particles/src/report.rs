//! What happened to a component's particles in a step.

use std::time::Duration;

use glam::Vec3;
use mote_plugin_api::Rgba;
use mote_plugin_api::collision::{Contact, Impact};
use rustc_hash::FxHashMap;

use crate::emitter::EmitterKey;
use crate::program::EventKind;
use crate::random::Key;

/// The state of one particle at one moment, as a child component sees it.
#[derive(Clone, Copy)]
pub(crate) struct ParticleSnapshot {
    pub emitter: EmitterKey,
    pub id: u32,
    pub time: f64,
    pub position: Vec3,
    pub velocity: Vec3,
    pub color: Rgba,
    /// The particle's size, divided by `scale`.
    pub size: f32,
    /// The scale of the particle's source.
    pub scale: f32,
    pub lifetime: f32,
    /// Whether the particle dies at `time`.
    pub is_last: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub kind: EventKind,
    pub particle: ParticleSnapshot,
    /// The key of the event's random draws, which is the same in a partial step as in the whole one.
    pub key: Key,
    /// The index into the report's `collisions`, if the event is a collision.
    pub collision: usize,
}

#[derive(Default)]
pub(crate) struct StepReport {
    /// The events that a child or the caller has subscribed to.
    pub events: Vec<Event>,
    pub collisions: Vec<(Contact, Impact)>,
    /// Every particle at the end of the step or of its life, if a child follows them.
    pub snapshots: Vec<ParticleSnapshot>,
    /// The source of each particle that died.
    pub dead_sources: Vec<u32>,
    /// The time spent in each feature. The list is empty unless the step is timed.
    pub times: Vec<Duration>,
    places: FxHashMap<(EmitterKey, u32), usize>,
}

impl StepReport {
    /// Empties the report. `timed_features` is zero unless the step is timed.
    pub fn reset(&mut self, timed_features: usize) {
        self.events.clear();
        self.collisions.clear();
        self.snapshots.clear();
        self.dead_sources.clear();
        self.places.clear();
        self.times.clear();
        self.times.resize(timed_features, Duration::ZERO);
    }

    /// Adds the report of other chunks of the same step.
    pub fn append(&mut self, other: &Self) {
        let first = self.collisions.len();
        self.events
            .extend(other.events.iter().map(|event| Event { collision: first + event.collision, ..*event }));
        self.collisions.extend(&other.collisions);
        self.snapshots.extend(&other.snapshots);
        self.dead_sources.extend(&other.dead_sources);
        self.times.iter_mut().zip(&other.times).for_each(|(sum, &time)| *sum += time);
    }

    /// Sorts the events into an order that does not depend on which chunk a particle is in, and indexes the
    /// snapshots.
    pub fn finish(&mut self) {
        self.events.sort_unstable_by(|a, b| {
            let rest =
                |event: &Event| (event.particle.emitter, event.particle.id, event.kind, event.collision);
            a.particle.time.total_cmp(&b.particle.time).then_with(|| rest(a).cmp(&rest(b)))
        });
        self.places.extend(
            self.snapshots
                .iter()
                .enumerate()
                .map(|(place, snapshot)| ((snapshot.emitter, snapshot.id), place)),
        );
    }

    pub fn snapshot(&self, emitter: EmitterKey, id: u32) -> Option<&ParticleSnapshot> {
        self.places.get(&(emitter, id)).map(|&place| &self.snapshots[place])
    }
}

/// The time that the steps of one component have taken.
#[derive(Clone, Default)]
pub(crate) struct Timings {
    pub total: Duration,
    pub features: Vec<Duration>,
}

impl Timings {
    pub fn add(&mut self, total: Duration, features: &[Duration]) {
        self.total += total;
        self.features.resize(self.features.len().max(features.len()), Duration::ZERO);
        self.features.iter_mut().zip(features).for_each(|(sum, &time)| *sum += time);
    }
}

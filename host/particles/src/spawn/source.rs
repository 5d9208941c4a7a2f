//! Where a component's particles come from.

use glam::Vec3;
use mote_plugin_api::{Frame, Quaternion, Rgba, math};

use super::schedule::Schedule;
use crate::emitter::{Emitter, EmitterKey};
use crate::program::ParamContext;
use crate::random::Key;
use crate::report::ParticleSnapshot;

/// What a source moves with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Emitter,
    Fixed,
    /// A particle of an ancestor. If the source `aligns`, its +Z turns with the particle's velocity.
    Particle {
        component: usize,
        id: u32,
        aligns: bool,
    },
}

/// A source at one moment, with what it passes on from its parent.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SourceState {
    pub frame: Frame,
    pub velocity: Vec3,
    pub color: Rgba,
    pub size: f32,
}

impl SourceState {
    /// A state that passes on only a velocity, and no colour or size.
    pub fn plain(frame: Frame, velocity: Vec3) -> Self {
        Self { frame, velocity, color: Rgba::WHITE, size: 1.0 }
    }

    pub fn of_particle(particle: &ParticleSnapshot, rotation: Quaternion) -> Self {
        let &ParticleSnapshot { position, velocity, color, size, scale, .. } = particle;
        Self { frame: Frame { position, rotation, scale }, velocity, color, size }
    }

    /// The state of a source that stands at `local` in this one.
    pub fn offset_by(self, local: Frame) -> Self {
        Self { frame: self.frame * local, ..self }
    }

    fn lerp(&self, other: &Self, share: f32) -> Self {
        let (from, to) = (self.color, other.color);
        Self {
            frame: self.frame.lerp(other.frame, share),
            velocity: self.velocity + (other.velocity - self.velocity) * share,
            color: Rgba {
                rgb: from.rgb + (to.rgb - from.rgb) * share,
                alpha: from.alpha + (to.alpha - from.alpha) * share,
            },
            size: self.size + (other.size - self.size) * share,
        }
    }
}

/// `rotation`, turned by the least angle that takes its +Z to `direction`.
pub(super) fn aligned_to(rotation: Quaternion, direction: Vec3) -> Quaternion {
    (rotation * Quaternion::from_z_to(math::direction(rotation.inverse() * direction))).normalized()
}

/// A run of one source's births with no pause between them, which a ribbon connects.
#[derive(Clone, Copy, Default)]
pub(crate) struct Strand {
    /// The strand's id, which is unique within the emitter and component.
    pub number: u32,
    /// The epoch of the emitter's gate in which the strand began, or `None` if a pause has ended it.
    pub epoch: Option<u32>,
    /// The time of the strand's last birth.
    pub last_birth: f64,
    /// Whether the source's pulse goes on at the end of the step.
    pub is_growing: bool,
    /// Whether switching the emitter's emission ends the strand.
    pub is_gated: bool,
}

impl Strand {
    /// The strand's number if births are still being added to it, and else `u32::MAX`.
    pub fn current(self, emitter: &Emitter) -> u32 {
        let epoch = if self.is_gated { emitter.gate.latest_epoch() } else { 0 };
        if self.is_growing && self.epoch == Some(epoch) { self.number } else { u32::MAX }
    }
}

/// A running instance of a component: for an emitter, an event, a parent particle or a request.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub emitter: EmitterKey,
    pub key: Key,
    pub anchor: Anchor,
    /// The source's transform in its anchor's frame.
    pub local: Frame,
    /// The rotation of the particle that the source follows.
    pub anchor_rotation: Quaternion,
    pub before: SourceState,
    pub now: SourceState,
    /// Whether `before` and `now` differ.
    pub has_moved: bool,
    /// The times of `before` and `now`.
    pub times: [f64; 2],
    /// The speed when the step began, which a partial step knows as well as the whole one.
    pub speed: f32,
    pub schedule: Schedule,
    /// The multiplier of the count, if a spawn request has started the source.
    pub requested_times: Option<u32>,
    /// The number of births in the current pulse.
    pub order: u32,
    pub strand: Strand,
    /// The number of the source's live particles, or an upper bound if they are on a GPU.
    pub live: u32,
    /// The time by which all the source's particles on a GPU are dead.
    pub expiry: f64,
    /// Whether the source may have more births.
    pub is_running: bool,
}

impl Source {
    /// The context for evaluating the source's parameters, at age zero.
    pub fn param_context<'a>(&self, emitter: &'a Emitter) -> ParamContext<'a> {
        emitter.param_context(self.key, self.speed)
    }

    /// Moves the source to the end of the step with its emitter.
    pub fn follow_emitter(&mut self, emitter: &Emitter) {
        let step = &emitter.step;
        if step.is_asleep && !self.has_moved {
            return;
        }
        self.before = self.now;
        if step.is_still {
            self.now.velocity = emitter.velocity.unwrap_or(Vec3::ZERO);
        } else {
            (self.now.frame, self.now.velocity) =
                (step.frame * self.local, emitter.velocity_at(step.age, self.local));
        }
        self.speed =
            if step.is_still { self.now.velocity } else { emitter.velocity_at(step.age_before, self.local) }
                .length();
        self.has_moved = self.before != self.now;
    }

    /// Moves the source to the latest snapshot of the particle that it follows.
    pub fn follow_particle(&mut self, particle: &ParticleSnapshot, aligns: bool) {
        if aligns {
            self.anchor_rotation = aligned_to(self.anchor_rotation, particle.velocity);
        }
        (self.before, self.now) =
            (self.now, SourceState::of_particle(particle, self.anchor_rotation).offset_by(self.local));
        (self.times, self.speed) = ([self.times[1], particle.time], self.before.velocity.length());
        self.has_moved = self.before != self.now;
        if particle.is_last {
            self.schedule.timeline.end = self.schedule.timeline.end.min(particle.time);
        }
    }

    pub fn is_moving(&self, emitter: &Emitter) -> bool {
        self.has_moved || !emitter.step.is_still
    }

    /// The source's state at a time within the step.
    pub fn state_at(&self, time: f64, emitter: &Emitter) -> SourceState {
        match self.anchor {
            Anchor::Emitter if !emitter.step.is_still => SourceState::plain(
                emitter.frame_at(time) * self.local,
                emitter.velocity_at(time - emitter.start, self.local),
            ),
            Anchor::Particle { .. } if self.has_moved => {
                let [from, to] = self.times;
                self.before.lerp(&self.now, math::clamp(((time - from) / (to - from)) as f32, 0.0, 1.0))
            }
            _ => self.now,
        }
    }

    /// Whether the source jumps with its emitter between two times within the step.
    fn jumps(&self, [from, to]: [f64; 2], emitter: &Emitter) -> bool {
        self.anchor == Anchor::Emitter
            && !emitter.step.is_still
            && emitter.path.jumps(from - emitter.start, to - emitter.start)
    }

    /// The distance that the source travels between two times within the step. A jump counts as none.
    pub fn distance(&self, [from, to]: [f64; 2], emitter: &Emitter) -> f64 {
        if !self.is_moving(emitter) || self.jumps([from, to], emitter) {
            return 0.0;
        }
        let [from, to] = [from, to].map(|time| self.state_at(time, emitter).frame);
        (from.position.distance(to.position) / to.scale).into()
    }
}

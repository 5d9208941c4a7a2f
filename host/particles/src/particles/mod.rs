//! Reading particles between steps.

mod drawing;

pub use drawing::ParticleExtent;
use glam::{Quat, Vec3};
use mote_plugin_api::Element;
use mote_plugin_api::abi::Batch;
use mote_plugin_api::attributes::{ANGLE, Attribute, COLOR, FRAME, ORIENTATION, SIZE, VELOCITY};

use crate::EmitterId;
use crate::program::Inputs;
use crate::program::layout::{scratch, stored};
use crate::spawn::Source;
use crate::step::{Scratch, Step};
use crate::storage::Chunk;

/// A copy of one particle's standard attributes, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The particle's emitter.
    pub emitter: EmitterId,
    /// The number of earlier births of the same emitter in the same component.
    pub id: u64,
    /// The seconds since the particle's birth.
    pub age: f32,
    /// The position, in metres.
    pub position: Vec3,
    /// The velocity, in metres per second.
    pub velocity: Vec3,
    /// The full height, in metres.
    pub size: f32,
    /// The colour in linear RGB, with straight alpha.
    pub color: [f32; 4],
    /// The rotation in the plane that the particle faces, in degrees anticlockwise.
    pub angle: f32,
    /// The orientation in the world.
    pub orientation: Quat,
    /// The frame of the sprite sheet, or the glyph or number that the particle shows.
    pub frame: f32,
}

/// A batch of one component's particles, at the simulation's current time.
pub struct Particles<'a> {
    pub(crate) step: &'a Step<'a>,
    pub(crate) chunk: &'a mut Chunk,
    pub(crate) scratch: &'a mut Scratch,
}

impl Particles<'_> {
    /// The number of particles in the batch.
    pub fn count(&self) -> usize {
        self.chunk.len
    }

    /// Calls `read` with the batch of these particles' `inputs`, which their program has resolved.
    pub fn with_batch<T>(&mut self, inputs: &Inputs, read: impl FnOnce(&Batch<'_>) -> T) -> T {
        inputs.with_batch(self.chunk, self.scratch, &self.step.source_data(), read)
    }

    /// A copy of each particle in the batch.
    pub fn iter(&self) -> impl Iterator<Item = Particle> {
        let (velocity, size, color) = (self.reader(VELOCITY), self.reader(SIZE), self.reader(COLOR));
        let (angle, orientation, frame) = (self.reader(ANGLE), self.reader(ORIENTATION), self.reader(FRAME));
        let columns = &self.chunk.columns;
        (0..self.chunk.len).map(move |index| {
            let emitter = self.step.sources[columns.read::<u32>(stored::SOURCE, index)].emitter;
            let births = self.step.emitters[emitter].birth_counts[self.step.program.index];
            Particle {
                emitter: self.step.emitters[emitter].id,
                id: births.full_id(columns.read(stored::ID, index)),
                age: self.scratch.columns.read(scratch::AGE, index),
                position: columns.read(stored::POSITION, index),
                velocity: velocity(index),
                size: size(index),
                color: color(index).to_array(),
                angle: angle(index),
                orientation: orientation(index).into(),
                frame: frame(index),
            }
        })
    }

    /// The index of each particle's emitter in the last list from `Simulation::list_emitters`.
    pub fn emitter_indices(&self) -> impl Iterator<Item = u32> {
        self.sources().map(|source| self.step.emitters[source.emitter].list_index)
    }

    pub(crate) fn source_positions(&self) -> impl Iterator<Item = Vec3> {
        self.sources().map(|source| source.now.frame.position)
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.chunk.columns.words(stored::SOURCE)[..self.chunk.len]
            .iter()
            .map(|&index| &self.step.sources[index])
    }

    fn reader<T: Element>(&self, attribute: Attribute<T>) -> impl Fn(usize) -> T {
        let first = self.step.program.layout.column(attribute);
        move |index| first.map_or(attribute.initial(), |first| self.chunk.columns.read(first, index))
    }
}

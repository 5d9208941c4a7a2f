//! Reading particles between steps.

mod columns;
mod drawing;

pub use columns::ParticleColumns;
pub use drawing::ParticleExtent;
use glam::{Quat, Vec3};
use mote_plugin_api::abi::Batch;
use mote_plugin_api::attributes::{ANGLE, Attribute, COLOR, FRAME, ORIENTATION, POSITION, SIZE, VELOCITY};
use mote_plugin_api::{Element, Words};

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
    #[inline]
    pub fn count(&self) -> usize {
        self.chunk.len
    }

    /// Calls `read` with the batch of these particles' `inputs`, which their program has resolved.
    pub fn with_batch<T>(&mut self, inputs: &Inputs, read: impl FnOnce(&Batch<'_>) -> T) -> T {
        inputs.with_batch(self.chunk, self.scratch, &self.step.source_data(), read)
    }

    /// A copy of each particle in the batch.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Particle> {
        let (position, velocity) = (self.reader(POSITION), self.reader(VELOCITY));
        let (size, color, angle) = (self.reader(SIZE), self.reader(COLOR), self.reader(ANGLE));
        let (orientation, frame) = (self.reader(ORIENTATION), self.reader(FRAME));
        let (count, Step { emitters, program, .. }) = (self.count(), *self.step);
        let (ids, ages) = (self.chunk.columns.words(stored::ID), self.scratch.columns.words(scratch::AGE));
        let rows = self.sources().zip(&ids[..count]).zip(&ages[..count]).enumerate();
        rows.map(
            #[inline(always)]
            move |(index, ((source, &id), &age))| {
                // Lookups that cannot panic are dropped by the compiler where a caller reads no id.
                let emitter = emitters.get(source.emitter);
                let births = emitter.and_then(|emitter| emitter.birth_counts.get(program.index));
                Particle {
                    emitter: EmitterId {
                        simulation: emitter.map_or(0, |emitter| emitter.id.simulation),
                        key: source.emitter,
                    },
                    id: births.map_or(0, |births| births.full_id(id)),
                    age: f32::from_bits(age),
                    position: position(index),
                    velocity: velocity(index),
                    size: size(index),
                    color: color(index).to_array(),
                    angle: angle(index),
                    orientation: orientation(index).into(),
                    frame: frame(index),
                }
            },
        )
    }

    /// The index of each particle's emitter in the last list from `Simulation::list_emitters`.
    #[inline]
    pub fn emitter_indices(&self) -> impl Iterator<Item = u32> {
        self.sources().map(|source| self.step.emitters[source.emitter].list_index)
    }

    pub(crate) fn source_positions(&self) -> impl Iterator<Item = Vec3> {
        self.sources().map(|source| source.now.frame.position)
    }

    #[inline]
    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.chunk.columns.words(stored::SOURCE)[..self.chunk.len]
            .iter()
            .map(|&index| &self.step.sources[index])
    }

    /// A function that gives the attribute of the particle at an index.
    #[inline]
    fn reader<T: Element>(&self, attribute: Attribute<T>) -> impl Fn(usize) -> T {
        let first = self.step.program.layout.column(attribute);
        // An attribute that is not stored has empty columns.
        let columns = T::Words::array(|channel| {
            first.map_or(&[][..], |first| &self.chunk.columns.words(first + channel)[..self.chunk.len])
        });
        let len = if first.is_some() { self.chunk.len } else { 0 };
        #[inline(always)]
        move |index| match index < len {
            true => T::from_words(Words::from_fn(|channel| {
                columns.as_ref()[channel].get(index).map_or(0, |&word| word)
            })),
            false => attribute.initial(),
        }
    }
}

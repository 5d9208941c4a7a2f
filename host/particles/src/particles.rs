//! Reading particles between steps.

use glam::Vec3;
use mote_plugin_api::abi::Batch;
use mote_plugin_api::attributes::{Attribute, COLOR, POSITION, SIZE, VELOCITY};
use mote_plugin_api::{Element, Words};

use crate::chunk::Chunk;
use crate::inputs::{Inputs, Scratch};
use crate::layout::{scratch, stored};
use crate::program::Program;

/// A copy of one particle's standard attributes, in world space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The number of particles that its component had before it.
    pub id: u64,
    /// Seconds since its birth.
    pub age: f32,
    /// In metres.
    pub position: Vec3,
    /// In metres per second.
    pub velocity: Vec3,
    /// Its full height, in metres.
    pub size: f32,
    /// Linear light, with straight alpha.
    pub color: [f32; 4],
}

/// Some of a component's particles, at the simulation's current time.
pub struct Particles<'a> {
    pub(crate) program: &'a Program,
    pub(crate) chunk: &'a mut Chunk,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) spawned: u64,
}

impl Particles<'_> {
    /// Calls `read` with the batch of these particles' `inputs`, which their program has resolved.
    pub fn with_batch<T>(&mut self, inputs: &Inputs, read: impl FnOnce(&Batch<'_>) -> T) -> T {
        inputs.with_batch(self.chunk, self.scratch, read)
    }

    /// Each of these particles.
    pub fn iter(&self) -> impl Iterator<Item = Particle> {
        let (position, velocity) = (self.reader(POSITION), self.reader(VELOCITY));
        let (size, color) = (self.reader(SIZE), self.reader(COLOR));
        let (ids, ages) = (self.chunk.columns.words(stored::ID), self.scratch.columns.words(scratch::AGE));
        (0..self.chunk.len).map(move |index| Particle {
            // Only the low bits are stored. The rest follow, unless 2³² particles have been born since.
            id: self.spawned - u64::from((self.spawned as u32).wrapping_sub(ids[index])),
            age: f32::from_bits(ages[index]),
            position: position(index),
            velocity: velocity(index),
            size: size(index),
            color: color(index).to_array(),
        })
    }

    fn reader<T: Element>(&self, attribute: Attribute<T>) -> impl Fn(usize) -> T {
        let first = self.program.layout.stored(attribute.name());
        move |index| {
            let read = |first| {
                T::from_words(Words::from_fn(|channel| self.chunk.columns.words(first + channel)[index]))
            };
            first.map_or(attribute.initial(), read)
        }
    }
}

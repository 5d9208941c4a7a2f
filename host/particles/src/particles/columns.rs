//! Bulk access to the standard attributes of particles.

use mote_plugin_api::Element;
use mote_plugin_api::attributes::{ANGLE, Attribute, COLOR, FRAME, ORIENTATION, SIZE, VELOCITY};

use super::Particles;
use crate::program::layout::{scratch, stored};

/// A batch of particles, with one slice for each channel of each attribute. All slices have the same length.
///
/// The values are those of [`Particle`](crate::Particle). An attribute is `None` if no feature of the component writes
/// it; every particle then has its initial value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ParticleColumns<'a> {
    /// The seconds since each particle's birth.
    pub age: &'a [f32],
    /// The x, y and z of the positions.
    pub position: [&'a [f32]; 3],
    /// The x, y and z of the velocities, which are zero if absent.
    pub velocity: Option<[&'a [f32]; 3]>,
    /// The full heights, which are 1 if absent.
    pub size: Option<&'a [f32]>,
    /// The red, green, blue and alpha of the colours, which are white if absent.
    pub color: Option<[&'a [f32]; 4]>,
    /// The angles in degrees, which are zero if absent.
    pub angle: Option<&'a [f32]>,
    /// The x, y, z and w of the orientations, which are the identity if absent.
    pub orientation: Option<[&'a [f32]; 4]>,
    /// The frames of the sprite sheet, which are zero if absent.
    pub frame: Option<&'a [f32]>,
}

impl Particles<'_> {
    pub(crate) fn columns(&self) -> ParticleColumns<'_> {
        let scalar = |attribute: Attribute<f32>| self.channels(attribute).map(|[only]| only);
        ParticleColumns {
            age: bytemuck::cast_slice(&self.scratch.columns.words(scratch::AGE)[..self.count()]),
            position: self.floats(stored::POSITION),
            velocity: self.channels(VELOCITY),
            size: scalar(SIZE),
            color: self.channels(COLOR),
            angle: scalar(ANGLE),
            orientation: self.channels(ORIENTATION),
            frame: scalar(FRAME),
        }
    }

    fn channels<T: Element, const N: usize>(&self, attribute: Attribute<T>) -> Option<[&[f32]; N]> {
        const { assert!(T::CHANNELS == N) };
        self.step.program.layout.column(attribute).map(|first| self.floats(first))
    }

    fn floats<const N: usize>(&self, first: usize) -> [&[f32]; N] {
        std::array::from_fn(|channel| {
            bytemuck::cast_slice(&self.chunk.columns.words(first + channel)[..self.count()])
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{compile, start};

    #[test]
    fn columns_have_each_particle_of_a_moment_between_steps() {
        let (mut simulation, _) = start(&compile(
            "{ type = 'SpawnRate', rate = 2000 }, { type = 'Motion', gravity = [0, 0, -8] },
            { type = 'Color', color = [1, 2, 3, 0.5] }, { type = 'Rotation', spin = 90 }",
        ));
        simulation.advance_to(1.2342).unwrap();
        let mut seen = 0;
        let counts = simulation.for_each_batch(0, |batch| {
            assert!(batch.size.is_none() && batch.orientation.is_none() && batch.frame.is_none());
            for (index, &age) in batch.age.iter().enumerate() {
                assert!((batch.position[2][index] + 4.0 * age * age).abs() < 1e-4);
                assert!((batch.velocity.unwrap()[2][index] + 8.0 * age).abs() < 1e-4);
                assert!((batch.angle.unwrap()[index] - 90.0 * age).abs() < 1e-3);
                assert_eq!(batch.color.unwrap().map(|channel| channel[index]), [1.0, 2.0, 3.0, 0.5]);
                seen += 1;
            }
        });
        assert_eq!((counts.unwrap().live, seen), (2469, 2469));
    }
}

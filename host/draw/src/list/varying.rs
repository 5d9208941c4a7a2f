//! The numbers that the host evaluates for each record, and appends to its instance.

use glam::Vec4;
use mote_plugin_api::abi::Batch;

/// Four floats of a record or an instance.
pub(crate) type Vector = [f32; 4];

/// The numbers of each record that vary by particle, four to a vector.
#[derive(Default)]
pub(crate) struct VaryingValues {
    /// The number of vectors for one record.
    pub stride: usize,
    vectors: Vec<Vector>,
}

impl VaryingValues {
    /// Forgets all values, and takes so many numbers for each record from now on.
    pub fn restart(&mut self, numbers: usize) {
        self.stride = numbers.div_ceil(4);
        self.vectors.clear();
    }

    /// Appends the values of a batch that has a column for each number.
    pub fn append(&mut self, batch: &Batch<'_>) {
        let first = self.vectors.len();
        self.vectors.resize(first + batch.count * self.stride, [0.0; 4]);
        for (number, column) in batch.columns.iter().enumerate() {
            for (index, record) in self.vectors[first..].chunks_exact_mut(self.stride).enumerate() {
                record[number / 4][number % 4] = f32::from_bits(column.word(index));
            }
        }
    }

    pub fn of(&self, record: u32) -> &[Vector] {
        &self.vectors[record as usize * self.stride..][..self.stride]
    }

    /// The values that lie `share` of the way from one record's to another's.
    pub fn between(&self, [from, to]: [u32; 2], share: f32) -> impl Iterator<Item = Vector> {
        let pairs = self.of(from).iter().zip(self.of(to));
        pairs.map(move |(&from, &to)| Vec4::from(from).lerp(to.into(), share).into())
    }
}

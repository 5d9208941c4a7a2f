//! The instances of one render feature.

use std::ops::Range;
use std::sync::Arc;

use mote_particles::Slab;

use super::varying::{VaryingValues, Vector};

/// A record that is drawn.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub key: u64,
    pub record: u32,
    pub emitter: u32,
}

/// Records in the order in which they were made, and the order in which they are drawn.
#[derive(Default)]
pub(crate) struct SortedRecords {
    /// The number of vectors in a record.
    pub stride: usize,
    pub vectors: Slab<Vector>,
    /// The numbers that follow each record in its instance.
    pub varying: VaryingValues,
    pub entries: Slab<Entry>,
}

/// Instances in drawing order, each of some vectors of four floats. A material's [layout](crate::InstanceLayout) says what
/// they mean.
///
/// Sorted instances are put together only as they are copied out, so that they can go straight into mapped memory.
#[derive(Default)]
pub struct InstanceBuffer {
    stride: usize,
    storage: Storage,
}

enum Storage {
    Sorted(SortedRecords),
    Packed(Vec<Vector>),
    /// Instances that never change, with their id.
    Constant(Arc<[Vector]>, u64),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Packed(Vec::new())
    }
}

impl InstanceBuffer {
    /// The number of instances.
    pub fn len(&self) -> usize {
        match &self.storage {
            Storage::Sorted(records) => records.entries.len(),
            Storage::Packed(vectors) => vectors.len() / self.stride.max(1),
            Storage::Constant(vectors, _) => vectors.len() / self.stride.max(1),
        }
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of vectors in an instance.
    pub fn vectors(&self) -> usize {
        self.stride
    }

    /// An id of the content, if that never changes, as with a scene's meshes. A renderer need not upload it again.
    pub fn constant_id(&self) -> Option<u64> {
        if let Storage::Constant(_, id) = self.storage { Some(id) } else { None }
    }

    /// Copies a range of the instances.
    ///
    /// # Panics
    ///
    /// If the range ends after the last instance, or `to` has another length than those instances.
    pub fn copy_to(&self, instances: Range<usize>, to: &mut [[f32; 4]]) {
        assert_eq!(to.len(), instances.len() * self.stride, "the room for {} instances", instances.len());
        let vectors = instances.start * self.stride..instances.end * self.stride;
        match &self.storage {
            Storage::Sorted(records) => records.copy_instances(instances, to),
            Storage::Packed(all) => to.copy_from_slice(&all[vectors]),
            Storage::Constant(all, _) => to.copy_from_slice(&all[vectors]),
        }
    }

    /// A copy of all instances.
    pub fn to_vec(&self) -> Vec<[f32; 4]> {
        let mut vectors = vec![[0.0; 4]; self.len() * self.stride];
        self.copy_to(0..self.len(), &mut vectors);
        vectors
    }

    /// Exchanges the buffer's records with `records`. A builder borrows a list's memory in this way.
    pub(crate) fn swap_records(&mut self, records: &mut SortedRecords) {
        self.stride = records.stride + records.varying.stride;
        match &mut self.storage {
            Storage::Sorted(own) => std::mem::swap(own, records),
            other => *other = Storage::Sorted(std::mem::take(records)),
        }
    }

    /// Replaces the content with the instances, of so many vectors each, that `fill` appends to an empty list.
    pub(crate) fn refill<T>(&mut self, stride: usize, fill: impl FnOnce(&mut Vec<Vector>) -> T) -> T {
        let mut vectors = if let Storage::Packed(vectors) = std::mem::take(&mut self.storage) {
            vectors
        } else {
            Vec::new()
        };
        vectors.clear();
        let outcome = fill(&mut vectors);
        *self = Self { stride, storage: Storage::Packed(vectors) };
        outcome
    }

    pub(crate) fn set_constant(&mut self, stride: usize, vectors: Arc<[Vector]>, id: u64) {
        *self = Self { stride, storage: Storage::Constant(vectors, id) };
    }
}

impl SortedRecords {
    pub fn record(&self, index: u32) -> &[Vector] {
        &self.vectors[index as usize * self.stride..][..self.stride]
    }

    fn copy_instances(&self, instances: Range<usize>, to: &mut [Vector]) {
        let entries = &self.entries[instances];
        if self.varying.stride == 0 {
            return self.copy_records(entries, to);
        }
        for (to, entry) in to.chunks_exact_mut(self.stride + self.varying.stride).zip(entries) {
            let (own, varying) = to.split_at_mut(self.stride);
            own.copy_from_slice(self.record(entry.record));
            varying.copy_from_slice(self.varying.of(entry.record));
        }
    }

    /// Copies the records of `entries`, in their order.
    pub fn copy_records(&self, entries: &[Entry], to: &mut [Vector]) {
        /// With a known length, a copy is a few instructions, and many of them wait for memory at once.
        fn of_length<const N: usize>(records: &[Vector], entries: &[Entry], to: &mut [Vector]) {
            let (records, to) = (records.as_chunks::<N>().0, to.as_chunks_mut().0);
            to.iter_mut().zip(entries).for_each(|(to, entry)| *to = records[entry.record as usize]);
        }
        let (records, stride) = (&self.vectors[..], self.stride);
        match stride {
            2 => of_length::<2>(records, entries, to),
            3 => of_length::<3>(records, entries, to),
            4 => of_length::<4>(records, entries, to),
            5 => of_length::<5>(records, entries, to),
            _ => {
                for (to, entry) in to.chunks_exact_mut(stride).zip(entries) {
                    to.copy_from_slice(&records[entry.record as usize * stride..][..stride]);
                }
            }
        }
    }
}

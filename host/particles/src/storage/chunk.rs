//! Storage for a cache-sized group of particles.

use std::cell::Cell;

use bytes::BytesMut;
use mote_plugin_api::abi::{Column, LANES};
use mote_plugin_api::simd::vectorize;
use mote_plugin_api::{Element, Words};

use super::slab::{CACHE_LINE_BYTES, aligned};

/// The most particles in a chunk. No result depends on it.
pub(crate) const CAPACITY: usize = 1024;

/// The host's own loops round their length up to a multiple of this, so that they need no scalar tail.
const VECTOR: usize = 16;

/// The words from one column to the next. A spare cache line keeps columns from lying a power of two
/// apart, where they would compete for the same cache sets.
const fn stride(capacity: usize) -> usize {
    capacity + CACHE_LINE_BYTES / size_of::<u32>()
}

/// The capacity of columns for so many particles. Short columns lie close together, so that a small
/// population takes few pages and TLB entries.
pub(crate) fn capacity_for(particles: usize) -> usize {
    particles.clamp(LANES, CAPACITY).next_power_of_two()
}

/// Columns of words, all with the same capacity.
#[derive(Default)]
pub(crate) struct Columns {
    /// The words, aligned to a cache line.
    memory: BytesMut,
    count: usize,
    capacity: usize,
}

impl Columns {
    /// The size of `count` columns.
    pub fn bytes(count: usize, capacity: usize) -> usize {
        count * stride(capacity) * size_of::<u32>()
    }

    pub fn new(count: usize, capacity: usize) -> Self {
        Self::from_memory(aligned(Self::bytes(count, capacity), CACHE_LINE_BYTES), count, capacity)
    }

    pub fn from_memory(memory: BytesMut, count: usize, capacity: usize) -> Self {
        Self { memory, count, capacity }
    }

    /// The memory that is held, in use or not.
    pub fn held_bytes(&self) -> usize {
        self.memory.len()
    }

    /// Becomes `count` columns with arbitrary words, in the same memory if that is large enough.
    pub fn reshape(&mut self, count: usize, capacity: usize) {
        if self.memory.len() < Self::bytes(count, capacity) {
            *self = Self::new(count, capacity);
        }
        (self.count, self.capacity) = (count, capacity);
    }

    /// The first `len` elements of every column, with their padding.
    #[inline]
    pub fn slices(&mut self, len: usize) -> ColumnSlices<'_> {
        let (stride, len) = (stride(self.capacity), len.next_multiple_of(VECTOR));
        let words = Cell::from_mut(bytemuck::cast_slice_mut(&mut self.memory)).as_slice_of_cells();
        ColumnSlices { words, stride, len }
    }

    #[inline]
    pub fn words(&self, column: usize) -> &[u32] {
        &bytemuck::cast_slice(&self.memory)[column * stride(self.capacity)..][..self.capacity]
    }

    #[inline]
    pub fn words_mut(&mut self, column: usize) -> &mut [u32] {
        &mut bytemuck::cast_slice_mut(&mut self.memory)[column * stride(self.capacity)..][..self.capacity]
    }

    /// The element at `index` whose channels are the columns from `first` on.
    #[inline]
    pub fn read<T: Element>(&self, first: usize, index: usize) -> T {
        let (words, stride): (&[u32], _) = (bytemuck::cast_slice(&self.memory), stride(self.capacity));
        T::from_words(Words::from_fn(|channel| words[(first + channel) * stride + index]))
    }

    fn all(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.count).map(|column| self.words(column))
    }

    pub fn all_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [u32]> {
        bytemuck::cast_slice_mut(&mut self.memory).chunks_exact_mut(stride(self.capacity)).take(self.count)
    }
}

/// Shared, writable access to columns, as kernels take them.
#[derive(Clone, Copy)]
pub(crate) struct ColumnSlices<'a> {
    words: &'a [Cell<u32>],
    stride: usize,
    len: usize,
}

impl<'a> ColumnSlices<'a> {
    #[inline(always)]
    pub fn words(self, column: usize) -> &'a [Cell<u32>] {
        &self.words[column * self.stride..][..self.len]
    }

    /// All of a column that has the greatest capacity, as a scratch column has.
    #[inline(always)]
    pub fn whole(self, column: usize) -> &'a [Cell<u32>; CAPACITY] {
        &self.words[column * self.stride..][..self.stride].as_chunks().0[0]
    }

    #[inline(always)]
    pub fn column(self, column: usize) -> Column<'a> {
        Column::new(&self.words[column * self.stride..][..self.stride])
    }

    #[inline(always)]
    pub fn fill(self, column: usize, word: u32) {
        for vector in self.words(column).as_chunks::<VECTOR>().0 {
            vector.iter().for_each(|cell| cell.set(word));
        }
    }

    /// Fills each of these columns with its word, in vector code.
    #[inline]
    pub fn fill_each(self, columns: impl Iterator<Item = (usize, u32)>) {
        vectorize(
            #[inline(always)]
            move || {
                for (column, word) in columns {
                    self.fill(column, word);
                }
            },
        );
    }
}

/// Copies words from one place to another, move by move.
#[inline(always)]
pub(crate) fn shift(column: &mut [u32], moves: &[(u16, u16)]) {
    for &(from, to) in moves {
        column[usize::from(to)] = column[usize::from(from)];
    }
}

/// A word as a float.
#[inline(always)]
pub(crate) fn float(cell: &Cell<u32>) -> f32 {
    f32::from_bits(cell.get())
}

/// Up to [`CAPACITY`] particles of one component, from any of its emitters, in no particular order.
#[derive(Default)]
pub(crate) struct Chunk {
    pub columns: Columns,
    pub len: usize,
}

impl Chunk {
    pub fn new(columns: Columns) -> Self {
        Self { columns, len: 0 }
    }

    /// Puts the last particle in the place of the one at `index`.
    pub fn swap_remove(&mut self, index: usize) {
        self.shift(&[(self.len as u16 - 1, index as u16)], self.len - 1);
    }

    /// Makes these moves in every column, and keeps the first `len` particles.
    pub fn shift(&mut self, moves: &[(u16, u16)], len: usize) {
        self.columns.all_mut().for_each(|column| shift(column, moves));
        self.len = len;
    }

    /// Appends a copy of one of `source`'s particles. The columns that it lacks there take the last of `initials`.
    pub fn push_from(&mut self, source: &Self, index: usize, initials: &[u32]) {
        let (to, from) = (self.columns.all_mut(), source.columns.all());
        let added = &initials[initials.len() - (to.len() - from.len())..];
        let words = from.map(|column| column[index]).chain(added.iter().copied());
        to.zip(words).for_each(|(column, word)| column[self.len] = word);
        self.len += 1;
    }

    /// Moves as many particles from the end of `source` as there is room for.
    pub fn fill_from(&mut self, source: &mut Self) {
        let count = source.len.min(self.columns.capacity - self.len);
        source.len -= count;
        for (to, from) in self.columns.all_mut().zip(source.columns.all()) {
            to[self.len..][..count].copy_from_slice(&from[source.len..][..count]);
        }
        self.len += count;
    }

    /// Becomes a copy of another chunk.
    pub fn copy_from(&mut self, source: &Self) {
        self.columns.reshape(source.columns.count, capacity_for(source.len));
        self.len = source.len;
        for (to, from) in self.columns.all_mut().zip(source.columns.all()) {
            to[..source.len].copy_from_slice(&from[..source.len]);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A chunk whose second column is the complement of its first.
    fn chunk_of(ids: &[u32]) -> Chunk {
        let mut chunk = Chunk::new(Columns::new(2, CAPACITY));
        chunk.len = ids.len();
        for (index, &id) in ids.iter().enumerate() {
            chunk.columns.words_mut(0)[index] = id;
            chunk.columns.words_mut(1)[index] = !id;
        }
        chunk
    }

    fn ids_of(chunk: &Chunk) -> Vec<u32> {
        let ids = chunk.columns.words(0)[..chunk.len].to_vec();
        assert!(ids.iter().zip(chunk.columns.words(1)).all(|(id, complement)| !id == *complement));
        ids
    }

    #[test]
    fn a_particle_that_moves_to_a_wider_chunk_gets_the_new_columns_initial_words() {
        let mut wider = Chunk::new(Columns::new(4, LANES));
        wider.push_from(&chunk_of(&[5, 6, 7]), 1, &[10, 20, 30]);
        assert_eq!(
            (wider.len, [0, 1, 2, 3].map(|column| wider.columns.words(column)[0])),
            (1, [6, !6, 20, 30])
        );
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn particles_move_whole_and_as_in_a_vec(
            first in 1..=CAPACITY,
            second in 0..=CAPACITY,
            victim: usize,
        ) {
            let mut kept: Vec<u32> = (0..first as u32).collect();
            let mut poured: Vec<u32> = (5000..5000 + second as u32).collect();
            let (mut target, mut source) = (chunk_of(&kept), chunk_of(&poured));

            target.swap_remove(victim % first);
            kept.swap_remove(victim % first);
            target.fill_from(&mut source);
            kept.extend(poured.drain(second.saturating_sub(CAPACITY - kept.len())..));

            prop_assert_eq!((ids_of(&target), ids_of(&source)), (kept, poured));
        }
    }
}

//! The memory of a component's chunks.

use bytes::BytesMut;

use super::chunk::{CAPACITY, Chunk, Columns};
use super::slab::{HUGE_PAGE_BYTES, huge_pages};

/// A pool of up to this size stays in the last-level cache, and needs no help.
const CACHED_BYTES: usize = 12 << 20;

/// Hands out chunks and takes them back, so that a steady step allocates nothing.
#[derive(Default)]
pub(crate) struct Pool {
    /// The capacity of every chunk.
    capacity: usize,
    spare: Vec<Chunk>,
    /// What is left of the last large allocation.
    slab: BytesMut,
    /// The size of all chunks that were ever made.
    bytes: usize,
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, ..Self::default() }
    }

    /// Whether the chunks are too short for a population of this size. Only the longest are used several at a time.
    pub fn is_outgrown_by(&self, particles: usize) -> bool {
        self.capacity < particles.min(CAPACITY)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// An empty chunk. Every call must ask for the same number of columns.
    pub fn take(&mut self, column_count: usize) -> Chunk {
        self.spare.pop().unwrap_or_else(|| {
            let size = Columns::bytes(column_count, self.capacity);
            self.bytes += size;
            if self.bytes <= CACHED_BYTES {
                return Chunk::new(Columns::new(column_count, self.capacity));
            }
            if self.slab.len() < size {
                // Aligning a slab wastes a huge page of address space, which a memory cap counts.
                let slab_size = size.max(self.bytes / 16);
                self.slab = huge_pages(slab_size.next_multiple_of(2 * HUGE_PAGE_BYTES));
            }
            Chunk::new(Columns::from_memory(self.slab.split_to(size), column_count, self.capacity))
        })
    }

    pub fn give_back(&mut self, mut chunk: Chunk) {
        chunk.len = 0;
        self.spare.push(chunk);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_returned_chunk_is_reused_empty() {
        let mut pool = Pool::new(CAPACITY);
        let mut chunk = pool.take(3);
        let address = chunk.columns.words(0).as_ptr();
        chunk.len = 7;
        pool.give_back(chunk);
        let again = pool.take(3);
        assert_eq!(
            (again.len, again.columns.words(0).as_ptr(), pool.bytes()),
            (0, address, Columns::bytes(3, CAPACITY))
        );
    }

    #[test]
    fn chunks_are_aligned_and_disjoint_also_when_cut_from_slabs() {
        let (mut pool, count) = (Pool::new(CAPACITY), 2 * CACHED_BYTES / Columns::bytes(20, CAPACITY));
        let chunks: Vec<_> = (0..count).map(|_| pool.take(20)).collect();
        assert!(chunks.iter().all(|chunk| chunk.columns.words(19).len() >= CAPACITY));
        let mut addresses: Vec<_> =
            chunks.iter().map(|chunk| chunk.columns.words(0).as_ptr().addr()).collect();
        addresses.sort_unstable();
        assert!(addresses.iter().all(|address| address % 64 == 0));
        assert!(addresses.array_windows().all(|[a, b]| b - a >= Columns::bytes(20, CAPACITY)));
        assert_eq!(pool.bytes(), count * Columns::bytes(20, CAPACITY));
    }
}

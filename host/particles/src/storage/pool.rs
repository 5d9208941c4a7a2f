//! The memory of a component's chunks.

use bytes::{Buf, BytesMut};

use super::chunk::{Chunk, Columns};

/// A pool of up to this size stays in the last-level cache, and needs no help.
const CACHED_BYTES: usize = 12 << 20;
const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Hands out chunks and takes them back, so that a steady step allocates nothing.
#[derive(Default)]
pub(crate) struct Pool {
    spare: Vec<Chunk>,
    /// What is left of the last large allocation.
    slab: BytesMut,
    /// The size of all chunks that were ever made.
    bytes: usize,
}

impl Pool {
    /// Whether its chunks are too many to stay in the cache from step to step.
    pub fn is_large(&self) -> bool {
        self.bytes > CACHED_BYTES
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// An empty chunk. Every call must ask for the same number of columns.
    pub fn take(&mut self, column_count: usize) -> Chunk {
        self.spare.pop().unwrap_or_else(|| {
            let size = Columns::bytes(column_count);
            self.bytes += size;
            if !self.is_large() {
                return Chunk::new(Columns::new(column_count));
            }
            if self.slab.len() < size {
                self.slab = aligned(size.next_multiple_of(2 * HUGE_PAGE_BYTES), HUGE_PAGE_BYTES);
                ask_for_huge_pages(&mut self.slab);
            }
            Chunk::new(Columns::from_memory(self.slab.split_to(size)))
        })
    }

    pub fn give_back(&mut self, mut chunk: Chunk) {
        chunk.len = 0;
        self.spare.push(chunk);
    }
}

/// Zeros, at an address that is a multiple of `alignment`.
pub(crate) fn aligned(size: usize, alignment: usize) -> BytesMut {
    let mut memory = BytesMut::zeroed(size + alignment);
    let address = memory.as_ptr().addr();
    memory.advance(address.next_multiple_of(alignment) - address);
    memory.truncate(size);
    memory
}

/// With small pages every column of a chunk costs a page-table walk, which prefetching cannot hide.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "madvise has no safe form")]
fn ask_for_huge_pages(memory: &mut [u8]) {
    use rustix::mm::{Advice, madvise};
    // SAFETY: the range is ours, and this advice changes neither its content nor its protection.
    // A kernel that declines leaves small pages, which work as well.
    let _ = unsafe { madvise(memory.as_mut_ptr().cast(), memory.len(), Advice::LinuxHugepage) };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut [u8]) {}

//! Memory that is aligned, and lies on huge pages when there is much of it.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use bytes::{Buf, BytesMut};

pub(super) const CACHE_LINE_BYTES: usize = 64;
pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

/// A vector for many elements that are accessed at random. It starts on a cache line, and uses huge pages when
/// large.
pub struct Slab<T> {
    memory: BytesMut,
    len: usize,
    elements: PhantomData<T>,
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self { memory: aligned(0, CACHE_LINE_BYTES), len: 0, elements: PhantomData }
    }
}

impl<T: Pod> Slab<T> {
    /// Sets the length. New elements hold whatever they held last, and memory is never given back.
    pub fn resize(&mut self, len: usize) {
        let size = (len * size_of::<T>()).next_power_of_two();
        if size > self.memory.len() {
            let mut memory =
                if size < HUGE_PAGE_BYTES { aligned(size, CACHE_LINE_BYTES) } else { huge_pages(size) };
            memory[..size_of_val(&**self)].copy_from_slice(bytemuck::cast_slice(self));
            self.memory = memory;
        }
        self.len = len;
    }
}

impl<T: Pod> Deref for Slab<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.memory[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Slab<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.memory[..self.len * size_of::<T>()])
    }
}

/// Zeroed memory on huge pages. With small pages, each random access to a large buffer would miss the TLB.
pub(super) fn huge_pages(size: usize) -> BytesMut {
    let mut memory = aligned(size, HUGE_PAGE_BYTES);
    ask_for_huge_pages(&mut memory);
    memory
}

/// Zeroed memory, at an address that is a multiple of `alignment`.
pub(super) fn aligned(size: usize, alignment: usize) -> BytesMut {
    let mut memory = BytesMut::zeroed(size + alignment);
    let address = memory.as_ptr().addr();
    memory.advance(address.next_multiple_of(alignment) - address);
    memory.truncate(size);
    memory
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn growing_keeps_the_elements_and_the_alignment() {
        let (mut slab, mut expected) = (Slab::<u32>::default(), Vec::new());
        for len in [1, 100, 5000, HUGE_PAGE_BYTES / 3] {
            let before = slab.len();
            slab.resize(len);
            assert_eq!((&slab[..before], slab.as_ptr().addr() % CACHE_LINE_BYTES), (&expected[..], 0));
            expected = (0..len as u32).map(|index| index ^ len as u32).collect();
            slab.copy_from_slice(&expected);
        }
        assert_eq!(slab.as_ptr().addr() % HUGE_PAGE_BYTES, 0);
    }
}

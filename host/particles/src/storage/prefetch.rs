//! Fetches the next chunk from memory while this one is worked on.
//!
//! A step walks a dozen short columns, each of which ends about when the processor has noticed it. Left
//! alone, a large simulation spends most of its time waiting for memory.
#![cfg_attr(
    target_arch = "x86_64",
    expect(unsafe_code, reason = "the prefetch instruction has no safe form")
)]

use std::ops::Range;

use super::chunk::CACHE_LINE_BYTES;

/// Addresses that will soon be needed. They are never dereferenced.
#[derive(Default)]
pub(crate) struct Prefetch {
    addresses: Range<usize>,
    portion: usize,
}

impl Prefetch {
    /// Plans to fetch `words` over this many calls of `advance`.
    pub fn new(words: &[u32], calls: usize) -> Self {
        let Range { start, end } = words.as_ptr_range();
        Self {
            addresses: start.addr()..end.addr(),
            portion: size_of_val(words).div_ceil(calls).next_multiple_of(CACHE_LINE_BYTES),
        }
    }

    /// Asks for the next portion. Asking for all at once would wait for all, and overlap with nothing.
    #[inline]
    pub fn advance(&mut self) {
        let end = self.addresses.end.min(self.addresses.start + self.portion);
        (self.addresses.start..end).step_by(CACHE_LINE_BYTES).for_each(fetch);
        self.addresses.start = end;
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn fetch(address: usize) {
    use std::arch::x86_64::{_MM_HINT_T2, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch is only a hint, which cannot fault.
    unsafe { _mm_prefetch::<_MM_HINT_T2>(std::ptr::without_provenance(address)) }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch(_address: usize) {}

//! The values of an expression for a batch of items.

use std::cell::Cell;

use mote_plugin_api::Result;
use mote_plugin_api::abi::{Batch, Column, LANES};

/// Owned columns, one for each channel of a type.
pub struct Values {
    words: Vec<Cell<u32>>,
    /// The length of a column, with its padding.
    stride: usize,
    is_uniform: bool,
}

impl Values {
    /// Columns of zeros, for `count` elements.
    pub fn new(channels: usize, count: usize) -> Self {
        let stride = count.max(1).next_multiple_of(LANES);
        Self { words: vec![Cell::new(0); channels * stride], stride, is_uniform: false }
    }

    /// Uniform columns, with the same words for any number of elements.
    pub fn uniform(words: &[u32]) -> Self {
        let values = Self { is_uniform: true, ..Self::new(words.len(), 1) };
        values.set(0, words);
        values
    }

    /// Sets the words of one element.
    #[inline]
    pub fn set(&self, element: usize, words: &[u32]) {
        words
            .iter()
            .enumerate()
            .for_each(|(channel, &word)| self.words[channel * self.stride + element].set(word));
    }

    /// The words of one channel, with their padding.
    pub fn channel(&self, channel: usize) -> &[Cell<u32>] {
        &self.words[channel * self.stride..][..self.stride]
    }

    /// One element's word in one channel, as a float.
    #[inline]
    pub fn float(&self, channel: usize, element: usize) -> f32 {
        f32::from_bits(self.words[channel * self.stride + if self.is_uniform { 0 } else { element }].get())
    }

    /// Changes every word, as a float.
    pub fn map_floats(&self, map: impl Fn(f32) -> f32) {
        self.words.iter().for_each(|word| word.set(map(f32::from_bits(word.get())).to_bits()));
    }

    /// Calls `kernel` with a batch of `count` elements that has the columns of `all`, in order.
    pub fn call<'a, T>(
        all: impl IntoIterator<Item = &'a Self>,
        count: usize,
        kernel: impl FnOnce(&Batch<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut columns = Vec::with_capacity(16);
        for values in all {
            columns.extend(values.words.chunks(values.stride).map(|words| match words.first_chunk() {
                Some(tile) if values.is_uniform => Column::uniform(tile[0].get(), tile),
                _ => Column::new(words),
            }));
        }
        kernel(&Batch { count, columns: columns.as_slice().into() })
    }
}

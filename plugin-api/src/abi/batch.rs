//! Batches of particles or items, as columns of 32-bit words.

use std::cell::Cell;

use super::{RSlice, RString, RVec, StableAbi};
use crate::abi_closure;

/// Columns are padded to a multiple of this many elements, so that no vector loop needs a tail.
pub const LANES: usize = 64;

/// One word for each of [`LANES`] elements.
pub type Tile = [Cell<u32>; LANES];

/// One channel, such as the x of a position, of every element of a batch.
///
/// Cells let two bindings of a kernel name the same column.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Column<'a> {
    tiles: RSlice<'a, [Cell<u32>; LANES]>,
    /// The distance from one tile of the column to the next, which is zero in a uniform column. It
    /// leaves a host free to interleave columns.
    stride: usize,
}

impl<'a> Column<'a> {
    /// A column with a word for each element, and padding. It is fastest when aligned to 64 bytes.
    #[inline]
    pub fn new(words: &'a [Cell<u32>]) -> Self {
        Self { tiles: words.as_chunks().0.into(), stride: 1 }
    }

    /// A read-only column in which all elements have `word`, with `tile` as its storage.
    #[inline]
    pub fn uniform(word: u32, tile: &'a Tile) -> Self {
        tile.iter().for_each(|lane| lane.set(word));
        Self::repeating(tile)
    }

    /// A read-only column from a tile whose words are all the same.
    #[inline]
    pub fn repeating(tile: &'a Tile) -> Self {
        Self { tiles: std::slice::from_ref(tile).into(), stride: 0 }
    }

    /// The word of all elements, if the column is uniform.
    #[inline]
    pub fn uniform_word(&self) -> Option<u32> {
        (self.stride == 0).then(|| self.word(0))
    }

    /// The words of the elements from `index * LANES` on.
    #[inline(always)]
    pub fn tile(&self, index: usize) -> &'a Tile {
        &self.tiles.as_slice()[index * self.stride]
    }

    /// The word of one element.
    #[inline]
    pub fn word(&self, element: usize) -> u32 {
        self.tile(element / LANES)[element % LANES].get()
    }
}

/// A batch of particles or items, with a column for each channel of each of a kernel's bindings, in order.
///
/// Columns are padded to whole tiles. Padding holds arbitrary words, and may be overwritten.
#[repr(C)]
#[derive(StableAbi, Clone, Copy)]
pub struct Batch<'a> {
    /// The number of elements. It may be zero, and has no fixed limit.
    pub count: usize,
    /// The columns of all bindings.
    pub columns: RSlice<'a, Column<'a>>,
}

abi_closure! {
    /// Processes a batch. An element's result must not depend on which batch it is in.
    ///
    /// Thread: any. Ownership: borrows `batch`.
    pub fn Kernel(batch: &Batch<'_>) -> ();
}

/// A named property of every particle.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq)]
pub struct AttributeInfo {
    /// The name by which features share the attribute.
    pub name: RString,
    /// The name of the attribute's type.
    pub type_name: RString,
    /// The attribute's words until a feature writes them.
    pub initial: RVec<u32>,
    /// Whether the attribute returns to `initial` at each step, and so needs no storage.
    pub per_step: bool,
}

/// Where the columns of a binding come from.
#[repr(u8)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// An attribute.
    Attribute(AttributeInfo),
    /// The factory's varying parameter with this index, which the host evaluates.
    Parameter(u32),
    /// Floats from 0 up to but excluding 1, fixed for an element and a feature.
    Random,
}

/// One input or output of a kernel.
#[repr(C)]
#[derive(StableAbi, Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    /// Where the binding's columns come from.
    pub source: Source,
    /// The number of columns.
    pub channels: u32,
    /// Whether the kernel writes the columns.
    pub writes: bool,
}

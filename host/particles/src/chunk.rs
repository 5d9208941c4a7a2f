//! Storage for a cache-sized group of particles.

use std::cell::Cell;

use mote_plugin_api::abi::{Column, LANES, Tile};

/// The most particles in a chunk. No result depends on it.
pub(crate) const CAPACITY: usize = 1024;

/// One spare tile keeps columns from lying a power of two apart, where they would share cache sets.
const STRIDE: usize = CAPACITY / LANES + 1;

/// Columns of [`CAPACITY`] words.
#[derive(Clone, Default)]
pub(crate) struct Columns {
    tiles: Vec<Tile>,
}

impl Columns {
    pub fn new(count: usize) -> Self {
        Self { tiles: vec![Tile::default(); count * STRIDE] }
    }

    /// Makes room for at least `count` columns.
    pub fn reserve(&mut self, count: usize) {
        if self.tiles.len() < count * STRIDE {
            *self = Self::new(count);
        }
    }

    /// The first `len` elements of every column, rounded up to whole tiles.
    pub fn view(&mut self, len: usize) -> View<'_> {
        View {
            tiles: Cell::from_mut(self.tiles.as_mut_slice()).as_slice_of_cells(),
            tile_count: len.div_ceil(LANES),
        }
    }

    pub fn words(&self, column: usize) -> &[u32] {
        bytemuck::cast_slice(&self.tiles[column * STRIDE..][..STRIDE])
    }

    pub fn words_mut(&mut self, column: usize) -> &mut [u32] {
        bytemuck::cast_slice_mut(&mut self.tiles[column * STRIDE..][..STRIDE])
    }

    fn count(&self) -> usize {
        self.tiles.len() / STRIDE
    }
}

/// Shared, writable access to columns, as kernels take them.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    tiles: &'a [Cell<Tile>],
    tile_count: usize,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn tiles(self, column: usize) -> &'a [Cell<Tile>] {
        &self.tiles[column * STRIDE..][..self.tile_count]
    }

    #[inline(always)]
    pub fn column(self, column: usize) -> Column<'a> {
        Column::new(self.tiles(column))
    }

    pub fn fill(self, column: usize, word: u32) {
        self.tiles(column).iter().for_each(|tile| tile.set(Tile::splat(word)));
    }
}

/// A tile's words as floats.
#[inline(always)]
pub(crate) fn floats(tile: &Cell<Tile>) -> [f32; LANES] {
    bytemuck::cast(tile.get())
}

/// Stores floats in a tile.
#[inline(always)]
pub(crate) fn set_floats(tile: &Cell<Tile>, floats: [f32; LANES]) {
    tile.set(bytemuck::cast(floats));
}

/// The array of `value(lane)`, in a form that the compiler vectorises.
#[inline(always)]
pub(crate) fn lanes<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; LANES] {
    let mut values = [T::default(); LANES];
    for (lane, slot) in values.iter_mut().enumerate() {
        *slot = value(lane);
    }
    values
}

/// Up to [`CAPACITY`] particles of one component, from any of its emitters, in no particular order.
#[derive(Default)]
pub(crate) struct Chunk {
    pub columns: Columns,
    pub len: usize,
}

impl Chunk {
    pub fn new(column_count: usize) -> Self {
        Self { columns: Columns::new(column_count), len: 0 }
    }

    /// Puts the last particle in the place of the one at `index`.
    pub fn swap_remove(&mut self, index: usize) {
        self.len -= 1;
        let words: &mut [u32] = bytemuck::cast_slice_mut(&mut self.columns.tiles);
        for column in words.as_chunks_mut::<{ STRIDE * LANES }>().0 {
            column[index] = column[self.len];
        }
    }

    /// Moves as many particles from the end of `source` as there is room for.
    pub fn fill_from(&mut self, source: &mut Self) {
        let count = source.len.min(CAPACITY - self.len);
        source.len -= count;
        for column in 0..self.columns.count() {
            let moved = &source.columns.words(column)[source.len..][..count];
            self.columns.words_mut(column)[self.len..][..count].copy_from_slice(moved);
        }
        self.len += count;
    }

    /// Becomes a copy of a chunk with the same columns.
    pub fn copy_from(&mut self, source: &Self) {
        self.len = source.len;
        for column in 0..self.columns.count() {
            self.columns.words_mut(column)[..source.len]
                .copy_from_slice(&source.columns.words(column)[..source.len]);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// A chunk whose second column is the complement of its first.
    fn chunk_of(ids: &[u32]) -> Chunk {
        let mut chunk = Chunk::new(2);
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

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..Default::default() })]

        #[test]
        fn particles_move_whole_and_as_in_a_vec(first in 1..=CAPACITY, second in 0..=CAPACITY, victim: usize) {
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

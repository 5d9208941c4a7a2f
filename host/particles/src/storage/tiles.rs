//! Uniform columns, kept from call to call. Most kernels bind more of those than of any other kind.

use std::cell::Cell;

use bytes::BytesMut;
use mote_plugin_api::abi::{LANES, Tile};

use super::slab::{CACHE_LINE_BYTES, aligned};

const SLOT_BITS: u32 = 8;
const SLOTS: usize = 1 << SLOT_BITS;

/// A hash table of tiles, each of which is filled with its word.
pub(crate) struct UniformTiles {
    memory: BytesMut,
    words: [Option<u32>; SLOTS],
    used: usize,
}

impl Default for UniformTiles {
    fn default() -> Self {
        Self { memory: aligned(SLOTS * size_of::<Tile>(), CACHE_LINE_BYTES), words: [None; SLOTS], used: 0 }
    }
}

impl UniformTiles {
    /// A function that gives a tile that is filled with a word. It may be called `count` times, at most half the slots.
    #[inline]
    pub fn finder<'a>(&'a mut self, count: usize) -> impl FnMut(u32) -> &'a Tile {
        let Self { memory, words, used } = self;
        if *used + count > SLOTS / 2 {
            (*words, *used) = ([None; SLOTS], 0);
        }
        let (tiles, _) = Cell::from_mut(bytemuck::cast_slice_mut::<_, u32>(memory))
            .as_slice_of_cells()
            .as_chunks::<LANES>();
        #[inline(always)]
        move |word| {
            let mut slot = (word.wrapping_mul(0x9e37_79b9) >> (32 - SLOT_BITS)) as usize;
            loop {
                match words[slot] {
                    Some(known) if known == word => return &tiles[slot],
                    Some(_) => slot = (slot + 1) % SLOTS,
                    None => {
                        (words[slot], *used) = (Some(word), *used + 1);
                        tiles[slot].iter().for_each(|lane| lane.set(word));
                        return &tiles[slot];
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_tiles_of_one_call_keep_their_words_through_collisions_and_evictions(
            calls in vec(vec(0..400_u32, 0..=SLOTS / 2), 1..10),
        ) {
            let mut tiles = UniformTiles::default();
            for words in calls {
                let found: Vec<_> = words.iter().copied().map(tiles.finder(words.len())).collect();
                for (tile, word) in found.iter().zip(words) {
                    prop_assert!(tile.iter().all(|lane| lane.get() == word));
                }
            }
        }
    }
}

//! The glyphs that a font holds in memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Clear, Glyph};

const MAX_BYTES: usize = 256 << 20;

struct Kept {
    glyph: Arc<Glyph>,
    is_baked: bool,
}

#[derive(Default)]
pub(super) struct Store {
    /// The glyphs by the bits of their size, which sort as positive numbers do. No size is empty.
    sizes: BTreeMap<u32, BTreeMap<char, Kept>>,
    bytes: usize,
}

impl Store {
    pub fn get(&self, character: char, points: f32) -> Option<Arc<Glyph>> {
        Some(self.sizes.get(&points.to_bits())?.get(&character)?.glyph.clone())
    }

    /// Stores a glyph, and returns whether there was room. A glyph that is there already stays, and can only become baked.
    pub fn keep(&mut self, character: char, points: f32, glyph: Arc<Glyph>, is_baked: bool) -> bool {
        if let Some(kept) = self.sizes.get_mut(&points.to_bits()).and_then(|size| size.get_mut(&character)) {
            kept.is_baked |= is_baked;
            return true;
        }
        let has_room = self.bytes + bytes(&glyph) <= MAX_BYTES;
        if has_room {
            self.bytes += bytes(&glyph);
            self.sizes.entry(points.to_bits()).or_default().insert(character, Kept { glyph, is_baked });
        }
        has_room
    }

    pub fn baked(&self, points: f32) -> impl Iterator<Item = (char, &Glyph)> {
        let glyphs = self.sizes.get(&points.to_bits()).into_iter().flatten();
        glyphs.filter(|(_, kept)| kept.is_baked).map(|(&character, kept)| (character, &*kept.glyph))
    }

    pub fn has_size(&self, points: f32) -> bool {
        self.sizes.contains_key(&points.to_bits())
    }

    /// The sizes that have glyphs, from the smallest.
    pub fn sizes(&self) -> impl DoubleEndedIterator<Item = f32> {
        self.sizes.keys().copied().map(f32::from_bits)
    }

    pub fn count(&self) -> usize {
        self.sizes.values().map(BTreeMap::len).sum()
    }

    pub fn clear(&mut self, which: Clear) {
        self.sizes.retain(|&size, glyphs| {
            glyphs.retain(|_, kept| match which {
                Clear::Dynamic => kept.is_baked,
                Clear::All => false,
                Clear::Size(points) => points.to_bits() != size,
            });
            !glyphs.is_empty()
        });
        self.bytes = self.sizes.values().flat_map(BTreeMap::values).map(|kept| bytes(&kept.glyph)).sum();
    }
}

fn bytes(glyph: &Glyph) -> usize {
    size_of::<Kept>() + size_of::<Glyph>() + size_of_val(&glyph.bitmap.texels[..])
}

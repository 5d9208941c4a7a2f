//! Baked glyphs in the persistent cache, with one entry for each font, style and size.

use bytemuck::{Pod, Zeroable};
use mote_cache::{Cache, Priority};
use mote_plugin_api::Result;
use xxhash_rust::xxh3::xxh3_128;

use super::raster::MAX_REACH;
use super::{Bitmap, FontOptions, Glyph};

/// The version of the entries, to be raised when their layout or the look of a glyph changes.
const VERSION: u32 = 1;

/// The header before each glyph's texels.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Header {
    character: u32,
    advance: f32,
    left: i32,
    top: i32,
    width: u32,
    height: u32,
}

pub(super) struct Baked {
    cache: Cache,
    prefix: String,
}

impl Baked {
    pub fn new(cache: Cache, font: &[u8], options: &FontOptions) -> Self {
        // What is rendered ahead changes no glyph.
        let FontOptions { dpi, is_bold, is_italic, mode, outline, sizes: _, ranges: _ } = options;
        let content = xxh3_128(font);
        let prefix =
            format!("glyphs {VERSION} {content:032x} {dpi} {is_bold} {is_italic} {mode:?} {outline}");
        Self { cache, prefix }
    }

    pub fn key(&self, points: f32) -> String {
        format!("{} {points}", self.prefix)
    }

    /// The baked glyphs of a size; none if the entry is absent or damaged.
    pub fn load(&self, points: f32) -> Vec<(char, Glyph)> {
        self.cache.get(&self.key(points)).and_then(|entry| decode(&entry)).unwrap_or_default()
    }

    pub fn store<'a>(&self, points: f32, glyphs: impl Iterator<Item = (char, &'a Glyph)>) -> Result<()> {
        let mut entry = Vec::new();
        for (character, &Glyph { advance, left, top, ref bitmap }) in glyphs {
            let (character, width, height) = (character.into(), bitmap.width, bitmap.height);
            entry.extend(bytemuck::bytes_of(&Header { character, advance, left, top, width, height }));
            entry.extend(bitmap.texels.as_flattened());
        }
        self.cache.put(&self.key(points), &entry, Priority::Normal).map(drop)
    }
}

fn decode(mut entry: &[u8]) -> Option<Vec<(char, Glyph)>> {
    let mut glyphs = Vec::new();
    while !entry.is_empty() {
        let header = entry.split_off(..size_of::<Header>())?;
        let Header { character, advance, left, top, width, height } = bytemuck::pod_read_unaligned(header);
        let lengths = [advance, left as f32, top as f32, width as f32, height as f32];
        if !lengths.iter().all(|length| length.abs() <= 2.0 * MAX_REACH) {
            return None;
        }
        let texels = entry.split_off(..2 * width as usize * height as usize)?.as_chunks().0.to_vec();
        let bitmap = Bitmap { width, height, texels };
        glyphs.push((char::from_u32(character)?, Glyph { advance, left, top, bitmap }));
    }
    Some(glyphs)
}

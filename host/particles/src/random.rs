//! Random numbers, as hashes of who asks and what for. Nothing depends on the order of asking.

use mote_plugin_api::math::{hash, unit_float};

/// A word that stands for a path such as seed, emitter, component, feature, parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Key(pub u32);

impl Key {
    /// Different words give different keys.
    #[inline(always)]
    pub fn with(self, word: u32) -> Self {
        Self(hash(self.0.wrapping_add(hash(word ^ 0x9e37_79b9))))
    }

    pub fn with_bytes(self, bytes: &[u8]) -> Self {
        bytes.iter().fold(self, |key, &byte| key.with(byte.into()))
    }

    /// The draw of the particle or emitter that has the key `owner`, for this purpose.
    #[inline(always)]
    pub fn draw(self, owner: u32) -> f32 {
        unit_float(hash(owner ^ self.0))
    }
}

//! Working memory for the chunk that a thread is on.

use super::source_data::SpawnContext;
use crate::program::layout::{Layout, scratch};
use crate::storage::{Columns, UniformTiles};

/// A thread's scratch columns, which last only while it works on one chunk.
#[derive(Default)]
pub(crate) struct Scratch {
    pub columns: Columns,
    /// The word of all particles in the delta column and in each filled column, if they have the same.
    pub uniforms: Vec<Option<u32>>,
    pub spawn_contexts: Vec<SpawnContext>,
    pub tiles: Option<Box<UniformTiles>>,
}

impl Scratch {
    pub fn reserve(&mut self, layout: &Layout) {
        self.columns.reserve(layout.scratch_columns);
        self.uniforms.resize(scratch::FIXED, None);
    }

    /// The seconds of the step that the particle at `index` lives through.
    pub fn delta(&self, index: usize) -> f32 {
        f32::from_bits(
            self.uniforms[scratch::DELTA].unwrap_or_else(|| self.columns.words(scratch::DELTA)[index]),
        )
    }
}

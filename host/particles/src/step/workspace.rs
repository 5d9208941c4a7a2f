//! Working memory for the chunk that a thread is on.

use std::cell::Cell;

use super::source_data::SpawnContext;
use crate::program::layout::{Layout, scratch};
use crate::storage::{CAPACITY, Chunk, Columns, UniformTiles};

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

/// A thread's working memory, which all populations share, so that it stays in the cache.
#[derive(Default)]
pub(crate) struct Workspace {
    pub scratch: Scratch,
    /// A chunk for particles that are not stored: newborns, and the copies that take a partial step.
    pub chunk: Chunk,
}

impl Workspace {
    /// Lends the thread's workspace to `work`. It is taken and not borrowed, because a game's callback or a
    /// waiting rayon job may run another simulation on this thread.
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let result = work(&mut workspace);
        WORKSPACE.set(Some(workspace));
        result
    }
}

/// A thread's scratch columns, which last only while it works on one chunk.
#[derive(Default)]
pub(crate) struct Scratch {
    pub columns: Columns,
    /// The word of all particles in the delta column and in each filled column, if they have the same.
    pub uniforms: Vec<Option<u32>>,
    pub spawn_contexts: Vec<SpawnContext>,
    /// The pairs of particles that the collision stages have swapped.
    pub swaps: Vec<(u16, u16)>,
    pub tiles: Option<Box<UniformTiles>>,
}

impl Scratch {
    pub fn reserve(&mut self, layout: &Layout) {
        self.columns.reshape(layout.scratch_columns, CAPACITY);
        self.uniforms.resize(scratch::FIXED, None);
    }

    /// The seconds of the step that the particle at `index` lives through.
    pub fn delta(&self, index: usize) -> f32 {
        f32::from_bits(
            self.uniforms[scratch::DELTA].unwrap_or_else(|| self.columns.words(scratch::DELTA)[index]),
        )
    }
}

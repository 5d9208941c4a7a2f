//! Decodes each accessor or image once, as many primitives may share a large one.

use std::collections::BTreeMap;
use std::sync::Arc;

use mote_plugin_api::Result;

use crate::mesh::file;

/// Decoded arrays, by their index in the file.
#[derive(Default)]
pub(super) struct Cache<T> {
    arrays: BTreeMap<usize, Arc<[T]>>,
    /// The size of `arrays`, which overlapping views can make far larger than the file.
    bytes: u64,
}

impl<T> Cache<T> {
    pub fn get(&mut self, index: usize, decode: impl FnOnce() -> Result<Vec<T>>) -> Result<Arc<[T]>> {
        if let Some(known) = self.arrays.get(&index) {
            return Ok(Arc::clone(known));
        }
        let decoded = decode()?;
        self.bytes += size_of_val(decoded.as_slice()) as u64;
        file::check_size(self.bytes)?;
        Ok(Arc::clone(self.arrays.entry(index).or_insert(decoded.into())))
    }
}

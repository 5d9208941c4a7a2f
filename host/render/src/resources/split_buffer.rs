//! Vertex data that is too long for one buffer.

use std::ops::Range;

use mote_plugin_api::{Error, Result};

use super::Gpu;
use super::growable::{Growable, too_large, whole_words};

/// Small enough for a crowded device to find room for.
const MAX_PART_BYTES: u64 = 64 << 20;

/// Records of one length, over as many buffers as they need.
pub struct SplitBuffer {
    label: String,
    /// Those past the last record are kept for a later, longer write.
    buffers: Vec<Growable>,
    /// The records in each buffer that is in use.
    held: Vec<Range<u32>>,
}

impl SplitBuffer {
    /// Holds nothing, and allocates nothing yet.
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), buffers: Vec::new(), held: Vec::new() }
    }

    /// Replaces the content with records of `stride` bytes each.
    pub fn write(&mut self, gpu: &Gpu, bytes: &[u8], stride: usize) -> Result<()> {
        let limit = whole_words(gpu.device.limits().max_buffer_size.min(MAX_PART_BYTES));
        self.check(bytes.len(), stride, limit)?;
        self.held.clear();
        for (index, part) in bytes.chunks(limit as usize / stride * stride).enumerate() {
            if index == self.buffers.len() {
                let usage = wgpu::BufferUsages::VERTEX;
                let buffer = gpu.scoped(|| Ok(Growable::new(gpu, &self.label, usage, part.len(), limit)))?;
                self.buffers.push(buffer);
            }
            self.buffers[index].write(gpu, part)?;
            let first = self.held.last().map_or(0, |previous| previous.end);
            self.held.push(first..first + (part.len() / stride) as u32);
        }
        Ok(())
    }

    /// Each buffer that holds some of `records`, with the instances to draw from it.
    pub fn parts(&self, records: Range<u32>) -> impl Iterator<Item = (wgpu::BufferSlice<'_>, Range<u32>)> {
        self.buffers.iter().zip(&self.held).filter_map(move |(buffer, held)| {
            let (start, end) = (records.start.max(held.start), records.end.min(held.end));
            (start < end).then(|| (buffer.raw().slice(..), start - held.start..end - held.start))
        })
    }

    fn check(&self, bytes: usize, stride: usize, limit: u64) -> Result<()> {
        let label = &self.label;
        if stride == 0 || !bytes.is_multiple_of(stride) {
            return Err(Error::invalid_input(format!(
                "the {bytes} bytes of `{label}` are not whole records of {stride}"
            )));
        }
        if stride as u64 > limit {
            return Err(too_large(&format!("a record of `{label}`"), stride as u64, limit));
        }
        if u32::try_from(bytes / stride).is_err() {
            return Err(Error::invalid_input(format!("`{label}` has more records than a draw can count")));
        }
        Ok(())
    }
}

//! Vertex data that is too long for one buffer.

use std::ops::Range;

use mote_draw::Slab;
use mote_plugin_api::{Error, Result};

use super::Gpu;
use super::growable::{Growable, too_large, whole_words};

/// The size of one buffer, which is small enough for a crowded device to find room for.
const MAX_PART_BYTES: u64 = 64 << 20;
/// The bytes that are made at a time, which stay in the cache until they are uploaded.
const PIECE_BYTES: usize = 32 << 10;

/// Records of one length, over as many buffers as they need.
pub struct SplitBuffer {
    label: String,
    /// The buffers. Those past the last record are kept for a later, longer write.
    buffers: Vec<Growable>,
    /// The records in each buffer that is in use.
    held: Vec<Range<u32>>,
    piece: Slab<u8>,
}

impl SplitBuffer {
    /// An empty buffer, which allocates nothing yet.
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), buffers: Vec::new(), held: Vec::new(), piece: Slab::default() }
    }

    /// Replaces the content with records of `stride` bytes each.
    pub fn write(&mut self, gpu: &Gpu, bytes: &[u8], stride: usize) -> Result<()> {
        if stride == 0 || !bytes.len().is_multiple_of(stride) {
            return Err(Error::invalid_input(format!(
                "the {} bytes of `{}` are not whole records of {stride}",
                bytes.len(),
                self.label
            )));
        }
        self.write_with(gpu, bytes.len() / stride, stride, |records, to| {
            to.copy_from_slice(&bytes[records.start * stride..records.end * stride])
        })
    }

    /// Replaces the content with `count` records, which `make` writes a few at a time.
    pub fn write_with(
        &mut self,
        gpu: &Gpu,
        count: usize,
        stride: usize,
        mut make: impl FnMut(Range<usize>, &mut [u8]),
    ) -> Result<()> {
        let (label, limit) =
            (&self.label, whole_words(gpu.device.limits().max_buffer_size.min(MAX_PART_BYTES)));
        if stride as u64 > limit {
            return Err(too_large(&format!("a record of `{label}`"), stride as u64, limit));
        }
        if u32::try_from(count).is_err() {
            return Err(Error::invalid_input(format!("`{label}` has more records than a draw can count")));
        }
        self.held.clear();
        let (per_part, per_piece) = (limit as usize / stride, PIECE_BYTES.div_ceil(stride));
        for (index, first) in (0..count).step_by(per_part).enumerate() {
            let end = count.min(first + per_part);
            gpu.scoped(|| {
                let bytes = (end - first) * stride;
                if index == self.buffers.len() {
                    self.buffers.push(Growable::new(gpu, label, wgpu::BufferUsages::VERTEX, bytes, limit));
                }
                let mut staging = self.buffers[index].stage(gpu, bytes)?;
                for start in (first..end).step_by(per_piece) {
                    let records = start..end.min(start + per_piece);
                    self.piece.resize(records.len() * stride);
                    make(records, &mut self.piece);
                    let offset = (start - first) * stride;
                    staging.slice(offset..offset + self.piece.len()).copy_from_slice(&self.piece);
                }
                Ok(())
            })
            // A buffer that could not be made must not be kept.
            .inspect_err(|_| self.buffers.truncate(index))?;
            self.held.push(first as u32..end as u32);
        }
        Ok(())
    }

    /// Lists each buffer that holds some of `records`, with the instances to draw from it.
    pub fn parts(&self, records: Range<u32>) -> impl Iterator<Item = (wgpu::BufferSlice<'_>, Range<u32>)> {
        self.buffers.iter().zip(&self.held).filter_map(move |(buffer, held)| {
            let (start, end) = (records.start.max(held.start), records.end.min(held.end));
            (start < end).then(|| (buffer.raw().slice(..), start - held.start..end - held.start))
        })
    }
}

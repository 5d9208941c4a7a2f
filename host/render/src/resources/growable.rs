//! The bytes behind every kind of buffer here: rewritten often, reallocated seldom.

use mote_plugin_api::{Error, Result};

use super::Gpu;

const MIN_BYTES: u64 = 256;
/// wgpu copies whole words only.
const WORD: usize = wgpu::COPY_BUFFER_ALIGNMENT as usize;

pub(super) struct Growable {
    pub label: String,
    raw: wgpu::Buffer,
    limit: u64,
}

impl Growable {
    /// Starts with room for `bytes`, and never grows past `limit`.
    pub fn new(gpu: &Gpu, label: &str, usage: wgpu::BufferUsages, bytes: usize, limit: u64) -> Self {
        let limit = whole_words(limit);
        Self { label: label.to_owned(), raw: gpu.buffer(label, capacity(bytes as u64, limit), usage), limit }
    }

    pub fn raw(&self) -> &wgpu::Buffer {
        &self.raw
    }

    /// A failure to grow leaves the old buffer in place.
    pub fn write(&mut self, gpu: &Gpu, bytes: &[u8]) -> Result<()> {
        self.reserve(gpu, bytes.len() as u64)?;
        let (words, rest) = bytes.split_at(bytes.len() / WORD * WORD);
        gpu.scoped(|| {
            if !words.is_empty() {
                gpu.queue.write_buffer(&self.raw, 0, words);
            }
            if !rest.is_empty() {
                let mut last = [0; WORD];
                last[..rest.len()].copy_from_slice(rest);
                gpu.queue.write_buffer(&self.raw, words.len() as u64, &last);
            }
            Ok(())
        })
    }

    /// Memory for at least `bytes`, which replace the content when it is dropped. Call it in a scope.
    pub fn stage(&mut self, gpu: &Gpu, bytes: usize) -> Result<wgpu::QueueWriteBufferView> {
        let size = bytes.next_multiple_of(WORD) as u64;
        self.reserve(gpu, size)?;
        let staging =
            wgpu::BufferSize::new(size).and_then(|size| gpu.queue.write_buffer_with(&self.raw, 0, size));
        staging.ok_or_else(|| Error::internal(format!("the buffer `{}` cannot be written", self.label)))
    }

    /// Makes room for `bytes`. Growing forgets the content.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: u64) -> Result<()> {
        let Self { label, raw, limit } = self;
        if bytes > *limit {
            return Err(too_large(&format!("the buffer `{label}`"), bytes, *limit));
        }
        if bytes > raw.size() {
            *raw = gpu.scoped(|| Ok(gpu.buffer(label, capacity(bytes, *limit), raw.usage())))?;
        }
        Ok(())
    }
}

/// The most of `limit` that can be written.
pub(super) fn whole_words(limit: u64) -> u64 {
    limit - limit % WORD as u64
}

pub(super) fn too_large(what: &str, bytes: u64, limit: u64) -> Error {
    Error::invalid_input(format!("{what} needs {bytes} bytes, and this graphics device allows {limit}"))
}

fn capacity(bytes: u64, limit: u64) -> u64 {
    bytes.max(MIN_BYTES).next_power_of_two().min(limit)
}

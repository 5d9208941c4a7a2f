//! A typed buffer that grows with its content.

use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;
use mote_plugin_api::{Error, Result};
use wgpu::BufferUsages;

use super::Gpu;
use super::growable::Growable;

/// Elements on the device, in a buffer that can always be bound whole.
pub struct Buffer<T: Pod> {
    bytes: Growable,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    /// A buffer of zeros. `COPY_DST` is added to `usage`.
    pub fn new(gpu: &Gpu, label: &str, usage: BufferUsages) -> Self {
        let limits = gpu.device.limits();
        let mut limit = limits.max_buffer_size;
        if usage.contains(BufferUsages::STORAGE) {
            limit = limit.min(limits.max_storage_buffer_binding_size);
        }
        if usage.contains(BufferUsages::UNIFORM) {
            limit = limit.min(limits.max_uniform_buffer_binding_size);
        }
        Self { bytes: Growable::new(gpu, label, usage, size_of::<T>(), limit), element: PhantomData }
    }

    /// Replaces the content; what lies behind it is unspecified. Growing replaces [`Self::raw`], so bind
    /// after writing.
    pub fn write(&mut self, gpu: &Gpu, elements: &[T]) -> Result<()> {
        self.bytes.write(gpu, bytemuck::cast_slice(elements))
    }

    /// Makes room for so many elements. Growing forgets the content, and replaces [`Self::raw`].
    pub fn reserve(&mut self, gpu: &Gpu, count: usize) -> Result<()> {
        self.bytes.reserve(gpu, count.saturating_mul(size_of::<T>()) as u64)
    }

    /// Replaces the elements from `first` on, and keeps all others. There must be room for them.
    pub fn write_at(&self, gpu: &Gpu, first: usize, elements: &[T]) -> Result<()> {
        let bytes = self.bytes_of(first..first.saturating_add(elements.len()))?;
        gpu.scoped(|| {
            gpu.queue.write_buffer(self.raw(), bytes.start, bytemuck::cast_slice(elements));
            Ok(())
        })
    }

    /// Records the zeroing of some elements, which uploads nothing.
    pub fn zero(&self, encoder: &mut wgpu::CommandEncoder, elements: Range<usize>) -> Result<()> {
        let bytes = self.bytes_of(elements)?;
        encoder.clear_buffer(self.raw(), bytes.start, Some(bytes.end - bytes.start));
        Ok(())
    }

    /// Waits for some elements, as the work submitted so far leaves them. The buffer needs `COPY_SRC`.
    pub fn read(&self, gpu: &Gpu, elements: Range<usize>) -> Result<Vec<T>> {
        gpu.read_buffer(self.raw(), self.bytes_of(elements)?)
    }

    /// How many elements the buffer has room for.
    pub fn capacity(&self) -> usize {
        self.raw().size() as usize / size_of::<T>().max(1)
    }

    fn bytes_of(&self, elements: Range<usize>) -> Result<Range<u64>> {
        let refusal = |reason: String| {
            Error::invalid_input(format!(
                "the elements {elements:?} of the buffer `{}` {reason}",
                self.bytes.label
            ))
        };
        if elements.start > elements.end || elements.end > self.capacity() {
            return Err(refusal(format!("are not among the {} that it has", self.capacity())));
        }
        let [start, end] = [elements.start, elements.end].map(|index| (index * size_of::<T>()) as u64);
        if !(start | end).is_multiple_of(wgpu::COPY_BUFFER_ALIGNMENT) {
            return Err(refusal("do not start and end at a multiple of four bytes".to_owned()));
        }
        Ok(start..end)
    }

    /// The wgpu buffer, which is at least 256 bytes and one element long, so that a shader can bind it even when it is empty.
    pub fn raw(&self) -> &wgpu::Buffer {
        self.bytes.raw()
    }
}

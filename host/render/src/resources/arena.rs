//! Many uniforms in one buffer.

use std::marker::PhantomData;

use bytemuck::Pod;
use mote_plugin_api::Result;

use super::Gpu;
use super::growable::{Growable, too_large};

/// Uniforms that are bound one at a time, so that together they may pass the binding limit.
pub struct Arena<T: Pod> {
    bytes: Growable,
    /// The distance between elements: their size, rounded up to the device's alignment.
    stride: usize,
    /// Kept between writes to spare an allocation.
    staging: Vec<u8>,
    element: PhantomData<T>,
}

impl<T: Pod> Arena<T> {
    const ELEMENT_BYTES: u64 = size_of::<T>() as u64;

    /// Starts with one element of zeros.
    pub fn new(gpu: &Gpu, label: &str) -> Self {
        let limits = gpu.device.limits();
        let alignment = limits.min_uniform_buffer_offset_alignment as usize;
        let stride = size_of::<T>().max(1).next_multiple_of(alignment);
        let bytes = Growable::new(gpu, label, wgpu::BufferUsages::UNIFORM, stride, limits.max_buffer_size);
        Self { bytes, stride, staging: Vec::new(), element: PhantomData }
    }

    /// Replaces the elements. Growing replaces the buffer, so bind after writing.
    pub fn write(&mut self, gpu: &Gpu, elements: &[T]) -> Result<()> {
        let limit = gpu.device.limits().max_uniform_buffer_binding_size;
        if Self::ELEMENT_BYTES > limit {
            return Err(too_large("a uniform", Self::ELEMENT_BYTES, limit));
        }
        let length = elements.len().saturating_mul(self.stride);
        self.bytes.reserve(gpu, length as u64)?;
        self.staging.resize(length, 0);
        for (slot, element) in self.staging.chunks_exact_mut(self.stride).zip(elements) {
            slot[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(element));
        }
        self.bytes.write(gpu, &self.staging)
    }

    /// One element. Past the last that was written, the content is unspecified, or wgpu refuses to bind it.
    pub fn binding(&self, index: usize) -> wgpu::BindingResource<'_> {
        let buffer = self.bytes.raw();
        let offset = (index.saturating_mul(self.stride) as u64).min(buffer.size());
        let size = wgpu::BufferSize::new(Self::ELEMENT_BYTES);
        wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
    }
}

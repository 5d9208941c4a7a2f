//! A typed buffer that grows with its content.

use std::marker::PhantomData;

use bytemuck::Pod;
use mote_plugin_api::Result;
use wgpu::BufferUsages;

use super::Gpu;
use super::growable::Growable;

/// Elements on the device, in a buffer that can always be bound whole.
pub struct Buffer<T: Pod> {
    bytes: Growable,
    element: PhantomData<T>,
}

impl<T: Pod> Buffer<T> {
    /// Starts as zeros. `COPY_DST` is added to `usage`.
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

    /// At least 256 bytes and one element long, so that a shader can bind it even when it is empty.
    pub fn raw(&self) -> &wgpu::Buffer {
        self.bytes.raw()
    }
}

//! The particles of one component, in two buffers that a step goes between.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use mote_draw::device::{Device, DeviceBuffer, DeviceStore, Shader};
use mote_plugin_api::Result;
use wgpu::BufferUsages;

use super::{Compute, HEADER_WORDS, READ, WRITE, dispatch, lock, words};
use crate::resources::Buffer;

/// A long run of steps waits for the device whenever it is so far ahead, so that their uploads do not pile up.
const MAX_STEPS_AHEAD: usize = 128;

pub(super) struct Store {
    compute: Arc<Compute>,
    pipeline: wgpu::ComputePipeline,
    data: Buffer<f32>,
    inputs: Buffer<u32>,
    particle_words: usize,
    /// The particles after the last whole step, and after the partial one from that. Each buffer starts with their count.
    whole: Buffer<u32>,
    partial: Buffer<u32>,
    steps: usize,
    milestone: Option<wgpu::SubmissionIndex>,
}

impl Store {
    pub fn new(compute: Arc<Compute>, shader: &Shader) -> Result<Self> {
        let ((pipeline, data), gpu) = (compute.load(shader, &[READ, READ, READ, WRITE, READ])?, &compute.gpu);
        compute.wants_depth.fetch_or(shader.reads_depth, Ordering::Relaxed);
        Ok(Self {
            pipeline,
            data,
            inputs: Buffer::new(gpu, "the sources and births of one step", BufferUsages::STORAGE),
            particle_words: shader.stride,
            whole: words(gpu, "particles", BufferUsages::empty()),
            partial: words(gpu, "particles", BufferUsages::empty()),
            steps: 0,
            milestone: None,
            compute,
        })
    }
}

impl DeviceStore for Store {
    fn step(&mut self, inputs: &[u32], capacity: usize, is_whole: bool) -> Result<()> {
        let (compute, gpu) = (&*self.compute, &self.compute.gpu);
        compute.check_capacity(capacity, self.particle_words)?;
        let submission = gpu.scoped(|| {
            self.inputs.write(gpu, inputs)?;
            self.partial.reserve(gpu, HEADER_WORDS + capacity * self.particle_words)?;
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            self.partial.zero(&mut encoder, 0..1)?;
            let depth = lock(&compute.depth).raw().clone();
            let buffers = [self.inputs.raw(), self.whole.raw(), self.data.raw(), self.partial.raw(), &depth];
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(
                0,
                &compute.bind(&self.pipeline, &buffers.map(wgpu::Buffer::as_entire_binding)),
                &[],
            );
            dispatch(&mut pass, capacity);
            drop(pass);
            Ok(gpu.queue.submit([encoder.finish()]))
        })?;
        if is_whole {
            std::mem::swap(&mut self.whole, &mut self.partial);
        }
        self.steps += 1;
        let behind =
            self.steps.is_multiple_of(MAX_STEPS_AHEAD).then(|| self.milestone.replace(submission)).flatten();
        behind.map_or(Ok(()), |submission| gpu.wait_for(submission))
    }

    fn read(&self, is_whole: bool) -> Result<Vec<u32>> {
        let (gpu, buffer) = (&self.compute.gpu, if is_whole { &self.whole } else { &self.partial });
        self.compute.readbacks.fetch_add(1, Ordering::Relaxed);
        let words = buffer.read(gpu, 0..1)?[0] as usize * self.particle_words;
        buffer.read(gpu, 1..(1 + words).min(buffer.capacity()))
    }

    fn write(&mut self, words: &[u32]) -> Result<()> {
        let (gpu, count) = (&self.compute.gpu, words.len() / self.particle_words);
        self.compute.check_capacity(count, self.particle_words)?;
        self.whole.reserve(gpu, HEADER_WORDS + words.len())?;
        self.whole.write_at(gpu, 0, &[count as u32])?;
        self.whole.write_at(gpu, 1, words)
    }

    fn bytes(&self) -> usize {
        (self.whole.capacity() + self.partial.capacity()) * size_of::<u32>()
    }

    fn buffer_on(&self, device: &dyn Device) -> Option<DeviceBuffer> {
        std::ptr::addr_eq(device, Arc::as_ptr(&self.compute))
            .then(|| Arc::new(self.partial.raw().clone()) as _)
    }
}

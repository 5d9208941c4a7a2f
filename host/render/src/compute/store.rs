//! The particles of one component, in two buffers that a step goes between.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use mote_particles::device::{DeviceStore, Shader};
use mote_plugin_api::Result;
use wgpu::BufferUsages;

use super::{Compute, HEADER_BYTES, READ, WRITE, buffer, dispatch, lock};
use crate::resources::Buffer;

/// A long run of steps waits for the device whenever it is so far ahead, so that their uploads do not pile up.
const MAX_STEPS_AHEAD: usize = 128;

pub(super) struct Store {
    pub compute: Arc<Compute>,
    pipeline: wgpu::ComputePipeline,
    data: Buffer<f32>,
    given: Buffer<u32>,
    particle_bytes: usize,
    /// Each is a count, and then the particles: after the last whole step, and after the partial one from that.
    whole: wgpu::Buffer,
    pub partial: wgpu::Buffer,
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
            given: Buffer::new(gpu, "the sources and births of one step", BufferUsages::STORAGE),
            particle_bytes: shader.stride * size_of::<u32>(),
            whole: buffer(gpu, 0, BufferUsages::empty()),
            partial: buffer(gpu, 0, BufferUsages::empty()),
            steps: 0,
            milestone: None,
            compute,
        })
    }
}

impl DeviceStore for Store {
    fn step(&mut self, given: &[u32], room: usize, is_whole: bool) -> Result<()> {
        let (compute, gpu) = (&*self.compute, &self.compute.gpu);
        compute.check_room(room, self.particle_bytes)?;
        let submission = gpu.scoped(|| {
            self.given.write(gpu, given)?;
            compute.grow(&mut self.partial, HEADER_BYTES + room * self.particle_bytes);
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            encoder.clear_buffer(&self.partial, 0, Some(4));
            let depth = lock(&compute.depth).clone();
            let buffers = [self.given.raw(), &self.whole, self.data.raw(), &self.partial, &depth];
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(
                0,
                &compute.bind(&self.pipeline, &buffers.map(wgpu::Buffer::as_entire_binding)),
                &[],
            );
            dispatch(&mut pass, room);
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
        let bytes = gpu.read_words(buffer, 0..4)?[0] as u64 * self.particle_bytes as u64;
        gpu.read_words(buffer, 4..(4 + bytes).min(buffer.size()))
    }

    fn write(&mut self, words: &[u32]) -> Result<()> {
        let (gpu, count) = (&self.compute.gpu, size_of_val(words) / self.particle_bytes);
        self.compute.check_room(count, self.particle_bytes)?;
        gpu.scoped(|| {
            self.compute.grow(&mut self.whole, HEADER_BYTES + size_of_val(words));
            gpu.queue.write_buffer(&self.whole, 0, bytemuck::cast_slice(&[&[count as u32], words].concat()));
            Ok(())
        })
    }

    fn bytes(&self) -> usize {
        (self.whole.size() + self.partial.size()) as usize
    }
}

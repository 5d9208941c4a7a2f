//! The records of one draw: filled by its render feature, sorted, and uploaded.

use mote_particles::Simulation;
use mote_plugin_api::Result;
use mote_plugin_api::abi::View;
use rayon::prelude::*;

use crate::gpu::Gpu;
use crate::look::Layer;

/// Records are split over buffers of at most this size, which every adapter allows.
const MAX_BUFFER_BYTES: usize = 64 << 20;

type Vector = [f32; 4];

/// All memory is kept from frame to frame.
#[derive(Default)]
pub(crate) struct Instances {
    records: Vec<Vector>,
    keys: Vec<u64>,
    order: Vec<(u64, u32)>,
    sorted: Vec<Vector>,
    /// Each with the number of records in it.
    buffers: Vec<(wgpu::Buffer, u32)>,
}

impl Instances {
    pub fn update(
        &mut self,
        gpu: &Gpu,
        layer: &Layer,
        simulation: &mut Simulation,
        view: &View,
    ) -> Result<()> {
        let stride = layer.plan.record_vectors as usize;
        self.records.clear();
        self.keys.clear();
        simulation.visit(layer.component, |particles| {
            particles.with_batch(&layer.inputs, |batch| {
                let first = self.keys.len();
                self.keys.resize(first + batch.count, 0);
                self.records.resize(self.keys.len() * stride, Vector::default());
                let (records, keys) = (&mut self.records[first * stride..], &mut self.keys[first..]);
                layer
                    .plan
                    .fill
                    .call(batch, view, records.into(), keys.into())
                    .map_err(|error| layer.factory.blame(error))
            })
        })?;
        if layer.plan.sorted {
            self.sort(stride);
        }
        self.upload(gpu, stride);
        Ok(())
    }

    fn sort(&mut self, stride: usize) {
        self.order.clear();
        self.order.extend(self.keys.iter().copied().zip(0..));
        self.order.par_sort_unstable();
        self.sorted.clear();
        for &(_, index) in &self.order {
            self.sorted.extend_from_slice(&self.records[index as usize * stride..][..stride]);
        }
        std::mem::swap(&mut self.records, &mut self.sorted);
    }

    fn upload(&mut self, gpu: &Gpu, stride: usize) {
        self.buffers.iter_mut().for_each(|(_, count)| *count = 0);
        let records_per_buffer = MAX_BUFFER_BYTES / (stride * size_of::<Vector>());
        for (index, records) in self.records.chunks(records_per_buffer * stride).enumerate() {
            let bytes: &[u8] = bytemuck::cast_slice(records);
            if self.buffers.get(index).is_none_or(|(buffer, _)| buffer.size() < bytes.len() as u64) {
                self.buffers.truncate(index);
                self.buffers.push((
                    gpu.buffer("particles", bytes.len().next_power_of_two(), wgpu::BufferUsages::VERTEX),
                    0,
                ));
            }
            let (buffer, count) = &mut self.buffers[index];
            gpu.queue.write_buffer(buffer, 0, bytes);
            *count = (records.len() / stride) as u32;
        }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>, vertices: u32) {
        for (buffer, count) in self.buffers.iter().filter(|(_, count)| *count > 0) {
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..vertices, 0..*count);
        }
    }
}

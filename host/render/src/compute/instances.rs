//! The instances of one render feature, made and sorted on the device. Only the device knows how many there are.

use std::sync::Arc;

use mote_draw::device::{IndirectDraw, InstanceJob, RecordShader, Segment};
use mote_plugin_api::{Error, Result};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BindingResource, BindingType, BufferBinding, BufferBindingType, BufferSize, BufferUsages};

use super::{Compute, HEADER_WORDS, READ, WRITE, dispatch, lock, words};
use crate::resources::Buffer;

const SORT: &str = include_str!("../../../../shaders/simulation/sort.wgsl");
const VECTOR_WORDS: usize = 4;
/// The size of `Key` in the sort's shader.
const KEY_WORDS: usize = 5;
/// The distance between the uniforms of two rounds. Every device aligns uniforms to this, or to less.
const ROUND_WORDS: usize = 64;
/// One dispatch reaches no more records than two to this power.
const MAX_LEVELS: u32 = 23;

/// The arguments of an indirect draw, with or without indices.
type DrawArguments = [u32; 5];

pub(crate) struct DeviceInstances {
    compute: Arc<Compute>,
    shader: Arc<RecordShader>,
    record: wgpu::ComputePipeline,
    /// The pipelines of the sort's entry points `exchange`, `locate` and `arrange`.
    sort: [wgpu::ComputePipeline; 3],
    data: Buffer<f32>,
    /// `MoteStepInputs` for each group of emitters.
    group_inputs: Vec<Buffer<u32>>,
    records: Buffer<u32>,
    keys: Buffer<u32>,
    /// `Round` in the sort's shader, for each round of the largest sort.
    rounds: wgpu::Buffer,
    /// `Segments` in the sort's shader.
    segments: Buffer<u32>,
    sorted: Buffer<u32>,
    draws: Buffer<DrawArguments>,
}

/// For each round of a bitonic sort, the bits in which the places that it compares differ.
fn rounds(levels: u32) -> impl Iterator<Item = u32> {
    (1..=levels)
        .flat_map(|level| [(1 << level) - 1].into_iter().chain((0..level - 1).rev().map(|bit| 1 << bit)))
}

impl DeviceInstances {
    pub fn new(compute: Arc<Compute>, shader: Arc<RecordShader>) -> Result<Self> {
        let loaded = compute.load(&shader.shader, &[READ, READ, READ, WRITE, READ, WRITE]);
        let (record, data) = loaded.map_err(|error| shader.blame_feature(error))?;
        let round = BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let [exchange, locate, arrange] = ["exchange", "locate", "arrange"]
            .map(|entry| compute.pipeline((SORT, entry), &[READ, WRITE, WRITE, round, WRITE, WRITE]));
        let uniform = |bits| [bits, shader.vectors].into_iter().chain([0; ROUND_WORDS - 2]);
        let (gpu, rounds) = (&compute.gpu, rounds(MAX_LEVELS).flat_map(uniform).collect::<Vec<_>>());
        Ok(Self {
            record,
            sort: [exchange?, locate?, arrange?],
            data,
            group_inputs: Vec::new(),
            records: words(gpu, "records", BufferUsages::empty()),
            keys: words(gpu, "sort keys", BufferUsages::empty()),
            rounds: gpu.device.create_buffer_init(&BufferInitDescriptor {
                label: Some("sort rounds"),
                contents: bytemuck::cast_slice(&rounds),
                usage: BufferUsages::UNIFORM,
            }),
            segments: words(gpu, "segments", BufferUsages::empty()),
            sorted: words(gpu, "instances", BufferUsages::VERTEX),
            draws: Buffer::new(gpu, "indirect draws", BufferUsages::INDIRECT | BufferUsages::STORAGE),
            shader,
            compute,
        })
    }

    /// Whether these instances are made by `shader`.
    pub fn runs(&self, shader: &Arc<RecordShader>) -> bool {
        Arc::ptr_eq(&self.shader, shader)
    }

    fn instance_words(&self) -> usize {
        self.shader.vectors as usize * VECTOR_WORDS
    }

    /// Submits the work that makes the instances of a job.
    pub fn make(&mut self, job: &InstanceJob) -> Result<()> {
        let capacity = job.groups.iter().map(|group| group.capacity).sum();
        self.upload(job, capacity)?;
        let gpu = &self.compute.gpu;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.records.zero(&mut encoder, 0..1)?;
        let mut pass = encoder.begin_compute_pass(&Default::default());
        self.record_records(&mut pass, job)?;
        self.record_sort(&mut pass, capacity, job.segments.len());
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    /// Makes room for so many particles, and uploads all that the CPU knows of them.
    fn upload(&mut self, job: &InstanceJob, capacity: usize) -> Result<()> {
        let (gpu, instance_words) = (&self.compute.gpu, self.instance_words());
        self.compute.check_capacity(capacity, instance_words)?;
        self.records.reserve(gpu, HEADER_WORDS + capacity * instance_words)?;
        self.keys.reserve(gpu, capacity * KEY_WORDS)?;
        self.sorted.reserve(gpu, capacity * instance_words)?;
        self.group_inputs.resize_with(job.groups.len(), || {
            Buffer::new(gpu, "the sources of particles", BufferUsages::STORAGE)
        });
        self.group_inputs
            .iter_mut()
            .zip(&job.groups)
            .try_for_each(|(inputs, group)| inputs.write(gpu, &group.inputs))?;

        let head =
            [job.segments.len(), job.draws.len() / job.segments.len().max(1)].map(|count| count as u32);
        let list = job.segments.iter().flat_map(|&Segment { first_rank, first_instance, capacity }| {
            [first_rank, first_instance, capacity, 0]
        });
        self.segments.write(gpu, &head.into_iter().chain(list).collect::<Vec<_>>())?;
        self.draws.write(gpu, &job.draws)
    }

    /// Records the dispatches that append a record and a key for each particle that is shown.
    fn record_records(&self, pass: &mut wgpu::ComputePass<'_>, job: &InstanceJob) -> Result<()> {
        let depth = lock(&self.compute.depth).raw().clone();
        pass.set_pipeline(&self.record);
        for (group, inputs) in job.groups.iter().zip(&self.group_inputs) {
            let particles = group
                .buffer
                .downcast_ref()
                .ok_or_else(|| Error::internal("its particles are on another device"))?;
            let buffers =
                [inputs.raw(), particles, self.data.raw(), self.records.raw(), &depth, self.keys.raw()];
            pass.set_bind_group(
                0,
                &self.compute.bind(&self.record, &buffers.map(wgpu::Buffer::as_entire_binding)),
                &[],
            );
            dispatch(pass, group.capacity);
        }
        Ok(())
    }

    /// Records the dispatches that sort the keys, count each segment's, and copy the records into their segments.
    fn record_sort(&self, pass: &mut wgpu::ComputePass<'_>, capacity: usize, segments: usize) {
        let [records, keys, sorted, segment_list] = [&self.records, &self.keys, &self.sorted, &self.segments]
            .map(|buffer| buffer.raw().as_entire_binding());
        let round = BindingResource::Buffer(BufferBinding {
            buffer: &self.rounds,
            offset: 0,
            size: BufferSize::new(16),
        });
        let resources = [records, keys, sorted, round, segment_list, self.draws.raw().as_entire_binding()];
        let ([exchange, locate, arrange], places) = (&self.sort, capacity.next_power_of_two());
        // The three pipelines have one layout.
        let group = self.compute.bind(exchange, &resources);
        pass.set_pipeline(exchange);
        for (index, _) in rounds(places.ilog2()).enumerate() {
            pass.set_bind_group(0, &group, &[(index * ROUND_WORDS * size_of::<u32>()) as u32]);
            dispatch(pass, places / 2);
        }
        for (pipeline, threads) in [(locate, segments), (arrange, capacity)] {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &group, &[0]);
            dispatch(pass, threads);
        }
    }

    /// The vertex buffer of the segment that starts at this instance.
    pub fn instances_from(&self, first: u32) -> wgpu::BufferSlice<'_> {
        self.sorted.raw().slice((first as usize * self.instance_words() * size_of::<u32>()) as u64..)
    }

    /// The buffer with the arguments of a draw, and their offset there.
    pub fn arguments(&self, draw: IndirectDraw) -> (&wgpu::Buffer, u64) {
        (self.draws.raw(), (draw.index * size_of::<DrawArguments>()) as u64)
    }
}

#[test]
fn the_rounds_sort_any_keys_with_no_room_past_the_last() {
    for count in [1_usize, 2, 3, 13, 64, 100] {
        let mut keys: Vec<_> =
            (0..count as u32).map(|index| mote_plugin_api::math::hash(index) % 50).collect();
        for bits in rounds(count.next_power_of_two().ilog2()) {
            for (low, high) in (0..count)
                .map(|low| (low, low ^ bits as usize))
                .filter(|&(low, high)| low < high && high < count)
            {
                (keys[low], keys[high]) = (keys[low].min(keys[high]), keys[low].max(keys[high]));
            }
        }
        assert!(keys.is_sorted(), "{keys:?}");
    }
}

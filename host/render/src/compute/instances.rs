//! The instances of one layer, made and sorted on the device. Only the device knows how many there are.

use std::any::Any;
use std::sync::Arc;

use mote_particles::device::{Resting, Shader};
use mote_plugin_api::Result;
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{BindingResource, BindingType, BufferBinding, BufferBindingType, BufferSize, BufferUsages};

use super::store::Store;
use super::{Compute, HEADER_WORDS, READ, WRITE, dispatch, lock, words};
use crate::resources::Buffer;

const SORT: &str = include_str!("../../../../shaders/simulation/sort.wgsl");
const VECTOR_WORDS: usize = 4;
/// Every device aligns uniforms to this, or to less.
const ROUND_WORDS: usize = 64;
/// One dispatch reaches no more records than two to this power.
const MAX_LEVELS: u32 = 23;
/// The arguments of an indirect draw take at most so many bytes. Their second word is the number of instances.
const DRAW_BYTES: u64 = 20;

pub(crate) struct Instances {
    compute: Arc<Compute>,
    /// Those that make records, exchange their keys, and put them in that order.
    pipelines: [wgpu::ComputePipeline; 3],
    data: Buffer<f32>,
    /// One for each group of emitters.
    givens: Vec<Buffer<u32>>,
    record_words: usize,
    records: Buffer<u32>,
    keys: Buffer<u32>,
    /// `Round` in `shaders/simulation/sort.wgsl`, for each round of the largest sort.
    rounds: wgpu::Buffer,
    sorted: Buffer<u32>,
    draws: wgpu::Buffer,
}

/// The bits in which the places differ that each round compares.
fn rounds(levels: u32) -> impl Iterator<Item = u32> {
    (1..=levels)
        .flat_map(|level| [(1 << level) - 1].into_iter().chain((0..level - 1).rev().map(|bit| 1 << bit)))
}

impl Instances {
    /// `draws` has the arguments of each indirect draw.
    pub fn new(compute: Arc<Compute>, shader: &Shader, vectors: u32, draws: &[[u32; 5]]) -> Result<Self> {
        let (record, data) = compute.load(shader, &[READ, READ, READ, WRITE, READ, WRITE])?;
        let round = BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let [exchange, arrange] = ["exchange", "arrange"]
            .map(|entry| compute.pipeline((SORT, entry), &[READ, WRITE, WRITE, round]));
        let (gpu, rounds) = (
            &compute.gpu,
            rounds(MAX_LEVELS)
                .flat_map(|bits| [bits, vectors].into_iter().chain([0; ROUND_WORDS - 2]))
                .collect::<Vec<_>>(),
        );
        let filled = |words: &[u32], usage| {
            gpu.device.create_buffer_init(&BufferInitDescriptor {
                label: Some("particles"),
                contents: bytemuck::cast_slice(words),
                usage,
            })
        };
        Ok(Self {
            pipelines: [record, exchange?, arrange?],
            data,
            givens: Vec::new(),
            record_words: vectors as usize * VECTOR_WORDS,
            records: words(gpu, "records", BufferUsages::empty()),
            keys: words(gpu, "sort keys", BufferUsages::empty()),
            rounds: filled(&rounds, BufferUsages::UNIFORM),
            sorted: words(gpu, "instances", BufferUsages::VERTEX),
            draws: filled(draws.as_flattened(), BufferUsages::INDIRECT | BufferUsages::COPY_DST),
            compute,
        })
    }

    /// Whether these particles are all on `compute`.
    pub fn can_take(compute: &Arc<Compute>, groups: &[Resting<'_>]) -> bool {
        groups.iter().all(|group| store_of(group).is_some_and(|store| Arc::ptr_eq(&store.compute, compute)))
    }

    /// Submits the work that makes the instances of these particles.
    pub fn make(&mut self, groups: &[Resting<'_>]) -> Result<()> {
        let (compute, gpu, room) =
            (&*self.compute, &self.compute.gpu, groups.iter().map(|group| group.room).sum::<usize>());
        compute.check_room(room, self.record_words)?;
        self.records.reserve(gpu, HEADER_WORDS + room * self.record_words)?;
        self.keys.reserve(gpu, room * VECTOR_WORDS)?;
        self.sorted.reserve(gpu, room * self.record_words)?;
        self.givens.resize_with(groups.len(), || {
            Buffer::new(gpu, "the sources of particles", BufferUsages::STORAGE)
        });

        let ([record, exchange, arrange], depth) = (&self.pipelines, lock(&compute.depth).raw().clone());
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.records.zero(&mut encoder, 0..1)?;
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(record);
        for ((group, store), given) in
            groups.iter().filter_map(|group| Some((group, store_of(group)?))).zip(&mut self.givens)
        {
            given.write(gpu, &group.given)?;
            let buffers = [
                given.raw(),
                store.partial.raw(),
                self.data.raw(),
                self.records.raw(),
                &depth,
                self.keys.raw(),
            ];
            pass.set_bind_group(0, &compute.bind(record, &buffers.map(wgpu::Buffer::as_entire_binding)), &[]);
            dispatch(&mut pass, group.room);
        }

        let [records, keys, sorted] =
            [&self.records, &self.keys, &self.sorted].map(|buffer| buffer.raw().as_entire_binding());
        let round = BindingResource::Buffer(BufferBinding {
            buffer: &self.rounds,
            offset: 0,
            size: BufferSize::new(16),
        });
        let (resources, places) = ([records, keys, sorted, round], room.next_power_of_two());
        let group = compute.bind(exchange, &resources);
        pass.set_pipeline(exchange);
        for (index, _) in rounds(places.ilog2()).enumerate() {
            pass.set_bind_group(0, &group, &[(index * ROUND_WORDS * size_of::<u32>()) as u32]);
            dispatch(&mut pass, places / 2);
        }
        pass.set_pipeline(arrange);
        pass.set_bind_group(0, &compute.bind(arrange, &resources), &[0]);
        dispatch(&mut pass, room);
        drop(pass);
        (0..self.draws.size() / DRAW_BYTES).for_each(|draw| {
            encoder.copy_buffer_to_buffer(self.records.raw(), 0, &self.draws, draw * DRAW_BYTES + 4, 4)
        });
        gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    pub fn vertices(&self) -> wgpu::BufferSlice<'_> {
        self.sorted.raw().slice(..)
    }

    /// Where the arguments of the draw with this index are.
    pub fn draw(&self, index: usize) -> (&wgpu::Buffer, u64) {
        (&self.draws, index as u64 * DRAW_BYTES)
    }
}

fn store_of<'a>(group: &Resting<'a>) -> Option<&'a Store> {
    (group.store as &dyn Any).downcast_ref()
}

//! Simulating particles in compute shaders, and making their instances there.

mod depth;
mod instances;
mod store;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use instances::DeviceInstances;
use mote_draw::device::{Device, DeviceStore, Shader};
use mote_draw::shader::{validate_compute, with_samples};
use mote_plugin_api::{Error, Result};
use wgpu::{BindingResource, BindingType, BufferBindingType, BufferUsages};

use crate::resources::{Buffer, Gpu};

/// The threads of a workgroup, in all shaders but the one that keeps the depth.
const WORKGROUP: usize = 64;

const READ: BindingType = storage(true);
const WRITE: BindingType = storage(false);

const fn storage(read_only: bool) -> BindingType {
    BindingType::Buffer {
        ty: BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}

/// A graphics device, for simulations to run on.
pub struct Compute {
    gpu: Gpu,
    /// The pipelines, by their sources and entry points.
    pipelines: Mutex<HashMap<(String, &'static str), wgpu::ComputePipeline>>,
    /// `Depth` in `shaders/simulation/library.wgsl`.
    depth: Mutex<Buffer<u32>>,
    /// Whether any shader reads the depth.
    wants_depth: AtomicBool,
    readbacks: AtomicUsize,
}

impl Compute {
    /// Opens the best graphics adapter, for simulating without drawing.
    pub fn open() -> Result<Arc<Self>> {
        Gpu::open().map(Self::new)
    }

    pub(crate) fn new(gpu: Gpu) -> Arc<Self> {
        Arc::new(Self {
            depth: Mutex::new(words(&gpu, "the depth that particles collide with", BufferUsages::empty())),
            gpu,
            pipelines: Mutex::default(),
            wants_depth: AtomicBool::new(false),
            readbacks: AtomicUsize::new(0),
        })
    }

    /// How often particles have been read back, which waits for the device. Stepping, and drawing on this device, never do.
    pub fn readbacks(&self) -> usize {
        self.readbacks.load(Ordering::Relaxed)
    }

    /// Whether the device is a program on the CPU, such as Mesa's.
    pub fn is_software(&self) -> bool {
        self.gpu.is_software()
    }

    fn pipeline(
        &self,
        (wgsl, entry_point): (&str, &'static str),
        types: &[BindingType],
    ) -> Result<wgpu::ComputePipeline> {
        let (device, key) = (&self.gpu.device, (wgsl.to_owned(), entry_point));
        if let Some(known) = lock(&self.pipelines).get(&key) {
            return Ok(known.clone());
        }
        let pipeline = self.gpu.scoped(|| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: None,
                entries: &entries,
            });
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&group)],
                ..Default::default()
            });
            let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: Some("particles"),
                source: wgpu::ShaderSource::Wgsl(with_samples(wgsl, 1).into()),
            });
            Ok(device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("particles"),
                layout: Some(&layout),
                module: &module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                cache: None,
            }))
        })?;
        lock(&self.pipelines).insert(key, pipeline.clone());
        Ok(pipeline)
    }

    /// Refuses more than one binding holds, or one dispatch reaches, of what takes so many words each.
    fn check_capacity(&self, count: usize, words_each: usize) -> Result<()> {
        let limits = self.gpu.device.limits();
        let words =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) as usize / size_of::<u32>();
        let most = ((words - HEADER_WORDS) / words_each)
            .min(limits.max_compute_workgroups_per_dimension as usize * WORKGROUP);
        if count <= most {
            return Ok(());
        }
        Err(Error::invalid_input(format!(
            "it may have {count} particles, counting each for its longest life, and this graphics device has room for {most} in one component. \
             Divide it into several components, or run it on the CPU"
        )))
    }

    fn bind(&self, pipeline: &wgpu::ComputePipeline, resources: &[BindingResource<'_>]) -> wgpu::BindGroup {
        self.gpu.bind_group(&pipeline.get_bind_group_layout(0), resources)
    }

    /// A shader's pipeline, and its `data`.
    fn load(&self, shader: &Shader, types: &[BindingType]) -> Result<(wgpu::ComputePipeline, Buffer<f32>)> {
        let pipeline = self
            .pipeline((&shader.wgsl, "main"), types)
            .or_else(|error| validate_compute(shader).and(Err(error)))?;
        let mut data = Buffer::new(&self.gpu, "the data of features", BufferUsages::STORAGE);
        data.write(&self.gpu, &shader.data).map(|()| (pipeline, data))
    }
}

impl Device for Compute {
    fn open(self: Arc<Self>, shader: &Shader) -> Result<Box<dyn DeviceStore>> {
        Ok(Box::new(store::Store::new(self, shader)?))
    }
}

/// Room for the count at the start of a buffer, however what follows is aligned.
const HEADER_WORDS: usize = 4;

/// A buffer of words for shaders to read and write.
fn words(gpu: &Gpu, label: &str, usage: BufferUsages) -> Buffer<u32> {
    Buffer::new(gpu, label, usage | BufferUsages::STORAGE | BufferUsages::COPY_SRC)
}

fn dispatch(pass: &mut wgpu::ComputePass<'_>, threads: usize) {
    pass.dispatch_workgroups(threads.div_ceil(WORKGROUP) as u32, 1, 1);
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

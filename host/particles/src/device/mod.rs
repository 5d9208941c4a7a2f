//! Components that are simulated on a GPU.
//!
//! The CPU still decides when particles are born, which takes double precision and costs nothing for those that are
//! live. All else is one compute shader, which is composed from the features' own WGSL. This crate knows no wgpu: a
//! [`Device`] runs the shader and keeps the particles.

mod expressions;
mod given;
mod resident;
mod shader;
mod values;

use std::any::Any;
use std::sync::Arc;

use mote_plugin_api::Result;
use mote_plugin_api::abi::View;
pub(crate) use resident::Resident;
pub use shader::Shader;

use crate::{EffectProgram, Program};

/// Runs compute shaders.
pub trait Device: Send + Sync {
    /// A store with no particles, whose step is `shader`.
    fn open(self: Arc<Self>, shader: &Shader) -> Result<Box<dyn DeviceStore>>;
}

/// The particles of one component, each as its stored words in a row.
pub trait DeviceStore: Send + Sync {
    /// Takes a step from the last whole one. Before and after it there are at most `room` particles.
    fn step(&mut self, given: &[u32], room: usize, is_whole: bool) -> Result<()>;
    /// Waits for the particles as they are after the last whole step, or else after the last partial one.
    fn read(&self, is_whole: bool) -> Result<Vec<u32>>;
    /// Replaces those after the last whole step.
    fn write(&mut self, words: &[u32]) -> Result<()>;
    /// The memory that the store holds.
    fn bytes(&self) -> usize;
    /// The device's own handle to the particles after the last partial step, if the store is on `device`.
    fn buffer_on(&self, device: &dyn Device) -> Option<DeviceBuffer>;
}

/// A buffer that only the device which made it can read.
pub type DeviceBuffer = Arc<dyn Any + Send + Sync>;

/// One group's particles on a device, as they are now, for drawing them there.
pub struct DeviceParticles {
    /// The particles after the last partial step.
    pub buffer: DeviceBuffer,
    /// `Given` in `shaders/simulation/particle.wgsl`.
    pub given: Vec<u32>,
    /// The most particles that the buffer may hold.
    pub capacity: usize,
}

/// What a renderer asks of the particles on its device.
pub struct DrawRequest<'a> {
    /// The renderer's device.
    pub device: &'a dyn Device,
    /// The camera.
    pub view: View,
    /// For each emitter of the last list of outlines, its place in the drawing order, unless it is hidden.
    pub ranks: &'a [Option<u32>],
    /// For each of those emitters, the most particles that it may have. The simulation adds to these counts.
    pub capacities: &'a mut [u32],
}

/// Which components are simulated on the GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnGpu {
    /// Those with `backend = "gpu"`.
    #[default]
    AsWritten,
    /// All that can be.
    All,
}

/// A device, and by component whether it is used.
#[derive(Clone)]
pub(crate) struct GpuAssignment {
    pub device: Arc<dyn Device>,
    pub components: Vec<bool>,
}

impl GpuAssignment {
    /// It comes with a warning for each component that is to be on the device, and cannot.
    pub fn new(effect: &EffectProgram, device: Arc<dyn Device>, choice: OnGpu) -> (Self, Vec<String>) {
        let mut warnings = Vec::new();
        let assign = |program: &Arc<Program>| {
            let is_wanted =
                (choice == OnGpu::All || program.component().prefers_gpu) && program.gives_birth();
            let obstacle = is_wanted.then(|| program.gpu_obstacle()).flatten();
            // One that asks for it has had its warning when it was loaded.
            warnings.extend(obstacle.iter().filter(|_| !program.component().prefers_gpu).map(|reason| {
                format!("the component `{}` runs on the CPU, since {reason}", program.component().name)
            }));
            is_wanted && obstacle.is_none()
        };
        let components = effect.components().iter().map(assign).collect();
        (Self { device, components }, warnings)
    }
}

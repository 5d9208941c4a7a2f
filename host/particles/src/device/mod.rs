//! Components that are simulated on a GPU.
//!
//! The CPU still decides when particles are born, which takes double precision and costs nothing for those that are
//! live. All else is one compute shader, which is composed from the features' own WGSL. This crate knows no wgpu: a
//! [`Device`] runs the shader and keeps the particles.

mod expressions;
mod gpu_particles;
mod shader;
mod step_inputs;
mod values;

use std::any::Any;
use std::sync::Arc;

pub(crate) use gpu_particles::GpuParticles;
use mote_plugin_api::Result;
use mote_plugin_api::abi::View;
pub use shader::Shader;

use crate::{EffectProgram, Program};

/// Runs compute shaders.
pub trait Device: Send + Sync {
    /// Creates an empty store, whose step is `shader`.
    fn open(self: Arc<Self>, shader: &Shader) -> Result<Box<dyn DeviceStore>>;
}

/// The particles of one component, each as its stored words in a row.
pub trait DeviceStore: Send + Sync {
    /// Takes a step from the last whole one, with these `inputs` for the shader. Before and after the step there are
    /// at most `capacity` particles.
    fn step(&mut self, inputs: &[u32], capacity: usize, is_whole: bool) -> Result<()>;
    /// Waits for the particles as they are after the last whole step, or else after the last partial one.
    fn read(&self, is_whole: bool) -> Result<Vec<u32>>;
    /// Replaces the particles after the last whole step.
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
    /// The shader's inputs: `MoteStepInputs` in `shaders/simulation/particle.wgsl`.
    pub inputs: Vec<u32>,
    /// The most particles that the buffer may hold.
    pub capacity: usize,
}

/// What a renderer asks of the particles on its device.
pub struct DrawRequest<'a> {
    /// The renderer's device.
    pub device: &'a dyn Device,
    /// The camera.
    pub view: View,
    /// The place of each listed emitter in the drawing order, or `None` if it is hidden.
    pub ranks: &'a [Option<u32>],
    /// The most particles that each listed emitter may have. The simulation adds to these counts.
    pub capacities: &'a mut [u32],
}

/// Which components are simulated on the GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnGpu {
    /// The components with `backend = "gpu"`.
    #[default]
    AsWritten,
    /// All components that can run there.
    All,
}

/// A device, and for each component whether it runs there.
#[derive(Clone)]
pub(crate) struct GpuAssignment {
    pub device: Arc<dyn Device>,
    pub components: Vec<bool>,
}

impl GpuAssignment {
    /// Assigns components to `device`, with a warning for each that is wanted there and cannot run there.
    pub fn new(effect: &EffectProgram, device: Arc<dyn Device>, choice: OnGpu) -> (Self, Vec<String>) {
        let mut warnings = Vec::new();
        let assign = |program: &Arc<Program>| {
            let is_wanted =
                (choice == OnGpu::All || program.component().prefers_gpu) && program.gives_birth();
            let obstacle = is_wanted.then(|| program.gpu_obstacle()).flatten();
            // A component that asks for the GPU has had its warning when it was loaded.
            warnings.extend(obstacle.iter().filter(|_| !program.component().prefers_gpu).map(|reason| {
                format!("the component `{}` runs on the CPU, since {reason}", program.component().name)
            }));
            is_wanted && obstacle.is_none()
        };
        let components = effect.components().iter().map(assign).collect();
        (Self { device, components }, warnings)
    }
}

//! Instances that are made, sorted and counted on the device that simulates their particles.

use std::sync::Arc;

use mote_kernel::Factory;
use mote_particles::device::{DeviceParticles, Shader};
use mote_plugin_api::Error;

/// The compute shader that makes one render feature's instances.
pub struct RecordShader {
    /// The shader, as `shaders/simulation/record.wgsl` frames it.
    pub shader: Shader,
    /// The number of vectors in an instance.
    pub vectors: u32,
    pub(crate) factory: Factory,
    pub(crate) component: String,
}

impl RecordShader {
    /// Names the render feature in an error that its WGSL has caused.
    pub fn blame_feature(&self, error: Error) -> Error {
        self.factory.blame(error)
    }

    /// Names the component in an error that its particles have caused.
    pub fn blame_component(&self, error: Error) -> Error {
        error.context(format!("in the component `{}`", self.component))
    }
}

/// Emitters that are drawn with nothing else between them: `Segment` in `shaders/simulation/sort.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// The rank of the first emitter. The segment has all ranks up to the next segment's.
    pub first_rank: u32,
    /// Where the segment's instances start in the job's buffer.
    pub first_instance: u32,
    /// The most instances that the segment may have.
    pub capacity: u32,
}

/// The work that makes the instances of one render feature.
pub struct InstanceJob {
    /// The index of the instance buffer whose place the job's own buffer takes.
    pub buffer: usize,
    /// The shader, which stays the same from frame to frame.
    pub shader: Arc<RecordShader>,
    /// The particles, by group of emitters.
    pub groups: Vec<DeviceParticles>,
    /// The segments, by rising rank.
    pub segments: Vec<Segment>,
    /// The arguments of the indirect draws, as many for each segment, with no instances yet.
    pub draws: Vec<[u32; 5]>,
}

/// One of the draws of an [`InstanceJob`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndirectDraw {
    /// The index among the job's `draws`.
    pub index: usize,
}

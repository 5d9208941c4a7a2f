//! How a scene is simulated.

use mote_runtime::{Effect, OnGpu, Playback, Quality, Result, Scene};

/// The settings from which every run of a scene starts, so that all runs of a job agree.
#[derive(Clone, Copy, Debug)]
pub struct PlaybackSpec {
    /// The seed of the random numbers.
    pub seed: u64,
    /// The quality level, which chooses the components that run.
    pub quality: Quality,
    /// The particle budget.
    pub max_particles: usize,
    /// The back end of all components, in place of the one that each asks for.
    pub backend: Option<Backend>,
}

/// Where particles are simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// The CPU's threads.
    Cpu,
    /// Compute shaders.
    Gpu,
}

impl PlaybackSpec {
    /// Starts the scene at time zero, on the CPU.
    pub fn play(&self, scene: &Scene) -> Result<Playback> {
        let mut playback = scene.play(self.seed, self.quality)?;
        playback.set_max_particles(self.max_particles);
        Ok(playback)
    }

    /// The components that are to be simulated on the GPU, if any.
    pub fn on_gpu(&self, scene: &Scene) -> Option<OnGpu> {
        match self.backend {
            Some(Backend::Gpu) => Some(OnGpu::All),
            Some(Backend::Cpu) => None,
            None => scene.effects().iter().any(Effect::prefers_gpu).then_some(OnGpu::AsWritten),
        }
    }
}

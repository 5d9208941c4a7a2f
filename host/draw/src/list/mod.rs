//! The draw list: all that one camera draws in one frame, as plain data.

mod batch;
mod indirect;
mod instances;
mod statistics;
mod triangles;
mod uniforms;
mod varying;

pub use batch::{DrawBatch, Geometry};
use glam::Vec3;
pub use indirect::{IndirectDraw, InstanceJob, RecordShader, Segment};
pub use instances::InstanceBuffer;
pub(crate) use instances::{Entry, SortedRecords};
use mote_document::setup::{PointLight, Sun};
pub use statistics::Statistics;
pub use triangles::{Triangles, Vertex};
pub(crate) use uniforms::ShadowView;
pub use uniforms::{CameraUniform, LightingUniform, PointLightUniform};
pub(crate) use varying::Vector;

use self::uniforms::FrameValues;
use crate::settings::{Background, DebugView, Settings};
use crate::view::{Camera, Lens};

/// All that one camera draws in one frame, in drawing order.
///
/// A list borrows nothing, so it can be drawn on another thread while the simulations go on. Keep it and build into it
/// again, and its memory is reused.
///
/// The [shaders](crate::Shader) of materials take these resources as their group 0:
///
/// | binding | resource |
/// |---|---|
/// | 0 | the uniform [`camera_uniform`](Self::camera_uniform) |
/// | 1 | the uniform [`lighting_uniform`](Self::lighting_uniform) |
/// | 2 | a read-only storage buffer with the [`point_light_uniforms`](Self::point_light_uniforms) |
/// | 3 | the sun's shadow map, a depth texture as seen through [`shadow_lens`](Self::shadow_lens) |
/// | 4 | a comparison sampler for that map, which passes greater or equal depths |
/// | 5 | the depth buffer of the opaque surfaces, which soft particles and decals read |
pub struct DrawList {
    pub(crate) batches: Vec<DrawBatch>,
    pub(crate) instance_buffers: Vec<InstanceBuffer>,
    pub(crate) instance_jobs: Vec<InstanceJob>,
    pub(crate) triangles: Triangles,
    pub(crate) lights: Vec<PointLight>,
    pub(crate) shadow: Option<ShadowView>,
    pub(crate) statistics: Statistics,
    lens: Lens,
    samples: u32,
    background: Background,
    frame: FrameValues,
}

impl Default for DrawList {
    /// A list that draws nothing.
    fn default() -> Self {
        Self {
            batches: Vec::new(),
            instance_buffers: Vec::new(),
            instance_jobs: Vec::new(),
            triangles: Triangles::default(),
            lights: Vec::new(),
            shadow: None,
            statistics: Statistics::default(),
            lens: Lens::IDENTITY,
            samples: 1,
            background: Background::default(),
            frame: FrameValues::of(&Settings::default()),
        }
    }
}

impl DrawList {
    /// Empties the list, for a camera that has this lens.
    pub(crate) fn restart(&mut self, camera: &Camera, lens: Lens, settings: &Settings) {
        self.clear();
        (self.lens, self.samples) = (lens, camera.msaa());
        (self.background, self.frame) = (settings.background, FrameValues::of(settings));
    }

    pub(crate) fn clear(&mut self) {
        self.batches.clear();
        self.instance_jobs.clear();
        self.triangles.clear();
        self.lights.clear();
        (self.shadow, self.statistics) = (None, Statistics::default());
    }

    /// The draws, in their order: opaque surfaces, then decals, and then blended surfaces from far to near.
    pub fn batches(&self) -> &[DrawBatch] {
        &self.batches
    }

    /// The instances that the batches draw. A buffer keeps its index until the builder gets other effects.
    pub fn instance_buffers(&self) -> &[InstanceBuffer] {
        &self.instance_buffers
    }

    /// The batches as plain triangles. There are none unless the builder was asked for them.
    pub fn triangles(&self) -> &Triangles {
        &self.triangles
    }

    /// The camera's matrices and viewport.
    pub fn lens(&self) -> &Lens {
        &self.lens
    }

    /// The number of samples that the camera asks for in each pixel.
    pub fn msaa(&self) -> u32 {
        self.samples
    }

    /// What is behind everything, for a renderer that clears its target.
    pub fn background(&self) -> Background {
        self.background
    }

    /// What to show in place of the picture. The view of bounds is among the batches, and the others are a renderer's job.
    pub fn debug_view(&self) -> DebugView {
        self.frame.debug_view
    }

    /// The point lights that are in view, those of particles included, up to the budget of lights.
    pub fn lights(&self) -> &[PointLight] {
        &self.lights
    }

    /// The directional light.
    pub fn sun(&self) -> Sun {
        self.frame.sun
    }

    /// The light from all around.
    pub fn ambient(&self) -> Vec3 {
        self.frame.ambient
    }

    /// The sun's view of the batches that cast shadows, if anything lit could show them. Its viewport is the size of the
    /// shadow map, and its depth is reversed.
    pub fn shadow_lens(&self) -> Option<&Lens> {
        self.shadow.as_ref().map(|shadow| &shadow.lens)
    }

    /// `Camera` in the shaders. `viewport` is the left, top, width and height of the pixels that are drawn into.
    pub fn camera_uniform(&self, viewport: [u32; 4]) -> CameraUniform {
        CameraUniform::new(&self.lens, viewport, &self.frame, false)
    }

    /// `Camera` in the shaders, for drawing the shadow map with the fragment entry point `mote_to_shadow`.
    pub fn shadow_camera_uniform(&self) -> CameraUniform {
        let lens = self.shadow_lens().unwrap_or(&self.lens);
        CameraUniform::new(lens, lens.rect(), &self.frame, true)
    }

    /// The sun, the ambient light and the number of point lights, as the shaders take them.
    pub fn lighting_uniform(&self) -> LightingUniform {
        LightingUniform::new(&self.frame, self.shadow.as_ref(), self.lights.len())
    }

    /// The [`lights`](Self::lights), as the shaders take them.
    pub fn point_light_uniforms(&self) -> impl Iterator<Item = PointLightUniform> {
        self.lights.iter().map(PointLightUniform::new)
    }

    /// What building the list took. Its `draw_calls` are the number of batches.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// The instances that the builder's device must make before the batches are drawn.
    #[doc(hidden)]
    pub fn instance_jobs(&self) -> &[InstanceJob] {
        &self.instance_jobs
    }
}

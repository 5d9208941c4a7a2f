//! What a camera is set to, whatever it is drawn on.

use glam::{Mat4, Vec3};
use mote_document::setup::CameraSettings;
use mote_plugin_api::{Error, Result};

use super::lens::Lens;
use super::pose::Pose;
use super::projection::{Clipping, Projection};
use super::viewport::Viewport;

/// A point of view, and what to draw from it. Every change is checked, so it always gives a [`Lens`].
#[derive(Clone, Debug, PartialEq)]
pub struct Camera {
    pose: Pose,
    projection: Projection,
    /// The near and far planes. Until they are chosen, they follow the distance to the target.
    clipping: Option<Clipping>,
    viewport: Viewport,
    layers: u64,
    viewport_mask: u32,
    priority: i32,
    samples: u32,
    is_main: bool,
    is_on_demand: bool,
    settings: CameraSettings,
}

impl Camera {
    /// A camera at `position` that looks at `target`, with a horizontal field of view of `fov` degrees.
    pub fn new(position: Vec3, target: Vec3, fov: f32) -> Result<Self> {
        Self::from_parts(Pose::looking(position, target)?, Projection::Perspective { fov })
    }

    /// A game's own camera, with standard or reversed depth, finite or infinite. The camera's target is a metre ahead.
    pub fn from_matrices(view: Mat4, projection: Mat4) -> Result<Self> {
        Self::from_parts(Pose::from_view(view, 1.0)?, Projection::Custom(projection))
    }

    /// The same camera with another projection.
    pub fn with_projection(self, projection: Projection) -> Result<Self> {
        Self { projection, ..self }.checked()
    }

    /// The same camera at `position`, looking at `target` with +Z up.
    pub fn looking(self, position: Vec3, target: Vec3) -> Result<Self> {
        Self { pose: Pose::looking(position, target)?, ..self }.checked()
    }

    /// The same camera placed by a view matrix, which may roll or mirror but not scale. The target stays as far ahead.
    pub fn with_view(self, view: Mat4) -> Result<Self> {
        Self { pose: Pose::from_view(view, self.pose.distance())?, ..self }.checked()
    }

    /// Sets the view depths of the near and far planes. A custom projection keeps its own planes.
    ///
    /// Without `far`, a perspective camera sees to infinity and an orthographic one ten kilometres past its
    /// target or more. `near` can be zero or less only once the camera is orthographic.
    pub fn with_clipping(self, near: f32, far: Option<f32>) -> Result<Self> {
        Self { clipping: Some(Clipping { near, far }), ..self }.checked()
    }

    /// Sets the part of the target that is drawn to: x, y, width and height as shares of it, from the top left.
    pub fn with_viewport(self, viewport: [f32; 4]) -> Result<Self> {
        Ok(Self { viewport: Viewport::new(viewport)?, ..self })
    }

    /// Sets the layers that the camera sees, a bit for each.
    #[must_use]
    pub fn with_layers(self, layers: u64) -> Self {
        Self { layers, ..self }
    }

    /// Sets the viewports that the camera counts as, a bit for each.
    #[must_use]
    pub fn with_viewport_mask(self, viewport_mask: u32) -> Self {
        Self { viewport_mask, ..self }
    }

    /// Orders the cameras of one target: a higher priority is drawn sooner.
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Sets the samples for each pixel to 1 or 4, the counts that every GPU has.
    pub fn with_msaa(self, samples: u32) -> Result<Self> {
        if !matches!(samples, 1 | 4) {
            return Err(Error::invalid_input("a camera takes 1 or 4 samples for each pixel"));
        }
        Ok(Self { samples, ..self })
    }

    /// Sets whether the user looks through this camera.
    #[must_use]
    pub fn with_main(self, is_main: bool) -> Self {
        Self { is_main, ..self }
    }

    /// Sets whether the camera is drawn only when it has changed or a redraw was asked for.
    #[must_use]
    pub fn with_on_demand(self, is_on_demand: bool) -> Self {
        Self { is_on_demand, ..self }
    }

    /// Gives the camera settings that replace the renderer's.
    #[must_use]
    pub fn with_settings(self, settings: CameraSettings) -> Self {
        Self { settings, ..self }
    }

    /// The camera's position.
    pub fn position(&self) -> Vec3 {
        self.pose.position
    }

    /// The point that the camera looks at.
    pub fn look_at(&self) -> Vec3 {
        self.pose.target
    }

    /// The shape of what the camera sees. The matrix depends on the target, so that is [`Lens::projection`].
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// The x, y, width and height that the camera draws to, as shares of the target: all of it by default.
    pub fn viewport(&self) -> [f32; 4] {
        self.viewport.0
    }

    /// The layers that the camera sees: all by default.
    pub fn layers(&self) -> u64 {
        self.layers
    }

    /// The viewports that the camera counts as: all by default.
    pub fn viewport_mask(&self) -> u32 {
        self.viewport_mask
    }

    /// The camera's priority: 0 by default.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// The samples for each pixel: 1 by default.
    pub fn msaa(&self) -> u32 {
        self.samples
    }

    /// Whether the user looks through this camera: not by default.
    pub fn is_main(&self) -> bool {
        self.is_main
    }

    /// Whether the camera is drawn only on demand: not by default.
    pub fn is_on_demand(&self) -> bool {
        self.is_on_demand
    }

    /// The settings that replace the renderer's for this camera: none by default.
    pub fn settings(&self) -> CameraSettings {
        self.settings
    }

    /// The camera's matrices on a target of this width and height in pixels. An empty target counts as one pixel.
    pub fn lens(&self, target_size: [u32; 2]) -> Lens {
        let rect @ [_, _, width, height] = self.viewport.rect(target_size);
        let aspect = width as f32 / height as f32;
        Lens::new(self.pose, self.projection.matrix(aspect, self.clipping(), self.pose.distance()), rect)
    }

    fn from_parts(pose: Pose, projection: Projection) -> Result<Self> {
        Self {
            pose,
            projection,
            clipping: None,
            viewport: Viewport::WHOLE,
            layers: u64::MAX,
            viewport_mask: u32::MAX,
            priority: 0,
            samples: 1,
            is_main: false,
            is_on_demand: false,
            settings: CameraSettings::default(),
        }
        .checked()
    }

    fn clipping(&self) -> Clipping {
        self.clipping.unwrap_or_else(|| Clipping::for_distance(self.pose.distance()))
    }

    /// Pose, projection and clipping depend on each other, so they are checked together.
    fn checked(self) -> Result<Self> {
        self.projection.check(self.clipping(), self.pose.distance())?;
        Ok(self)
    }
}

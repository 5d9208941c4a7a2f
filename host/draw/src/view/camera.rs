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
    /// Until they are chosen, the planes follow the distance to the target.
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

    /// A game's own camera, with standard or reversed depth, finite or infinite. Its target is a metre ahead.
    pub fn from_matrices(view: Mat4, projection: Mat4) -> Result<Self> {
        Self::from_parts(Pose::from_view(view, 1.0)?, Projection::Custom(projection))
    }

    /// Sees through another projection from the same place.
    pub fn with_projection(self, projection: Projection) -> Result<Self> {
        Self { projection, ..self }.checked()
    }

    /// Moves to `position` and looks at `target`, with +Z up.
    pub fn looking(self, position: Vec3, target: Vec3) -> Result<Self> {
        Self { pose: Pose::looking(position, target)?, ..self }.checked()
    }

    /// Is placed by a matrix, which may roll or mirror but not scale. The target stays as far ahead.
    pub fn with_view(self, view: Mat4) -> Result<Self> {
        Self { pose: Pose::from_view(view, self.pose.distance())?, ..self }.checked()
    }

    /// Draws only between these view depths. A custom projection keeps its own planes.
    ///
    /// Without `far`, a perspective camera sees to infinity and an orthographic one ten kilometres past its
    /// target or more. `near` can be zero or less only once the camera is orthographic.
    pub fn with_clipping(self, near: f32, far: Option<f32>) -> Result<Self> {
        Self { clipping: Some(Clipping { near, far }), ..self }.checked()
    }

    /// Draws to a part of the target: x, y, width and height as shares of it, from the top left.
    pub fn with_viewport(self, viewport: [f32; 4]) -> Result<Self> {
        Ok(Self { viewport: Viewport::new(viewport)?, ..self })
    }

    /// Sees only what is on one of these layers, a bit for each.
    #[must_use]
    pub fn with_layers(self, layers: u64) -> Self {
        Self { layers, ..self }
    }

    /// Sees only what is meant for one of these viewports, a bit for each.
    #[must_use]
    pub fn with_viewport_mask(self, viewport_mask: u32) -> Self {
        Self { viewport_mask, ..self }
    }

    /// Orders the cameras of one target: a higher priority is drawn sooner.
    #[must_use]
    pub fn with_priority(self, priority: i32) -> Self {
        Self { priority, ..self }
    }

    /// Takes 1 or 4 samples for each pixel, the counts that every GPU has.
    pub fn with_msaa(self, samples: u32) -> Result<Self> {
        if !matches!(samples, 1 | 4) {
            return Err(Error::invalid_input("a camera takes 1 or 4 samples for each pixel"));
        }
        Ok(Self { samples, ..self })
    }

    /// Marks it as the one that the user looks through.
    #[must_use]
    pub fn with_main(self, is_main: bool) -> Self {
        Self { is_main, ..self }
    }

    /// Saves work by being drawn only when it has changed or a redraw was asked for.
    #[must_use]
    pub fn with_on_demand(self, is_on_demand: bool) -> Self {
        Self { is_on_demand, ..self }
    }

    /// Is drawn with these in place of the renderer's own.
    #[must_use]
    pub fn with_settings(self, settings: CameraSettings) -> Self {
        Self { settings, ..self }
    }

    /// Where it is.
    pub fn position(&self) -> Vec3 {
        self.pose.position
    }

    /// What it looks at.
    pub fn look_at(&self) -> Vec3 {
        self.pose.target
    }

    /// The shape of what it sees. The matrix depends on the target, so that is [`Lens::projection`].
    pub fn projection(&self) -> Projection {
        self.projection
    }

    /// The x, y, width and height that it draws to, as shares of the target: all of it by default.
    pub fn viewport(&self) -> [f32; 4] {
        self.viewport.0
    }

    /// The layers it sees: all by default.
    pub fn layers(&self) -> u64 {
        self.layers
    }

    /// The viewports it counts as: all by default.
    pub fn viewport_mask(&self) -> u32 {
        self.viewport_mask
    }

    /// How soon it is drawn: 0 by default.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// The samples for each pixel: 1 by default.
    pub fn msaa(&self) -> u32 {
        self.samples
    }

    /// Whether the user looks through it: not by default.
    pub fn is_main(&self) -> bool {
        self.is_main
    }

    /// Whether it waits for a reason to be drawn: not by default.
    pub fn is_on_demand(&self) -> bool {
        self.is_on_demand
    }

    /// What it does otherwise than the renderer says: nothing by default.
    pub fn settings(&self) -> CameraSettings {
        self.settings
    }

    /// This camera on a target of a width and height in pixels. An empty target counts as one pixel.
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

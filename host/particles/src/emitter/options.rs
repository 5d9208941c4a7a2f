//! How an emitter starts.

use glam::Vec3;
use mote_document::Quality;
use mote_document::scene::Spark;
use mote_plugin_api::{Frame, Value};

use super::Path;
use crate::program::{AttachedMesh, Attachment};

/// The settings that an emitter starts with. Most can be changed later, through [`EmitterMut`](crate::EmitterMut).
#[derive(Clone, Debug)]
#[must_use]
pub struct EmitterOptions {
    pub(super) path: Path,
    pub(super) target: Option<Path>,
    pub(super) seed: u64,
    pub(super) delay: f64,
    pub(super) warm_start: Option<f64>,
    pub(super) time_scale: f64,
    pub(super) spawn_scale: f64,
    pub(super) layers: u64,
    pub(super) quality: Quality,
    pub(super) is_emitting: bool,
    pub(super) parameters: Vec<(String, Value)>,
    pub(super) attachment: Option<Attachment>,
    pub(super) sparks: Vec<(f64, Spark)>,
}

impl EmitterOptions {
    /// Places the emitter at a position, in a [`Frame`], or along a [`Path`].
    pub fn at(place: impl Into<Path>) -> Self {
        Self {
            path: place.into(),
            target: None,
            seed: 0,
            delay: 0.0,
            warm_start: None,
            time_scale: 1.0,
            spawn_scale: 1.0,
            layers: 1,
            quality: Quality::default(),
            is_emitting: true,
            parameters: Vec::new(),
            attachment: None,
            sparks: Vec::new(),
        }
    }

    /// Chooses the random numbers. Emitters with the same seed look the same. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the position or the path of the target that particles may home on.
    pub fn target(self, target: impl Into<Path>) -> Self {
        Self { target: Some(target.into()), ..self }
    }

    /// Delays the start by so many of the emitter's own seconds. Its age is below zero meanwhile, and it has no warm
    /// start.
    pub fn delay(self, seconds: f64) -> Self {
        Self { delay: seconds, ..self }
    }

    /// Prewarms the emitter: it appears at this age, simulated up to there. This overrides the effect's
    /// `warm_start`.
    #[doc(alias = "prewarm")]
    pub fn warm_start(self, seconds: f64) -> Self {
        Self { warm_start: Some(seconds), ..self }
    }

    /// Sets the emitter's seconds for each of the simulation's.
    pub fn time_scale(self, time_scale: f64) -> Self {
        Self { time_scale, ..self }
    }

    /// Multiplies all spawn rates and counts.
    pub fn spawn_scale(self, spawn_scale: f64) -> Self {
        Self { spawn_scale, ..self }
    }

    /// Sets the layer mask: a bit for each layer that the emitter is on. The default is 1.
    pub fn layers(self, layers: u64) -> Self {
        Self { layers, ..self }
    }

    /// Decides which components run.
    pub fn quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Sets whether emission is on at first, which is the default.
    pub fn emitting(self, is_emitting: bool) -> Self {
        Self { is_emitting, ..self }
    }

    /// Sets one of the effect's `[params]`.
    pub fn parameter(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.parameters.push((name.to_owned(), value.into()));
        self
    }

    /// Attaches the emitter to a mesh, given in the emitter's own frame. `LocationMesh` uses it where it names no
    /// other.
    ///
    /// Emitters of one simulation that are given equal triangles share them, along with their sampling tables.
    pub fn mesh(self, triangles: &[[Vec3; 3]]) -> Self {
        self.attach(AttachedMesh::new(triangles), Frame::IDENTITY)
    }

    /// Attaches the emitter to a shared mesh. `frame` is the transform from the mesh's space to the emitter's.
    #[doc(hidden)]
    pub fn attach(self, mesh: AttachedMesh, frame: Frame) -> Self {
        Self { attachment: Some(Attachment { mesh, frame }), ..self }
    }

    /// Schedules a spark, which is a spawn request at a point, for this age each time that the emitter plays.
    pub fn spark(mut self, age: f64, spark: Spark) -> Self {
        self.sparks.push((age, spark));
        self
    }
}

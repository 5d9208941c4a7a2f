//! What a picture is drawn with, and what drawing it took.

use std::borrow::Cow;
use std::str::FromStr;

use glam::Vec3;
use mote_document::setup::{CameraSettings, Setup};
use mote_document::suggestion;
use mote_plugin_api::Error;

use crate::{Background, Camera};

/// All that a picture depends on, apart from its cameras and what they see.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Lights, bloom, exposure, tone mapping and the limit on screen fill.
    pub setup: Setup,
    /// What is behind everything.
    pub background: Background,
    /// What to show in place of the picture.
    pub debug_view: DebugView,
    /// Bloom is nothing up to the first distance from the picture's edges, and whole from the second. Both are
    /// shares of the picture.
    pub bloom_fade: Option<[f32; 2]>,
    /// The seconds that a material's own shader sees.
    pub time: f32,
    /// A second clock for it, which a game lets run through pauses and slow motion. Without it, `time`.
    pub real_time: Option<f32>,
    /// Lines to draw among the scenery, such as a grid: each with its ends, and its colour in linear light.
    #[doc(hidden)]
    pub guides: Vec<([Vec3; 2], [f32; 4])>,
    /// The names of the only components that are drawn, with all that they include; or none, for all.
    #[doc(hidden)]
    pub solo: Vec<String>,
}

impl Settings {
    /// With the camera's own in their place.
    pub(crate) fn for_camera(&self, camera: &Camera) -> Cow<'_, Self> {
        let (own, mut settings) = (camera.settings(), Cow::Borrowed(self));
        if own != CameraSettings::default() {
            own.apply(&mut settings.to_mut().setup);
            settings.to_mut().background = own.background.map_or(self.background, Background::Color);
        }
        settings
    }
}

/// A look behind the picture. `shaders/deferred.wgsl` knows these by their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the channels of the G-buffer go by their names")]
pub enum DebugView {
    /// The picture itself.
    #[default]
    None,
    /// The picture, with each emitter's static bounds in orange and its actual ones in green.
    Bounds,
    /// How many particles cover each pixel: blue for 1, green for 4, red for 16 and white for 64.
    Overdraw,
    Albedo,
    Normal,
    Emission,
    Auxiliary,
    Metalness,
    Specular,
    Translucency,
    Roughness,
    Microfibre,
    /// 1 / (1 + metres).
    Depth,
    /// The fourth channel of the auxiliary colour.
    AuxiliaryAlpha,
}

impl DebugView {
    pub(crate) fn shows_g_buffer(self) -> bool {
        self >= Self::Albedo
    }
}

impl FromStr for DebugView {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        use DebugView::*;
        let named = [
            ("none", None),
            ("bounds", Bounds),
            ("overdraw", Overdraw),
            ("albedo", Albedo),
            ("normal", Normal),
            ("emission", Emission),
            ("auxiliary", Auxiliary),
            ("auxiliary_alpha", AuxiliaryAlpha),
            ("metalness", Metalness),
            ("specular", Specular),
            ("translucency", Translucency),
            ("roughness", Roughness),
            ("microfibre", Microfibre),
            ("depth", Depth),
        ];
        let found = named.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        found
            .map(|&(_, view)| view)
            .ok_or_else(|| Error::invalid_input(suggestion(text, named.iter().map(|(name, _)| name))))
    }
}

/// What a frame took, over all its cameras.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The cameras that were drawn anew.
    pub cameras: usize,
    /// The draws of particles and scenery, in all passes.
    pub draw_calls: usize,
    /// The particles that were not culled, once for each of their render features.
    pub particles: usize,
    /// The point lights that shone.
    pub lights: usize,
    /// The particles' area times their fill cost, in pictures, before any limit.
    pub fill: f32,
    /// How long the CPU took to make, cull, sort and upload what was drawn.
    pub preparation: std::time::Duration,
}

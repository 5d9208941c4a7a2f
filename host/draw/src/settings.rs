//! What a picture is drawn with.

use std::borrow::Cow;
use std::str::FromStr;

use glam::Vec3;
use mote_document::setup::{CameraSettings, Setup};
use mote_document::{parse_hex_color, suggestion};
use mote_plugin_api::Error;

use crate::view::Camera;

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
    /// A second clock for shaders, which a game lets run through pauses and slow motion. The default is `time`.
    pub real_time: Option<f32>,
    /// Lines to draw among the scenery, such as a grid: each with its ends, and its colour in linear light.
    #[doc(hidden)]
    pub guides: Vec<([Vec3; 2], [f32; 4])>,
    /// The names of the only components that are drawn, with all that they include; or none, for all.
    #[doc(hidden)]
    pub solo: Vec<String>,
}

impl Settings {
    /// The settings for one camera, whose own replace these.
    #[doc(hidden)]
    pub fn for_camera(&self, camera: &Camera) -> Cow<'_, Self> {
        let (own, mut settings) = (camera.settings(), Cow::Borrowed(self));
        if own != CameraSettings::default() {
            own.apply(&mut settings.to_mut().setup);
            settings.to_mut().background = own.background.map_or(self.background, Background::Color);
        }
        settings
    }
}

/// What is behind the particles.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// Nothing.
    #[default]
    Transparent,
    /// A colour, in linear light.
    Color([f32; 3]),
}

impl Background {
    /// The colour that a target is cleared to, with premultiplied alpha.
    pub fn premultiplied(self) -> [f32; 4] {
        match self {
            Self::Transparent => [0.0; 4],
            Self::Color([red, green, blue]) => [red, green, blue, 1.0],
        }
    }
}

impl FromStr for Background {
    type Err = Error;

    /// Reads `transparent`, or `#rrggbb` in sRGB.
    fn from_str(text: &str) -> Result<Self, Error> {
        match parse_hex_color(text) {
            Some([red, green, blue, 1.0]) => Ok(Self::Color([red, green, blue])),
            _ if text.eq_ignore_ascii_case("transparent") => Ok(Self::Transparent),
            _ => Err(Error::invalid_input("expected '#rrggbb' or transparent")),
        }
    }
}

/// What to show in place of the picture, to find out how it came about.
// `shaders/deferred.wgsl` knows the variants by their order.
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
    /// Whether the view is a channel of the G-buffer.
    #[doc(hidden)]
    pub fn shows_g_buffer(self) -> bool {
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

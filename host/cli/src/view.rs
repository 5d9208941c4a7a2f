//! The options that say what a picture is drawn with.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use mote_export::{Alpha, ViewSpec};
use mote_runtime::{Background, CameraSettings, DebugView, ToneMap, Vec3};

use crate::options;

/// The view's options. The camera options change a scene's main camera, if it has any.
#[derive(Args)]
#[command(next_help_heading = "View", about = None, long_about = None)]
pub struct ViewOptions {
    /// '#rrggbb' or transparent [default: for `render`, the file's or else black; for `bake`, transparent]
    #[arg(long, value_name = "COLOR")]
    background: Option<Background>,
    /// How colours hold transparency; it implies a transparent background [default: straight]
    #[arg(long, value_name = "MODE")]
    alpha: Option<AlphaMode>,
    /// Where the camera is [default: the scene's, or else in front, where it sees the whole effect]
    #[arg(long, value_name = "X,Y,Z", value_parser = options::point, allow_hyphen_values = true)]
    camera: Option<Vec3>,
    /// What the camera looks at [default: the middle of the effect]
    #[arg(long, value_name = "X,Y,Z", value_parser = options::point, allow_hyphen_values = true)]
    look_at: Option<Vec3>,
    /// The horizontal field of view, in degrees [default: 45]
    #[arg(long, value_name = "DEG", value_parser = options::field_of_view)]
    fov: Option<f32>,
    /// Draw without perspective, with a picture that is so many metres high
    #[arg(long, value_name = "M", value_parser = options::length, conflicts_with = "fov")]
    orthographic: Option<f32>,
    /// Show only these layers, as in 0,3
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(0..64))]
    layers: Vec<u8>,
    /// Samples for each pixel, which smooth the edges of opaque things
    #[arg(long, value_name = "N", value_parser = PossibleValuesParser::new(["1", "4"]).try_map(|text| text.parse::<u32>()))]
    msaa: Option<u32>,
    /// Brighten by so many stops
    #[arg(long, value_name = "STOPS", value_parser = options::stops)]
    exposure: Option<f32>,
    /// Spread this share of the light above 1 as a glow
    #[arg(long, value_name = "SHARE", value_parser = options::factor)]
    bloom: Option<f32>,
    /// Compress bright light: none, reinhard or aces
    #[arg(long, value_name = "CURVE")]
    tone_map: Option<ToneMap>,
    /// Fade the largest particles while all together cover more than so many pictures
    #[arg(long, value_name = "N", value_parser = options::length)]
    fill_limit: Option<f32>,
    /// Show bounds, overdraw, albedo, normal, emission, auxiliary, auxiliary_alpha, metalness, specular,
    /// translucency, roughness, microfibre or depth
    #[expect(clippy::doc_markdown, reason = "this is the text of --help")]
    #[arg(long, value_name = "VIEW")]
    debug: Option<DebugView>,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlphaMode {
    /// For image editors and browsers
    Straight,
    /// For engines: multiplied in linear light, so that added light needs no alpha
    Premultiplied,
}

impl ViewOptions {
    pub fn spec(&self) -> ViewSpec {
        let mut settings = CameraSettings::default();
        (settings.exposure, settings.bloom) = (self.exposure, self.bloom);
        (settings.tone_map, settings.fill_limit) = (self.tone_map, self.fill_limit);
        ViewSpec {
            background: self.background,
            alpha: self.alpha.map(|mode| match mode {
                AlphaMode::Straight => Alpha::Straight,
                AlphaMode::Premultiplied => Alpha::Premultiplied,
            }),
            position: self.camera,
            look_at: self.look_at,
            fov: self.fov,
            orthographic_height: self.orthographic,
            layers: self.layers.iter().map(|layer| 1 << layer).reduce(|bits, bit| bits | bit),
            msaa: self.msaa,
            settings,
            debug_view: self.debug.unwrap_or_default(),
        }
    }
}

//! The options that say what a picture is drawn with.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mote_runtime::{Background, Camera, DebugView, Projection, Renderer, Result, Scene, ToneMap, Vec3};

use crate::film::Film;
use crate::output::{Alpha, Destination, Format};
use crate::{Failure, Outcome, console, options};

const DEFAULT_FOV: f32 = 45.0;

/// Those about the camera change a scene's main one, if it has any.
#[derive(Args)]
#[command(next_help_heading = "View", about = None, long_about = None)]
pub struct ViewOptions {
    /// '#rrggbb' or transparent [default: for `render`, the file's or else black; for `bake`, transparent]
    #[arg(long, value_name = "COLOR")]
    background: Option<Background>,
    /// How colours hold transparency; it implies a transparent background [default: straight]
    #[arg(long, value_name = "MODE")]
    alpha: Option<Alpha>,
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

impl ViewOptions {
    /// The background, and how `output` holds what shows of it. It warns of what that cannot hold.
    pub fn transparency(
        &self,
        scene: &Scene,
        output: &Destination,
        usual: Background,
    ) -> Outcome<(Background, Alpha)> {
        let alpha = match (output.format, self.alpha) {
            (Format::Exr, Some(Alpha::Straight)) => {
                return Err(Failure::Usage("EXR is always premultiplied; leave out `--alpha`".into()));
            }
            (Format::Gif, Some(Alpha::Premultiplied)) => {
                return Err(Failure::Usage(
                    "a GIF has no partial transparency; leave out `--alpha`, or write an .apng".into(),
                ));
            }
            (Format::Exr, _) => Alpha::Premultiplied,
            (_, alpha) => alpha.unwrap_or_default(),
        };
        let background =
            self.background.unwrap_or(if self.alpha.is_some() { Background::Transparent } else { usual });
        if background == Background::Transparent {
            scene.transparency_warnings().into_iter().for_each(console::warn);
            if matches!(output.format, Format::Video(container) if !container.holds_alpha()) {
                console::warn(
                    "an .mp4 has no transparency, so its background is black; write a .webm, .mov or .mkv",
                );
            }
        }
        Ok((background, alpha))
    }

    /// Whether neither they nor the scene say where the camera is or how much it sees.
    pub fn leave_framing_open(&self, scene: &Scene) -> Result<bool> {
        Ok(self.camera.or(self.look_at).is_none()
            && self.orthographic.is_none()
            && scene.cameras()?.is_empty())
    }

    /// A renderer for pictures of this size. If it must frame the film, it does so for all its frames.
    pub fn renderer(&self, film: &Film<'_>, size: [u32; 2], background: Background) -> Outcome<Renderer> {
        let scene = &film.scene;
        let mut cameras = scene.cameras()?;
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        let wrong_call = |error: mote_runtime::Error| Failure::Usage(error.to_string());
        if cameras.is_empty() {
            let camera = match self.camera.zip(self.look_at) {
                Some((position, target)) => Camera::new(position, target, fov).map_err(wrong_call)?,
                None => scene.frame(film.play()?, film.times(), fov, size[0] as f32 / size[1] as f32)?,
            };
            cameras.push(camera.with_msaa(scene.setup().msaa.unwrap_or(1))?);
        }
        let main = cameras.iter().position(Camera::is_main).unwrap_or(0);
        cameras[main] = self.adjust(cameras[main].clone()).map_err(wrong_call)?;

        let mut renderer = scene.renderer(size)?;
        renderer.cameras = cameras.into_iter().map(|camera| self.overrule(camera, background)).collect();
        let settings = &mut renderer.settings;
        settings.background = background;
        settings.debug_view = self.debug.unwrap_or_default();
        settings.setup.fill_limit = self.fill_limit.or(settings.setup.fill_limit);
        let finish = &mut settings.setup.finish;
        finish.exposure = self.exposure.unwrap_or(finish.exposure);
        finish.bloom = self.bloom.unwrap_or(finish.bloom);
        finish.tone_map = self.tone_map.unwrap_or(finish.tone_map);
        Ok(renderer)
    }

    /// The camera, without those of its own settings that an option gives.
    fn overrule(&self, camera: Camera, background: Background) -> Camera {
        let mut own = camera.settings();
        own.background.take_if(|_| self.background.is_some() || background == Background::Transparent);
        own.exposure.take_if(|_| self.exposure.is_some());
        own.bloom.take_if(|_| self.bloom.is_some());
        own.tone_map.take_if(|_| self.tone_map.is_some());
        own.fill_limit.take_if(|_| self.fill_limit.is_some());
        camera.with_settings(own)
    }

    fn adjust(&self, mut camera: Camera) -> Result<Camera> {
        if self.camera.or(self.look_at).is_some() {
            let (position, target) =
                (self.camera.unwrap_or(camera.position()), self.look_at.unwrap_or(camera.look_at()));
            camera = camera.looking(position, target)?;
        }
        let orthographic = self.orthographic.map(|height| Projection::Orthographic { height });
        if let Some(projection) = orthographic.or(self.fov.map(|fov| Projection::Perspective { fov })) {
            camera = camera.with_projection(projection)?;
        }
        if !self.layers.is_empty() {
            camera = camera.with_layers(self.layers.iter().fold(0, |bits, layer| bits | 1 << layer));
        }
        let samples = self.msaa.unwrap_or(camera.msaa());
        camera.with_msaa(samples)
    }
}

//! The cameras and settings that an export is drawn with.

use mote_runtime::{Background, Camera, CameraSettings, DebugView, Projection, Renderer, Scene, Vec3};

use crate::alpha::Alpha;
use crate::destination::{Destination, Format};
use crate::error::{Refusal, Result};
use crate::observer::{Observer, Warning};
use crate::sequence::FrameSequence;

const DEFAULT_FOV: f32 = 45.0;

/// Overrides of a scene's main camera and render settings. The default changes nothing.
#[derive(Clone, Debug, Default)]
pub struct ViewSpec {
    /// What is behind everything.
    pub background: Option<Background>,
    /// The alpha convention. Giving one makes transparent the default background.
    pub alpha: Option<Alpha>,
    /// The camera's position.
    pub position: Option<Vec3>,
    /// The point that the camera looks at.
    pub look_at: Option<Vec3>,
    /// The horizontal field of view, in degrees.
    pub fov: Option<f32>,
    /// The height of an orthographic view, in metres.
    pub orthographic_height: Option<f32>,
    /// The layers that the camera shows, one bit each.
    pub layers: Option<u64>,
    /// The camera's samples for each pixel.
    pub msaa: Option<u32>,
    /// Settings that override both the scene's and each camera's own.
    pub settings: CameraSettings,
    /// What to show in place of the lit picture.
    pub debug_view: DebugView,
}

impl ViewSpec {
    /// The background, and the alpha convention of `output`. Warns of transparency that `output` cannot hold.
    pub(crate) fn transparency(
        &self,
        scene: &Scene,
        output: &Destination,
        default: Background,
        observer: &dyn Observer,
    ) -> Result<(Background, Alpha)> {
        let alpha = match (output.format, self.alpha) {
            (Format::Exr, Some(Alpha::Straight)) => return Err(Refusal::StraightExr.into()),
            (Format::Gif, Some(Alpha::Premultiplied)) => return Err(Refusal::PremultipliedGif.into()),
            (Format::Exr, _) => Alpha::Premultiplied,
            (_, alpha) => alpha.unwrap_or_default(),
        };
        let background =
            self.background.unwrap_or(if self.alpha.is_some() { Background::Transparent } else { default });
        if background == Background::Transparent {
            scene
                .transparency_warnings()
                .into_iter()
                .for_each(|warning| observer.warn(Warning::Scene(warning)));
            if matches!(output.format, Format::Video(container) if !container.holds_alpha()) {
                observer.warn(Warning::OpaqueVideo);
            }
        }
        Ok((background, alpha))
    }

    /// Whether neither the overrides nor the scene say where the camera is or how much it sees.
    pub(crate) fn leaves_framing_open(&self, scene: &Scene) -> Result<bool> {
        Ok(self.position.or(self.look_at).is_none()
            && self.orthographic_height.is_none()
            && scene.cameras()?.is_empty())
    }

    /// A renderer for pictures of this size. Where no camera is given, it gets one that sees the whole sequence.
    pub(crate) fn renderer(
        &self,
        sequence: &FrameSequence<'_>,
        size: [u32; 2],
        background: Background,
    ) -> Result<Renderer> {
        let scene = &sequence.scene;
        let mut cameras = scene.cameras()?;
        let fov = self.fov.unwrap_or(DEFAULT_FOV);
        if cameras.is_empty() {
            let camera = match self.position.zip(self.look_at) {
                Some((position, target)) => Camera::new(position, target, fov).map_err(Refusal::Camera)?,
                None => {
                    scene.frame(sequence.play()?, sequence.times(), fov, size[0] as f32 / size[1] as f32)?
                }
            };
            cameras.push(camera.with_msaa(scene.setup().msaa.unwrap_or(1))?);
        }
        let main = cameras.iter().position(Camera::is_main).unwrap_or(0);
        cameras[main] = self.adjust_main(cameras[main].clone()).map_err(Refusal::Camera)?;

        let mut renderer = scene.renderer(size)?;
        renderer.cameras =
            cameras.into_iter().map(|camera| self.without_overridden(camera, background)).collect();
        renderer.settings.background = background;
        renderer.settings.debug_view = self.debug_view;
        self.settings.apply(&mut renderer.settings.setup);
        Ok(renderer)
    }

    /// The camera, without those of its own settings that are overridden.
    fn without_overridden(&self, camera: Camera, background: Background) -> Camera {
        let (mut own, overrides) = (camera.settings(), &self.settings);
        own.exposure.take_if(|_| overrides.exposure.is_some());
        own.bloom.take_if(|_| overrides.bloom.is_some());
        own.bloom_threshold.take_if(|_| overrides.bloom_threshold.is_some());
        own.tone_map.take_if(|_| overrides.tone_map.is_some());
        own.shadows.take_if(|_| overrides.shadows.is_some());
        own.light_budget.take_if(|_| overrides.light_budget.is_some());
        own.fill_limit.take_if(|_| overrides.fill_limit.is_some());
        own.background.take_if(|_| self.background.is_some() || background == Background::Transparent);
        camera.with_settings(own)
    }

    fn adjust_main(&self, mut camera: Camera) -> mote_runtime::Result<Camera> {
        if self.position.or(self.look_at).is_some() {
            let (position, target) =
                (self.position.unwrap_or(camera.position()), self.look_at.unwrap_or(camera.look_at()));
            camera = camera.looking(position, target)?;
        }
        let orthographic = self.orthographic_height.map(|height| Projection::Orthographic { height });
        if let Some(projection) = orthographic.or(self.fov.map(|fov| Projection::Perspective { fov })) {
            camera = camera.with_projection(projection)?;
        }
        if let Some(layers) = self.layers {
            camera = camera.with_layers(layers);
        }
        let samples = self.msaa.unwrap_or(camera.msaa());
        camera.with_msaa(samples)
    }
}

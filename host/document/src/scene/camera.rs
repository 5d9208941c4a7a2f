//! `[[camera]]`.

use mote_plugin_api::Vec3;

use super::clip_planes::check_depths;
use crate::keys::scene::{self as keys, camera as key};
use crate::keys::setup::camera_render;
use crate::keys::{Layers, MIN_LENGTH, Mask};
use crate::node::Node;
use crate::reader::Reader;
use crate::setup::CameraSettings;
use crate::{Diagnostic, Span};

/// The most cameras of a scene.
const MAX_CAMERAS: usize = 16;

/// A camera in a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedCamera {
    /// The span of the camera's table.
    pub span: Span,
    /// The camera's position.
    pub position: Vec3,
    /// The point in the middle of the view.
    pub look_at: Vec3,
    /// The horizontal field of view, in degrees.
    pub fov: f32,
    /// The height of the view in metres, if the camera is orthographic.
    pub orthographic_height: Option<f32>,
    /// The distance of the near plane, if that is given.
    pub near: Option<f32>,
    /// The distance of the far plane, if that is given.
    pub far: Option<f32>,
    /// The x, y, width and height of the camera's part of the picture, as fractions.
    pub viewport: [f32; 4],
    /// The camera's place in the order in which cameras are drawn.
    pub priority: i32,
    /// A bit for each layer that the camera sees.
    pub layers: u64,
    /// The camera sees the materials whose viewport mask shares a bit with this mask.
    pub viewport_mask: u32,
    /// The samples for each pixel, if they are given: 1 or 4.
    pub samples: Option<u32>,
    /// Whether this is the scene's one main camera.
    pub is_main: bool,
    /// Whether the camera's view is drawn only when that is asked for.
    pub is_on_demand: bool,
    /// The camera's overrides of the scene's render settings.
    pub settings: CameraSettings,
}

impl PlacedCamera {
    /// The distance of the near plane if only the far one is given.
    pub const NEAR: f32 = 0.01;
}

impl Reader<'_> {
    /// The scene's cameras. If there are any, exactly one is main.
    pub(super) fn cameras(&mut self, root: &Node) -> Vec<PlacedCamera> {
        let mut cameras: Vec<PlacedCamera> = Vec::new();
        let mut main = None;
        for table in self.sections(root, keys::root::CAMERA, MAX_CAMERAS) {
            let Some(camera) = self.camera(table) else { continue };
            match (self.given(table, key::MAIN), main) {
                (Some(true), None) => main = Some(cameras.len()),
                (Some(true), Some(_)) => {
                    let error = Diagnostic::error(table.span_of(key::MAIN), "there is a main camera already");
                    self.diagnostics.push(error.help("keep `main = true` on one camera"));
                }
                _ => {}
            }
            cameras.push(camera);
        }
        if let Some(camera) = cameras.get_mut(main.unwrap_or(0)) {
            camera.is_main = true;
        }
        cameras
    }

    fn camera(&mut self, table: &Node) -> Option<PlacedCamera> {
        self.keep(table.fields())?;
        self.allow_keys(table, &[key::ALL]);
        self.keep(table.require(key::POSITION));
        let position = self.given(table, key::POSITION);
        let look_at = self.get(table, key::LOOK_AT);
        if position.is_some_and(|position| position.distance(look_at) < MIN_LENGTH as f32) {
            let error =
                Diagnostic::error(table.span_of(key::LOOK_AT), "a camera cannot look at its own position");
            self.diagnostics.push(error.help("set `look_at` to a point in front of it"));
        }
        let (near, far) = (self.given(table, key::NEAR), self.given(table, key::FAR));
        if let Some(far) = far {
            self.keep(check_depths(table, near.unwrap_or(PlacedCamera::NEAR), far));
        }
        Some(PlacedCamera {
            span: table.span.clone(),
            position: position.unwrap_or(look_at - Vec3::Y),
            look_at,
            fov: self.get(table, key::FOV),
            orthographic_height: self.given(table, key::ORTHOGRAPHIC),
            near,
            far,
            viewport: self.viewport(table).unwrap_or(key::VIEWPORT.default),
            priority: self.get(table, key::PRIORITY),
            layers: self.given(table, key::LAYERS).unwrap_or(Layers::ALL).0,
            viewport_mask: self.given(table, key::VIEWPORT_MASK).unwrap_or(Mask::ALL).0,
            samples: self.given(table, key::MSAA).map(|count| count.0),
            is_main: false,
            is_on_demand: self.get(table, key::ON_DEMAND),
            settings: self.own_settings(table).unwrap_or_default(),
        })
    }

    fn own_settings(&mut self, camera: &Node) -> Option<CameraSettings> {
        let render = self.section(camera, key::RENDER)?;
        Some(CameraSettings {
            shadows: self.given(render, camera_render::SHADOWS),
            ..self.camera_settings(render)
        })
    }

    fn viewport(&mut self, table: &Node) -> Option<[f32; 4]> {
        /// The picture's far edge, with a margin that lets thirds that are rounded up still fit.
        const EDGE: f32 = 1.001;
        let numbers = self.given(table, key::VIEWPORT)?;
        let fits = |start: f32, length: f32| length > 0.0 && start < 1.0 && start + length <= EDGE;
        self.keep(match numbers[..] {
            [x, y, width, height] if fits(x, width) && fits(y, height) => {
                Ok([x, y, width.min(1.0 - x), height.min(1.0 - y)])
            }
            _ => Err(Diagnostic::error(
                table.span_of(key::VIEWPORT),
                "a viewport is a rectangle within the picture",
            )
            .help(
                "write `[x, y, width, height]` in fractions, such as `[0.5, 0, 0.5, 1]` for the right half",
            )),
        })
    }
}

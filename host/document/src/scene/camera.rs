//! `[[camera]]`.

use mote_plugin_api::Vec3;

use super::lens::check_depths;
use crate::keys;
use crate::node::Node;
use crate::reader::Reader;
use crate::settings::{FAR, TINY};
use crate::setup::CameraSettings;
use crate::{Diagnostic, Span};

/// The most cameras of a scene.
const MAX_CAMERAS: usize = 16;

const WHOLE_PICTURE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

/// A camera in a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct PlacedCamera {
    /// Where its table is.
    pub span: Span,
    /// Where it is.
    pub position: Vec3,
    /// The point in the middle of its view.
    pub look_at: Vec3,
    /// Its horizontal field of view, in degrees.
    pub fov: f32,
    /// The height of its view in metres, if it has no perspective.
    pub orthographic_height: Option<f32>,
    /// The least distance that it sees, if that is given.
    pub near: Option<f32>,
    /// The greatest distance that it sees, if that is given.
    pub far: Option<f32>,
    /// The x, y, width and height of its part of the picture, as fractions.
    pub viewport: [f32; 4],
    /// Its place in the order in which cameras are drawn.
    pub priority: i32,
    /// A bit for each layer that it sees.
    pub layers: u64,
    /// It sees the materials whose viewport mask shares a bit with this.
    pub viewport_mask: u32,
    /// Its samples for each pixel, if it says: 1 or 4.
    pub samples: Option<u32>,
    /// Whether it is the scene's one main camera.
    pub is_main: bool,
    /// Whether it is drawn only when that is asked for.
    pub is_on_demand: bool,
    /// What it does otherwise than the scene says.
    pub settings: CameraSettings,
}

impl PlacedCamera {
    /// Its near plane if only the far one is given.
    pub const NEAR: f32 = 0.01;
}

impl Reader<'_> {
    /// The scene's cameras. If there are any, exactly one is main.
    pub(super) fn cameras(&mut self, root: &Node) -> Vec<PlacedCamera> {
        let mut cameras: Vec<PlacedCamera> = Vec::new();
        let mut main = None;
        for table in self.sections(root, "camera", MAX_CAMERAS) {
            let Some(camera) = self.camera(table) else { continue };
            match (self.plain(table, "main"), main) {
                (Some(true), None) => main = Some(cameras.len()),
                (Some(true), Some(_)) => {
                    let error = Diagnostic::error(table.span_of("main"), "there is a main camera already");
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
        self.allow_keys(table, &[keys::CAMERA]);
        self.keep(table.require("position", "[0, -8, 3]"));
        let position = self.bounded(table, "position", -FAR, FAR);
        let look_at = self.bounded(table, "look_at", -FAR, FAR).unwrap_or(Vec3::ZERO);
        if position.is_some_and(|position: Vec3| position.distance(look_at) < TINY as f32) {
            let error =
                Diagnostic::error(table.span_of("look_at"), "a camera cannot look at its own position");
            self.diagnostics.push(error.help("set `look_at` to a point in front of it"));
        }
        let (near, far) = (self.bounded(table, "near", TINY, FAR), self.bounded(table, "far", TINY, FAR));
        if let Some(far) = far {
            self.keep(check_depths(table, near.unwrap_or(PlacedCamera::NEAR), far));
        }
        Some(PlacedCamera {
            span: table.span.clone(),
            position: position.unwrap_or(look_at - Vec3::Y),
            look_at,
            fov: self.fov(table),
            orthographic_height: self.bounded(table, "orthographic", TINY, FAR),
            near,
            far,
            viewport: self.viewport(table).unwrap_or(WHOLE_PICTURE),
            priority: self.plain(table, "priority").unwrap_or(0),
            layers: self.layers(table).unwrap_or(u64::MAX),
            viewport_mask: self.mask(table, "viewport_mask").unwrap_or(u32::MAX),
            samples: self.samples(table),
            is_main: false,
            is_on_demand: self.plain(table, "on_demand").unwrap_or(false),
            settings: self.own_settings(table).unwrap_or_default(),
        })
    }

    fn own_settings(&mut self, camera: &Node) -> Option<CameraSettings> {
        let render = self.section(camera, "render", &[keys::CAMERA_RENDER])?;
        Some(CameraSettings { shadows: self.plain(render, "shadows"), ..self.camera_settings(render) })
    }

    fn viewport(&mut self, table: &Node) -> Option<[f32; 4]> {
        /// Lets thirds that are rounded up still fit.
        const EDGE: f32 = 1.001;
        let numbers: Vec<f32> = self.bounded(table, "viewport", 0.0, 1.0)?;
        let fits = |start: f32, length: f32| length > 0.0 && start < 1.0 && start + length <= EDGE;
        self.keep(match numbers[..] {
            [x, y, width, height] if fits(x, width) && fits(y, height) => {
                Ok([x, y, width.min(1.0 - x), height.min(1.0 - y)])
            }
            _ => Err(Diagnostic::error(
                table.span_of("viewport"),
                "a viewport is a rectangle within the picture",
            )
            .help(
                "write `[x, y, width, height]` in fractions, such as `[0.5, 0, 0.5, 1]` for the right half",
            )),
        })
    }

    pub(crate) fn samples(&mut self, table: &Node) -> Option<u32> {
        let samples: i32 = self.plain(table, "msaa")?;
        self.keep(match samples {
            1 | 4 => Ok(samples.cast_unsigned()),
            _ => Err(Diagnostic::error(table.span_of("msaa"), format!("`msaa` cannot be {samples}"))
                .help("write 4 for smooth edges, or 1 for none")),
        })
    }
}

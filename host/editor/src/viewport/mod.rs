//! The picture of the running file, and its camera.

mod framing;
mod orbit;

use egui::{
    Color32, ColorImage, Key, PointerButton, Rect, Role, Sense, TextureHandle, TextureOptions, Ui, WidgetInfo,
};
use glam::{Vec2, Vec3};
use mote_plugin_api::{Error, Result};
use mote_runtime::{Background, Camera, DebugView};
use orbit::Orbit;

use crate::gizmos::ViewCamera;
use crate::services::{Shared, pointer_position};
use crate::session::Session;

const BACKGROUND: [f32; 3] = [0.006, 0.0065, 0.009];
/// The picture's longest side in pixels, which egui takes as a texture on every adapter.
const MAX_SIDE: f32 = 2048.0;

pub struct Viewport {
    pub has_grid: bool,
    pub debug_view: DebugView,
    orbit: Orbit,
    /// Whether the camera has been set for the open file.
    is_framed: bool,
    render_key: Option<RenderKey>,
    picture: Option<TextureHandle>,
    failure: Option<Error>,
}

/// Everything that the picture depends on. While the key stays the same, nothing is drawn again.
#[derive(PartialEq)]
struct RenderKey {
    camera: Camera,
    size: [u32; 2],
    generation: u64,
    time: f64,
    solo: Vec<String>,
    has_grid: bool,
    debug_view: DebugView,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            has_grid: true,
            debug_view: DebugView::None,
            orbit: Orbit::default(),
            is_framed: false,
            render_key: None,
            picture: None,
            failure: None,
        }
    }
}

impl Viewport {
    /// Shows the picture, and calls `overlay` for the tools to draw over it.
    pub fn show(&mut self, ui: &mut Ui, shared: &Shared, overlay: impl FnOnce(&mut Ui, &egui::Response)) {
        let response =
            ui.allocate_response(ui.available_size().max(egui::Vec2::splat(8.0)), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Scene view"));
        let (rect, size) = (response.rect, Vec2::new(response.rect.width(), response.rect.height()));
        let camera = {
            let session = &mut *shared.session.borrow_mut();
            session.refresh();
            if !std::mem::replace(&mut self.is_framed, true) {
                framing::frame_all(session, &mut self.orbit);
            }
            self.control_camera(ui, &response, session, shared.gizmos.borrow().is_dragging());
            let Ok(camera) = self.orbit.camera(size).and_then(|camera| {
                camera.with_msaa(
                    session.preview.scene.as_ref().and_then(|scene| scene.setup().msaa).unwrap_or(1),
                )
            }) else {
                self.orbit = Orbit::default();
                return;
            };
            let pixels = size * ui.pixels_per_point().min(MAX_SIDE / size.max_element());
            self.update_picture(ui, session, &camera, pixels.round().as_uvec2().into());
            camera
        };
        match (&self.failure, &self.picture) {
            (None, Some(picture)) => drop(ui.painter().image(
                picture.id(),
                rect,
                Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0),
                Color32::WHITE,
            )),
            (Some(error), _) => drop(
                ui.put(
                    rect.shrink(20.0),
                    egui::Label::new(
                        egui::RichText::new(error.to_string()).color(ui.visuals().error_fg_color),
                    )
                    .selectable(false),
                ),
            ),
            (None, None) => {}
        }

        let view_camera =
            ViewCamera { lens: camera.lens(size.round().as_uvec2().into()), layers: camera.layers() };
        let (pointer, is_pressed, is_down) = ui.input(|input| {
            (pointer_position(input), input.pointer.primary_pressed(), input.pointer.primary_down())
        });
        let pointer = pointer
            .filter(|_| response.hovered() || is_down)
            .map(|pointer| Vec2::new(pointer.x - rect.left(), pointer.y - rect.top()));
        let is_held = !shared.session.borrow().ignores_edits;
        shared.gizmos.borrow_mut().begin(view_camera, pointer, is_pressed && response.hovered(), is_held);
        overlay(ui, &response);
        shared.gizmos.borrow_mut().end(ui, rect, is_down);
    }

    pub fn frame_selection(&mut self, session: &mut Session) {
        framing::frame_selection(session, &mut self.orbit);
    }

    /// Forgets the camera and the picture of the last file.
    pub fn reset(&mut self) {
        *self = Self { has_grid: self.has_grid, ..Self::default() };
    }

    fn control_camera(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        session: &mut Session,
        is_on_handle: bool,
    ) {
        let (by, size) = (Vec2::new(response.drag_delta().x, response.drag_delta().y), response.rect.size());
        if response.dragged() && !is_on_handle && !session.ignores_edits {
            match self.orbit.camera(Vec2::new(size.x, size.y)) {
                Ok(camera)
                    if response.dragged_by(PointerButton::Middle)
                        || ui.input(|input| input.modifiers.shift) =>
                {
                    self.orbit.pan(by, &camera.lens([size.x as u32, size.y as u32]));
                }
                _ => self.orbit.turn(by),
            }
        }
        if response.contains_pointer() {
            self.orbit
                .zoom(ui.input(|input| input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp()));
        }
        if !ui.egui_wants_keyboard_input()
            && ui.input(|input| input.key_pressed(Key::F) && input.modifiers.is_none())
        {
            self.frame_selection(session);
        }
    }

    fn update_picture(&mut self, ui: &Ui, session: &mut Session, camera: &Camera, size: [u32; 2]) {
        let render_key = RenderKey {
            camera: camera.clone(),
            size,
            generation: session.preview.generation,
            time: session.preview.time,
            solo: session.workspace.solo.iter().map(ToString::to_string).collect(),
            has_grid: self.has_grid,
            debug_view: self.debug_view,
        };
        if self.render_key.as_ref() != Some(&render_key) {
            match (self.draw(session, &render_key), &mut self.picture) {
                (Ok(Some(image)), Some(picture)) => picture.set(image, TextureOptions::LINEAR),
                (Ok(image), picture) => {
                    *picture = image.map(|image| ui.load_texture("viewport", image, TextureOptions::LINEAR))
                }
                (Err(error), _) => self.failure = Some(error),
            }
            self.render_key = Some(render_key);
        }
    }

    fn draw(&mut self, session: &mut Session, render_key: &RenderKey) -> Result<Option<ColorImage>> {
        let preview = &mut session.preview;
        self.failure = preview.failure.clone();
        let Some((scene, playback)) = preview.scene.as_ref().zip(preview.playback.as_mut()) else {
            return Ok(None);
        };
        let renderer = match &mut preview.renderer {
            Some(renderer) => renderer,
            none => none.insert(scene.renderer(render_key.size)?),
        };
        renderer.resize(render_key.size)?;
        renderer.cameras = vec![render_key.camera.clone()];
        let settings = &mut renderer.settings;
        (settings.setup, settings.time, settings.debug_view) =
            (scene.setup().clone(), render_key.time as f32, render_key.debug_view);
        settings.background = Background::Color(settings.setup.background.unwrap_or(BACKGROUND));
        settings.solo.clone_from(&render_key.solo);
        // The grid would z-fight with a level's floor.
        settings.guides =
            if render_key.has_grid && scene.level().is_none_or(|level| level.triangles().is_empty()) {
                grid(&self.orbit)
            } else {
                Vec::new()
            };
        renderer.render(playback)?;
        let pixels = renderer.capture()?.wait()?.to_srgb8();
        Ok(Some(ColorImage::from_rgba_premultiplied(render_key.size.map(|side| side as usize), &pixels)))
    }
}

/// Lines in the plane z = 0, a power of ten apart, which fade with their distance from what the camera looks at.
fn grid(orbit: &Orbit) -> Vec<([Vec3; 2], [f32; 4])> {
    let spacing = 10_f32.powf((orbit.distance / 2.5).log10().floor());
    let (middle, radius) = (orbit.target().with_z(0.0), 1.2 * orbit.distance);
    let (nearest, count) = ((middle / spacing).round() * spacing, (radius / spacing) as i32 + 1);
    let corners = (-count..=count)
        .flat_map(|x| (-count..=count).map(move |y| nearest + Vec3::new(x as f32, y as f32, 0.0) * spacing));
    let segments = corners
        .flat_map(|corner| [(corner, Vec3::X, [0.5, 0.03, 0.03]), (corner, Vec3::Y, [0.04, 0.35, 0.03])]);
    let line = |(from, along, own): (Vec3, Vec3, [f32; 3])| {
        let fade = 1.0 - (from + 0.5 * spacing * along).distance(middle) / radius;
        let [red, green, blue] =
            if from.reject_from(along).length() < 0.5 * spacing { own } else { [0.06; 3] };
        (fade > 0.0).then_some(([from, from + along * spacing], [red, green, blue, 0.6 * fade * fade]))
    };
    segments.filter_map(line).collect()
}

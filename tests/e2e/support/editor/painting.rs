//! The shapes and textures that the editor has painted.

use std::sync::Arc;

use eframe::egui::epaint::ColorMode;
use eframe::egui::{self, Color32, ColorImage, Rect, Shape, TextureId};
use glam::Vec3;

use super::TestEditor;

impl TestEditor {
    /// The painted shapes from back to front, each with its clip rectangle.
    pub fn shapes(&self) -> Vec<(Rect, Shape)> {
        fn flatten(clip: Rect, shape: &Shape) -> Vec<(Rect, Shape)> {
            match shape {
                Shape::Vec(shapes) => shapes.iter().flat_map(|shape| flatten(clip, shape)).collect(),
                Shape::Noop => Vec::new(),
                shape => vec![(clip, shape.clone())],
            }
        }
        self.harness.output().shapes.iter().flat_map(|own| flatten(own.clip_rect, &own.shape)).collect()
    }

    /// The discs that are painted on a canvas.
    #[track_caller]
    pub fn discs_on(&self, canvas: &str) -> Vec<egui::epaint::CircleShape> {
        let area = self.widget(canvas).expand(1.0);
        let disc = |(clip, shape)| match shape {
            Shape::Circle(disc) if area.contains_rect(clip) => Some(disc),
            _ => None,
        };
        self.shapes().into_iter().filter_map(disc).collect()
    }

    /// The shapes that the fixture `probe` has painted, each with the red value that identifies it.
    pub fn probe_shapes(&self) -> Vec<(u8, Rect, Shape)> {
        let probe_shapes = |(clip, shape): (Rect, Shape)| {
            let color = match &shape {
                Shape::Circle(disc) => disc.fill,
                Shape::Mesh(mesh) => mesh.vertices.first()?.color,
                Shape::Text(text) => text.fallback_color,
                Shape::Path(path) => match path.stroke.color {
                    ColorMode::Solid(color) => color,
                    ColorMode::UV(_) => return None,
                },
                _ => return None,
            };
            (color.to_array()[1..] == [1, 2, 255]).then_some((color.r(), clip, shape))
        };
        self.shapes().into_iter().filter_map(probe_shapes).collect()
    }

    pub fn texture(&self, id: TextureId) -> Arc<ColorImage> {
        self.textures.0.borrow()[&id].clone()
    }

    /// The viewport's picture, which stays the same allocation until it is drawn again.
    pub fn picture(&self) -> Arc<ColorImage> {
        let area = self.widget("Scene view");
        let texture = self.shapes().into_iter().find_map(|(_, shape)| match shape {
            Shape::Mesh(mesh) if mesh.calc_bounds().expand(1.0).contains_rect(area) => Some(mesh.texture_id),
            _ => None,
        });
        self.texture(texture.unwrap())
    }

    /// The colour of the viewport where a point of the world shows.
    pub fn color_at(&self, point: Vec3) -> Color32 {
        let place = self.view().project(point) - self.widget("Scene view").min;
        self.picture()[(place.x as usize, place.y as usize)]
    }
}

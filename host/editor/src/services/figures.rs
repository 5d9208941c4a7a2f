//! Figures, as egui's shapes.

use std::collections::HashMap;

use egui::epaint::Vertex;
use egui::{
    Color32, ColorImage, FontId, Mesh, Pos2, Rect, Shape, Stroke, TextureHandle, TextureOptions, Ui, Vec2,
    pos2,
};
use mote_assets::image::FlatImage;
use mote_plugin_api::abi::editor::{Color, Figure, ScaleMode};
use mote_plugin_api::{Error, Result};
use mote_runtime::font::{Font, FontOptions};

use super::Shared;
use crate::color::color;

/// The number of cached textures beyond which the cache is cleared.
const MAX_TEXTURES: usize = 512;
const MAX_TEXT_SIZE: f32 = 256.0;

type Loaded<Extent> = Option<(TextureHandle, Extent)>;

/// A cache of the textures that canvases draw. Failures to load are cached too.
#[derive(Default)]
pub(crate) struct Images {
    /// Images by name and height, each with its natural size.
    images: HashMap<(String, Option<u32>), Loaded<Vec2>>,
    fonts: HashMap<String, Option<Font>>,
    /// Lines of text by font, text and size, each with its area from the line's top left, in pixels.
    lines: HashMap<(String, String, u32), Loaded<Rect>>,
}

impl Images {
    /// Clears the cache if it has grown too large. Call this between frames.
    pub fn trim(&mut self) {
        if self.images.len() + self.lines.len() > MAX_TEXTURES {
            *self = Self::default();
        }
    }
}

pub(super) fn shape(ui: &Ui, figure: &Figure, origin: Pos2, tint: Color32, shared: &Shared) -> Result<Shape> {
    let at = |&[x, y]: &[f32; 2]| origin + Vec2::new(x, y);
    let mesh = |points: &[[f32; 2]], colors: &[Color], indices: Vec<u32>| {
        if !colors.is_empty() && colors.len() != points.len() {
            return Err(Error::invalid_input("triangles need a colour for each point, or none"));
        }
        let vertex = |(index, point)| {
            Vertex::untextured(at(point), colors.get(index).map_or(tint, |&own| color(own) * tint))
        };
        Ok(Shape::mesh(Mesh {
            indices,
            vertices: points.iter().enumerate().map(vertex).collect(),
            ..Mesh::default()
        }))
    };
    match figure {
        Figure::Polyline(points, width) => Ok(Shape::line(
            points.iter().map(at).filter(|point| point.is_finite()).collect(),
            Stroke::new(*width, tint),
        )),
        Figure::Triangles(points, colors) => mesh(points, colors, (0..points.len() as u32 / 3 * 3).collect()),
        Figure::Strip(points, colors) => mesh(
            points,
            colors,
            (2..points.len() as u32).flat_map(|last| [last - 2, last - 1, last]).collect(),
        ),
        Figure::Disc(center, radius) => Ok(Shape::circle_filled(at(center), *radius, tint)),
        &Figure::Image(ref name, [left, top, width, height], mode) => Ok(image(
            ui,
            name,
            Rect::from_min_size(at(&[left, top]), Vec2::new(width, height)),
            mode,
            tint,
            shared,
        )
        .unwrap_or(Shape::Noop)),
        Figure::Text(text, corner, font, size) => {
            let size = if size.is_nan() { 1.0 } else { size.clamp(1.0, MAX_TEXT_SIZE) };
            let own = |font| {
                Shape::galley(at(corner), ui.painter().layout_no_wrap(text.to_string(), font, tint), tint)
            };
            Ok(match font.as_str() {
                "" => own(FontId::proportional(size)),
                "monospace" => own(FontId::monospace(size)),
                file => line(ui, text, file, size, at(corner), tint, shared)
                    .unwrap_or_else(|| own(FontId::proportional(size))),
            })
        }
    }
}

fn image(ui: &Ui, name: &str, area: Rect, mode: ScaleMode, tint: Color32, shared: &Shared) -> Option<Shape> {
    let is_natural = area.size() == Vec2::ZERO || mode == ScaleMode::Repeat;
    let height = (!is_natural).then(|| {
        ((area.size().max_elem() * ui.pixels_per_point()) as u32).clamp(1, 2048).next_power_of_two()
    });
    let mut images = shared.images.borrow_mut();
    let loaded = images.images.entry((name.to_owned(), height)).or_insert_with(|| {
        let FlatImage { own_size, size, pixels } =
            FlatImage::load(name, &shared.session.borrow().file.source(), height).ok()?;
        let options = if is_natural { TextureOptions::LINEAR_REPEAT } else { TextureOptions::LINEAR };
        Some((
            ui.load_texture(name, ColorImage::from_rgba_unmultiplied(size, &pixels), options),
            own_size.into(),
        ))
    });
    let (texture, own) = loaded.as_ref()?;
    let area = if area.size() == Vec2::ZERO { Rect::from_min_size(area.min, *own) } else { area };
    let (repeats, all) = (area.size() / *own, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)));
    let (area, part) = match mode {
        ScaleMode::Stretch => (area, all),
        ScaleMode::Fit => (Rect::from_center_size(area.center(), *own * repeats.min_elem()), all),
        ScaleMode::Crop => (area, Rect::from_center_size(all.center(), repeats / repeats.max_elem())),
        ScaleMode::Repeat => (area, Rect::from_min_size(Pos2::ZERO, repeats)),
    };
    Some(Shape::image(texture.id(), area, part, tint))
}

/// The texture of a line of text, in a font from a file.
fn line(
    ui: &Ui,
    text: &str,
    file: &str,
    size: f32,
    corner: Pos2,
    tint: Color32,
    shared: &Shared,
) -> Option<Shape> {
    let (Images { fonts, lines, .. }, pixels) =
        (&mut *shared.images.borrow_mut(), size * ui.pixels_per_point());
    let made = lines.entry((file.to_owned(), text.to_owned(), pixels.to_bits())).or_insert_with(|| {
        let font = fonts.entry(file.to_owned()).or_insert_with(|| {
            let (session, mut options) = (shared.session.borrow(), FontOptions::default());
            options.dpi = 72.0;
            session.runtime.load_font(Some(session.file.source().resolve(file).path()), options).ok()
        });
        let font = font.as_ref()?;
        let line = font.line(text, pixels).ok().filter(|line| (1..=2048).contains(&line.bitmap.width))?;
        let size = [line.bitmap.width as usize, line.bitmap.height as usize];
        let image = ColorImage::new(
            size,
            line.bitmap.texels.iter().map(|&[fill, _]| Color32::from_white_alpha(fill)).collect(),
        );
        let corner = pos2(line.left as f32, font.line_metrics(pixels).ascent.round() - line.top as f32);
        Some((
            ui.load_texture(text, image, TextureOptions::LINEAR),
            Rect::from_min_size(corner, size.map(|side| side as f32).into()),
        ))
    });
    let (texture, area) = made.as_ref()?;
    Some(Shape::image(
        texture.id(),
        (*area / ui.pixels_per_point()).translate(corner.to_vec2()),
        Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
        tint,
    ))
}

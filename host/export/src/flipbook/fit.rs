//! Fits a camera to the pixels of a whole animation, so that a sheet wastes no room and cuts nothing off.

use glam::{Mat4, UVec2, Vec2};
use mote_plugin_api::Result;
use mote_runtime::{Background, Picture, Projection, Renderer};

use crate::pipeline::encode;
use crate::sequence::FrameSequence;

/// The clear border of a cell, in pixels and as a share of its size, which keeps cells apart in small mip levels.
const BORDER: (f32, f32) = (1.0, 0.01);
/// The further share of a cell, on each side, in which bloom fades out.
const GLOW: f32 = 0.15;
/// The factor by which the first measuring pass zooms out. A pass whose pixels touch the edge doubles it.
const FIRST_ZOOM_OUT: f32 = 1.25;
const MAX_PASSES: usize = 4;

/// A rectangle in normalised device coordinates.
#[derive(Clone, Copy)]
struct Rect {
    low: Vec2,
    high: Vec2,
}

/// Crops the projection of the renderer's one camera to the visible pixels, and leaves its perspective as it is.
pub fn to_pixels(sequence: &mut FrameSequence<'_>, renderer: &mut Renderer, cell: UVec2) -> Result<()> {
    let background = std::mem::replace(&mut renderer.settings.background, Background::Transparent);
    // Bloom reaches a fixed number of pixels, so no zoom can contain it.
    let bloom = std::mem::take(&mut renderer.settings.setup.finish.bloom);
    let (border, glow) = (BORDER.0 / cell.as_vec2() + BORDER.1, if bloom > 0.0 { GLOW } else { 0.0 });
    let pixel = 2.0 / UVec2::from(renderer.size()).as_vec2();
    zoom(renderer, Vec2::ZERO, FIRST_ZOOM_OUT)?;
    for _ in 0..MAX_PASSES {
        let mut seen: Option<Rect> = None;
        encode(sequence.draw(renderer, 0..sequence.frame_count)?, |_, picture| {
            seen = visible(&picture).chain(seen).reduce(Rect::union);
            Ok(())
        })?;
        let Some(Rect { low, high }) = seen else { break };
        if low.abs().max(high.abs()).cmpgt(1.0 - 0.5 * pixel).any() {
            zoom(renderer, Vec2::ZERO, 2.0)?;
            continue;
        }
        let room = (1.0 - 2.0 * (border + glow)).max(Vec2::splat(0.25));
        zoom(renderer, low.midpoint(high), ((0.5 * (high - low) + pixel) / room).max_element())?;
        break;
    }
    renderer.settings.background = background;
    renderer.settings.setup.finish.bloom = bloom;
    renderer.settings.bloom_fade = Some([border.max_element(), border.max_element() + GLOW]);
    Ok(())
}

impl Rect {
    fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// The rectangle of each pixel that would not round to zero in an 8-bit file.
fn visible(picture: &Picture) -> impl Iterator<Item = Rect> {
    // Half a step of eight bits, for sRGB and for alpha.
    const LEAST: [f32; 4] = [1.5e-4, 1.5e-4, 1.5e-4, 2e-3];
    let size = UVec2::from(picture.size());
    let shown = (0..)
        .zip(picture.light())
        .filter(|(_, pixel)| pixel.iter().zip(LEAST).any(|(&own, least)| own > least));
    shown.map(move |(index, _)| {
        let from_bottom = UVec2::new(index % size.x, size.y - 1 - index / size.x);
        let [low, high] =
            [from_bottom, from_bottom + 1].map(|corner| 2.0 * corner.as_vec2() / size.as_vec2() - 1.0);
        Rect { low, high }
    })
}

/// Has the camera show `factor` times as much across, around `middle`.
fn zoom(renderer: &mut Renderer, middle: Vec2, factor: f32) -> Result<()> {
    let (size, camera) = (renderer.size(), &mut renderer.cameras[0]);
    let crop = Mat4::from_scale(Vec2::splat(factor.recip()).extend(1.0))
        * Mat4::from_translation(-middle.extend(0.0));
    *camera = camera.clone().with_projection(Projection::Custom(crop * camera.lens(size).projection()))?;
    Ok(())
}

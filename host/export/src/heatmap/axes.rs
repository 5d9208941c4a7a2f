//! Frames the plot, and marks world coordinates along its left and bottom sides.

use glam::{DVec2, Vec2};

use super::canvas::{Canvas, MUTED};
use super::text::{self, Align, NOTE};
use super::transform::PlotTransform;
use super::{PLOT_CORNER, PLOT_SIDE};

/// The most pixels between two ticks.
const WIDEST_STEP: f64 = 180.0;
/// More ticks than can fit, which bounds the work where coordinates are too large to tell ticks apart.
const MOST_TICKS: u8 = 16;
const TICK_LENGTH: f32 = 6.0;

pub(super) fn paint(page: &mut Canvas, transform: &PlotTransform) {
    let (corner, side) = (PLOT_CORNER.as_vec2(), PLOT_SIDE as f32);
    for offset in [-1.0, side] {
        page.rectangle(corner + Vec2::new(-1.0, offset), Vec2::new(side + 2.0, 1.0), MUTED);
        page.rectangle(corner + Vec2::new(offset, -1.0), Vec2::new(1.0, side + 2.0), MUTED);
    }

    let step = transform.round_length(WIDEST_STEP);
    let first = (transform.to_world(DVec2::new(0.0, side.into())) / step).ceil();
    for tick in 0..MOST_TICKS {
        let world = (first + f64::from(tick)) * step;
        let pixel = transform.to_plot(world).as_vec2().floor();
        if (0.0..side).contains(&pixel.x) {
            let at = corner + Vec2::new(pixel.x, side);
            page.rectangle(at, Vec2::new(1.0, TICK_LENGTH), MUTED);
            NOTE.write(page, &text::number(world.x, step), at + Vec2::Y * 17.0, Align::Centre);
        }
        if (0.0..side).contains(&pixel.y) {
            let at = corner + Vec2::new(-TICK_LENGTH, pixel.y);
            page.rectangle(at, Vec2::new(TICK_LENGTH, 1.0), MUTED);
            NOTE.write(page, &text::number(world.y, step), at - Vec2::X * 5.0, Align::Right);
        }
    }
    NOTE.write(page, "x (m) →", corner + Vec2::new(side, side + 33.0), Align::Right);
    NOTE.write(page, "↑ y (m)", corner - Vec2::Y * 13.0, Align::Left);
}

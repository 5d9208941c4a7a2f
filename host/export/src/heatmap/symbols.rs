//! The symbols that the plot and the legend share.

use glam::Vec2;

use super::canvas::{Canvas, Colour, DARK, WHITE};

/// The colour of dropped items.
pub(super) const DROPPED: Colour = [150, 132, 132];
/// The colour of landmarks, which the colour map does not contain.
pub(super) const LANDMARK: Colour = [208, 44, 58];
/// The offset from the point that a pin marks to the centre of its head.
pub(super) const PIN_HEAD: Vec2 = Vec2::new(0.0, -15.0);
pub(super) const PIN_RADIUS: f32 = 7.0;

/// A scored item. A darker rim keeps the light colours apart from the light ground.
pub(super) fn dot(canvas: &mut Canvas, at: Vec2, radius: f32, colour: Colour) {
    canvas.disc(at, radius, colour.map(|channel| channel - channel / 4));
    canvas.disc(at, radius - (radius / 6.0).min(1.0), colour);
}

/// An item above another.
pub(super) fn diamond(canvas: &mut Canvas, at: Vec2, radius: f32, colour: Colour) {
    for (radius, colour) in [(radius + (radius / 4.0).min(1.2), WHITE), (radius, colour)] {
        let corners = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| at + way * radius);
        canvas.polygon(&corners, colour);
    }
}

/// A dropped item.
pub(super) fn cross(canvas: &mut Canvas, at: Vec2, reach: f32) {
    for arm in [Vec2::new(reach, reach), Vec2::new(reach, -reach)] {
        canvas.line(at - arm, at + arm, 1.1, DROPPED);
    }
}

/// A dropped item where there is no room for a cross.
pub(super) fn speck(canvas: &mut Canvas, at: Vec2) {
    canvas.disc(at, 0.9, DROPPED);
}

/// Marks one of the best winners.
pub(super) fn bold_ring(canvas: &mut Canvas, at: Vec2, radius: f32) {
    canvas.circle(at, radius, 3.6, WHITE);
    canvas.circle(at, radius, 2.0, DARK);
}

/// A landmark, with its tip at the point.
pub(super) fn pin(canvas: &mut Canvas, tip: Vec2) {
    let head = tip + PIN_HEAD;
    for (border, colour) in [(1.5, WHITE), (0.0, LANDMARK)] {
        let radius = PIN_RADIUS + border;
        let shoulder = |side: f32| head + Vec2::new(0.88 * side, 0.47) * radius;
        canvas.disc(head, radius, colour);
        canvas.polygon(&[shoulder(-1.0), shoulder(1.0), tip + Vec2::Y * 2.0 * border], colour);
    }
    canvas.disc(head, 2.6, WHITE);
}

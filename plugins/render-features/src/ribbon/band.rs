//! Gives a ribbon's spine its width, one segment at a time.

use mote_plugin_api::abi::View;
use mote_plugin_api::glam::Vec4;
use mote_plugin_api::prelude::*;

use super::{Facing, Point};

/// Takes an `Instance` of `shaders/ribbon.wgsl`, and the places of its ends among the nodes.
pub type Emit<'a> = &'a mut dyn FnMut([[f32; 4]; 7], [f32; 2]);

/// A line across the ribbon, where two segments meet.
#[derive(Clone, Copy)]
struct Joint {
    /// The middle of the line, and the image's v.
    middle: Vec4,
    /// The vector from edge to edge, and the frame.
    across: Vec4,
    color: Vec4,
    node: f32,
    /// The least and the greatest u that is drawn.
    span: [f32; 2],
}

pub struct Band<'a> {
    facing: Facing,
    view: &'a View,
    emit: Emit<'a>,
    /// The ends of the segment that is yet to be emitted, since the next may narrow it.
    pending: [Option<Joint>; 2],
    /// The last unit direction across.
    across: Vec3,
}

impl<'a> Band<'a> {
    pub fn new(facing: Facing, view: &'a View, emit: Emit<'a>) -> Self {
        Self { facing, view, emit, pending: [None; 2], across: Vec3::ZERO }
    }

    pub fn extend(&mut self, [place, color, free, settings]: Point, tangent: Vec3) {
        let (position, width, [frame, offset, _, node]) = (place.truncate(), place.w, settings.to_array());
        self.across = if self.facing == Facing::Free {
            math::direction(free.truncate())
        } else {
            // Where it turns back or heads for the eye, it keeps its last direction and does not twist.
            let across = self.view.toward_eye(position).cross(tangent).normalize_or(self.across);
            if across.dot(self.across) < 0.0 { -across } else { across }
        };
        let middle = (position + self.across * (width * offset)).extend(free.w);
        let mut joint =
            Joint { middle, across: (self.across * width).extend(frame), color, node, span: [0.0, 1.0] };
        // A free ribbon that turns about its middle sweeps new ground on both sides, as a staff does.
        if let Some(last) = self.pending[1].as_mut().filter(|_| self.facing == Facing::Camera) {
            unfold(last, &mut joint);
        }
        self.finish();
        self.pending = [self.pending[1], Some(joint)];
    }

    /// Emits the last segment.
    pub fn finish(&mut self) {
        if let [Some(from), Some(to)] = self.pending {
            let spans = Vec4::new(from.span[0], from.span[1], to.span[0], to.span[1]);
            let instance = [from.middle, from.across, from.color, to.middle, to.across, to.color, spans];
            (self.emit)(instance.map(Vec4::into), [from.node, to.node]);
        }
    }
}

/// In a bend that is tighter than the ribbon is wide, the inner edge would run backward and fold the segment over
/// itself. This ends both its joints where they cross.
fn unfold(from: &mut Joint, to: &mut Joint) {
    let spine = (to.middle - from.middle).truncate();
    let (ahead, turn) = (spine.length_squared(), (from.across - to.across).truncate().dot(spine));
    if turn.abs() > 2.0 * ahead {
        let crossing = 0.5 + ahead / turn;
        for Joint { span: [low, high], .. } in [from, to] {
            if turn > 0.0 { *high = high.min(crossing) } else { *low = low.max(crossing) }
        }
    }
}

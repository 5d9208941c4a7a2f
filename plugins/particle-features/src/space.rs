//! What a force or a deflector is attached to.

use mote_plugin_api::prelude::*;

/// The world's frame. No feature writes this attribute, so it is the identity for all particles.
const WORLD_FRAME: Attribute<Frame> = Attribute::per_step("std::world_frame", Frame::IDENTITY);

#[derive(Clone, Copy, PartialEq, Choice)]
pub enum Space {
    /// Attached to the effect's emitter: it moves, turns and scales with it.
    Emitter,
    /// Attached to the component's own source: for a child, the parent's particle or event.
    Source,
    /// Fixed in the world.
    World,
}

impl Space {
    pub fn frame(self) -> Attribute<Frame> {
        self.frames().0
    }

    /// The attributes that hold the space's frames at the end and at the start of a step.
    pub fn frames(self) -> (Attribute<Frame>, Attribute<Frame>) {
        match self {
            Self::Emitter => (EMITTER_FRAME, EMITTER_FRAME_BEFORE),
            Self::Source => (SOURCE_FRAME, SOURCE_FRAME_BEFORE),
            Self::World => (WORLD_FRAME, WORLD_FRAME),
        }
    }
}

/// The frame of something at `position` in `space`, turned by `angles`.
#[inline(always)]
pub fn placed((space, position, angles): (Frame, Vec3, Vec3)) -> Frame {
    placed_with(space, position, Quaternion::from_angles(angles))
}

/// [`placed`], for a kernel that works out the rotation once for all particles.
#[inline(always)]
pub fn placed_with(space: Frame, position: Vec3, rotation: Quaternion) -> Frame {
    space * Frame { rotation, ..Frame::at(position) }
}

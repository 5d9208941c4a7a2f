//! The read-only attributes that a particle takes from its source or emitter, and does not store.

use mote_plugin_api::abi::AttributeInfo;
use mote_plugin_api::attributes::{
    EMITTER_AGE, EMITTER_FRAME, EMITTER_FRAME_BEFORE, MESH_FRAME, PARENT_COLOR, PARENT_SIZE, PERIOD, SCALE,
    SOURCE_FRAME, SOURCE_FRAME_BEFORE, SOURCE_STRAND, SOURCE_VELOCITY, TARGET,
};

/// An attribute that the host fills in from a particle's source or emitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceAttribute {
    SourceFrame,
    SourceFrameBefore,
    EmitterFrame,
    EmitterFrameBefore,
    Scale,
    SourceVelocity,
    SourceStrand,
    ParentColor,
    ParentSize,
    Target,
    EmitterAge,
    Period,
    MeshFrame,
}

impl SourceAttribute {
    pub const ALL: [Self; 13] = [
        Self::SourceStrand,
        Self::SourceFrame,
        Self::SourceFrameBefore,
        Self::EmitterFrame,
        Self::EmitterFrameBefore,
        Self::Scale,
        Self::SourceVelocity,
        Self::ParentColor,
        Self::ParentSize,
        Self::Target,
        Self::EmitterAge,
        Self::Period,
        Self::MeshFrame,
    ];

    pub fn info(self) -> AttributeInfo {
        match self {
            Self::SourceFrame => SOURCE_FRAME.info(),
            Self::SourceFrameBefore => SOURCE_FRAME_BEFORE.info(),
            Self::EmitterFrame => EMITTER_FRAME.info(),
            Self::EmitterFrameBefore => EMITTER_FRAME_BEFORE.info(),
            Self::Scale => SCALE.info(),
            Self::SourceStrand => SOURCE_STRAND.info(),
            Self::SourceVelocity => SOURCE_VELOCITY.info(),
            Self::ParentColor => PARENT_COLOR.info(),
            Self::ParentSize => PARENT_SIZE.info(),
            Self::Target => TARGET.info(),
            Self::EmitterAge => EMITTER_AGE.info(),
            Self::Period => PERIOD.info(),
            Self::MeshFrame => MESH_FRAME.info(),
        }
    }
}

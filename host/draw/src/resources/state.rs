//! Blend and depth state.

use mote_document::material::BlendFactor;

use crate::plan::Blend;

/// The part of a frame that a batch is drawn in. Phases come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Surfaces that test and write depth. A fragment with less alpha than the material's cutoff is discarded.
    Opaque,
    /// Boxes that project onto the opaque surfaces. Only their back faces are drawn, without a depth test.
    Decal,
    /// Surfaces that test depth, and do not write it.
    Blended,
}

/// How a fragment, whose colour is premultiplied by its alpha, is blended into a target of linear light.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendState {
    /// The factor of the fragment's colour.
    pub source: BlendFactor,
    /// The factor of the target's colour. The two products are added.
    pub destination: BlendFactor,
    /// Whether the fragment covers the background, so that alpha is blended with one and one minus the source's alpha.
    /// Otherwise the target keeps its alpha.
    pub writes_alpha: bool,
}

impl BlendState {
    /// The fragment is laid over the target.
    pub const OVER: Self =
        Self { source: BlendFactor::One, destination: BlendFactor::OneMinusSrcAlpha, writes_alpha: true };
    /// The fragment's light is added to the target's.
    pub const ADD: Self = Self::keeping_alpha([BlendFactor::One; 2]);
    /// The fragment's colour multiplies the target's, as far as its alpha says.
    pub const MULTIPLY: Self = Self::keeping_alpha([BlendFactor::DstColor, BlendFactor::OneMinusSrcAlpha]);

    const fn keeping_alpha([source, destination]: [BlendFactor; 2]) -> Self {
        Self { source, destination, writes_alpha: false }
    }
}

/// The fixed-function state of a draw. Triangles are drawn from both sides, apart from those of decals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RenderState {
    /// When it is drawn, and how it uses the depth buffer.
    pub phase: Phase,
    /// The blending. Opaque surfaces have none, and replace what is there.
    pub blend: Option<BlendState>,
}

impl RenderState {
    pub(super) fn of_surface(blend: Blend) -> Self {
        let blend = match blend {
            Blend::Alpha | Blend::Premultiplied => BlendState::OVER,
            Blend::Additive => BlendState::ADD,
            Blend::Multiply => BlendState::MULTIPLY,
            Blend::Opaque => return Self { phase: Phase::Opaque, blend: None },
        };
        Self { phase: Phase::Blended, blend: Some(blend) }
    }

    /// The state of a decal that is drawn over a finished picture, where its colour is premultiplied.
    pub(super) fn of_decal([source, destination]: [BlendFactor; 2]) -> Self {
        let source = if source == BlendFactor::SrcAlpha { BlendFactor::One } else { source };
        Self { phase: Phase::Decal, blend: Some(BlendState::keeping_alpha([source, destination])) }
    }

    /// Whether fragments behind the depth buffer's surface are hidden. Those at the same depth are not.
    pub fn tests_depth(self) -> bool {
        self.phase != Phase::Decal
    }

    /// Whether fragments write to the depth buffer.
    pub fn writes_depth(self) -> bool {
        self.phase == Phase::Opaque
    }
}

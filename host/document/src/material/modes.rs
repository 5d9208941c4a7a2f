//! A material's choices of how it meets the surface.

use super::Material;
use crate::node::Node;
use crate::reader::Reader;

/// How a decal's normals meet the surface's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum NormalMode {
    /// The bumps of both show.
    #[default]
    Combine,
    /// The decal's take their place.
    Substitute,
}

/// What a decal's normals are relative to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TangentSpace {
    /// The decal's own axes.
    #[default]
    Decal,
    /// The surface that it falls on.
    Surface,
    /// The world's up.
    Up,
}

/// What a colour is multiplied by in blending. The source is the decal; the destination is what is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendFactor {
    /// 0.
    Zero,
    /// 1.
    One,
    /// The source's colour.
    SrcColor,
    /// 1 less the source's colour.
    OneMinusSrcColor,
    /// The source's opacity.
    SrcAlpha,
    /// 1 less the source's opacity.
    OneMinusSrcAlpha,
    /// The destination's colour.
    DstColor,
    /// 1 less the destination's colour.
    OneMinusDstColor,
}

const NORMAL_MODES: [(&str, NormalMode); 2] =
    [("combine", NormalMode::Combine), ("substitute", NormalMode::Substitute)];

const TANGENT_SPACES: [(&str, TangentSpace); 3] =
    [("decal", TangentSpace::Decal), ("surface", TangentSpace::Surface), ("up", TangentSpace::Up)];

const BLEND_FACTORS: [(&str, BlendFactor); 8] = [
    ("zero", BlendFactor::Zero),
    ("one", BlendFactor::One),
    ("src_color", BlendFactor::SrcColor),
    ("one_minus_src_color", BlendFactor::OneMinusSrcColor),
    ("src_alpha", BlendFactor::SrcAlpha),
    ("one_minus_src_alpha", BlendFactor::OneMinusSrcAlpha),
    ("dst_color", BlendFactor::DstColor),
    ("one_minus_dst_color", BlendFactor::OneMinusDstColor),
];

impl Reader<'_> {
    pub(super) fn modes(&mut self, root: &Node, material: &mut Material) {
        for (key, factor) in ["blend_source", "blend_destination"].into_iter().zip(&mut material.blend) {
            *factor = self.one_of(root, key, &BLEND_FACTORS).unwrap_or(*factor);
        }
        if let Some(normal) = root.get("normal") {
            material.normal_mode = self.one_of(normal, "mode", &NORMAL_MODES).unwrap_or(material.normal_mode);
            material.tangent_space =
                self.one_of(normal, "tangent_space", &TANGENT_SPACES).unwrap_or(material.tangent_space);
        }
    }
}

//! The composed shader of a material.

use crate::shader::{with_samples, without_g_buffer};

use super::layout::InstanceLayout;

/// What a vertex shader makes of each instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topology {
    /// A triangle strip, from the index of each vertex.
    Strip,
    /// A triangle list, from a mesh's position, normal, texture coordinates and colour at the locations 12 to 15.
    Mesh,
}

/// A render feature's WGSL, joined with mote's own.
///
/// The vertex entry point is `mote_vertex`, and the fragment entry point for a colour target is `mote_to_color`.
/// Group 0 is the frame's, as [`DrawList`](crate::DrawList) describes it, and group 1 is the material's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shader {
    /// The name of the render feature, such as `std::Sprites`; or `level`, `decal` or `lines` for mote's own.
    pub name: String,
    /// What the vertex shader makes of each instance.
    pub topology: Topology,
    /// The layout of an instance.
    pub layout: InstanceLayout,
    /// The values of the WGSL's `override` declarations.
    pub overrides: Vec<(String, f64)>,
    pub(super) source: String,
}

impl Shader {
    /// The WGSL for drawing over a colour target whose depth buffer has so many samples.
    pub fn wgsl(&self, samples: u32) -> String {
        with_samples(&without_g_buffer(&self.source), samples)
    }

    /// The WGSL for a G-buffer like that of mote's own renderer, whose layout is no promise.
    #[doc(hidden)]
    pub fn deferred_wgsl(&self, samples: u32) -> String {
        with_samples(&self.source, samples)
    }
}

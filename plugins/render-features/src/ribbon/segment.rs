//! The triangles of a ribbon's segment, as `shaders/ribbon.wgsl` makes them.

use mote_plugin_api::abi::Tessellation;
use mote_plugin_api::glam::{Vec2, Vec4};
use mote_plugin_api::kinds::{Instance, Triangles, Vertex};

use crate::view::{direction_or, toward_eye};

/// The most quads that one segment is cut into.
const MAX_QUADS: f32 = 8.0;
/// How many pixels the width may change over one quad. The image then strays by a quarter of that.
const TAPER_PIXELS: f32 = 1.0;

/// Plain texture coordinates bend at the diagonal of a quad that tapers, where the shader keeps them straight by
/// dividing for each fragment. So a segment is cut into quads that each taper too little for that to show.
pub fn tessellate(camera: &Tessellation<'_>, segment: Instance<'_, 7>, triangles: &mut Triangles<'_>) {
    let [from_middle, from_across, from_color, to_middle, to_across, to_color, spans] =
        segment.vectors.map(Vec4::from);
    let spine = (to_middle - from_middle).truncate();
    let widths = [from_across, to_across].map(|across| across.truncate().length());
    let taper = (widths[0] - widths[1]).abs() * camera.view.pixels_per_metre_at(from_middle.truncate());
    let quads = (taper / TAPER_PIXELS).ceil().clamp(1.0, MAX_QUADS) as u32;

    let corner = |middle: Vec4, across: Vec4, u: f32| middle.truncate() + across.truncate() * (u - 0.5);
    let vertex = |along: f32, side: usize| {
        let [from_u, to_u] = [spans[side], spans[side + 2]];
        let position =
            corner(from_middle, from_across, from_u).lerp(corner(to_middle, to_across, to_u), along);
        let (middle, eye) = (from_middle.lerp(to_middle, along), toward_eye(&camera.view, position));
        let normal = direction_or(from_across.lerp(to_across, along).truncate().cross(spine), eye);
        let normal = if normal.dot(eye) < 0.0 { -normal } else { normal };
        let uv = Vec2::new(from_u + (to_u - from_u) * along, middle.w);
        Vertex::new(position, normal, uv, from_color.lerp(to_color, along).into())
            .frame(to_across.w)
            .along(along)
    };
    triangles.strip((0..=quads).flat_map(|cut| [0, 1].map(|side| vertex(cut as f32 / quads as f32, side))));
}

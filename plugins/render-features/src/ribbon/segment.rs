//! The triangles of a ribbon's segment, as `shaders/ribbon.wgsl` makes them.

use mote_plugin_api::abi::{Tessellation, View};
use mote_plugin_api::glam::{Vec2, Vec3, Vec4};
use mote_plugin_api::kinds::{Instance, Triangles, Vertex};

use crate::view::{direction_or, toward_eye};

/// The most slices that one segment is cut into.
const MAX_SLICES: u32 = 8;
/// How many pixels the width may change over one slice. The image then strays by a quarter of that.
const TAPER_PIXELS: f32 = 1.0;

/// One of a segment's four corners, with what the vertex shader gives it.
#[derive(Clone, Copy)]
struct Corner {
    position: Vec3,
    normal: Vec3,
    uv: Vec2,
    width: f32,
    color: Vec4,
}

impl Corner {
    fn new(view: &View, [middle, across, color]: [Vec4; 3], u: f32, spine: Vec3) -> Self {
        let (across, eye) = (across.truncate(), toward_eye(view, middle.truncate()));
        let normal = direction_or(across.cross(spine), eye);
        Self {
            position: middle.truncate() + across * (u - 0.5),
            normal: if normal.dot(eye) < 0.0 { -normal } else { normal },
            uv: Vec2::new(u, middle.w),
            width: across.length(),
            color,
        }
    }

    /// The vertex on the way from this corner, at the segment's start, to one at its end.
    fn toward(self, end: Self, along: f32) -> Vertex {
        // The shader weighs u by the width, which keeps the image straight where the ribbon tapers.
        let width = self.width + (end.width - self.width) * along;
        let shares = Vec2::new(if width > 0.0 { along * end.width / width } else { along }, along);
        let normal = direction_or(self.normal.lerp(end.normal, along), self.normal);
        let uv = self.uv + (end.uv - self.uv) * shares;
        Vertex::new(
            self.position.lerp(end.position, along),
            normal,
            uv,
            self.color.lerp(end.color, along).into(),
        )
        .along(along)
    }
}

/// Plain texture coordinates would bend at the diagonal of a quad that tapers. So the two triangles of such a segment
/// are cut into slices that each taper too little for that to show.
pub fn tessellate(camera: &Tessellation<'_>, segment: Instance<'_, 7>, triangles: &mut Triangles<'_>) {
    let [from_middle, from_across, from_color, to_middle, to_across, to_color, u] =
        segment.vectors.map(Vec4::from);
    let (ends, spine) = (
        [[from_middle, from_across, from_color], [to_middle, to_across, to_color]],
        (to_middle - from_middle).truncate(),
    );
    let [from_left, from_right, to_left, to_right] =
        [0, 1, 2, 3].map(|index| Corner::new(&camera.view, ends[index / 2], u[index], spine));

    let taper =
        (from_left.width - to_left.width).abs() * camera.view.pixels_per_metre_at(from_middle.truncate());
    let slices = ((taper / TAPER_PIXELS).ceil() as u32).clamp(1, MAX_SLICES);
    let mut fill_between = |edges: [(Corner, Corner); 2]| {
        let cut =
            |cut: u32| edges.map(|(from, to)| from.toward(to, cut as f32 / slices as f32).frame(to_across.w));
        triangles.strip((0..=slices).flat_map(cut));
    };
    let (left, diagonal, right) = ((from_left, to_left), (from_right, to_left), (from_right, to_right));
    if slices > 1 {
        fill_between([left, diagonal]);
        fill_between([diagonal, right]);
    } else {
        fill_between([left, right]);
    }
}

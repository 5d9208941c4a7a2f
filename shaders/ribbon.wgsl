// std::Ribbon: one quad for each segment.

// Each end has its middle with the image's v there, the way from edge to edge with the frame, and its colour.
struct Instance {
    @location(0) from_middle: vec4<f32>,
    @location(1) from_across: vec4<f32>,
    @location(2) from_color: vec4<f32>,
    @location(3) to_middle: vec4<f32>,
    @location(4) to_across: vec4<f32>,
    @location(5) to_color: vec4<f32>,
    // The least and the greatest u that is drawn, at each end.
    @location(6) spans: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    // u times the width, v, and the width. Dividing for each fragment keeps u straight where the ribbon tapers.
    @location(0) place: vec3<f32>,
    @location(1) color: vec4<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) @interpolate(flat) frame: f32,
}

fn vertex(segment: Instance, index: u32) -> Fragment {
    let u = segment.spans[index];
    let is_end = index >= 2u;
    let middle = select(segment.from_middle, segment.to_middle, is_end);
    let across = select(segment.from_across.xyz, segment.to_across.xyz, is_end);
    let eye = toward_eye(middle.xyz);
    let normal = direction_or(cross(across, segment.to_middle.xyz - segment.from_middle.xyz), eye);
    return Fragment(
        to_clip(middle.xyz + across * (u - 0.5)),
        vec3(u * length(across), middle.w, length(across)),
        select(segment.from_color, segment.to_color, is_end),
        select(normal, -normal, dot(normal, eye) < 0.0),
        segment.to_across.w,
    );
}

fn surface(in: Fragment) -> Surface {
    return painted_frame(vec2(in.place.x / max(in.place.z, 1e-12), in.place.y), in.frame, in.color, direction_or(in.normal, -camera.forward));
}

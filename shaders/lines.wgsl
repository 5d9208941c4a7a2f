// Lines of a constant width on the screen, for guides and the view of bounds.

struct Instance {
    @location(0) start: vec4<f32>,
    @location(1) color: vec4<f32>,
    @location(2) end: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) color: vec4<f32>,
}

fn vertex(line: Instance, index: u32) -> Fragment {
    let point = select(line.start.xyz, line.end.xyz, index >= 2u);
    let across = direction_or(cross(line.end.xyz - line.start.xyz, toward_eye(point)), camera.right);
    let clip = to_clip(point);
    let pixel = 2.0 * clip.w / (camera.viewport.w * (camera.clip_from_world * vec4(camera.up, 0.0)).y);
    return Fragment(to_clip(point + across * pixel * 1.5 * (f32(index & 1u) - 0.5)), line.color);
}

fn surface(in: Fragment) -> Surface {
    return painted(vec2(0.5), in.color, -camera.forward);
}

override width: f32 = 1.0;

struct Fragment {
    @builtin(position) clip_position: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) place: vec4f, @location(1) color: vec4f) -> Fragment {
    var corners = array(vec2(0.0, 0.5), vec2(-0.5, 0.0), vec2(0.5, 0.0), vec2(0.0, -0.5));
    let corner = corners[index] * place.w;
    return Fragment(to_clip(place.xyz + camera.right * corner.x * width + camera.up * corner.y), color);
}

fn surface(in: Fragment) -> Surface {
    return painted(vec2(0.5), in.color, -camera.forward);
}

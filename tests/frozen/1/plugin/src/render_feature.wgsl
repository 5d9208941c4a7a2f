var<private> width: f32;

struct Instance {
    @location(0) place: vec4f,
    @location(1) color: vec4f,
}

struct Fragment {
    @builtin(position) clip_position: vec4f,
    @location(0) color: vec4f,
}

fn vertex(instance: Instance, index: u32) -> Fragment {
    var corners = array(vec2(0.0, 0.5), vec2(-0.5, 0.0), vec2(0.5, 0.0), vec2(0.0, -0.5));
    let corner = corners[index] * instance.place.w;
    return Fragment(to_clip(instance.place.xyz + camera.right * corner.x * width + camera.up * corner.y), instance.color);
}

fn surface(in: Fragment) -> Surface {
    return painted(vec2(0.5), in.color, -camera.forward);
}

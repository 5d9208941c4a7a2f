// One flat quad for each particle. mote appends `to_clip`, `painted`, `camera`, `Surface` and more.

var<private> scale: f32;

struct Instance {
    @location(0) position_and_size: vec4<f32>,
    @location(1) color: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) color: vec4<f32>,
}

fn vertex(tile: Instance, index: u32) -> Fragment {
    let uv = vec2(f32(index & 1u), f32(index >> 1u));
    let offset = vec3(uv.x - 0.5, 0.5 - uv.y, 0.0) * tile.position_and_size.w * scale;
    return Fragment(to_clip(tile.position_and_size.xyz + offset), uv, tile.color);
}

fn surface(in: Fragment) -> Surface {
    return painted(in.uv, in.color, vec3(0.0, 0.0, 1.0));
}

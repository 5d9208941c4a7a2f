// One flat quad for each particle. mote appends `camera`, `material` and `shade(uv, color)`.

struct Corner {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) color: vec4<f32>,
}

@vertex
fn vertex(
    @builtin(vertex_index) index: u32,
    @location(0) position_and_size: vec4<f32>,
    @location(1) color: vec4<f32>,
) -> Corner {
    let uv = vec2(f32(index & 1u), f32(index >> 1u));
    let offset = vec3(uv.x - 0.5, 0.5 - uv.y, 0.0) * position_and_size.w;
    return Corner(camera.clip_from_world * vec4(position_and_size.xyz + offset, 1.0), uv, color);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4<f32> {
    return shade(corner.uv, corner.color);
}

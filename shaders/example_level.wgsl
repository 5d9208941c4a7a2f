// The level of the example `window`: a floor, a pillar and a step.

@group(0) @binding(0) var<uniform> clip_from_world: mat4x4<f32>;

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) position: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) box: u32) -> Fragment {
    var lows = array(vec3(-4.0, -3.0, -0.2), vec3(-0.3, -0.3, 0.0), vec3(-1.2, -2.2, 0.0));
    var highs = array(vec3(4.0, 3.0, 0.0), vec3(0.3, 0.3, 1.8), vec3(-0.2, -0.8, 0.15));
    // A cube as one strip of 14 vertices, with a bit for each in these words.
    let corner = vec3<f32>((vec3(0x287au, 0x02afu, 0x31e3u) >> vec3(index)) & vec3(1u));
    let position = mix(lows[box], highs[box], corner);
    return Fragment(clip_from_world * vec4(position, 1.0), position);
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4<f32> {
    let normal = abs(normalize(cross(dpdx(in.position), dpdy(in.position))));
    return vec4(vec3(0.2, 0.22, 0.26) * dot(normal, vec3(0.35, 0.6, 1.0)), 1.0);
}

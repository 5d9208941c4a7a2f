// Copies a viewport of the depth buffer for the next steps to collide with.

struct Depth {
    matrices: array<mat4x4f, 2>,
    size: vec2u,
    nothing: f32,
    values: array<f32>,
}

@group(0) @binding(0) var<storage, read_write> kept: Depth;
@group(0) @binding(1) var<storage> corner: vec2u;
@group(0) @binding(2) var drawn: MoteDepthTexture;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < kept.size) {
        kept.values[id.y * kept.size.x + id.x] = textureLoad(drawn, corner + id.xy, 0);
    }
}

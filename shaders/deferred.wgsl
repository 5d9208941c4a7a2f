// Lights the G-buffer, or shows one of its channels.

@group(1) @binding(0) var albedo: MoteFloatTexture;
// Premultiplied, to be laid over `normal`.
@group(1) @binding(1) var decal_normal: MoteFloatTexture;
@group(1) @binding(2) var emission: MoteFloatTexture;
@group(1) @binding(3) var auxiliary: MoteFloatTexture;
@group(1) @binding(4) var metalness: MoteFloatTexture;
@group(1) @binding(5) var specular: MoteFloatTexture;
@group(1) @binding(6) var translucency: MoteFloatTexture;
@group(1) @binding(7) var roughness: MoteFloatTexture;
@group(1) @binding(8) var microfibre: MoteFloatTexture;
@group(1) @binding(9) var auxiliary_alpha: MoteFloatTexture;
@group(1) @binding(10) var normal: MoteFloatTexture;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn to_color(@builtin(position) position: vec4<f32>, @builtin(sample_index) sample_index: u32) -> @location(0) vec4<f32> {
    let pixel = vec2<i32>(position.xy);
    let sample = i32(sample_index);
    let depth = textureLoad(scene_depth, pixel, sample);
    if depth == camera.no_depth {
        discard;
    }
    let point = point_at(position.xy, depth);
    let bump = textureLoad(decal_normal, pixel, sample);
    let glow = textureLoad(emission, pixel, sample).rgb;
    let shading = MoteShading(
        textureLoad(albedo, pixel, sample).rgb,
        direction_or(textureLoad(normal, pixel, sample).xyz * (1.0 - bump.a) + bump.xyz, toward_eye(point)),
        saturate(textureLoad(metalness, pixel, sample).x),
        saturate(textureLoad(specular, pixel, sample).x),
        saturate(textureLoad(translucency, pixel, sample).x),
        saturate(textureLoad(roughness, pixel, sample).x),
        saturate(textureLoad(microfibre, pixel, sample).x),
    );
    // The numbers are those of `DebugView`.
    switch camera.debug_view {
        case 3u: { return vec4(shading.albedo, 1.0); }
        case 4u: { return vec4(0.5 * shading.normal + 0.5, 1.0); }
        case 5u: { return vec4(glow, 1.0); }
        case 6u: { return vec4(textureLoad(auxiliary, pixel, sample).rgb, 1.0); }
        case 7u: { return vec4(vec3(shading.metalness), 1.0); }
        case 8u: { return vec4(vec3(shading.specular), 1.0); }
        case 9u: { return vec4(vec3(shading.translucency), 1.0); }
        case 10u: { return vec4(vec3(shading.roughness), 1.0); }
        case 11u: { return vec4(vec3(shading.microfibre), 1.0); }
        case 12u: { return vec4(vec3(1.0 / (1.0 + dot(point - camera.position, camera.forward))), 1.0); }
        case 13u: { return vec4(textureLoad(auxiliary_alpha, pixel, sample).xxx, 1.0); }
        default: { return vec4(mote_lit(shading, point) + glow, 1.0); }
    }
}

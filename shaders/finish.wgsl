// Bloom, exposure and tone mapping.

struct Finish {
    // Where the picture goes in the target, in pixels.
    origin: vec2<f32>,
    exposure: f32,
    // The factor of the sum of all levels of bloom.
    bloom: f32,
    threshold: f32,
    // 0 for none, 1 for Reinhard's, 2 for ACES, and 3 for counts of overdraw.
    tone_map: u32,
    // The distances from the edges, as shares of the picture, between which bloom fades in.
    bloom_fade: vec2<f32>,
}

struct Spot {
    @builtin(position) position: vec4<f32>,
    @location(0) uv: vec2<f32>,
}

@group(0) @binding(0) var<uniform> finish: Finish;
@group(0) @binding(1) var smooth_sampler: sampler;
@group(0) @binding(2) var source: texture_2d<f32>;
@group(0) @binding(3) var bloom: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Spot {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Spot(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

// A tent over the source, of four taps that each lie between four texels.
fn blurred(uv: vec2<f32>, reach: f32, threshold: f32) -> vec4<f32> {
    let texel = reach / vec2<f32>(textureDimensions(source));
    var sum = vec3(0.0);
    for (var tap = 0u; tap < 4u; tap++) {
        let offset = (vec2(f32(tap & 1u), f32(tap >> 1u)) * 2.0 - 1.0) * texel;
        let light = min(textureSampleLevel(source, smooth_sampler, uv + offset, 0.0).rgb, vec3(6e4));
        let peak = max(max(light.r, light.g), max(light.b, 1e-6));
        sum += light * max(1.0 - threshold / peak, 0.0);
    }
    return vec4(0.25 * sum, 0.0);
}

@fragment
fn keep_bright(spot: Spot) -> @location(0) vec4<f32> {
    return blurred(spot.uv, 1.0, finish.threshold);
}

@fragment
fn shrink(spot: Spot) -> @location(0) vec4<f32> {
    return blurred(spot.uv, 1.0, 0.0);
}

@fragment
fn grow(spot: Spot) -> @location(0) vec4<f32> {
    return blurred(spot.uv, 0.75, 0.0);
}

// Black for none, blue for one layer, and on through green and red to white for 64.
fn heat(count: f32) -> vec3<f32> {
    let level = log2(max(count, 1.0));
    let color = saturate(vec3(level - 2.0, min(level, 4.0 - level), 2.0 - level)) + saturate(0.5 * (level - 4.0));
    return min(color, vec3(1.0)) * saturate(count);
}

@fragment
fn present(spot: Spot) -> @location(0) vec4<f32> {
    let color = textureLoad(source, vec2<i32>(spot.position.xy - finish.origin), 0);
    var light = min(color.rgb, vec3(65504.0));
    if finish.bloom > 0.0 {
        let fade = smoothstep(finish.bloom_fade.xx, finish.bloom_fade.yy, min(spot.uv, 1.0 - spot.uv));
        light += finish.bloom * fade.x * fade.y * textureSampleLevel(bloom, smooth_sampler, spot.uv, 0.0).rgb;
    }
    light *= finish.exposure;
    switch finish.tone_map {
        case 1u: { light /= 1.0 + light; }
        // Krzysztof Narkowicz's fit of the ACES curve.
        case 2u: { light = saturate(light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14)); }
        case 3u: { return vec4(heat(color.r), 1.0); }
        default: {}
    }
    return vec4(light, color.a);
}

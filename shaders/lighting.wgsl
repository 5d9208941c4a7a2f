// The sun, ambient light and point lights. A light of 1 shows a white surface that faces it as white.

struct MoteLighting {
    shadow_from_world: mat4x4<f32>,
    toward_sun: vec3<f32>,
    // The width of a texel of the shadow map in metres, or zero if there are no shadows.
    shadow_texel: f32,
    sun: vec3<f32>,
    light_count: u32,
    ambient: vec3<f32>,
}

struct MotePointLight {
    position: vec3<f32>,
    radius: f32,
    color: vec3<f32>,
}

struct MoteShading {
    albedo: vec3<f32>,
    normal: vec3<f32>,
    metalness: f32,
    specular: f32,
    translucency: f32,
    roughness: f32,
    microfibre: f32,
}

@group(0) @binding(1) var<uniform> mote_lighting: MoteLighting;
@group(0) @binding(2) var<storage> mote_point_lights: array<MotePointLight>;
@group(0) @binding(3) var mote_shadow_map: texture_depth_2d;
@group(0) @binding(4) var mote_shadow_sampler: sampler_comparison;

// The share of the sun that reaches a point.
fn mote_sunshine(point: vec3<f32>, normal: vec3<f32>) -> f32 {
    // Stepping off the surface, on the sun's side, keeps it from shadowing itself.
    let lift = normal * sign(dot(normal, mote_lighting.toward_sun)) * 2.5 + mote_lighting.toward_sun;
    let place = (mote_lighting.shadow_from_world * vec4(point + lift * mote_lighting.shadow_texel, 1.0)).xyz;
    if mote_lighting.shadow_texel == 0.0 || any(abs(place.xy) > vec2(1.0)) {
        return 1.0;
    }
    let texel = 1.0 / vec2<f32>(textureDimensions(mote_shadow_map));
    var sum = 0.0;
    for (var tap = 0u; tap < 4u; tap++) {
        let uv = place.xy * vec2(0.5, -0.5) + 0.5 + (vec2(f32(tap & 1u), f32(tap >> 1u)) - 0.5) * texel;
        sum += textureSampleCompareLevel(mote_shadow_map, mote_shadow_sampler, uv, saturate(place.z));
    }
    return 0.25 * sum;
}

// What reaches the eye of a light of 1: Lambert's diffuse light, a GGX highlight, and the sheen of fibres.
fn mote_reflected(shading: MoteShading, light: vec3<f32>, eye: vec3<f32>) -> vec3<f32> {
    let halfway = direction_or(light + eye, shading.normal);
    let facing = dot(shading.normal, light);
    let front = saturate(facing);
    let seen = saturate(dot(shading.normal, eye));

    let width = max(shading.roughness * shading.roughness, 0.004);
    let aligned = saturate(dot(shading.normal, halfway));
    let spread = width / (aligned * aligned * (width * width - 1.0) + 1.0);
    let visible = 0.5 / max(mix(2.0 * front * seen, front + seen, width), 1e-4);
    let head_on = mix(vec3(0.08 * shading.specular), shading.albedo, shading.metalness);
    let fresnel = mix(head_on, saturate(head_on * 50.0), pow(1.0 - saturate(dot(eye, halfway)), 5.0));

    let sheen = shading.microfibre * pow(1.0 - seen, 2.0);
    let diffuse = (front + shading.translucency * saturate(-facing)) * (1.0 + 2.0 * sheen);
    return shading.albedo * (1.0 - shading.metalness) * diffuse + fresnel * (spread * spread * visible * front);
}

fn mote_lit(shading: MoteShading, point: vec3<f32>) -> vec3<f32> {
    let eye = toward_eye(point);
    // The sky gives more than the ground, which keeps shapes readable in the shade.
    var sum = shading.albedo * mote_lighting.ambient * (0.8 + 0.2 * shading.normal.z);
    sum += mote_reflected(shading, mote_lighting.toward_sun, eye) * mote_lighting.sun * mote_sunshine(point, shading.normal);
    // With a uniform alone as the bound, Mesa 22's software Vulkan compiles the shader for each draw, and leaks it.
    for (var index = 0u; index < min(mote_lighting.light_count, arrayLength(&mote_point_lights)); index++) {
        let light = mote_point_lights[index];
        let way = light.position - point;
        let square = dot(way, way);
        let share = square / (light.radius * light.radius);
        if share < 1.0 {
            let window = 1.0 - share * share;
            sum += mote_reflected(shading, direction_or(way, shading.normal), eye) * light.color * (window * window / max(square, 0.01));
        }
    }
    // Half floats end a little above this.
    return min(sum, vec3(6e4));
}

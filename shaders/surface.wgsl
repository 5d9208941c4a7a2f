// The material of strips and meshes, and the passes that draw them.

struct Material {
    // With straight alpha.
    color: vec4<f32>,
    emission: vec3<f32>,
    // The image's width divided by its height.
    aspect: f32,
    // The factor of the colour that is given off as light.
    glow: f32,
    softness: f32,
    roughness: f32,
    metalness: f32,
    translucency: f32,
    is_lit: u32,
    is_opaque: u32,
    mask: u32,
}

@group(1) @binding(0) var<uniform> material: Material;
// With premultiplied alpha.
@group(1) @binding(1) var material_texture: texture_2d<f32>;
@group(1) @binding(2) var material_sampler: sampler;

// The component's material at `uv`, whose origin is the image's top left, tinted by a colour with straight alpha.
fn painted(uv: vec2<f32>, tint: vec4<f32>, normal: vec3<f32>) -> Surface {
    let straight = tint * material.color;
    let color = textureSample(material_texture, material_sampler, uv) * vec4(straight.rgb * straight.a, straight.a);
    let emission = material.emission * color.a + color.rgb * material.glow;
    return Surface(color, normal, emission, material.roughness, material.metalness, material.mask);
}

// A surface as all or nothing.
fn cut_out(given: Surface) -> Surface {
    if given.color.a < 0.5 {
        discard;
    }
    var solid = given;
    solid.color /= given.color.a;
    solid.emission /= given.color.a;
    return solid;
}

@fragment
fn to_shadow(in: Fragment) {
    let solid = cut_out(surface(in));
}

struct GBuffer {
    @location(0) albedo: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) emission: vec4<f32>,
    @location(3) metalness: f32,
    @location(4) specular: f32,
    @location(5) translucency: f32,
    @location(6) roughness: f32,
    // In halves, since a target of whole words cannot be multisampled.
    @location(7) material_mask: vec2<u32>,
}

@fragment
fn to_g_buffer(in: Fragment) -> GBuffer {
    let solid = cut_out(surface(in));
    let is_lit = f32(material.is_lit);
    return GBuffer(
        solid.color * is_lit,
        vec4(solid.normal, 0.0),
        vec4(solid.emission + solid.color.rgb * (1.0 - is_lit), 0.0),
        solid.metalness * is_lit,
        0.5 * is_lit,
        material.translucency,
        solid.roughness,
        vec2(solid.material_mask & 0xffffu, solid.material_mask >> 16u),
    );
}

@fragment
fn to_color(in: Fragment) -> @location(0) vec4<f32> {
    var shown = surface(in);
    if material.is_opaque != 0u {
        shown = cut_out(shown);
    }
    let point = point_at(in.clip_position.xy, in.clip_position.z);
    var light = shown.color.rgb;
    if material.is_lit != 0u && shown.color.a > 0.0 {
        let albedo = shown.color.rgb / shown.color.a;
        light = lit(Shading(albedo, shown.normal, shown.metalness, 0.5, material.translucency, shown.roughness, 0.0), point) * shown.color.a;
    }
    var fade = 1.0;
    if material.softness > 0.0 {
        let depth = textureLoad(scene_depth, vec2<i32>(in.clip_position.xy), 0);
        if depth != camera.no_depth {
            fade = saturate(dot(point_at(in.clip_position.xy, depth) - point, camera.forward) / material.softness);
        }
    }
    return vec4(light + shown.emission, shown.color.a) * fade;
}

@fragment
fn to_overdraw(in: Fragment) -> @location(0) vec4<f32> {
    return vec4(1.0);
}

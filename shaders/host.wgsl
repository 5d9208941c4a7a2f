// What the host appends to the shader of every render feature. World space is Z-up.

struct Camera {
    clip_from_world: mat4x4<f32>,
    position: vec3<f32>,
    // Unit vectors along the screen's axes, and into it.
    right: vec3<f32>,
    up: vec3<f32>,
    forward: vec3<f32>,
}

struct Material {
    // The image's width divided by its height.
    aspect: f32,
    // Whether pixels are either opaque or left out.
    cut_out: u32,
}

@group(0) @binding(0) var<uniform> camera: Camera;
@group(1) @binding(0) var<uniform> material: Material;
// Linear light, with premultiplied alpha.
@group(1) @binding(1) var material_texture: texture_2d<f32>;
@group(1) @binding(2) var material_sampler: sampler;

// What a fragment returns for the component's image at `uv`, whose origin is the top left corner,
// tinted by a colour with straight alpha.
fn shade(uv: vec2<f32>, tint: vec4<f32>) -> vec4<f32> {
    let color = textureSample(material_texture, material_sampler, uv) * vec4(tint.rgb * tint.a, tint.a);
    if material.cut_out == 0u {
        return color;
    }
    if color.a < 0.5 {
        discard;
    }
    return vec4(color.rgb / color.a, 1.0);
}

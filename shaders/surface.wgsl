// The material of strips and meshes, and the passes that draw them.

// How to set a number from the frames 0 to 9, a minus, a prefix and a suffix. Lengths are in frames' widths.
struct MoteDigits {
    advances: array<vec4<f32>, 4>,
    // The distance from a frame's left edge to where its text starts.
    margin: f32,
    // The width of a particle.
    span: f32,
    // Zero if the image is no number.
    most: u32,
}

struct MoteMaterial {
    // The tint, with straight alpha.
    color: vec4<f32>,
    emission: vec3<f32>,
    // The image's width divided by its height.
    aspect: f32,
    // The parameters that do not vary.
    params: MoteSurfaceParams,
    @align(16) digits: MoteDigits,
    is_lit: u32,
    mask: u32,
    // The least alpha at which an opaque surface is there.
    cutoff: f32,
}

// The switches are overrides. For large branches on uniforms, Mesa 22's software Vulkan compiles the shader again at each
// draw, and never frees it.
override MOTE_IS_LIT: bool = false;
override MOTE_IS_OPAQUE: bool = false;
override MOTE_IS_SOFT: bool = false;
override MOTE_IS_NUMBER: bool = false;
override MOTE_HAS_FRAMES: bool = false;
// Whether the sampler has no anisotropy.
override MOTE_TAPS: bool = false;

@group(1) @binding(0) var<uniform> material: MoteMaterial;
// The image, with premultiplied alpha.
@group(1) @binding(1) var mote_material_texture: texture_2d_array<f32>;
@group(1) @binding(2) var mote_material_sampler: sampler;

// The frame at a place in the text of a number, which has room for so many digits; or 16, which is nothing.
fn mote_numeral(number: f32, place: u32, most: u32) -> u32 {
    var power = 1u;
    for (var later = place; later <= most; later++) {
        power *= 10u;
    }
    let whole = u32(abs(number));
    if place < 2u {
        return select(select(16u, 10u, number < 0.0), 11u, place == 0u);
    }
    return select(select(16u, whole / power % 10u, whole >= power || power == 1u), 12u, place > most + 1u);
}

fn mote_advance_of(frame: u32) -> f32 {
    return select(material.digits.advances[frame / 4u % 4u][frame % 4u], 0.0, frame >= 16u);
}

// The text of a number, centred.
fn mote_sample_number(uv: vec2<f32>, number: f32) -> vec4<f32> {
    // The limit changes nothing, but keeps that driver from compiling the loops for each draw.
    let most = min(material.digits.most, textureNumLayers(mote_material_texture));
    var place = vec2((uv.x - 0.5) * material.digits.span + material.digits.margin, uv.y);
    let slopes = mat2x2(dpdx(place), dpdy(place));
    for (var index = 0u; index < most + 3u; index++) {
        place.x += 0.5 * mote_advance_of(mote_numeral(number, index, most));
    }
    var color = vec4(0.0);
    for (var index = 0u; index < most + 3u; index++) {
        let frame = mote_numeral(number, index, most);
        if frame < 16u && place.x > 0.0 && place.x < 1.0 {
            // So the outline of one glyph never covers the next.
            color = max(color, textureSampleGrad(mote_material_texture, mote_material_sampler, place, frame, slopes[0], slopes[1]));
        }
        place.x -= mote_advance_of(frame);
    }
    return color;
}

// Anisotropic filtering, as up to eight samples along the pixel's longer side.
fn mote_sample_in_taps(uv: vec2<f32>) -> vec4<f32> {
    let texels = vec2<f32>(textureDimensions(mote_material_texture));
    let sides = mat2x2(dpdx(uv), dpdy(uv));
    let lengths = vec2(length(sides[0] * texels), length(sides[1] * texels));
    let longer = select(sides[0], sides[1], lengths.y > lengths.x);
    let reach = max(lengths.x, lengths.y);
    let taps = clamp(round(reach / max(min(lengths.x, lengths.y), 1.0)), 1.0, 8.0);
    var sum = vec4(0.0);
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        sum += textureSampleLevel(mote_material_texture, mote_material_sampler, uv + longer * (tap / taps - 0.5), 0, log2(max(reach / taps, 1.0)));
    }
    return sum / taps;
}

// The component's material at `uv`, whose origin is the image's top left, tinted by a colour with straight alpha.
fn painted(uv: vec2<f32>, tint: vec4<f32>, normal: vec3<f32>) -> Surface {
    return painted_frame(uv, 0.0, tint, normal);
}

// The same, for a particle whose attribute `FRAME` is `frame`.
fn painted_frame(uv: vec2<f32>, frame: f32, tint: vec4<f32>, normal: vec3<f32>) -> Surface {
    let straight = tint * material.color;
    var color = vec4(straight.rgb * straight.a, straight.a);
    if MOTE_IS_NUMBER {
        color *= mote_sample_number(uv, frame);
    } else if MOTE_HAS_FRAMES {
        color *= sample_frame(mote_material_texture, mote_material_sampler, uv, frame);
    } else if MOTE_TAPS {
        color *= mote_sample_in_taps(uv);
    } else {
        color *= textureSample(mote_material_texture, mote_material_sampler, uv, 0);
    }
    let emission = material.emission * color.a + color.rgb * mote_params.emission;
    return Surface(color, normal, emission, mote_params.roughness, mote_params.metalness, material.mask);
}

fn mote_surface(in: MoteFragment) -> Surface {
    mote_params = material.params;
    return surface(mote_receive(in));
}

// A surface as all or nothing.
fn mote_cut_out(given: Surface) -> Surface {
    if given.color.a < material.cutoff {
        discard;
    }
    var solid = given;
    solid.color /= given.color.a;
    solid.emission /= given.color.a;
    return solid;
}

@fragment
fn mote_to_shadow(in: MoteFragment) {
    let solid = mote_cut_out(mote_surface(in));
}

struct MoteGBuffer {
    @location(0) albedo: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) emission: vec4<f32>,
    @location(3) metalness: f32,
    @location(4) specular: f32,
    @location(5) translucency: f32,
    @location(6) roughness: f32,
    // The mask is stored in halves, since a target of whole words cannot be multisampled.
    @location(7) material_mask: vec2<u32>,
}

@fragment
fn mote_to_g_buffer(in: MoteFragment) -> MoteGBuffer {
    let solid = mote_cut_out(mote_surface(in));
    let is_lit = f32(material.is_lit);
    return MoteGBuffer(
        solid.color * is_lit,
        vec4(solid.normal, 0.0),
        vec4(solid.emission + solid.color.rgb * (1.0 - is_lit), 0.0),
        solid.metalness * is_lit,
        0.5 * is_lit,
        mote_params.translucency,
        solid.roughness,
        vec2(solid.material_mask & 0xffffu, solid.material_mask >> 16u),
    );
}

@fragment
fn mote_to_color(in: MoteFragment) -> @location(0) vec4<f32> {
    var shown = mote_surface(in);
    if MOTE_IS_OPAQUE {
        shown = mote_cut_out(shown);
    }
    let point = point_at(in.clip_position.xy, in.clip_position.z);
    var light = shown.color.rgb;
    if MOTE_IS_LIT && shown.color.a > 0.0 {
        let albedo = shown.color.rgb / shown.color.a;
        light = mote_lit(MoteShading(albedo, shown.normal, shown.metalness, 0.5, mote_params.translucency, shown.roughness, 0.0), point) * shown.color.a;
    }
    var fade = 1.0;
    if MOTE_IS_SOFT {
        let depth = textureLoad(scene_depth, vec2<i32>(in.clip_position.xy), 0);
        if depth != camera.no_depth {
            fade = saturate(dot(point_at(in.clip_position.xy, depth) - point, camera.forward) / max(mote_params.softness, 1e-9));
        }
    }
    return vec4(light + shown.emission, shown.color.a) * fade;
}

@fragment
fn mote_to_overdraw(in: MoteFragment) -> @location(0) vec4<f32> {
    return vec4(1.0);
}

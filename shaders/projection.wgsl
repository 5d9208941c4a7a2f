// The passes that draw decals. The host adds one of `receivers/`, and the material's `mote_paint`, hooks and `Data`.

// What the fragment hook is given, in world space.
struct Inputs {
    // The point of the surface that the decal falls on, and its normal.
    position: vec3<f32>,
    surface_normal: vec3<f32>,
    // The place on the target, from its top left.
    pixel: vec2<f32>,
    // The same point in the decal's box, from −1 to 1.
    box_position: vec3<f32>,
    uv: vec2<f32>,
    // Which frame of a sprite sheet its particle shows.
    frame: f32,
    // The seconds and the share of its life that its particle has behind it.
    age: f32,
    life: f32,
    color: vec4<f32>,
    // The tangent space.
    tangent: vec3<f32>,
    binormal: vec3<f32>,
    normal: vec3<f32>,
}

// What the material gives, and the fragment hook may change.
struct Outputs {
    opacity: f32,
    albedo: vec3<f32>,
    albedo_opacity: f32,
    // The normal, in tangent space.
    normal: vec3<f32>,
    normal_opacity: f32,
    emission: vec3<f32>,
    emission_opacity: f32,
    auxiliary: vec4<f32>,
    auxiliary_opacity: f32,
    metalness: f32,
    metalness_opacity: f32,
    specular: f32,
    specular_opacity: f32,
    translucency: f32,
    translucency_opacity: f32,
    roughness: f32,
    roughness_opacity: f32,
    microfibre: f32,
    microfibre_opacity: f32,
}

// What the vertex hook may change, for each corner of the box.
struct Corner {
    position: vec3<f32>,
    uv: vec2<f32>,
    decal: Projector,
    data: Data,
}

struct MoteProjected {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) @interpolate(flat) box_x: vec4<f32>,
    @location(1) @interpolate(flat) box_y: vec4<f32>,
    @location(2) @interpolate(flat) box_z: vec4<f32>,
    @location(3) @interpolate(flat) box_w: vec4<f32>,
    @location(4) @interpolate(flat) u_and_is_triangle: vec4<f32>,
    @location(5) @interpolate(flat) v_and_frame: vec4<f32>,
    @location(6) tangent_and_age: vec4<f32>,
    @location(7) normal_and_life: vec4<f32>,
    @location(8) color: vec4<f32>,
    @location(9) data_0: vec4<f32>,
    @location(10) data_1: vec4<f32>,
    @location(11) data_2: vec4<f32>,
    @location(12) data_3: vec4<f32>,
}

@group(1) @binding(0) var material_sampler: sampler;
@group(1) @binding(1) var repeating_sampler: sampler;

// The opaque surface that a pixel shows, before any decal.
struct Scene {
    // If so, the rest means nothing.
    is_empty: bool,
    position: vec3<f32>,
    // The depth in metres, along the camera's `forward`.
    depth: f32,
    normal: vec3<f32>,
    material_mask: u32,
}

struct MoteReceiver {
    normal: vec3<f32>,
    material_mask: u32,
}

// Which sample of its pixel is being shaded.
var<private> mote_sample: i32;

// The nearest texel of the camera's viewport.
fn mote_inside(pixel: vec2<f32>) -> vec2<i32> {
    return vec2<i32>(clamp(pixel, camera.viewport.xy, camera.viewport.xy + camera.viewport.zw - 1.0));
}

fn scene_at(pixel: vec2<f32>) -> Scene {
    let texel = mote_inside(pixel);
    let depth = textureLoad(scene_depth, texel, mote_sample);
    let is_empty = depth == camera.no_depth;
    let position = point_at(vec2<f32>(texel) + fract(pixel), select(depth, 0.5, is_empty));
    let receiver = mote_receiver(texel);
    return Scene(is_empty, position, -to_view(position).z, receiver.normal, receiver.material_mask);
}

// An image with straight alpha.
fn straight(image: texture_2d<f32>, uv: vec2<f32>) -> vec4<f32> {
    return mote_unmultiplied(textureSample(image, material_sampler, uv));
}

fn mote_unmultiplied(texel: vec4<f32>) -> vec4<f32> {
    return vec4(texel.rgb / max(texel.a, 1e-4), texel.a);
}

fn mote_corner_of(decal: Projector, corner: vec3<f32>) -> Corner {
    let point = decal.world_from_box * vec4(corner, 1.0);
    let uv = vec2(dot(decal.u, vec3(corner.xy, 1.0)), dot(decal.v, vec3(corner.xy, 1.0)));
    return Corner(point.xyz / point.w, uv, decal, Data());
}

// How far the vertex hook moves the image at a corner.
fn mote_uv_shift(decal: Projector, corner: vec2<f32>) -> vec2<f32> {
    let given = mote_corner_of(decal, vec3(corner, 1.0));
    return mote_vertex_hook(given).uv - given.uv;
}

fn mote_box_vertex(instance: Instance, index: u32) -> MoteProjected {
    // A cube as one strip of 14 vertices, with a bit for each in these words.
    let corner = vec3<f32>((vec3(0x287au, 0x02afu, 0x31e3u) >> vec3(index)) & vec3(1u)) * 2.0 - 1.0;
    let decal = projector(instance);
    let out = mote_vertex_hook(mote_corner_of(decal, corner));
    // Fragments find their uv in the box, so three corners decide it.
    let at = mat3x2(mote_uv_shift(decal, vec2(-1.0)), mote_uv_shift(decal, vec2(1.0, -1.0)), mote_uv_shift(decal, vec2(-1.0, 1.0)));
    let shift = transpose(0.5 * mat3x2(at[1] - at[0], at[2] - at[0], at[1] + at[2]));
    let rows = transpose(out.decal.box_from_world);
    let data = mote_pack_data(out.data);
    // The box's own depth is not tested, and must not let the far plane cut it.
    let clip = to_clip(out.position);
    return MoteProjected(
        vec4(clip.xy, 0.5 * clip.w, clip.w), rows[0], rows[1], rows[2], rows[3],
        vec4(out.decal.u + shift[0], f32(out.decal.is_triangle)), vec4(out.decal.v + shift[1], out.decal.frame),
        vec4(out.decal.tangent, out.decal.age), vec4(out.decal.normal, out.decal.life), out.decal.color,
        data[0], data[1], data[2], data[3],
    );
}

// The decal at one sample of a pixel. Its normal comes back in world space.
fn mote_project(in: MoteProjected, sample: u32) -> Outputs {
    mote_sample = i32(sample);
    // A little off the centre, where an edge that two triangles share would often lie, and be missed by both.
    let scene = scene_at(in.clip_position.xy + vec2(0.0031, 0.0017));
    let position = scene.position;
    let surface_normal = scene.normal;
    var point = position;
    if MOTE_SCREEN_PROJECTION {
        // Where the pixel's ray meets the decal's own plane.
        let eye = toward_eye(position);
        point -= eye * dot(in.box_z, vec4(position, 1.0)) / dot(in.box_z.xyz, eye);
    }
    let projected = vec4(point, 1.0) * mat4x4(in.box_x, in.box_y, in.box_z, in.box_w);
    let local = projected.xyz / projected.w;
    let uv = vec2(dot(in.u_and_is_triangle.xyz, vec3(local.xy, 1.0)), dot(in.v_and_frame.xyz,  vec3(local.xy, 1.0)));

    let own_normal = normalize(in.normal_and_life.xyz);
    let normal = select(select(own_normal, surface_normal, MOTE_TANGENT_SPACE == 1u), vec3(0.0, 0.0, 1.0), MOTE_TANGENT_SPACE == 2u);
    let own_tangent = in.tangent_and_age.xyz;
    let tangent = direction_or(own_tangent - normal * dot(own_tangent, normal), cross(own_normal, normal));
    let inputs = Inputs(
        position, surface_normal, in.clip_position.xy, local, uv, in.v_and_frame.w, in.tangent_and_age.w, in.normal_and_life.w,
        in.color, tangent, cross(normal, tangent), normal,
    );
    var out = mote_fragment_hook(inputs, mote_unpack_data(mat4x4(in.data_0, in.data_1, in.data_2, in.data_3)), mote_paint(inputs));

    let is_inside = projected.w > 0.0 && all(abs(local) <= vec3(1.0)) && (in.u_and_is_triangle.w == 0.0 || local.x + local.y <= 0.0);
    if scene.is_empty || !is_inside || (scene.material_mask & MOTE_MATERIAL_MASK) == 0u {
        discard;
    }
    // A decal would smear over surfaces that it meets edge on.
    out.opacity *= select(smoothstep(0.0, 0.2, dot(surface_normal, own_normal)), 1.0, MOTE_SCREEN_PROJECTION);
    out.opacity *= 1.0 - saturate((distance(position, camera.position) - MOTE_FADE_START) / MOTE_FADE_LENGTH);
    let bump = tangent * out.normal.x + inputs.binormal * out.normal.y;
    out.normal = direction_or(bump + select(surface_normal, normal, MOTE_SUBSTITUTES_NORMAL) * out.normal.z, surface_normal);
    return out;
}

// Unless the blend factor multiplies by the opacity, that is done here.
fn mote_weighted(value: vec3<f32>, opacity: f32) -> vec4<f32> {
    let alpha = saturate(opacity);
    return vec4(value * select(1.0, alpha, MOTE_PREMULTIPLIES), alpha);
}

// Blending has one opacity for each target, and there are more outputs than targets, so decals take two passes.
struct MoteColors {
    @location(0) albedo: vec4<f32>,
    @location(1) normal: vec4<f32>,
    @location(2) emission: vec4<f32>,
    @location(3) auxiliary: vec4<f32>,
}

struct MoteScalars {
    @location(0) metalness: vec4<f32>,
    @location(1) specular: vec4<f32>,
    @location(2) translucency: vec4<f32>,
    @location(3) roughness: vec4<f32>,
    @location(4) microfibre: vec4<f32>,
    @location(5) auxiliary_alpha: vec4<f32>,
}

@fragment
fn mote_to_colors(in: MoteFragment, @builtin(sample_index) sample: u32) -> MoteColors {
    let out = mote_project(mote_receive(in), sample);
    return MoteColors(
        mote_weighted(out.albedo, out.opacity * out.albedo_opacity),
        vec4(out.normal, 1.0) * saturate(out.opacity * out.normal_opacity),
        mote_weighted(out.emission, out.opacity * out.emission_opacity),
        mote_weighted(out.auxiliary.rgb, out.opacity * out.auxiliary_opacity),
    );
}

@fragment
fn mote_to_scalars(in: MoteFragment, @builtin(sample_index) sample: u32) -> MoteScalars {
    let out = mote_project(mote_receive(in), sample);
    return MoteScalars(
        mote_weighted(vec3(out.metalness), out.opacity * out.metalness_opacity),
        mote_weighted(vec3(out.specular), out.opacity * out.specular_opacity),
        mote_weighted(vec3(out.translucency), out.opacity * out.translucency_opacity),
        mote_weighted(vec3(out.roughness), out.opacity * out.roughness_opacity),
        mote_weighted(vec3(out.microfibre), out.opacity * out.microfibre_opacity),
        mote_weighted(vec3(out.auxiliary.a), out.opacity * out.auxiliary_opacity),
    );
}

// Onto a game's finished colours.
@fragment
fn mote_to_color(in: MoteFragment) -> @location(0) vec4<f32> {
    let out = mote_project(mote_receive(in), 0u);
    let scene = scene_at(in.clip_position.xy);
    let normal = direction_or(mix(scene.normal, out.normal, out.normal_opacity), scene.normal);
    let shading = MoteShading(
        out.albedo, normal, out.metalness * out.metalness_opacity, mix(0.5, out.specular, out.specular_opacity),
        out.translucency * out.translucency_opacity, mix(1.0, out.roughness, out.roughness_opacity), out.microfibre * out.microfibre_opacity,
    );
    let cover = saturate(out.opacity * out.albedo_opacity);
    let light = mote_lit(shading, scene.position) * cover + out.emission * saturate(out.opacity * out.emission_opacity);
    return vec4(select(light, out.albedo * cover, MOTE_MULTIPLIES), cover);
}

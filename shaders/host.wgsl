// What the host appends to every shader. World space is Z-up, and all light is linear.
//
// Every render feature that has WGSL defines:
//   struct Instance { @location(0) … }   an instance's vectors, from location 0
// One that draws strips or meshes also defines:
//   struct Fragment { @builtin(position) clip_position: vec4<f32>, @location(0) … }
//   fn vertex(instance: Instance, index: u32) -> Fragment       for strips, with the vertex's index
//   fn vertex(instance: Instance, corner: Vertex) -> Fragment   for meshes
//   fn surface(in: Fragment) -> Surface                         usually by calling `painted` or `painted_frame`
// One that draws decals also defines:
//   fn projector(instance: Instance) -> Projector
// The host adds the entry points of each pass. Names that start with `mote_`, `MOTE_` or `Mote` are its own, and may change.
// Strips and meshes can also use `material.aspect`, which is the width of the image divided by its height.

struct Camera {
    clip_from_world: mat4x4<f32>,
    world_from_clip: mat4x4<f32>,
    // The viewport's left, top, width and height, in pixels.
    viewport: vec4<f32>,
    position: vec3<f32>,
    is_orthographic: u32,
    // Unit vectors along the screen's axes, and into it.
    right: vec3<f32>,
    // The depth buffer's value where nothing is.
    no_depth: f32,
    up: vec3<f32>,
    // The clock, in seconds.
    time: f32,
    forward: vec3<f32>,
    debug_view: u32,
    // Whether the camera draws the shadow map.
    is_sun: u32,
    // A second clock, which a game neither pauses nor slows.
    real_time: f32,
}

// A mesh's vertex.
struct Vertex {
    @location(12) position: vec3<f32>,
    @location(13) normal: vec3<f32>,
    @location(14) uv: vec2<f32>,
    @location(15) color: vec4<f32>,
}

// What a fragment shows, before it is lit.
struct Surface {
    // The colour, with premultiplied alpha.
    color: vec4<f32>,
    // The unit normal, in world space.
    normal: vec3<f32>,
    emission: vec3<f32>,
    roughness: f32,
    metalness: f32,
    material_mask: u32,
}

// A decal, which falls on what is within its box: the cube from −1 to 1.
struct Projector {
    world_from_box: mat4x4<f32>,
    box_from_world: mat4x4<f32>,
    // The tint, with straight alpha.
    color: vec4<f32>,
    // The texture coordinates are the dot products of these with (x, y, 1) in the box.
    u: vec3<f32>,
    v: vec3<f32>,
    // Unit vectors: the way that u rises, and against the way that it falls.
    tangent: vec3<f32>,
    normal: vec3<f32>,
    // Whether only the half of the box counts where x + y is at most 0.
    is_triangle: bool,
    // The frame of the images that the decal shows.
    frame: f32,
    // The decal's age, in seconds and as a share of its life.
    age: f32,
    life: f32,
}

// The numbers of the feature `Material`, which may differ from particle to particle.
struct MoteSurfaceParams {
    // The factor of the colour that is given off as light.
    emission: f32,
    softness: f32,
    roughness: f32,
    metalness: f32,
    translucency: f32,
}

var<private> mote_params: MoteSurfaceParams;

@group(0) @binding(0) var<uniform> camera: Camera;
@group(0) @binding(5) var scene_depth: MoteDepthTexture;

fn to_clip(point: vec3<f32>) -> vec4<f32> {
    return camera.clip_from_world * vec4(point, 1.0);
}

// A point along the camera's right, up and back.
fn to_view(point: vec3<f32>) -> vec3<f32> {
    return (point - camera.position) * mat3x3(camera.right, camera.up, -camera.forward);
}

// The place on the target that shows a point.
fn pixel_of(point: vec3<f32>) -> vec2<f32> {
    let clip = to_clip(point);
    return camera.viewport.xy + camera.viewport.zw * (0.5 + vec2(0.5, -0.5) * clip.xy / clip.w);
}

// The point that a pixel of the target shows, at a value of the depth buffer.
fn point_at(pixel: vec2<f32>, depth: f32) -> vec3<f32> {
    let share = (pixel - camera.viewport.xy) / camera.viewport.zw;
    let point = camera.world_from_clip * vec4(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, depth, 1.0);
    return point.xyz / point.w;
}

// The unit vector along `vector`, or `fallback` if it has no length.
fn direction_or(vector: vec3<f32>, fallback: vec3<f32>) -> vec3<f32> {
    let square = dot(vector, vector);
    return select(fallback, vector * inverseSqrt(max(square, 1e-30)), square > 1e-20);
}

fn toward_eye(point: vec3<f32>) -> vec3<f32> {
    return select(direction_or(camera.position - point, -camera.forward), -camera.forward, camera.is_orthographic != 0u);
}

// The unit normal of the triangle that a fragment at `point` is on, toward the eye.
fn flat_normal(point: vec3<f32>) -> vec3<f32> {
    let eye = toward_eye(point);
    let normal = direction_or(cross(direction_or(dpdx(point), eye), direction_or(dpdy(point), eye)), eye);
    return select(normal, -normal, dot(normal, eye) < 0.0);
}

// A mesh's normal, for the side of it that is seen.
fn seen_side(normal: vec3<f32>, point: vec3<f32>) -> vec3<f32> {
    let seen = flat_normal(point);
    return direction_or(select(normal, -normal, dot(normal, seen) < 0.0), seen);
}

// `vector`, turned by a unit quaternion.
fn rotate(rotation: vec4<f32>, vector: vec3<f32>) -> vec3<f32> {
    let across = 2.0 * cross(rotation.xyz, vector);
    return vector + rotation.w * across + cross(rotation.xyz, across);
}

// A frame of an image. One with a fraction fades into the next, and the last into the first.
fn sample_frame(image: texture_2d_array<f32>, filtering: sampler, uv: vec2<f32>, frame: f32) -> vec4<f32> {
    let count = textureNumLayers(image);
    if count == 1u {
        return textureSample(image, filtering, uv, 0);
    }
    let whole = u32(max(frame, 0.0));
    return mix(textureSample(image, filtering, uv, whole % count), textureSample(image, filtering, uv, (whole + 1u) % count), fract(frame));
}

// What the WGSL of a feature may use. It mirrors the SDK's `math`, `Quaternion`, `Frame` and `collision`.
//
// A binding's type is f32, i32, u32, bool or vec3f; vec4f for a colour or a quaternion; array<f32, N> for
// `Random<N>`; one of the structs below; or array<u32, N>, with the words of any other element.

struct Frame {
    position: vec3f,
    rotation: vec4f,
    scale: f32,
}

struct Leg {
    start: vec3f,
    velocity: vec3f,
    seconds: f32,
    support: vec3f,
    number: u32,
    is_carried: bool,
}

struct Contact {
    feature: u32,
    share: f32,
    center: vec3f,
    normal: vec3f,
    gaps: vec2f,
    surface_velocity: vec3f,
    object: u32,
    surface: u32,
}

struct Impact {
    happened: bool,
    point: vec3f,
    velocity: vec3f,
    seconds_left: f32,
}

struct View {
    position: vec3f,
    forward: vec3f,
    pixels_per_metre: f32,
    is_orthographic: bool,
}

// What is drawn of a particle. Records are drawn by rising key.x, and then key.y.
struct Record {
    key: vec2u,
    vectors: array<vec4f, 12>,
}

// A surface in the depth buffer.
struct Seen {
    is_there: bool,
    point: vec3f,
    normal: vec3f,
}

struct Depth {
    clip_from_world: mat4x4f,
    world_from_clip: mat4x4f,
    // The size in pixels, which is zero until a frame has been drawn.
    size: vec2u,
    // The depth where nothing is.
    nothing: f32,
    values: array<f32>,
}

const NOTHING = 0xffffffffu;
// Beyond any share of a leg.
const NEVER = 3e38;
const UP = vec3f(0.0, 0.0, 1.0);

@group(0) @binding(2) var<storage> data: array<f32>;
@group(0) @binding(4) var<storage> depth: Depth;

// As a call, it is not evaluated while compiling, where an infinity would be an error.
fn float(word: u32) -> f32 {
    return bitcast<f32>(word);
}

fn data_vector(index: u32) -> vec3f {
    return vec3(data[index], data[index + 1u], data[index + 2u]);
}

// `x` limited to a range, or `low` if it is not a number.
fn limit(x: f32, low: f32, high: f32) -> f32 {
    return min(select(low, x, x > low), high);
}

// The unit vector along `vector`, or zero if it has no length.
fn direction(vector: vec3f) -> vec3f {
    return vector / max(length(vector), 1e-18);
}

// The sine and cosine of an angle in degrees. The built-in functions may be wrong in the fourth digit.
fn sin_cos(angle: f32) -> vec2f {
    let quarters = round(angle / 90.0);
    let x = radians(clamp(angle - quarters * 90.0, -46.0, 46.0));
    let y = x * x;
    let near = vec2(
        x * (1.0 + y * (-1.0 / 6.0 + y * (1.0 / 120.0 + y * (-1.0 / 5040.0 + y / 362880.0)))),
        1.0 + y * (-0.5 + y * (1.0 / 24.0 + y * (-1.0 / 720.0 + y / 40320.0))),
    );
    let turned = select(near, vec2(near.y, -near.x), (i32(quarters) & 1) != 0);
    return select(turned, -turned, (i32(quarters) & 2) != 0);
}

fn hash(word: u32) -> u32 {
    let first = (word ^ (word >> 16u)) * 0x7feb352du;
    let second = (first ^ (first >> 15u)) * 0x846ca68bu;
    return second ^ (second >> 16u);
}

// A float from 0 up to but excluding 1.
fn unit_float(word: u32) -> f32 {
    return f32(word >> 8u) / 16777216.0;
}

fn about(axis: vec3f, angle: f32) -> vec4f {
    let half = sin_cos(0.5 * angle);
    return vec4(axis * half.x, half.y);
}

// `first`, and then `second`.
fn compose(second: vec4f, first: vec4f) -> vec4f {
    return vec4(first.xyz * second.w + second.xyz * first.w + cross(second.xyz, first.xyz), second.w * first.w - dot(second.xyz, first.xyz));
}

fn inverse(rotation: vec4f) -> vec4f {
    return vec4(-rotation.xyz, rotation.w);
}

fn rotate(rotation: vec4f, vector: vec3f) -> vec3f {
    let across = 2.0 * cross(rotation.xyz, vector);
    return vector + rotation.w * across + cross(rotation.xyz, across);
}

fn from_angles(angles: vec3f) -> vec4f {
    return compose(compose(about(UP, angles.z), about(vec3(0.0, 1.0, 0.0), angles.y)), about(vec3(1.0, 0.0, 0.0), angles.x));
}

fn from_z_to(heading: vec3f) -> vec4f {
    let axis = vec2(-heading.y, heading.x);
    let scalar = select(dot(axis, axis) / (1.0 - min(heading.z, 0.0)), 1.0 + heading.z, heading.z >= 0.0);
    return normalize(vec4(select(axis.x, 1.0, scalar < 1e-20), axis.y, 0.0, scalar));
}

fn frame_vector(frame: Frame, local: vec3f) -> vec3f {
    return rotate(frame.rotation, local * frame.scale);
}

fn frame_point(frame: Frame, local: vec3f) -> vec3f {
    return frame.position + frame_vector(frame, local);
}

fn local_point(frame: Frame, point: vec3f) -> vec3f {
    return rotate(inverse(frame.rotation), point - frame.position) / frame.scale;
}

// How far a point is taken along by a frame that was `before` and is `now`.
fn frame_shift(now: Frame, before: Frame, point: vec3f) -> vec3f {
    let local = local_point(before, point);
    return (now.position - before.position) + (frame_vector(now, local) - frame_vector(before, local));
}

fn depth_at(pixel: vec2i) -> f32 {
    let inside = vec2u(clamp(pixel, vec2(0), vec2i(depth.size) - 1));
    return depth.values[inside.y * depth.size.x + inside.x];
}

fn point_behind(pixel: vec2i, value: f32) -> vec3f {
    let share = (vec2f(pixel) + 0.5) / vec2f(depth.size);
    let point = depth.world_from_clip * vec4(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, value, 1.0);
    return point.xyz / point.w;
}

// The way along a surface to the next pixel: from the side where it goes on, if it has an edge here.
fn surface_step(pixel: vec2i, along: vec2i) -> vec3f {
    let own = depth_at(pixel);
    let slopes = vec2(depth_at(pixel + along) - own, own - depth_at(pixel - along));
    let is_inside = vec2(all(pixel + along < vec2i(depth.size)), all(pixel >= along));
    let slope = select(slopes.y, slopes.x, is_inside.x && (!is_inside.y || abs(slopes.x) < abs(slopes.y)));
    return point_behind(pixel + along, own + slope) - point_behind(pixel, own);
}

// What the last frame shows at the place of `point` on the screen.
fn seen_at(point: vec3f) -> Seen {
    let clip = depth.clip_from_world * vec4(point, 1.0);
    if depth.size.x == 0u || clip.w <= 0.0 || any(abs(clip.xy) >= vec2(clip.w)) {
        return Seen();
    }
    let pixel = vec2i((vec2(0.5, -0.5) * clip.xy / clip.w + 0.5) * vec2f(depth.size));
    let normal = direction(cross(direction(surface_step(pixel, vec2(0, 1))), direction(surface_step(pixel, vec2(1, 0)))));
    return Seen(depth_at(pixel) != depth.nothing, point_behind(pixel, depth_at(pixel)), normal);
}

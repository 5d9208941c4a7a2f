// std::Sprites: one quad for each particle.

// 0 for the screen, 1 for the camera, 2 for the velocity and 3 for free.
override FACING: u32;

var<private> aspect: f32;
var<private> axis_scale: f32;
var<private> stretch: f32;
var<private> flattening: f32;
var<private> spherical: f32;
var<private> camera_offset: f32;
var<private> pivot: vec3<f32>;

struct Instance {
    @location(0) position_and_size: vec4<f32>,
    @location(1) color: vec4<f32>,
    // The heading is the velocity or, for a free sprite, the vector of its quaternion.
    @location(2) heading_and_angle: vec4<f32>,
    // Whether u and v are flipped, and the frame.
    @location(3) flips_and_frame: vec4<f32>,
}

struct Fragment {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
    @location(2) normal: vec3<f32>,
    @location(3) @interpolate(flat) frame: f32,
}

fn front_at(position: vec3<f32>) -> vec3<f32> {
    let upright = mix(-camera.forward, toward_eye(position), select(1.0, spherical, FACING == 0u));
    return direction_or(mix(upright, vec3(0.0, 0.0, 1.0), flattening), upright);
}

// A particle at rest, or heading straight for the camera, has no direction to show.
fn shows_heading(heading: vec3<f32>, front: vec3<f32>) -> bool {
    let across = cross(heading, front);
    return FACING == 2u && dot(across, across) > 1e-20;
}

// The world directions of the image's right, top and front, before it is turned by its angle.
fn axes(position: vec3<f32>, heading: vec3<f32>) -> mat3x3<f32> {
    if FACING == 3u {
        let rotation = vec4(heading, sqrt(max(1.0 - dot(heading, heading), 0.0)));
        return mat3x3(rotate(rotation, vec3(1.0, 0.0, 0.0)), rotate(rotation, vec3(0.0, 1.0, 0.0)), rotate(rotation, vec3(0.0, 0.0, 1.0)));
    }
    let front = front_at(position);
    if shows_heading(heading, front) {
        let right = normalize(cross(heading, front));
        let top = normalize(mix(normalize(heading), cross(front, right), flattening));
        return mat3x3(right, top, cross(right, top));
    }
    // One that faces the camera keeps the world's up, so that it does not turn when the camera does.
    let level = direction_or(cross(vec3(0.0, 0.0, 1.0), front), camera.right);
    let right = select(level, direction_or(camera.right - front * dot(camera.right, front), level), FACING == 0u);
    return mat3x3(right, cross(front, right), front);
}

fn vertex(sprite: Instance, index: u32) -> Fragment {
    let corner = vec2(f32(index & 1u), f32(index >> 1u));
    let heading = sprite.heading_and_angle.xyz;
    let angle = radians(sprite.heading_and_angle.w);
    var size = sprite.position_and_size.w;
    if FACING != 3u && spherical > 0.0 && camera.is_orthographic == 0u {
        // The cone from the eye that touches the ball is this much wider than the ball, at its centre.
        let sine = min(0.5 * size / distance(sprite.position_and_size.xyz, camera.position), 0.999);
        size *= mix(1.0, inverseSqrt(1.0 - sine * sine), spherical);
    }
    let speed = select(0.0, length(heading), shows_heading(heading, front_at(sprite.position_and_size.xyz)));
    let extent = vec2(size * aspect * material.aspect, size + speed * (axis_scale + stretch * size));

    let frame = axes(sprite.position_and_size.xyz, heading);
    let turn = mat2x2(cos(angle), sin(angle), -sin(angle), cos(angle));
    let outward = vec2(corner.x - 0.5, 0.5 - corner.y);
    let offset = vec3(turn * ((outward - pivot.xy) * extent), -pivot.z * size);
    let eye = toward_eye(sprite.position_and_size.xyz);
    // The quad that faces the sun must not cut through the one that is seen.
    let setback = select(camera_offset, 0.5 * length(extent), camera.is_sun != 0u && FACING != 3u);
    let position = sprite.position_and_size.xyz - eye * setback + frame * offset;

    // A free sprite is lit as the flat thing that it is, and any other as a bulge.
    let front = select(1.0, -1.0, dot(frame[2], eye) < 0.0);
    let normal = frame * vec3(turn * outward * select(2.0, 0.0, FACING == 3u), front);
    let uv = select(corner, 1.0 - corner, sprite.flips_and_frame.xy != vec2(0.0));
    return Fragment(to_clip(position), uv, sprite.color, normal, sprite.flips_and_frame.z);
}

fn surface(in: Fragment) -> Surface {
    return painted_frame(in.uv, in.frame, in.color, normalize(in.normal));
}

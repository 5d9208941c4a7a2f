// std::Sprites: one quad for each particle.

override ALONG_VELOCITY: bool;
override FREE: bool;
override ASPECT: f32;

struct Sprite {
    @location(0) position_and_size: vec4<f32>,
    // The heading is the velocity or, for a free sprite, the vector of its quaternion.
    @location(1) heading_and_angle: vec4<f32>,
    @location(2) color: vec4<f32>,
}

struct Corner {
    @builtin(position) clip_position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
}

// The world directions of the image's right and top, before it is turned by its angle.
fn axes(position: vec3<f32>, heading: vec3<f32>) -> mat2x3<f32> {
    if FREE {
        let scalar = sqrt(max(1.0 - dot(heading, heading), 0.0));
        let x = 2.0 * cross(heading, vec3(1.0, 0.0, 0.0));
        let y = 2.0 * cross(heading, vec3(0.0, 1.0, 0.0));
        return mat2x3(vec3(1.0, 0.0, 0.0) + scalar * x + cross(heading, x), vec3(0.0, 1.0, 0.0) + scalar * y + cross(heading, y));
    }
    if ALONG_VELOCITY {
        let across = cross(heading, camera.position - position);
        // A particle at rest, or heading straight for the camera, has no direction to show.
        if dot(across, across) > 1e-20 {
            return mat2x3(normalize(across), normalize(heading));
        }
    }
    return mat2x3(camera.right, camera.up);
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, sprite: Sprite) -> Corner {
    let uv = vec2(f32(index & 1u), f32(index >> 1u));
    let position = sprite.position_and_size.xyz;
    let extent = sprite.position_and_size.w * vec2(ASPECT * material.aspect, 1.0);
    let angle = radians(sprite.heading_and_angle.w % 360.0);
    let turn = mat2x2(cos(angle), sin(angle), -sin(angle), cos(angle));
    let offset = turn * (vec2(uv.x - 0.5, 0.5 - uv.y) * extent);
    let corner = position + axes(position, sprite.heading_and_angle.xyz) * offset;
    return Corner(camera.clip_from_world * vec4(corner, 1.0), uv, sprite.color);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4<f32> {
    return shade(corner.uv, corner.color);
}

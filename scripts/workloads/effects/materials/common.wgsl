// Functions for the hooks of the materials in this folder.

const TURN = 6.2831853;

// From 0 to 1, for each whole-numbered cell.
fn chance(cell: vec2<f32>) -> f32 {
    var word = dot(bitcast<vec2<u32>>(vec2<i32>(cell)), vec2(0x9e3779b9u, 0x85ebca6bu)) + 1u;
    word = (word ^ (word >> 15u)) * 0x2c1b3c6du;
    word = (word ^ (word >> 12u)) * 0x297a2d39u;
    return f32(word >> 8u) / 16777216.0;
}

// Smooth hills from 0 to 1, about one unit wide.
fn hills(point: vec2<f32>) -> f32 {
    let cell = floor(point);
    let share = smoothstep(vec2(0.0), vec2(1.0), point - cell);
    let low = mix(chance(cell), chance(cell + vec2(1.0, 0.0)), share.x);
    let high = mix(chance(cell + vec2(0.0, 1.0)), chance(cell + 1.0), share.x);
    return mix(low, high, share.y);
}

// 1 within `width` of a line that is `away`, and 0 beyond twice that.
fn stroke(away: f32, width: f32) -> f32 {
    return 1.0 - smoothstep(0.0, 2.0 * width, abs(away));
}

// A point, turned about the origin by some radians.
fn turned(point: vec2<f32>, angle: f32) -> vec2<f32> {
    return mat2x2(cos(angle), sin(angle), -sin(angle), cos(angle)) * point;
}

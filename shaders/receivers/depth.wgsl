// What decals fall on in a game's own frame, where there is only its depth to go by.

fn mote_point(texel: vec2<i32>) -> vec3<f32> {
    let depth = textureLoad(scene_depth, mote_inside(vec2<f32>(texel)), mote_sample);
    // Where nothing is, a point that is very far away.
    return point_at(vec2<f32>(texel) + 0.5, select(depth, mix(depth, 0.5, 1e-6), depth == camera.no_depth));
}

// The way along the surface, to whichever neighbour is less likely to lie across an edge.
fn mote_along(texel: vec2<i32>, step: vec2<i32>) -> vec3<f32> {
    let here = mote_point(texel);
    let ways = mat2x3(mote_point(texel + step) - here, here - mote_point(texel - step));
    let is_inside = vec2(all(mote_inside(vec2<f32>(texel + step)) == texel + step), all(mote_inside(vec2<f32>(texel - step)) == texel - step));
    let rises = abs(camera.forward * ways);
    return direction_or(select(ways[1], ways[0], is_inside.x && (rises.x < rises.y || !is_inside.y)), vec3(0.0));
}

fn mote_receiver(texel: vec2<i32>) -> MoteReceiver {
    let eye = toward_eye(mote_point(texel));
    let normal = direction_or(cross(mote_along(texel, vec2(1, 0)), mote_along(texel, vec2(0, 1))), eye);
    return MoteReceiver(select(normal, -normal, dot(normal, eye) < 0.0), 0xffffffffu);
}

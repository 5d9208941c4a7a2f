// The records of the standard render features, as `plugins/render-features` makes them on the CPU.

// A word that compares as the float does.
fn std_ordered_bits(number: f32) -> u32 {
    let bits = bitcast<u32>(number);
    return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

fn std_record(key: vec2u, position: vec3f, size: f32, color: vec4f, third: vec4f, fourth: vec4f) -> Record {
    var own: Record;
    own.key = key;
    own.vectors[0] = vec4(position, size);
    own.vectors[1] = color;
    own.vectors[2] = third;
    own.vectors[3] = fourth;
    return own;
}

// `sort` and the flips count their choices from 0.
fn std_sprite(
    view: View, position: vec3f, velocity: vec3f, orientation: vec4f, angle: f32, size: f32, color: vec4f, frame: f32,
    age: f32, id: u32, chances: array<f32, 2>, aspect: f32, axis_scale: f32, stretch: f32, camera_offset: f32, pivot: vec3f, fill_cost: f32,
    sort: f32, flip_u: f32, flip_v: f32,
) -> Record {
    let ahead = dot(position - view.position, view.forward);
    var orders = array(0.0, -ahead, ahead, -age, age);
    let heading = velocity + orientation.xyz * select(1.0, -1.0, orientation.w < 0.0);
    let choices = vec2(flip_u, flip_v);
    let flips = vec2f((choices == vec2(1.0)) | ((choices == vec2(2.0)) & (vec2(chances[0], chances[1]) < vec2(0.5))));
    let key = vec2(std_ordered_bits(orders[u32(sort)]), select(id, ~id, sort == 4.0));
    return std_record(key, position, size, color, vec4(heading, angle - 360.0 * floor(angle / 360.0)), vec4(flips, frame, 0.0));
}

fn std_decal(
    view: View, position: vec3f, size: f32, color: vec4f, frame: f32, orientation: vec4f, angle: f32, age: f32, life: f32, id: u32,
) -> Record {
    return std_record(vec2(~bitcast<u32>(age), id), position, size, color, compose(orientation, about(UP, angle)), vec4(frame, age, life, 0.0));
}

fn std_mesh(
    view: View, position: vec3f, size: f32, color: vec4f, frame: f32, orientation: vec4f, angle: f32, order: u32, chances: array<f32, 1>,
    pivot_x: f32, pivot_y: f32, pivot_z: f32,
) -> Record {
    let key = vec2(std_ordered_bits(-dot(position - view.position, view.forward)), 0u);
    return std_record(key, position, size, color, compose(orientation, about(UP, angle)), vec4(pivot_x, pivot_y, pivot_z, frame));
}

// The standard features that place and launch a newborn. Each formula is at its feature in `plugins/particle-features`.

fn std_in_cone(half_angle: f32, u: f32, v: f32) -> vec3f {
    let half_sin = sin_cos(0.5 * half_angle).x;
    let drop = 2.0 * half_sin * half_sin * u;
    return vec3(sqrt(max(drop * (2.0 - drop), 0.0)) * sin_cos(360.0 * v).yx, 1.0 - drop);
}

fn std_on_circle(turns: f32) -> vec3f {
    return vec3(sin_cos(360.0 * turns).yx, 0.0);
}

fn std_set_float(own: ptr<function, f32>, value: f32) {
    *own = value;
}

fn std_add_float(own: ptr<function, f32>, value: f32) {
    *own += value;
}

fn std_set_int(own: ptr<function, i32>, value: i32) {
    *own = value;
}

fn std_offset(position: ptr<function, vec3f>, offset: vec3f) {
    *position += offset;
}

fn std_ball(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, radius: f32, random: array<f32, 5>, half_angle: f32, least_depth: f32) {
    *normal = std_in_cone(half_angle, random[0], random[1]);
    *position += radius * max(max(random[2], random[3]), max(random[4], least_depth)) * *normal;
}

fn std_box(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, size: vec3f, random: array<f32, 5>, on_surface: f32) {
    let inside = vec3(random[0], random[1], random[2]) - 0.5;
    let areas = size.yzx * size.zxy;
    let pick = random[3] * (areas.x + areas.y + areas.z);
    let axis = select(select(UP, UP.xzx, pick < areas.x + areas.y), UP.zxx, pick < areas.x);
    let outward = axis * select(1.0, -1.0, random[4] < 0.5);
    *position += size * select(inside, inside * (1.0 - axis) + 0.5 * outward, on_surface != 0.0);
    *normal = select(UP, outward, on_surface != 0.0);
}

fn std_circle(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, radius: f32, random: array<f32, 2>, on_rim: f32) {
    let outward = std_on_circle(random[0]);
    *position += outward * (radius * max(sqrt(random[1]), on_rim));
    *normal = select(UP, outward, on_rim != 0.0);
}

fn std_ring(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, radius: f32, hole: f32, height: f32, axis: vec3f, random: array<f32, 3>) {
    let turn = from_z_to(direction(axis));
    *normal = rotate(turn, std_on_circle(random[0]));
    *position += *normal * (radius * sqrt(mix(hole * hole, 1.0, random[1]))) + rotate(turn, UP) * (height * (random[2] - 0.5));
}

fn std_cylinder(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, radius: f32, height: f32, random: array<f32, 4>, on_surface: f32) {
    let on_cap = on_surface != 0.0 && random[3] * (radius + height) >= height;
    let cap = select(1.0, -1.0, random[2] < 0.5);
    let across = select(sqrt(random[1]), 1.0, on_surface != 0.0 && !on_cap);
    let outward = std_on_circle(random[0]);
    *position += outward * (radius * across) + UP * (height * select(random[2] - 0.5, 0.5 * cap, on_cap));
    *normal = select(outward, UP * cap, on_cap);
}

fn std_cone(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, radius: f32, height: f32, random: array<f32, 5>, on_surface: f32) {
    let outward = std_on_circle(random[0]);
    let on_base = outward * (radius * sqrt(random[1])) + UP * height;
    let slant = length(vec2(radius, height));
    let is_side = random[2] * (slant + radius) < slant;
    let surface = select(on_base, (outward * radius + UP * height) * sqrt(random[1]), is_side);
    *position += select(on_base * max(max(random[2], random[3]), random[4]), surface, on_surface != 0.0);
    *normal = direction(select(on_base, select(UP, outward * height - UP * radius, is_side), on_surface != 0.0));
}

fn std_line(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, start: vec3f, end: vec3f, random: array<f32, 2>) {
    *position += start + (end - start) * random[0];
    *normal = rotate(from_z_to(direction(end - start)), std_on_circle(random[1]));
}

fn std_pick(order: u32, random: array<f32, 2>, count: f32, in_order: f32) -> u32 {
    return select(min(u32(random[0] * count), u32(count) - 1u), order % u32(count), in_order != 0.0);
}

// The data has each point and its normal.
fn std_points(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, order: u32, random: array<f32, 2>, count: f32, in_order: f32, first: u32) {
    if count > 0.0 {
        let index = first + 6u * std_pick(order, random, count, in_order);
        *position += data_vector(index);
        *normal = data_vector(index + 3u);
    }
}

fn std_attached_points(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, frame: Frame, order: u32, random: array<f32, 2>, count: f32, in_order: f32, first: u32) {
    if count > 0.0 {
        let index = first + 6u * std_pick(order, random, count, in_order);
        *position += frame_point(frame, data_vector(index));
        *normal = rotate(frame.rotation, data_vector(index + 3u));
    }
}

fn std_query_points(position: ptr<function, vec3f>, source: Frame, order: u32, random: array<f32, 2>, count: f32, in_order: f32, first: u32) {
    if count > 0.0 {
        *position += local_point(source, data_vector(first + 3u * std_pick(order, random, count, in_order)));
    }
}

fn std_attached_surface(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, frame: Frame, random: array<f32, 4>, count: f32, first: u32) {
    // The last running share is zero for a mesh without area, which moves nothing.
    if count > 0.0 && data[first + u32(count) - 1u] > 0.0 {
        var point = vec3(0.0);
        std_surface(&point, normal, random, count, first);
        *position += frame_point(frame, point);
        *normal = rotate(frame.rotation, *normal);
    }
}

// The data has the running share of the area after each triangle, and then their corners.
fn std_surface(position: ptr<function, vec3f>, normal: ptr<function, vec3f>, random: array<f32, 4>, count: f32, first: u32) {
    var range = vec2(0u, u32(count));
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        range = select(vec2(range.x, middle), vec2(middle + 1u, range.y), data[first + middle] <= random[0]);
    }
    if range.x < u32(count) {
        let index = first + u32(count) + 9u * range.x;
        let corner = data_vector(index);
        let sides = mat2x3(data_vector(index + 3u) - corner, data_vector(index + 6u) - corner);
        let shares = vec2(random[2], random[3]);
        *position += corner + sides * select(shares, 1.0 - shares, shares.x + shares.y > 1.0);
        *normal = direction(cross(sides[0], sides[1]));
    }
}

fn std_directional(velocity: ptr<function, vec3f>, heading: vec3f, speed: f32) {
    *velocity += direction(heading) * speed;
}

fn std_cone_velocity(velocity: ptr<function, vec3f>, axis: vec3f, angle: f32, speed: f32, random: array<f32, 2>) {
    std_along_normal(velocity, direction(axis), angle, speed, random);
}

fn std_fan(velocity: ptr<function, vec3f>, outward: vec3f, middle: vec3f, normal: vec3f, angle: f32, thickness: f32, speed: f32, random: array<f32, 2>) {
    let ahead = direction(select(middle, outward, all(middle == vec3(0.0))));
    let across = direction(cross(normal, ahead));
    let aside = select(across, rotate(from_z_to(ahead), UP.zxx), all(across == vec3(0.0)));
    let turn = sin_cos(angle * (2.0 * random[0] - 1.0));
    let least_level = max(sin_cos(angle).y, 0.0) / max(turn.y, 1e-6);
    let lift = (2.0 * random[1] - 1.0) * thickness * sqrt(max(1.0 - least_level * least_level, 0.0));
    *velocity += ((ahead * turn.y + aside * turn.x) * sqrt(1.0 - lift * lift) + cross(ahead, aside) * lift) * speed;
}

fn std_radial(velocity: ptr<function, vec3f>, position: vec3f, center: vec3f, speed: f32, random: array<f32, 2>) {
    *velocity += speed * select(direction(position - center), std_in_cone(180.0, random[0], random[1]), all(position == center));
}

fn std_along_normal(velocity: ptr<function, vec3f>, normal: vec3f, angle: f32, speed: f32, random: array<f32, 2>) {
    *velocity += rotate(from_z_to(normal), std_in_cone(angle, random[0], random[1])) * speed;
}

fn std_spread(velocity: ptr<function, vec3f>, spread: vec3f, random: array<f32, 3>) {
    *velocity += spread * (2.0 * vec3(random[0], random[1], random[2]) - 1.0);
}

fn std_inherit_velocity(velocity: ptr<function, vec3f>, source: vec3f, share: f32) {
    *velocity += source * share;
}

fn std_inherit_color(color: ptr<function, vec4f>, inherited: ptr<function, vec4f>, parent: vec4f, share: f32, alpha: f32) {
    *inherited = mix(vec4(1.0), parent, vec4(vec3(share), alpha));
    *color = *inherited;
}

fn std_inherit_size(size: ptr<function, f32>, inherited: ptr<function, f32>, parent: f32, share: f32, scale: f32) {
    *inherited = mix(1.0, parent, share);
    *size = *inherited * scale;
}

fn std_turn(orientation: ptr<function, vec4f>, angles: vec3f) {
    *orientation = compose(from_angles(angles), *orientation);
}

fn std_align_to_emitter(orientation: ptr<function, vec4f>, source: Frame) {
    *orientation = compose(source.rotation, *orientation);
}

fn std_random_frame(frame: ptr<function, f32>, random: array<f32, 1>, count: f32) {
    *frame = min(floor(random[0] * count), count - 1.0);
}

fn std_number(frame: ptr<function, f32>, number: f32, most: f32) {
    *frame = trunc(clamp(number, -most, most) + 0.5 * sign(number));
}

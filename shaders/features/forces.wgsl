// The standard forces.

fn std_susceptibility(mass: f32, own_mask: i32, mask: i32) -> f32 {
    return select(1.0 / max(mass, 1e-6), 0.0, (own_mask & mask) == 0);
}

fn std_placed(space: Frame, position: vec3f, angles: vec3f) -> Frame {
    return Frame(frame_point(space, position), compose(space.rotation, from_angles(angles)), space.scale);
}

fn std_falloff(space: Frame, offset: vec3f, radius: f32, attenuation: f32) -> f32 {
    let nearness = 1.0 - length(offset) / max(radius * space.scale, 1e-30);
    return select(0.0, pow(max(nearness, 1e-30), attenuation) * space.scale, nearness > 0.0);
}

fn std_attract(
    acceleration: ptr<function, vec3f>, position: vec3f, space: Frame, center: vec3f, radius: f32, attenuation: f32,
    strength: f32, mass: f32, own_mask: i32, mask: i32,
) {
    let offset = position - frame_point(space, center);
    *acceleration -= direction(offset) * (strength * std_falloff(space, offset, radius, attenuation) * std_susceptibility(mass, own_mask, mask));
}

fn std_rotate(
    acceleration: ptr<function, vec3f>, position: vec3f, space: Frame, center: vec3f, radius: f32, attenuation: f32,
    axis: vec3f, strength: f32, mass: f32, own_mask: i32, mask: i32,
) {
    let offset = position - frame_point(space, center);
    let around = direction(cross(rotate(space.rotation, direction(axis)), offset));
    *acceleration += around * (strength * std_falloff(space, offset, radius, attenuation) * std_susceptibility(mass, own_mask, mask));
}

fn std_around(space: Frame, offset: vec3f, tangent: vec3f, along: vec3f, radial: f32, tangential: f32) -> vec3f {
    return frame_vector(space, along) + (direction(offset) * radial + direction(tangent) * tangential) * space.scale;
}

fn std_drift(
    drift: ptr<function, vec3f>, velocity: ptr<function, vec3f>, last_drift: ptr<function, vec3f>,
    space: Frame, center: vec3f, own_axis: vec3f, position: vec3f, along: vec3f, radial: f32, tangential: f32, orbit: f32, delta: f32,
) {
    *velocity -= *last_drift;
    *last_drift = vec3(0.0);
    let axis = rotate(space.rotation, direction(own_axis));
    let offset = position - frame_point(space, center);
    let tangent = cross(axis, offset);
    let seconds = max(delta, 1e-6);
    let half = sin_cos(0.5 * orbit * seconds);
    let chord = (tangent * half.y + cross(axis, tangent) * half.x) * (2.0 * half.x);
    *drift += std_around(space, offset, tangent, along, radial, tangential) + chord / seconds;
}

fn std_add_drift(velocity: ptr<function, vec3f>, last_drift: ptr<function, vec3f>, drift: vec3f) {
    *velocity += drift - *last_drift;
    *last_drift = drift;
}

fn std_accelerate(
    acceleration: ptr<function, vec3f>, space: Frame, center: vec3f, axis: vec3f, position: vec3f,
    along: vec3f, radial: f32, tangential: f32, orbit: f32, mass: f32, own_mask: i32, mask: i32,
) {
    let offset = position - frame_point(space, center);
    let tangent = cross(rotate(space.rotation, direction(axis)), offset);
    *acceleration += (std_around(space, offset, tangent, along, radial, tangential) + tangent * radians(orbit)) * std_susceptibility(mass, own_mask, mask);
}

fn std_home(
    acceleration: ptr<function, vec3f>, position: vec3f, velocity: vec3f, aim: vec3f, offset: vec3f, scale: f32,
    speed: f32, agility: f32, delta: f32, mass: f32, own_mask: i32, mask: i32,
) {
    let rate = agility * std_susceptibility(mass, own_mask, mask);
    *acceleration += (direction(aim + offset * scale - position) * (speed * scale) - velocity) * (rate * std_damped_motion(rate * delta, 1.0).y);
}

fn std_arrive(
    lifetime: ptr<function, f32>, has_been_away: ptr<function, bool>, position: vec3f, leg: Leg, aim: vec3f, offset: vec3f, scale: f32,
    radius: f32, age: f32, mass: f32, own_mask: i32, mask: i32,
) {
    let way = position - leg.start;
    let to_aim = aim + offset * scale - leg.start;
    let nearest = way * saturate(dot(to_aim, way) / max(dot(way, way), 1e-30));
    *has_been_away = *has_been_away || length(to_aim) > radius * scale;
    if *has_been_away && distance(nearest, to_aim) <= radius * scale && (own_mask & mask) != 0 {
        *lifetime = min(age, *lifetime);
    }
}

fn std_random_vector(word: u32) -> vec3f {
    return vec3f((vec3(word) >> vec3(0u, 10u, 20u)) & vec3(1023u)) * (2.0 / 1023.0) - 1.0;
}

fn std_bump(within: vec3f, cell: vec3u, corner: vec3<bool>, seed: u32) -> vec3f {
    let skewed = within - vec3f(corner);
    let way = skewed - (skewed.x + skewed.y + skewed.z) / 6.0;
    let words = (cell + vec3u(corner)) * vec3(0x8da6b343u, 0xd8163841u, 0xcb1ab31fu);
    let word = hash((words.x ^ words.y ^ words.z) + seed);
    let slope = std_random_vector(word);
    let room = max(0.5 - dot(way, way), 0.0);
    return cross((slope * room - way * (8.0 * dot(slope, way))) * (room * room * room), std_random_vector(hash(word))) * 43.9;
}

fn std_curl(point: vec3f, seed: u32) -> vec3f {
    let skewed = point + (point.x + point.y + point.z) / 3.0;
    let within = skewed - floor(skewed);
    let cell = bitcast<vec3u>(vec3i(floor(skewed)));
    let ahead = vec3(within.x >= within.y, within.y >= within.z, within.z > within.x);
    return std_bump(within, cell, vec3(false), seed) + std_bump(within, cell, ahead & !ahead.zxy, seed)
        + std_bump(within, cell, ahead | !ahead.zxy, seed) + std_bump(within, cell, vec3(true), seed);
}

fn std_turbulence(
    acceleration: ptr<function, vec3f>, position: vec3f, space: Frame, origin: vec3f, angles: vec3f,
    size: f32, scroll: vec3f, seed: i32, time: f32, strength: f32, axes: vec3f, mass: f32, own_mask: i32, mask: i32, period: f32, octaves: i32,
) {
    let frame = std_placed(space, origin, angles);
    let point = local_point(frame, position) - scroll * time;
    let share = select(0.0, time / max(period, 1e-30), period > 0.0);
    for (var octave = 0u; octave < u32(octaves); octave++) {
        let fineness = f32(1u << octave);
        let key = hash(bitcast<u32>(seed)) + octave;
        let likeness = max(1.0 - length(scroll) * period * fineness / size, 0.0);
        var flow = std_curl(point * (fineness / size), key) * (1.0 - share);
        if share > 0.0 {
            flow += std_curl((point + scroll * period) * (fineness / size), key) * share;
        }
        flow /= sqrt(1.0 - 2.0 * share * (1.0 - share) * (1.0 - likeness));
        *acceleration += frame_vector(frame, flow * axes) * (strength * std_susceptibility(mass, own_mask, mask) / fineness);
    }
}

// The data has the resolution, two corners, and the vectors.
fn std_field(
    acceleration: ptr<function, vec3f>, position: vec3f, space: Frame, origin: vec3f, angles: vec3f,
    size: vec3f, strength: f32, mass: f32, own_mask: i32, mask: i32, first: u32,
) {
    let frame = std_placed(space, origin, angles);
    let resolution = data_vector(first);
    let share = (local_point(frame, position) / size - data_vector(first + 3u)) / (data_vector(first + 6u) - data_vector(first + 3u));
    if !all((share >= vec3(0.0)) & (share <= vec3(1.0))) {
        return;
    }
    let place = clamp(share * resolution - 0.5, vec3(0.0), resolution - 1.0);
    let counts = vec3u(resolution);
    var push = vec3(0.0);
    for (var index = 0u; index < 8u; index++) {
        let corner = (vec3(index) >> vec3(0u, 1u, 2u)) & vec3(1u);
        let cell = min(vec3u(place) + corner, counts - 1u);
        let weights = select(1.0 - fract(place), fract(place), vec3<bool>(corner));
        push += data_vector(first + 9u + 3u * (cell.x + counts.x * (cell.y + counts.y * cell.z))) * (weights.x * weights.y * weights.z);
    }
    *acceleration += frame_vector(frame, push) * (strength * std_susceptibility(mass, own_mask, mask));
}

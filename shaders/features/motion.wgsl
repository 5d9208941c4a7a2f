// The standard features that move, turn, size and colour a particle at each step.

// The exact solution under a drag: the share of the velocity that is kept, and the distances for a unit velocity and
// for a unit acceleration.
fn std_damped_motion(drag: f32, seconds: f32) -> vec3f {
    let x = drag * seconds;
    // The closed forms cancel as x nears zero, where the series is accurate.
    if x < 0.5 {
        let fall = 0.5 - x * (1.0 / 6.0 - x * (1.0 / 24.0 - x * (1.0 / 120.0 - x * (1.0 / 720.0 - x * (1.0 / 5040.0 - x / 40320.0)))));
        let coast = 1.0 - x * fall;
        return vec3(1.0 - x * coast, coast * seconds, fall * seconds * seconds);
    }
    let coast = (1.0 - exp(-x)) / x;
    return vec3(exp(-x), coast * seconds, (1.0 - coast) / x * seconds * seconds);
}

fn std_damped_seconds(damping: f32, age: f32, delta: f32) -> f32 {
    return exp(-damping * max(age - delta, 0.0)) * std_damped_motion(damping, delta).y;
}

fn std_motion(
    position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, forces: vec3f, drift: vec3f,
    gravity: vec3f, wind: vec3f, scale: f32, drag: f32, mass: f32, delta: f32,
) {
    let brake = drag / max(mass, 1e-6);
    let damped = std_damped_motion(brake, delta);
    let acceleration = forces + (gravity + wind * brake) * scale;
    *position += *velocity * damped.y + acceleration * damped.z + drift * delta;
    *velocity = *velocity * damped.x + acceleration * damped.y;
}

fn std_thrust(
    position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, leg: Leg, carried: vec3f, drift: vec3f, last_drift: vec3f,
    acceleration: f32, scale: f32, delta: f32,
) {
    let own = *velocity - last_drift;
    let gain = acceleration * scale * delta;
    let way = select(*position - leg.start - carried - drift * delta, vec3(0.0), all(own == vec3(0.0)));
    *position += direction(way) * max(0.5 * gain * delta, -length(way));
    *velocity = direction(own) * max(length(own) + gain, 0.0) + last_drift;
}

fn std_limit_speed(position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, leg: Leg, carried: vec3f, speed: f32, scale: f32, delta: f32) {
    let way = *position - leg.start - carried;
    *position -= direction(way) * max(length(way) - speed * scale * delta, 0.0);
    *velocity = select(*velocity, direction(*velocity) * (speed * scale), length(*velocity) > speed * scale);
}

fn std_follow(position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, carried: ptr<function, vec3f>, last_drift: vec3f, now: Frame, before: Frame) {
    *carried = frame_shift(now, before, *position);
    *position += *carried;
    *velocity += frame_shift(Frame(vec3(0.0), now.rotation, now.scale), Frame(vec3(0.0), before.rotation, before.scale), *velocity - last_drift);
}

fn std_follow_orientation(orientation: ptr<function, vec4f>, now: Frame, before: Frame) {
    *orientation = normalize(compose(compose(now.rotation, inverse(before.rotation)), *orientation));
}

fn std_spin(angle: ptr<function, f32>, spin: f32, damping: f32, age: f32, delta: f32, stuck_to: u32) {
    *angle += spin * select(0.0, std_damped_seconds(damping, age, delta), stuck_to == NOTHING);
}

fn std_spin_3d(orientation: ptr<function, vec4f>, spin: vec3f, damping: f32, age: f32, delta: f32, stuck_to: u32) {
    let angle = length(spin) * select(0.0, std_damped_seconds(damping, age, delta), stuck_to == NOTHING);
    *orientation = normalize(compose(*orientation, about(direction(spin), angle)));
}

fn std_align_to_velocity(orientation: ptr<function, vec4f>, velocity: vec3f, axis: vec3f) {
    let leading = from_z_to(direction(axis));
    let frame = compose(*orientation, leading);
    *orientation = normalize(compose(compose(frame, from_z_to(direction(rotate(inverse(frame), velocity)))), inverse(leading)));
}

fn std_size(size: ptr<function, f32>, value: f32, scale: f32, inherited: f32, grown: f32) {
    *size = max(value * scale * inherited + grown, 0.0);
}

fn std_growth(size: ptr<function, f32>, grown: ptr<function, f32>, rate: f32, damping: f32, age: f32, delta: f32, scale: f32) {
    let gain = rate * scale * std_damped_seconds(damping, age, delta);
    *size = max(*size + gain, 0.0);
    *grown += gain;
}

fn std_color(color: ptr<function, vec4f>, value: vec4f, inherited: vec4f) {
    *color = value * inherited;
}

fn std_turn_hue(color: ptr<function, vec4f>, angle: f32) {
    *color = vec4(max(rotate(about(vec3(0.57735026), angle), (*color).rgb), vec3(0.0)), (*color).a);
}

// `order` is 0 for once, 1 for a loop and 2 for ping-pong. Without `rounding`, frames blend.
fn std_play(frame: ptr<function, f32>, start: f32, rate: f32, time: f32, count: f32, order: f32, rounding: f32) {
    let exact = start + rate * time;
    let progress = select(exact, floor(exact * rounding), rounding != 0.0);
    let last = count - 1.0;
    let cycle = select(count, 2.0 * last, order == 2.0 && last > 0.0);
    // Half a frame keeps an inexact division from deciding.
    let wrapped = max(progress - cycle * floor((floor(progress) + 0.5) / cycle), 0.0);
    *frame = select(select(min(progress, last), wrapped, order == 1.0), last - abs(wrapped - last), order == 2.0 && last > 0.0);
}

fn std_play_over_life(frame: ptr<function, f32>, start: f32, cycles: f32, life: f32, frames: f32, count: f32, order: f32, rounding: f32) {
    std_play(frame, start, cycles * frames, life, count, order, rounding);
}

// What a contact does to a particle. `plugins/particle-features/src/collision/response.rs` has the reasons.

struct StdArrival {
    // Against the surface's own.
    velocity: vec3f,
    // Into the surface.
    speed: f32,
    seconds_left: f32,
    // What the velocity would gain in those.
    gain: vec3f,
    is_impact: bool,
}

struct StdDeparture {
    start_velocity: vec3f,
    position: vec3f,
    velocity: vec3f,
    slides: bool,
}

fn std_along(normal: vec3f, vector: vec3f) -> vec3f {
    return vector - normal * dot(vector, normal);
}

fn std_shortened(vector: vec3f, loss: f32) -> vec3f {
    return vector * select(0.0, 1.0 - loss / max(length(vector), 1e-30), length(vector) > loss);
}

fn std_arrival(contact: Contact, leg: Leg, end_velocity: vec3f) -> StdArrival {
    let change = end_velocity - leg.velocity;
    let clear = max(contact.gaps.x, 0.0);
    let curve = dot(change, contact.normal) * leg.seconds;
    let slope = contact.gaps.y - contact.gaps.x - 0.5 * curve;
    let root = sqrt(max(slope * slope - 2.0 * curve * clear, 0.0));
    let left = 1.0 - limit(select((slope + root) / -curve, 2.0 * clear / (root - slope), slope < 0.0), 0.0, 1.0);
    let velocity = end_velocity - change * left - contact.surface_velocity;
    let speed = max(-dot(velocity, contact.normal), 0.0);
    let pull = -dot(change, contact.normal) / max(leg.seconds, 1e-6);
    return StdArrival(velocity, speed, left * leg.seconds, change * left, speed > max(pull * 0.02, 1e-3));
}

fn std_rebound(arrival: StdArrival, normal: vec3f, restitution: f32, friction: f32, roughness: f32, scatter: u32) -> vec3f {
    let even = std_shortened(std_along(normal, arrival.velocity), friction * (1.0 + restitution) * arrival.speed) + normal * (restitution * arrival.speed);
    let chance = std_in_cone(180.0, unit_float(scatter), unit_float(hash(scatter)));
    let away = select(chance, -chance, dot(chance, normal) < 0.0);
    return select(even, direction(mix(direction(even), away, roughness)) * length(even), arrival.is_impact && roughness > 0.0);
}

fn std_depart(arrival: StdArrival, contact: Contact, rebound: vec3f, friction: f32, end: vec3f, support: vec3f) -> StdDeparture {
    let normal = contact.normal;
    let rise = dot(rebound, normal);
    let press = -dot(arrival.gain, normal);
    let slides = rise <= 0.5 * press;
    let first = std_along(normal, rebound);
    let gain = std_along(normal, arrival.gain);
    let last = std_shortened(first + gain, select(0.0, friction * max(press - rise, 0.0), slides));
    let height = select((rise - 0.5 * press) * arrival.seconds_left, 0.0, slides);
    let detour = (first + last - std_along(normal, arrival.velocity) * 2.0 - gain) * (0.5 * arrival.seconds_left);
    var position = end + detour + normal * (height - contact.gaps.y);
    var velocity = last + normal * select(rise - press, 0.0, slides);
    if slides && abs(dot(support, normal)) < 0.99 {
        let across = direction(std_along(normal, support));
        position -= across * min(dot(position - contact.center, across), 0.0);
        velocity -= across * min(dot(velocity, across), 0.0);
    }
    let rests = slides && all(first == vec3(0.0)) && all(last == vec3(0.0)) && contact.gaps.x > -0.25 * std_skin(contact.center);
    return StdDeparture(select(rebound, first, slides), select(position, contact.center, rests), velocity, slides);
}

fn std_respond(
    position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, leg: ptr<function, Leg>, impact: ptr<function, Impact>, count: ptr<function, u32>,
    contact: Contact, feature: u32, restitution: f32, friction: f32, roughness: f32, diameter: f32, carried: vec3f, luck: array<f32, 1>, bouncing: f32, attached: f32,
) {
    if contact.feature != feature {
        return;
    }
    let bounces = bouncing != 0.0;
    let arrival = std_arrival(contact, *leg, *velocity);
    let rebound = std_rebound(arrival, contact.normal, restitution, friction, roughness, hash(bitcast<u32>(luck[0]) ^ hash(*count)));
    let departure = std_depart(arrival, contact, rebound, friction, *position, (*leg).support);
    let has_moved = any(contact.surface_velocity != vec3(0.0)) || any(carried != vec3(0.0));
    *leg = Leg(
        contact.center, departure.start_velocity + contact.surface_velocity, select(0.0, arrival.seconds_left, bounces),
        select(vec3(0.0), contact.normal, departure.slides), (*leg).number + 1u, (*leg).is_carried || (attached != 0.0 && has_moved),
    );
    *impact = Impact(arrival.is_impact || !bounces, contact.center - contact.normal * (0.5 * diameter), arrival.velocity + contact.surface_velocity, arrival.seconds_left);
    *position = select(contact.center, departure.position, bounces);
    *velocity = select(arrival.velocity, departure.velocity, bounces) + contact.surface_velocity;
    *count += u32((*impact).happened);
}

fn std_kill(lifetime: ptr<function, f32>, contact: Contact, impact: Impact, feature: u32, age: f32) {
    *lifetime = select(*lifetime, max(age - impact.seconds_left, 0.0), contact.feature == feature);
}

fn std_stick(stuck_to: ptr<function, u32>, velocity: ptr<function, vec3f>, contact: Contact, feature: u32) {
    if contact.feature == feature {
        *stuck_to = feature;
        *velocity = vec3(0.0);
    }
}

fn std_hold(
    position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, leg: ptr<function, Leg>, contact: ptr<function, Contact>,
    stuck_to: u32, feature: u32, now: Frame, before: Frame,
) {
    if stuck_to == feature && (*leg).number == 0u {
        *position = (*leg).start + frame_shift(now, before, (*leg).start);
        *velocity = vec3(0.0);
        *leg = Leg(*position, (*leg).velocity, 0.0, (*leg).support, 1u, (*leg).is_carried);
        (*contact).feature = NOTHING;
    }
}

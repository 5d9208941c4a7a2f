// What a contact does to a particle. `plugins/particle-features/src/collision/response.rs` has the reasons.

struct StdIncoming {
    // The velocity relative to the surface.
    velocity: vec3f,
    // The speed into the surface.
    speed: f32,
    seconds_left: f32,
    // The velocity that acceleration adds in the rest of the leg.
    gain: vec3f,
    is_impact: bool,
}

struct StdOutgoing {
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

fn std_incoming(contact: Contact, leg: Leg, end_velocity: vec3f) -> StdIncoming {
    let change = end_velocity - leg.velocity;
    let clear = max(contact.gaps.x, 0.0);
    let curve = dot(change, contact.normal) * leg.seconds;
    let slope = contact.gaps.y - contact.gaps.x - 0.5 * curve;
    let root = sqrt(max(slope * slope - 2.0 * curve * clear, 0.0));
    let left = 1.0 - limit(select((slope + root) / -curve, 2.0 * clear / (root - slope), slope < 0.0), 0.0, 1.0);
    let velocity = end_velocity - change * left - contact.surface_velocity;
    let speed = max(-dot(velocity, contact.normal), 0.0);
    let pull = -dot(change, contact.normal) / max(leg.seconds, 1e-6);
    return StdIncoming(velocity, speed, left * leg.seconds, change * left, speed > max(pull * 0.02, 1e-3));
}

fn std_rebound(incoming: StdIncoming, normal: vec3f, restitution: f32, friction: f32, roughness: f32, scatter: u32) -> vec3f {
    let even = std_shortened(std_along(normal, incoming.velocity), friction * (1.0 + restitution) * incoming.speed) + normal * (restitution * incoming.speed);
    let chance = std_in_cone(180.0, unit_float(scatter), unit_float(hash(scatter)));
    let away = select(chance, -chance, dot(chance, normal) < 0.0);
    return select(even, direction(mix(direction(even), away, roughness)) * length(even), incoming.is_impact && roughness > 0.0);
}

fn std_depart(incoming: StdIncoming, contact: Contact, rebound: vec3f, friction: f32, end: vec3f, support: vec3f) -> StdOutgoing {
    let normal = contact.normal;
    let rise = dot(rebound, normal);
    let press = -dot(incoming.gain, normal);
    let slides = rise <= 0.5 * press;
    let first = std_along(normal, rebound);
    let gain = std_along(normal, incoming.gain);
    let last = std_shortened(first + gain, select(0.0, friction * max(press - rise, 0.0), slides));
    let height = select((rise - 0.5 * press) * incoming.seconds_left, 0.0, slides);
    let detour = (first + last - std_along(normal, incoming.velocity) * 2.0 - gain) * (0.5 * incoming.seconds_left);
    var position = end + detour + normal * (height - contact.gaps.y);
    var velocity = last + normal * select(rise - press, 0.0, slides);
    if slides && abs(dot(support, normal)) < 0.99 {
        let across = direction(std_along(normal, support));
        position -= across * min(dot(position - contact.center, across), 0.0);
        velocity -= across * min(dot(velocity, across), 0.0);
    }
    let rests = slides && all(first == vec3(0.0)) && all(last == vec3(0.0)) && contact.gaps.x > -0.25 * std_skin(contact.center);
    return StdOutgoing(select(rebound, first, slides), select(position, contact.center, rests), velocity, slides);
}

fn std_respond(
    position: ptr<function, vec3f>, velocity: ptr<function, vec3f>, leg: ptr<function, Leg>, impact: ptr<function, Impact>, count: ptr<function, u32>,
    contact: Contact, feature: u32, restitution: f32, friction: f32, roughness: f32, diameter: f32, carried: vec3f, random: array<f32, 1>, bouncing: f32, attached: f32,
) {
    if contact.feature != feature {
        return;
    }
    let bounces = bouncing != 0.0;
    let incoming = std_incoming(contact, *leg, *velocity);
    let rebound = std_rebound(incoming, contact.normal, restitution, friction, roughness, hash(bitcast<u32>(random[0]) ^ hash(*count)));
    let outgoing = std_depart(incoming, contact, rebound, friction, *position, (*leg).support);
    let has_moved = any(contact.surface_velocity != vec3(0.0)) || any(carried != vec3(0.0));
    *leg = Leg(
        contact.center, outgoing.start_velocity + contact.surface_velocity, select(0.0, incoming.seconds_left, bounces),
        select(vec3(0.0), contact.normal, outgoing.slides), (*leg).number + 1u, (*leg).is_carried || (attached != 0.0 && has_moved),
    );
    *impact = Impact(incoming.is_impact || !bounces, contact.center - contact.normal * (0.5 * diameter), incoming.velocity + contact.surface_velocity, incoming.seconds_left);
    *position = select(contact.center, outgoing.position, bounces);
    *velocity = select(incoming.velocity, outgoing.velocity, bounces) + contact.surface_velocity;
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

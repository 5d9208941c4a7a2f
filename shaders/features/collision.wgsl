// Where a leg meets a deflector or the depth buffer. `plugins/particle-features/src/collision` has the reasons.

struct StdSweep {
    start: vec3f,
    end: vec3f,
    margin: f32,
    skin: f32,
}

struct StdApproach {
    normal: vec3f,
    gaps: vec2f,
}

// A leg in the frame of a deflector, with the transform back into the world.
struct StdLocalLeg {
    sweep: StdSweep,
    rotation: vec4f,
    start: vec3f,
    surface_velocity: vec3f,
}

const STD_MISS = StdApproach(UP, vec2(1.0));

fn std_greatest(vector: vec3f) -> f32 {
    return max(max(vector.x, vector.y), vector.z);
}

fn std_skin(point: vec3f) -> f32 {
    return 2e-5 + 1e-6 * std_greatest(abs(point));
}

fn std_axis(index: u32) -> vec3f {
    return vec3f(vec3(index) == vec3(0u, 1u, 2u));
}

fn std_against(sweep: StdSweep, normal: vec3f, height: f32) -> StdApproach {
    return StdApproach(normal, vec2(dot(normal, sweep.start), dot(normal, sweep.end)) - height);
}

fn std_against_slab(sweep: StdSweep, axis: vec3f, half: f32) -> StdApproach {
    return std_against(sweep, axis * select(-1.0, 1.0, dot(axis, sweep.start) >= -0.5 * sweep.skin), half + sweep.margin);
}

fn std_sphere(sweep: StdSweep, radius: f32) -> StdApproach {
    let is_outside = length(sweep.start) >= radius - 0.3 * sweep.skin;
    let reach = select(max(radius - sweep.margin, 0.0), radius + sweep.margin, is_outside);
    let heading = direction(sweep.end - sweep.start);
    let closest = -dot(sweep.start, heading);
    let nearest = sweep.start + heading * closest;
    let half_chord_squared = reach * reach - dot(nearest, nearest);
    let half_chord = sqrt(max(half_chord_squared, 0.0));
    let outward = direction(sweep.start + heading * max(closest + select(half_chord, -half_chord, is_outside), 0.0));
    if is_outside {
        if half_chord_squared < 0.0 {
            return STD_MISS;
        }
        return std_against(sweep, outward, reach);
    }
    let exit = std_against(sweep, -outward, -reach);
    let excess = length(sweep.end) - reach;
    let crosses = exit.gaps.y < -0.27 * sweep.skin && exit.gaps.x - exit.gaps.y > 0.01 * distance(sweep.start, sweep.end);
    if !crosses && excess > 0.3 * sweep.skin {
        return StdApproach(-direction(sweep.end), vec2(0.0, -excess));
    }
    return exit;
}

fn std_cuboid_from_inside(sweep: StdSweep, half: vec3f) -> StdApproach {
    var first = STD_MISS;
    var soonest = NEVER;
    for (var index = 0u; index < 3u; index++) {
        let axis = std_axis(index);
        let wall = std_against(sweep, axis * select(1.0, -1.0, dot(axis, sweep.end - sweep.start) > 0.0), -max(dot(axis, half) - sweep.margin, 0.0));
        let gaps = wall.gaps;
        let share = select(1.0 + max(gaps.y, -1e-6), gaps.x / max(gaps.x - gaps.y, 1e-30), gaps.y < gaps.x - 0.25 * sweep.skin);
        if share < soonest {
            first = wall;
            soonest = share;
        }
    }
    return first;
}

fn std_cuboid(sweep: StdSweep, half: vec3f) -> StdApproach {
    if std_greatest(abs(sweep.start) - half) < -0.5 * sweep.skin {
        return std_cuboid_from_inside(sweep, half);
    }
    var last = STD_MISS;
    var latest = -NEVER;
    for (var index = 0u; index < 3u; index++) {
        let face = std_against_slab(sweep, std_axis(index), dot(std_axis(index), half));
        let share = select(face.gaps.x, face.gaps.x / max(face.gaps.x - face.gaps.y, 1e-20), face.gaps.x > 0.0);
        if share > latest {
            last = face;
            latest = share;
        }
    }
    var point = sweep.start + (sweep.end - sweep.start) * saturate(latest);
    if std_greatest((abs(point) - half - sweep.margin) * (1.0 - abs(last.normal))) > 0.0 {
        return STD_MISS;
    }
    // A ball meets the rounded edges.
    if sweep.margin > 2.0 * sweep.skin && std_greatest(abs(point) - half) > sweep.skin {
        for (var attempt = 0u; attempt < 4u; attempt++) {
            let nearest = clamp(point, -half, half);
            let normal = direction(point - nearest);
            last = std_against(sweep, normal, dot(normal, nearest) + sweep.margin);
            if last.gaps.y < last.gaps.x {
                point = sweep.start + (sweep.end - sweep.start) * saturate(last.gaps.x / (last.gaps.x - last.gaps.y));
            }
        }
    }
    return last;
}

fn std_local_leg(end: vec3f, leg: Leg, diameter: f32, carried: vec3f, delta: f32, space: Frame, before: Frame, frame: Frame, normal: vec3f) -> StdLocalLeg {
    let rotation = compose(frame.rotation, from_z_to(direction(normal)));
    let shift = frame_shift(space, before, leg.start);
    let per_second = select(0.0, 1.0 / max(delta, 1e-6), delta > 1e-6);
    let start = leg.start + shift * select(select(leg.seconds * per_second, 1.0, leg.number == 0u), 0.0, leg.is_carried);
    let skin = max(std_skin(start), std_skin(start - frame.position));
    let sweep = StdSweep(rotate(inverse(rotation), start - frame.position), rotate(inverse(rotation), end - frame.position), 0.5 * diameter + skin, skin);
    return StdLocalLeg(sweep, rotation, start, (shift - carried) * per_second);
}

// Replaces the contact if this one comes sooner.
fn std_offer(contact: ptr<function, Contact>, local_leg: StdLocalLeg, approach: StdApproach, end: vec3f, leg: Leg, masks: i32, feature: u32) {
    let gaps = approach.gaps;
    let slack = select(0.25 * local_leg.sweep.skin, 0.0, leg.number == 0u);
    if (leg.number == 0u || leg.seconds > 0.0) && masks != 0 && gaps.y < -slack && gaps.y < gaps.x {
        let share = max(gaps.x, 0.0) / (max(gaps.x, 0.0) - gaps.y);
        if (*contact).feature == NOTHING || share < (*contact).share {
            *contact = Contact(feature, share, local_leg.start + (end - local_leg.start) * share, rotate(local_leg.rotation, approach.normal), gaps, local_leg.surface_velocity, 0u, 0u);
        }
    }
}

fn std_deflect_plane(
    contact: ptr<function, Contact>, end: vec3f, leg: Leg, diameter: f32, carried: vec3f, delta: f32,
    space: Frame, position: vec3f, angles: vec3f, normal: vec3f, unused: vec3f, before: Frame, own_mask: i32, mask: i32, feature: u32, is_box: f32,
) {
    let local_leg = std_local_leg(end, leg, diameter, carried, delta, space, before, std_placed(space, position, angles), normal);
    std_offer(contact, local_leg, std_against_slab(local_leg.sweep, UP, 0.0), end, leg, own_mask & mask, feature);
}

fn std_deflect_sphere(
    contact: ptr<function, Contact>, end: vec3f, leg: Leg, diameter: f32, carried: vec3f, delta: f32,
    space: Frame, position: vec3f, angles: vec3f, normal: vec3f, radius: f32, before: Frame, own_mask: i32, mask: i32, feature: u32, is_box: f32,
) {
    let local_leg = std_local_leg(end, leg, diameter, carried, delta, space, before, std_placed(space, position, angles), normal);
    std_offer(contact, local_leg, std_sphere(local_leg.sweep, radius * space.scale), end, leg, own_mask & mask, feature);
}

fn std_deflect_box(
    contact: ptr<function, Contact>, end: vec3f, leg: Leg, diameter: f32, carried: vec3f, delta: f32,
    space: Frame, position: vec3f, angles: vec3f, normal: vec3f, size: vec3f, before: Frame, own_mask: i32, mask: i32, feature: u32, is_box: f32,
) {
    let local_leg = std_local_leg(end, leg, diameter, carried, delta, space, before, std_placed(space, position, angles), normal);
    std_offer(contact, local_leg, std_cuboid(local_leg.sweep, size * vec3(0.5, 0.5, 0.5 * is_box) * space.scale), end, leg, own_mask & mask, feature);
}

fn std_collide_with_depth(contact: ptr<function, Contact>, end: vec3f, leg: Leg, diameter: f32, thickness: f32, own_mask: i32, mask: i32, feature: u32) {
    let seen = seen_at(end);
    // Depth is far coarser than a deflector.
    let skin = 50.0 * std_skin(leg.start);
    let sweep = StdSweep(leg.start - seen.point, end - seen.point, 0.5 * diameter + skin, skin);
    let approach = std_against(sweep, seen.normal, sweep.margin);
    if seen.is_there && approach.gaps.x > -thickness && distance(end, seen.point) < thickness + sweep.margin + 4.0 * distance(leg.start, end) {
        std_offer(contact, StdLocalLeg(sweep, vec4(0.0, 0.0, 0.0, 1.0), leg.start, vec3(0.0)), approach, end, leg, own_mask & mask, feature);
    }
}

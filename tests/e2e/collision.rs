//! Deflectors against closed forms, and what must never pass through them.

use glam::{DVec3, dvec3};

use crate::support::particles::{Component, Particle, assert_close, assert_uniform, placed, simulate};
use crate::support::{Sandbox, assert_near, effect_text};

pub const FALLS: &str = "{ type = 'Motion', gravity = [0, 0, -10] }";
pub const FLIES: &str = "{ type = 'Motion' }";
/// Up to 30 m in a step, in every direction.
pub const BULLETS: &str = "{ type = 'SpawnCount', count = 2000 }, { type = 'LocationSphere', radius = 0.2 },
    { type = 'VelocityCone', angle = 180, speed = { value = 910, spread = 890 } }";

pub type Region = fn(DVec3) -> bool;

/// The features that launch one particle.
pub fn shot(from: [f64; 3], velocity: [f64; 3]) -> String {
    let speed = DVec3::from(velocity).length();
    format!(
        "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = {from:?} }},
        {{ type = 'VelocityDirectional', direction = {velocity:?}, speed = {speed} }}"
    )
}

/// The height and the upward speed of a ball that was dropped from `height`, and the times of its bounces.
pub fn dropped(height: f64, restitution: f64, time: f64) -> (f64, f64, Vec<f64>) {
    let (mut speed, mut bounces) = ((20.0 * height).sqrt(), Vec::new());
    let mut start = -speed / 10.0;
    while start + speed / 5.0 <= time {
        start += speed / 5.0;
        speed *= restitution;
        bounces.push(start);
    }
    let flown = time - start;
    (speed * flown - 5.0 * flown * flown, speed - 10.0 * flown, bounces)
}

#[track_caller]
pub fn assert_all(state: &Component, case: &str, holds: impl Fn(&Particle) -> bool) {
    let strays: Vec<_> = state.particles.iter().filter(|particle| !holds(particle)).collect();
    assert!(state.live > 0 && state.live as u64 == state.spawned, "{case}");
    assert!(strays.is_empty(), "{case}: {} of {}, such as {:?}", strays.len(), state.live, strays[0]);
}

/// Checks that the particles lie just above a surface, and still, at whole steps and between them.
#[track_caller]
pub fn assert_at_rest(case: &str, at: impl Fn(f64) -> Component, gap: impl Fn(DVec3) -> f64) {
    let first = at(6.0);
    for state in [6.0, 6.004, 6.013, 9.0].map(at) {
        assert_all(&state, case, |particle| {
            let position = particle.position();
            let skin = 2e-5 + 1e-6 * position.length();
            (0.0..=2.0 * skin).contains(&gap(position))
                && position.distance(first.particles[particle.id as usize].position()) < 0.5 * skin
                && particle.velocity().length() < 1e-3
        });
    }
}

fn deflector(parameters: &str) -> String {
    format!("{{ type = 'Deflector', {parameters} }}")
}

fn with_contacts(head: &str, features: &str, time: f64) -> Component {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text(head, &[features]));
    sandbox.simulate(time, "--contacts")
}

#[test]
fn a_dropped_ball_bounces_at_the_times_and_to_the_heights_of_the_closed_form() {
    for (head, restitution, time) in [("", 1.0, 5.008), ("", 0.7, 2.504), ("step = 0.1", 0.8, 3.05)] {
        let floor = deflector(&format!("restitution = {restitution}"));
        let features = format!("{}, {FALLS}, {floor}", shot([0.0, 0.0, 2.0], [0.0; 3]));
        let (state, (height, speed, bounces)) =
            (with_contacts(head, &features, time), dropped(2.0, restitution, time));
        assert_close(state.particles[0].position(), [0.0, 0.0, height], 1e-3);
        assert_close(state.particles[0].velocity(), [0.0, 0.0, speed], 2e-3);
        assert_eq!(state.contacts.len(), bounces.len());
        state.contacts.iter().zip(bounces).for_each(|(contact, time)| assert_near(contact.time, time, 2e-4));
    }
}

#[test]
fn energy_is_kept_at_a_restitution_of_one() {
    for shape in
        ["normal = [1, 0, 3], position = [0, 0, -1]", "shape = 'box', size = [2, 3, 2]", "shape = 'sphere'"]
    {
        let launch =
            "{ type = 'SpawnCount', count = 200 }, { type = 'VelocityCone', angle = 180, speed = 5 }";
        let state = simulate("", &format!("{launch}, {FALLS}, {}", deflector(shape)), 5.004);
        let energy = |p: &Particle| 0.5 * p.velocity().length_squared() + 10.0 * p.position().z;
        assert_all(&state, shape, |particle| (energy(particle) - 12.5).abs() < 0.125);
    }
}

#[test]
fn each_shape_reflects_where_it_stands() {
    // The ball starts at a height of 3, and flies down at 4 m/s. The normal is none where it misses.
    let (up, slant) = (Some(DVec3::Z), Some(dvec3(0.6, 0.0, 0.8)));
    let ball = "by = 'radius'";
    for (parameters, x, height, normal) in [
        ("position = [9, 9, 1]", 0.0, 1.0, up),
        ("normal = [0, 0, -2]", 0.0, 0.0, up),
        ("normal = [3, 0, 4]", 1.0, -0.75, slant),
        ("rotation = [0, 36.869898, 0]", 1.0, -0.75, slant),
        ("normal = [0, -3, 4], rotation = [0, 0, 90]", 1.0, -0.75, slant),
        (ball, 0.0, 0.25, up),
        ("shape = 'rectangle', size = [2, 1, 5]", 0.99, 0.0, up),
        ("shape = 'rectangle', size = [2, 1, 5]", 1.01, 0.0, None),
        ("shape = 'rectangle', size = [2, 1, 5], rotation = [0, 0, 90]", 0.51, 0.0, None),
        (&format!("shape = 'rectangle', {ball}"), 0.49, 0.25, up),
        ("shape = 'sphere', radius = 2", 1.2, 1.6, slant),
        ("shape = 'sphere', radius = 2", 2.01, 0.0, None),
        (&format!("shape = 'sphere', radius = 1.75, {ball}"), 1.2, 1.6, slant),
        ("shape = 'sphere', radius = 3, position = [0, 0, 2]", -1.8, -0.4, slant),
        (&format!("shape = 'sphere', radius = 3.25, position = [0, 0, 2], {ball}"), -1.8, -0.4, slant),
        ("shape = 'box', size = [2, 1, 3]", 0.99, 1.5, up),
        ("shape = 'box', size = [2, 1, 3]", 1.01, 0.0, None),
        ("shape = 'box', size = [2, 1, 3], rotation = [90, 0, 0]", 0.0, 0.5, up),
        (&format!("shape = 'box', size = [2, 1, 3], {ball}"), 0.0, 1.75, up),
        ("shape = 'box', size = [1, 1, 4], position = [0, 0, 2]", 0.0, 0.0, up),
        (&format!("shape = 'box', size = [1, 1, 4], position = [0, 0, 2], {ball}"), 0.0, 0.25, up),
    ] {
        let launch = shot([x, 0.0, 3.0], [0.0, 0.0, -4.0]);
        let features =
            format!("{launch}, {FLIES}, {{ type = 'Size', size = 0.5 }}, {}", deflector(parameters));
        let velocity = normal.map_or(-4.0 * DVec3::Z, |normal| (-4.0 * DVec3::Z).reflect(normal));
        let position = dvec3(x, 0.0, height) + velocity * (1.004 - (3.0 - height) / 4.0);
        assert_all(&simulate("", &features, 1.004), &format!("{parameters}: {position}"), |particle| {
            particle.position().distance(position) < 2e-3 && particle.velocity().distance(velocity) < 4e-3
        });
    }
}

#[test]
fn a_ball_glances_off_an_edge() {
    for shape in ["shape = 'rectangle'", "shape = 'box'"] {
        let edge = deflector(&format!("{shape}, by = 'radius'"));
        let state =
            simulate("", &format!("{}, {FLIES}, {edge}", shot([0.8, 0.0, 3.0], [0.0, 0.0, -4.0])), 1.0);
        assert_close(state.particles[0].velocity(), (-4.0 * DVec3::Z).reflect(dvec3(0.6, 0.0, 0.8)), 4e-3);
    }
}

#[test]
fn a_deflector_stands_in_its_space() {
    for (space, floor) in [("world", -1.0), ("emitter", 3.0), ("source", 5.0)] {
        let sandbox = Sandbox::new();
        let plane = deflector(&format!("position = [0, 0, -1], space = '{space}', response = 'stick'"));
        let features = format!("{}, {FLIES}, {plane}", shot([0.0; 3], [0.0, 0.0, -9.0]));
        sandbox.write("a.effect.toml", effect_text("", &[&features]) + "position = [0, 0, 1]");
        sandbox.scene("position = [0, 0, 5]\nscale = 2");
        let state = sandbox.components("a.scene.toml", 1.0, "").remove(0);
        assert_close(state.particles[0].position(), [0.0, 0.0, floor], 1e-4);
    }
}

#[test]
fn a_deflector_stops_the_particles_that_share_a_bit_with_its_mask() {
    for (own, mask, z) in [(1, 1, 1.0), (1, 2, -1.0), (6, 3, 1.0), (6, 9, -1.0), (0, 65535, -1.0)] {
        let launch = shot([0.0, 0.0, 1.0], [0.0, 0.0, -2.0]);
        let plane = deflector(&format!("mask = {mask}"));
        let state =
            simulate("", &format!("{launch}, {FLIES}, {{ type = 'Mask', mask = {own} }}, {plane}"), 1.0);
        assert_near(state.particles[0].position().z, z, 1e-3);
    }
}

#[test]
fn a_bounce_loses_speed_along_the_surface_to_friction_but_never_turns_back() {
    for (friction, along) in [(0.0, 3.0), (0.25, 3.0 - 0.25 * 1.5 * 4.0), (2.0, 0.0)] {
        let floor = deflector(&format!("restitution = 0.5, friction = {friction}"));
        let state =
            simulate("", &format!("{}, {FLIES}, {floor}", shot([0.0, 0.0, 1.1], [3.0, 0.0, -4.0])), 1.0);
        assert_close(state.particles[0].velocity(), [along, 0.0, 2.0], 1e-4);
        assert_close(state.particles[0].position(), [0.825 + 0.725 * along, 0.0, 1.45], 1e-3);
    }
}

#[test]
fn a_sliding_particle_stops_after_coulombs_distance_and_has_no_collisions() {
    for (head, friction) in [("", 0.5), ("", 0.2), ("step = 0.004", 0.5)] {
        let floor = deflector(&format!("friction = {friction}"));
        let state =
            with_contacts(head, &format!("{}, {FALLS}, {floor}", shot([0.0; 3], [4.0, 0.0, 0.0])), 3.0);
        assert_close(state.particles[0].position(), [16.0 / (20.0 * friction), 0.0, 0.0], 2e-3);
        assert_eq!((state.particles[0].velocity(), state.contacts.len()), (DVec3::ZERO, 0));
    }
}

#[test]
fn a_slope_holds_a_particle_only_if_its_tangent_is_below_the_friction() {
    for friction in [0.0, 0.5, 0.73, 0.77, 5.0_f64] {
        let slope = deflector(&format!("normal = [3, 0, 4], restitution = 0, friction = {friction}"));
        let state = simulate("", &format!("{{ type = 'SpawnCount' }}, {FALLS}, {slope}"), 2.0);
        let way = 2.0 * (6.0 - 8.0 * friction).max(0.0);
        assert_close(state.particles[0].position(), dvec3(0.8, 0.0, -0.6) * way, 2e-4 + 5e-3 * way);
    }
}

#[test]
fn roughness_scatters_a_bounce_and_keeps_its_speed() {
    let bounced = |roughness| {
        let launch = shot([0.0, 0.0, 1.0], [0.0, 0.0, -4.0]) + ", { type = 'SpawnCount', count = 3000 }";
        let floor = deflector(&format!("restitution = 0.5, roughness = {roughness}"));
        let state = simulate("", &format!("{launch}, {FLIES}, {floor}"), 0.5);
        assert_all(&state, &floor, |p| (p.velocity().length() - 2.0).abs() < 1e-3 && p.position().z > 0.0);
        state.particles
    };
    let rough = bounced(1.0);
    assert_uniform(&rough, 0.0, 2.0, |particle| particle.velocity().z);
    assert_uniform(&rough, -180.0, 180.0, |particle| particle.velocity().truncate().to_angle().to_degrees());
    let widest =
        |roughness| bounced(roughness).iter().map(|p| p.velocity().truncate().length()).fold(0.0, f64::max);
    assert!([0.0, 0.1, 0.4, 1.0].map(widest).is_sorted_by(|a, b| a + 0.1 < *b));
}

#[test]
fn a_killed_particle_dies_at_the_moment_of_contact() {
    let features =
        format!("{}, {FALLS}, {}", shot([0.0, 0.0, 1.0], [0.0; 3]), deflector("response = 'kill'"));
    let live = |after: f64| simulate("", &features, 0.2_f64.sqrt() + after).live;
    assert_eq!([-0.001, 0.001, 1.0].map(live), [1, 0, 0]);
}

#[test]
fn a_stuck_particle_stays_where_it_hit_and_moves_with_the_deflector() {
    let wall = deflector("position = [1, 0, 0], normal = [1, 0, 0], response = 'stick'");
    let features = format!("{}, {FALLS}, {wall}", shot([0.0; 3], [2.5, 0.0, 0.0]));
    let keys = "keys = [{ time = 1 }, { time = 2, position = [0, 0, 4], rotation = [0, 0, 90] }]";
    for time in [0.5, 0.999, 1.5, 1.709, 3.0_f64] {
        let share = (time - 1.0).clamp(0.0, 1.0);
        let (y, x) = (90.0 * share).to_radians().sin_cos();
        assert_close(placed(keys, &features, time).particles[0].position(), [x, y, 4.0 * share - 0.8], 1e-3);
    }
}

#[test]
fn a_moving_deflector_bats_particles_away_at_twice_its_speed() {
    let features = format!("{}, {FLIES}, {{ type = 'Deflector' }}", shot([0.0, 0.0, 1.0], [0.0; 3]));
    let state = placed("keys = [{ time = 0 }, { time = 2, position = [0, 0, 14] }]", &features, 1.0);
    assert_close(state.particles[0].velocity(), [0.0, 0.0, 14.0], 1e-2);
    assert_close(state.particles[0].position(), [0.0, 0.0, 13.0], 1e-2);
}

#[test]
fn no_particle_is_fast_enough_to_pass_through_a_deflector() {
    let wedge = "normal = [0.05, 0, 1], position = [-9, 0, 0] },
        { type = 'Deflector', normal = [0.05, 0, -1], position = [-9, 0, 0]";
    let cases: [(&str, Region); 7] = [
        ("shape = 'box', size = [1, 2, 3]", |p| p.abs().cmple(dvec3(0.5, 1.0, 1.5)).all()),
        ("shape = 'box', by = 'radius', roughness = 1", |p| p.abs().max_element() <= 0.4),
        ("shape = 'sphere'", |p| p.length() <= 1.0),
        ("shape = 'sphere', by = 'radius'", |p| p.length() <= 0.9),
        ("shape = 'rectangle', size = [1e4, 1e4, 0], position = [0, 0, -1]", |p| p.z >= -1.0),
        (wedge, |p| p.z.abs() <= 0.05 * (p.x + 9.0)),
        (&format!("restitution = 0, {wedge}, restitution = 0"), |p| p.z.abs() <= 0.05 * (p.x + 9.0)),
    ];
    for (parameters, is_inside) in cases {
        let features =
            format!("{BULLETS}, {FALLS}, {{ type = 'Size', size = 0.2 }}, {}", deflector(parameters));
        assert_all(&simulate("", &features, 0.509), parameters, |particle| is_inside(particle.position()));
    }
}

#[test]
fn no_particle_slides_out_of_a_sphere() {
    let slow = "{ type = 'SpawnCount', count = 2000 }, { type = 'VelocityCone', angle = 180, speed = 20 },
        { type = 'LocationSphere', radius = 0.2 }";
    for launch in [slow, BULLETS] {
        for response in ["restitution = 0", "restitution = 0.3", "restitution = 0, by = 'radius'"] {
            let sphere = deflector(&format!("shape = 'sphere', {response}"));
            let state =
                simulate("", &format!("{launch}, {FALLS}, {{ type = 'Size', size = 0.2 }}, {sphere}"), 0.509);
            assert_all(&state, response, |particle| particle.position().length() <= 1.0);
        }
    }
}

#[test]
fn no_particle_leaves_a_deflector_that_is_shaken() {
    let keys =
        "loop = true\nkeys = [{ time = 0 }, { time = 0.25, position = [40, 0, 0], rotation = [0, 0, 90] },
        { time = 0.5, position = [0, 0, 0], rotation = [0, 0, 0] }]";
    for shape in
        ["shape = 'box'", "shape = 'box', restitution = 0, friction = 1", "shape = 'sphere', radius = 0.5"]
    {
        let state = placed(keys, &format!("{BULLETS}, {FALLS}, {}", deflector(shape)), 0.75);
        assert_all(&state, shape, |p| (p.position() - 40.0 * DVec3::X).abs().max_element() <= 0.5001);
    }
}

fn assert_settle(head: &str, emitter: &str, deflectors: &[&str], gap: impl Fn(DVec3) -> f64) {
    let sandbox = Sandbox::new();
    let launch = "{ type = 'SpawnCount', count = 50 }, { type = 'LocationSphere', radius = 0.3 },
        { type = 'LocationOffset', offset = [0, 0, 1] }, { type = 'VelocitySpread' },
        { type = 'Size', size = 0.2 }";
    let deflectors: Vec<_> =
        deflectors.iter().map(|own| deflector(&format!("restitution = 0.5, {own}"))).collect();
    let deflectors = deflectors.join(", ");
    sandbox.write("a.effect.toml", effect_text(head, &[&format!("{launch}, {FALLS}, {deflectors}")]));
    sandbox.scene(emitter);
    let at = |time| sandbox.components("a.scene.toml", time, "").remove(0);
    assert_at_rest(&format!("{head} {emitter} {deflectors}"), at, gap);
}

#[test]
fn particles_come_to_rest_on_a_plane_at_any_step_and_any_place() {
    for head in ["", "step = 0.002", "step = 0.1"] {
        assert_settle(head, "", &["friction = 0.5"], |p| p.z);
    }
    assert_settle("", "", &["friction = 0.5, by = 'radius'"], |p| p.z - 0.1);
    assert_settle("", "", &["friction = 1, normal = [7, 0, 24]"], |p| 0.28 * p.x + 0.96 * p.z);
    assert_settle("", "position = [3000, -2000, 1000]", &["friction = 0.5"], |p| p.z - 1000.0);
}

#[test]
fn particles_come_to_rest_in_a_bowl() {
    let bowl = "friction = 0.5, shape = 'sphere', position = [0, 0, 1]";
    assert_settle("", "", &[bowl], |p| 1.0 - p.distance(DVec3::Z));
}

#[test]
fn particles_come_to_rest_in_a_crease() {
    let sides = ["friction = 0.3, normal = [4, 0, 3]", "friction = 0.3, normal = [-4, 0, 3]"];
    assert_settle("", "", &sides, |p| 0.6 * p.z - 0.8 * p.x.abs());
}

#[test]
fn a_particle_that_is_born_on_a_surface_is_outside() {
    let cases: [(&str, &str, Region); 5] = [
        ("'LocationCircle'", "normal = [0, 0, 1]", |p| p.z >= 0.0),
        ("'LocationCircle'", "normal = [0, 0, -1]", |p| p.z <= 0.0),
        ("'LocationCircle'", "shape = 'rectangle', size = [50, 50, 0]", |p| p.z >= 0.0),
        ("'LocationSphere', fill = 'surface'", "shape = 'sphere'", |p| p.length() >= 1.0),
        ("'LocationBox', fill = 'surface'", "shape = 'box'", |p| p.abs().max_element() >= 0.5),
    ];
    for (location, shape, is_outside) in cases {
        let launch =
            "{ type = 'SpawnRate', rate = 10000 }, { type = 'VelocityCone', angle = 180, speed = 3 }";
        let state =
            simulate("", &format!("{launch}, {{ type = {location} }}, {FLIES}, {}", deflector(shape)), 0.2);
        assert_all(&state, shape, |particle| particle.age < 1e-3 || is_outside(particle.position()));
    }
}

#[test]
fn contacts_tell_where_when_and_with_what_up_to_the_last_whole_step() {
    let floor = deflector("surface = 'ice', by = 'radius'");
    let wall = deflector("position = [3, 0, 0], normal = [1, 0, 0], response = 'kill'");
    let features = format!("{}, {FLIES}, {floor}, {wall}", shot([0.0, 1.0, 1.6], [4.0, 0.0, -2.0]));
    let count = |time| with_contacts("step = 0.1", &features, time).contacts.len();
    assert_eq!([0.59, 0.6, 1.0].map(count), [0, 1, 2]);
    let expected = [
        (0.55, [2.2, 1.0, 0.0], DVec3::Z, -2.0, 4, "ice"),
        (0.75, [3.0, 1.0, 0.9], -DVec3::X, 2.0, 5, "default"),
    ];
    for (contact, (time, point, normal, rise, feature, surface)) in
        with_contacts("step = 0.1", &features, 1.0).contacts.iter().zip(expected)
    {
        assert_near(contact.time, time, 1e-4);
        assert_close(contact.point.into(), point, 2e-4);
        assert_close(contact.normal.into(), normal, 1e-5);
        assert_close(contact.velocity.into(), [4.0, 0.0, rise], 1e-4);
        assert_eq!((contact.particle, contact.feature, contact.object), (0, feature, None));
        assert_eq!(contact.surface, surface);
    }
}

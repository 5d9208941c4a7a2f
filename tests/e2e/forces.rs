//! Forces against their formulas.

use glam::{DQuat, DVec3};

use crate::support::particles::{Particle, assert_close, assert_independent, placed, simulate};
use crate::support::{Sandbox, assert_near, effect_text};

const CLOUD: &str = "{ type = 'SpawnCount', count = 500 }, { type = 'LocationBox', size = [8, 8, 8] }";
const ONE: &str = "{ type = 'SpawnCount' }, { type = 'LocationOffset', offset = [2, 0, 1] }";
const PLACE: DVec3 = DVec3::new(1.0, -1.0, 0.5);

/// Particles that `Motion` moved for one step of a second from rest, so that their velocity is the force.
fn pushed(sandbox: &Sandbox, emitter: &str, features: &str) -> Vec<Particle> {
    sandbox.write("a.effect.toml", effect_text("step = 1", &[&format!("{features}, {{ type = 'Motion' }}")]));
    sandbox.scene(emitter);
    sandbox.components("a.scene.toml", 1.0, "").remove(0).particles
}

fn start(particle: &Particle) -> DVec3 {
    particle.position() - particle.velocity() / 2.0
}

#[track_caller]
fn assert_field(particles: &[Particle], field: impl Fn(DVec3) -> DVec3) {
    assert!(particles.iter().any(|particle| particle.velocity() != DVec3::ZERO));
    particles.iter().for_each(|particle| assert_close(particle.velocity(), field(start(particle)), 2e-4));
}

fn cloud(force: &str) -> Vec<Particle> {
    pushed(&Sandbox::new(), "", &format!("{CLOUD}, {{ type = {force} }}"))
}

/// The position and velocity of `ONE` after a second, where `rates` gives their rates of change.
fn integrate(rates: impl Fn(f64, DVec3, DVec3) -> (DVec3, DVec3)) -> (DVec3, DVec3) {
    (0..100_000).fold((DVec3::new(2.0, 0.0, 1.0), DVec3::ZERO), |(position, velocity), tick| {
        let (speed, acceleration) = rates(f64::from(tick) * 1e-5, position, velocity);
        (position + speed * 1e-5, velocity + acceleration * 1e-5)
    })
}

#[test]
fn wind_acts_through_drag_which_mass_divides_unlike_gravity() {
    let features = "{ type = 'Motion', gravity = [0, 0, -3], drag = 2, wind = [4, 1, 0] }";
    let (gravity, wind) = (DVec3::Z * -3.0, DVec3::new(4.0, 1.0, 0.0));
    for mass in [1.0, 0.25, 5.0] {
        let state = simulate("", &format!("{ONE}, {features}, {{ type = 'Mass', mass = {mass} }}"), 1.0);
        let (position, velocity) = integrate(|_, _, v| (v, gravity - (v - wind) * 2.0 / mass));
        assert_close(state.particles[0].position(), position, 2e-4);
        assert_close(state.particles[0].velocity(), velocity, 2e-4);
    }
}

#[test]
fn a_speed_limit_shortens_the_velocity_and_the_way() {
    let features = "{ type = 'SpawnRate', rate = 7 }, { type = 'SpeedLimit', speed = 2 },
        { type = 'Motion', gravity = [3, 0, -4] }";
    for particle in simulate("", features, 1.005).particles {
        let (falling, down) = (particle.age.min(0.4), DVec3::new(0.6, 0.0, -0.8));
        assert_close(particle.velocity(), down * 5.0 * falling, 1e-5);
        assert_close(
            particle.position(),
            down * (2.5 * falling * falling + 2.0 * (particle.age - falling)),
            1e-3,
        );
    }
}

const PIVOT: &str = "center = [1, -1, 0.5], axis = [0, 3, 4]";

type Part = (&'static str, fn(DVec3) -> DVec3);

/// The parts of the features over life, by the way from the centre.
const PARTS: [Part; 4] = [
    ("linear = [1, 2, 3]", |_| DVec3::new(1.0, 2.0, 3.0)),
    ("radial = 2", |way| way.normalize() * 2.0),
    ("tangential = 2", |way| DVec3::new(0.0, 0.6, 0.8).cross(way).normalize() * 2.0),
    ("orbit = 90", |way| DVec3::new(0.0, 0.6, 0.8).cross(way) * 90_f64.to_radians()),
];

#[test]
fn each_part_of_an_acceleration_over_life_follows_its_formula() {
    for (part, formula) in PARTS {
        assert_field(&cloud(&format!("'AccelerationOverLife', {PIVOT}, {part}")), |at| formula(at - PLACE));
    }
}

#[test]
fn each_part_of_a_velocity_over_life_follows_its_formula_and_curve_whatever_the_drag_and_mass() {
    for (part, formula) in PARTS {
        let part = part.replace('=', "= { over_life = [[0, 0], [1, 4]], value =");
        let features = format!(
            "{ONE}, {{ type = 'Lifetime', seconds = 2 }}, {{ type = 'Mass', mass = 3 }},
             {{ type = 'Motion', drag = 5 }}, {{ type = 'VelocityOverLife', {PIVOT}, {part} }} }}"
        );
        let particle = &simulate("step = 0.001", &features, 1.0).particles[0];
        let (position, _) = integrate(|t, at, _| (formula(at - PLACE) * 2.0 * t, DVec3::ZERO));
        assert_close(particle.position(), position, 0.01);
        assert_close(particle.velocity(), formula(position - PLACE) * 2.0, 0.02);
    }
}

#[test]
fn an_orbit_keeps_its_radius_even_in_long_steps() {
    let features = format!("{ONE}, {{ type = 'Motion' }}, {{ type = 'VelocityOverLife', orbit = 200 }}");
    let expected = DQuat::from_rotation_z((200.0 * 10.1_f64).to_radians()) * DVec3::new(2.0, 0.0, 1.0);
    assert_close(simulate("step = 0.25", &features, 10.1).particles[0].position(), expected, 1e-3);
}

#[test]
fn attractors_and_rotators_fade_toward_their_radius() {
    for (strength, attenuation) in [(3.0, 0.0), (3.0, 1.0), (-2.0, 2.5)] {
        let keys =
            format!("position = {PLACE}, radius = 4, strength = {strength}, attenuation = {attenuation}");
        let push = |at: DVec3| match at.distance(PLACE) {
            distance @ ..4.0 => strength * (1.0 - distance / 4.0).powf(attenuation),
            _ => 0.0,
        };
        assert_field(&cloud(&format!("'Attractor', {keys}")), |at| (PLACE - at).normalize() * push(at));
        assert_field(&cloud(&format!("'Rotator', axis = [0, 3, 4], {keys}")), |at| {
            DVec3::new(0.0, 3.0, 4.0).cross(at - PLACE).normalize() * push(at)
        });
    }
}

/// Turbulence with these keys, at these points.
fn stirred(keys: &str, points: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
    let points: Vec<_> = points.map(|point| point.to_array()).collect();
    let features = format!(
        "{{ type = 'SpawnCount', count = {} }}, {{ type = 'Turbulence', {keys} }},
         {{ type = 'LocationPoints', pick = 'in_order', points = {points:?} }}",
        points.len()
    );
    pushed(&Sandbox::new(), "", &features).iter().map(Particle::velocity).collect()
}

fn probes() -> impl Iterator<Item = DVec3> {
    (0..30).map(f64::from).map(|k| DVec3::new(k.sin(), (1.7 * k).cos(), (2.3 * k).sin()) * 3.0)
}

#[test]
fn turbulence_has_no_mean_and_the_mean_square_of_its_octaves_and_each_seed_has_its_own() {
    let wide = |keys: &str| {
        let cloud = "{ type = 'SpawnCount', count = 3000 }, { type = 'LocationBox', size = [80, 80, 80] }";
        pushed(&Sandbox::new(), "", &format!("{cloud}, {{ type = 'Turbulence', strength = 3, {keys} }}"))
    };
    for (octaves, expected) in [(1, 1.0), (3, 1.3125)] {
        let particles = wide(&format!("octaves = {octaves}"));
        let noise = || particles.iter().map(|particle| particle.velocity() / 3.0);
        assert_close(noise().sum::<DVec3>() / 3000.0, DVec3::ZERO, 0.06);
        assert_near(noise().map(DVec3::length_squared).sum::<f64>() / 3000.0, expected, 0.1);
    }
    let other = wide("seed = 1");
    assert_independent(&wide("seed = 0"), |own| (own.velocity().x, other[own.id as usize].velocity().x));
}

#[test]
fn each_particle_feels_its_own_number_of_octaves() {
    let mixed = stirred("octaves = { value = 1, over_order = [[0, 1], [2, 3]] }", probes());
    for octaves in 1..=3 {
        let all = stirred(&format!("octaves = {octaves}"), probes());
        (octaves - 1..all.len()).step_by(3).for_each(|index| assert_eq!(mixed[index], all[index]));
    }
}

#[test]
fn turbulence_has_no_divergence() {
    let slopes = DVec3::AXES.map(|axis| {
        let [ahead, behind] =
            [0.002, -0.002].map(|by| stirred("strength = 1", probes().map(|at| at + axis * by)));
        ahead.iter().zip(behind).map(|(ahead, behind)| (ahead - behind).dot(axis) / 0.004).collect::<Vec<_>>()
    });
    assert!(slopes[0].iter().any(|slope| slope.abs() > 1.0));
    (0..30).for_each(|k| assert_near(slopes.iter().map(|slopes| slopes[k]).sum(), 0.0, 0.03));
}

#[test]
fn the_pattern_of_turbulence_is_sized_moved_turned_and_scrolled() {
    let (plain, still, turn) = (stirred("seed = 4", probes()), DQuat::IDENTITY, DQuat::from_rotation_x(0.5));
    for (keys, size, place, turn) in [
        ("size = 3".to_owned(), 3.0, DVec3::ZERO, still),
        (format!("position = {PLACE}, rotation = [{}, 0, 0]", 0.5_f64.to_degrees()), 1.0, PLACE, turn),
        // The emitter's age is that at the end of the step.
        (format!("scroll = {PLACE}, size = 2"), 2.0, PLACE, still),
    ] {
        let moved = stirred(&format!("seed = 4, {keys}"), probes().map(|at| place + turn * at * size));
        moved.iter().zip(&plain).for_each(|(&moved, &plain)| assert_close(moved, turn * plain, 1e-3));
    }
}

#[test]
fn a_vector_field_is_trilinear_between_cell_centres_holds_to_its_faces_and_is_zero_beyond() {
    // Trilinear interpolation reproduces this function of a cell's indices exactly.
    let vector = |cell: DVec3| DVec3::new(1.0 + cell.x, cell.y * cell.z, cell.element_product() - cell.z);
    let vectors: Vec<_> =
        (0..24).map(|k| vector([k % 2, k / 2 % 3, k / 6].map(f64::from).into()).to_array()).collect();
    let sandbox = Sandbox::new();
    let lines: String = vectors.iter().map(|[x, y, z]| format!("{x},{y},{z},\r\n")).collect();
    sandbox.write("a.fga", format!("2,3,4,\r\n-1.0, -2.0, -3.0,\r\n3,4,2,\r\n{lines}"));
    let (counts, lengths) = (DVec3::new(2.0, 3.0, 4.0), DVec3::new(4.0, 6.0, 5.0));
    let (inline, still) = (format!("vectors = {vectors:?}, resolution = {counts}"), DQuat::IDENTITY);
    let turn = DQuat::from_rotation_z(30_f64.to_radians());
    for (keys, size, center, turn) in [
        (format!("{inline}, size = {lengths}"), lengths, DVec3::ZERO, still),
        (
            format!("{inline}, size = {lengths}, position = {PLACE}, rotation = [0, 0, 30]"),
            lengths,
            PLACE,
            turn,
        ),
        ("file = 'a.fga'".to_owned(), lengths, DVec3::new(1.0, 1.0, -0.5), still),
        ("file = 'a.fga', size = [7, 3, 6]".to_owned(), DVec3::new(7.0, 3.0, 6.0), DVec3::ZERO, still),
    ] {
        let features = format!("{CLOUD}, {{ type = 'VectorField', strength = -2, {keys} }}");
        assert_field(&pushed(&sandbox, "", &features), |at| {
            let share = turn.inverse() * (at - center) / size;
            let cell = ((share + 0.5) * counts - 0.5).clamp(DVec3::ZERO, counts - 1.0);
            if share.abs().max_element() > 0.5 { DVec3::ZERO } else { turn * vector(cell) * -2.0 }
        });
    }
}

#[test]
fn each_particle_feels_a_vector_field_of_its_own_size() {
    let features = "{ type = 'SpawnCount', count = 3 }, { type = 'LocationOffset', offset = [1, 0, 0] },
        { type = 'VectorField', vectors = [[0, 0, 0], [0, 8, 0]], resolution = [2, 1, 1],
          size = { value = [1, 1, 1], over_order = [[0, 1], [1, 4], [2, 8]] } }";
    // It is outside the box, at the second vector, and three quarters of the way there.
    for (particle, push) in pushed(&Sandbox::new(), "", features).iter().zip([0.0, 8.0, 6.0]) {
        assert_close(particle.velocity(), [0.0, push, 0.0], 1e-3);
    }
}

#[test]
fn a_bad_vector_field_is_refused_with_its_reason() {
    let (sandbox, file) = (Sandbox::new(), "file = 'a.fga'");
    for (keys, content, reason) in [
        (file, "", "0 numbers"),
        (file, "1,1,1, 0,0,0, 1,1,1, 1,2", "11 numbers"),
        (file, "1,1,1,\n0,0,0,\n1,1,1,\n1,nan,3", "line 4"),
        (file, "2,1,1, 0,0,0, 1,1,1, 1,2,3", "takes 2 vectors"),
        (file, "1.5,1,1, 0,0,0, 1,1,1, 1,2,3", "whole numbers"),
        (file, "1,1,1, 0,0,0, 1,0,1, 1,2,3", "corner"),
        ("file = 'missing.fga'", "", "missing.fga"),
        ("file = 'a.fga', vectors = [[1, 0, 0]]", "1,1,1, 0,0,0, 1,1,1, 1,2,3", "either"),
        ("vectors = [[1, 0, 0]], resolution = [2, 2, 2]", "", "takes 8 vectors"),
    ] {
        sandbox.write("a.fga", content);
        sandbox.effect(&format!("{ONE}, {{ type = 'Motion' }}, {{ type = 'VectorField', {keys} }}"));
        sandbox.run("simulate a.effect.toml --time 1").exits(1).says(&["a.effect.toml:", reason]);
    }
}

#[test]
fn homing_steers_to_an_offset_from_a_moving_target_or_else_from_the_emitter() {
    let moving =
        "target = { keys = [{ time = 0, position = [9, 0, 0] }, { time = 1, position = [9, 8, 0] }] }";
    let features = format!(
        "{ONE}, {{ type = 'Motion' }}, {{ type = 'Homing', speed = 4, agility = 2, offset = [0, 0, 6] }}"
    );
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text("step = 0.001", &[&features]));
    for (emitter, from, pace) in [(moving, 9.0, 8.0), ("target = [-5, 0, 0]", -5.0, 0.0), ("", 0.0, 0.0)] {
        sandbox.scene(emitter);
        let particle = &sandbox.components("a.scene.toml", 1.0, "")[0].particles[0];
        let aim = |t: f64| DVec3::new(from, pace * t, 6.0);
        let (position, velocity) = integrate(|t, at, v| (v, ((aim(t) - at).normalize() * 4.0 - v) * 2.0));
        assert_close(particle.position(), position, 0.01);
        assert_close(particle.velocity(), velocity, 0.01);
    }
}

#[test]
fn a_homing_particle_dies_at_the_end_of_the_step_in_which_it_arrives_even_if_it_flies_past() {
    for (keys, last_seen, gone) in [(", arrive_within = 3", 0.7, 0.72), (", arrive_within = 0.01", 1.0, 1.02)]
    {
        let features = format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'VelocityDirectional', speed = 10 }}, {{ type = 'Motion' }},
             {{ type = 'Homing', speed = 10{keys} }}"
        );
        let live = |time| placed("target = [0, 0, 10.05]", &features, time).live;
        assert_eq!([live(last_seen), live(gone)], [1, 0], "{keys}");
    }
}

const FORCES: [&str; 5] = [
    "'Attractor', position = [1, 2, 0]",
    "'Rotator', position = [1, 2, 0], axis = [1, 0, 1]",
    "'Turbulence'",
    "'VectorField', vectors = [[1, 2, 3]], size = [9, 9, 9]",
    "'AccelerationOverLife', linear = [1, 0, 0], radial = 1",
];

#[test]
fn mass_divides_every_force_and_a_mask_selects_it() {
    let sandbox = Sandbox::new();
    for force in FORCES.into_iter().chain(["'Homing', agility = 0.0001, speed = 10000"]) {
        let push = |keys: &str, more: &str| {
            pushed(&sandbox, "", &format!("{ONE}, {more} {{ type = {force}{keys} }}"))[0].velocity()
        };
        let plain = push("", "");
        assert!(plain.length() > 0.1, "{force}");
        assert_close(push("", "{ type = 'Mass', mass = 4 },"), plain / 4.0, 1e-4);
        assert_eq!(push(", mask = 6", "{ type = 'Mask', mask = 12 },"), plain, "{force}");
        assert_eq!(push(", mask = 6", "{ type = 'Mask', mask = 9 },"), DVec3::ZERO, "{force}");
        assert_eq!(push(", mask = 6", ""), DVec3::ZERO, "{force}");
    }
}

#[test]
fn a_force_stands_in_the_world_or_in_its_emitter_or_in_its_source() {
    let (sandbox, turn) = (Sandbox::new(), DQuat::from_rotation_z(90_f64.to_radians()));
    let (frame, at) =
        (format!("position = {PLACE}\nrotation = [0, 0, 90]\nscale = 2"), DVec3::new(2.0, 0.3, 1.0));
    for force in FORCES.into_iter().chain(["'VelocityOverLife', linear = [1, 0, 0], radial = 1"]) {
        let push = |space: &str, emitter: &str, component: &str, at: DVec3| {
            let features = format!(
                "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = {at} }},
                 {{ type = 'Motion' }}, {{ type = {force}, space = '{space}' }}"
            );
            sandbox.write("a.effect.toml", effect_text("step = 1", &[&features]) + component);
            sandbox.scene(emitter);
            sandbox.components("a.scene.toml", 1.0, "")[0].particles[0].velocity()
        };
        let carried = turn * push("world", "", "", at) * 2.0;
        let fixed = push("world", "", "", PLACE + turn * at * 2.0);
        assert!(carried.distance(fixed) > 0.1, "{force}");
        assert_close(push("world", &frame, "", at), fixed, 1e-3);
        assert_close(push("emitter", &frame, "", at), carried, 1e-3);
        assert_close(push("emitter", "", &frame, at), fixed, 1e-3);
        assert_close(push("source", "", &frame, at), carried, 1e-3);
    }
}

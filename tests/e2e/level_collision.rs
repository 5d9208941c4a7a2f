//! Collision with the triangles of a level.

use glam::{DVec3, dvec3};

use crate::collision::{BULLETS, FALLS, FLIES, Region, assert_all, assert_at_rest, dropped, shot};
use crate::support::particles::{Component, assert_close, assert_uniform};
use crate::support::{Sandbox, assert_near};

/// A floor whose top is at a height of 0.
const FLOOR: &str = "[[mesh]]\nshape = 'box'\nsize = [40, 40, 1]\nposition = [0, 0, -1]\n";
/// A ramp whose slope goes through the origin, with the normal (0, −0.6, 0.8).
const RAMP: &str = "[[mesh]]\nshape = 'ramp'\nsize = [40, 40, 30]\nposition = [0, 0, -15]\n";
const CUBE: &str = "[[mesh]]\nshape = 'box'\nsize = [2, 2, 2]\nposition = [0, 0, -1]";
const OCTAHEDRON: &str = "v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1
f 1 3 5\nf 3 2 5\nf 2 4 5\nf 4 1 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n";

/// An emitter of `features` and a `CollideLevel` with these parameters, in a scene that goes on with `rest`.
fn in_level(rest: &str, features: &str, parameters: &str, time: f64, options: &str) -> Component {
    let sandbox = Sandbox::new();
    sandbox.write("octahedron.obj", OCTAHEDRON);
    sandbox.effect(&format!("{features}, {{ type = 'CollideLevel', {parameters} }}"));
    sandbox.scene(rest);
    sandbox.components("a.scene.toml", time, options).remove(0)
}

#[test]
fn a_dropped_ball_bounces_on_the_level_as_the_closed_form_says() {
    for (by, radius, restitution) in [("center", 0.0, 1.0), ("center", 0.0, 0.7), ("radius", 0.5, 0.8)] {
        let features = format!("{}, {FALLS}", shot([0.0, 0.0, 2.0 + radius], [0.0; 3]));
        let parameters = format!("by = '{by}', restitution = {restitution}");
        let state = in_level(FLOOR, &features, &parameters, 2.504, "--contacts");
        let (height, speed, bounces) = dropped(2.0, restitution, 2.504);
        assert_close(state.particles[0].position(), [0.0, 0.0, height + radius], 1e-3);
        assert_close(state.particles[0].velocity(), [0.0, 0.0, speed], 2e-3);
        assert_eq!(state.contacts.len(), bounces.len());
        state.contacts.iter().zip(bounces).for_each(|(contact, time)| assert_near(contact.time, time, 2e-4));
    }
}

#[test]
fn an_obj_file_deflects_from_both_sides_and_no_level_does_nothing() {
    for side in [1.0, -1.0] {
        let sandbox = Sandbox::new();
        sandbox.write("sheet.obj", "v -5 1 -5\nv 5 1 -5\nv 5 1 5\nv -5 1 5\nf 4 3 2 1\n");
        let launch = shot([0.0, 0.0, 1.0 + side], [1.0, 0.0, -3.0 * side]);
        sandbox.effect(&format!("{launch}, {FLIES}, {{ type = 'CollideLevel' }}"));
        for (options, z) in [("--scene sheet.obj", 2.0 * side), ("", -2.0 * side)] {
            assert_close(sandbox.simulate(1.0, options).particles[0].position(), [1.0, 0.0, 1.0 + z], 1e-3);
        }
    }
}

#[test]
fn the_level_kills_catches_and_lets_pass() {
    let features = format!("{}, {FLIES}", shot([0.0, 0.0, 1.1], [3.0, 0.0, -4.0]));
    let live = |time| in_level(FLOOR, &features, "response = 'kill'", time, "").live;
    assert_eq!([0.274, 0.276, 1.0].map(live), [1, 0, 0]);
    for (parameters, position) in [
        ("response = 'stick'", [0.825, 0.0, 0.0]),
        ("mask = 2", [3.0, 0.0, -2.9]),
        ("mask = 3", [3.0, 0.0, 2.9]),
        ("restitution = 0.5, friction = 0.25", [0.825 + 0.725 * 1.5, 0.0, 1.45]),
    ] {
        assert_close(in_level(FLOOR, &features, parameters, 1.0, "").particles[0].position(), position, 1e-3);
    }
}

#[test]
fn a_rough_level_scatters_evenly() {
    let launch = shot([0.0, 0.0, 1.0], [0.0, 0.0, -4.0]) + ", { type = 'SpawnCount', count = 2000 }";
    let state = in_level(FLOOR, &format!("{launch}, {FLIES}"), "roughness = 1", 0.5, "");
    assert_uniform(&state.particles, 0.0, 4.0, |particle| particle.velocity().z);
}

#[test]
fn sliding_over_the_seams_of_a_level_follows_coulomb() {
    for (by, radius) in [("center", 0.0), ("radius", 0.5)] {
        let features = format!("{}, {FALLS}", shot([-1.0, 0.0, radius], [5.0, 0.0, 0.0]));
        let state = in_level(FLOOR, &features, &format!("by = '{by}', friction = 0.5"), 2.0, "--contacts");
        assert_close(state.particles[0].position(), [1.5, 0.0, radius], 2e-3);
        assert_eq!(state.contacts.len(), 0);
    }
}

#[test]
fn a_ramp_holds_a_particle_only_if_its_tangent_is_below_the_friction() {
    for friction in [0.0, 0.5, 0.77_f64] {
        let parameters = format!("restitution = 0, friction = {friction}");
        let state = in_level(RAMP, &format!("{{ type = 'SpawnCount' }}, {FALLS}"), &parameters, 2.0, "");
        let way = 2.0 * (6.0 - 8.0 * friction).max(0.0);
        assert_close(state.particles[0].position(), dvec3(0.0, -0.8, -0.6) * way, 2e-4 + 5e-3 * way);
    }
}

#[test]
fn no_particle_is_fast_enough_to_leave_a_closed_level() {
    let octahedron = "[[mesh]]\nfile = 'octahedron.obj'";
    let cases: [(&str, &str, Region); 4] = [
        (CUBE, "restitution = 1", |p| p.abs().max_element() <= 1.0),
        (CUBE, "by = 'radius'", |p| p.abs().max_element() <= 0.9),
        (octahedron, "roughness = 0.5", |p| p.abs().element_sum() <= 1.0),
        (octahedron, "by = 'radius', restitution = 0.2", |p| p.abs().element_sum() <= 1.0 - 0.03_f64.sqrt()),
    ];
    for (level, parameters, is_inside) in cases {
        let features = format!("{BULLETS}, {FALLS}, {{ type = 'Size', size = 0.2 }}");
        let state = in_level(level, &features, parameters, 0.209, "");
        assert_all(&state, &format!("{level} {parameters}"), |particle| is_inside(particle.position()));
    }
}

#[test]
fn no_particle_slides_out_through_a_corner_of_a_closed_level() {
    let state = in_level(CUBE, &format!("{BULLETS}, {FALLS}"), "restitution = 0", 0.209, "");
    assert_all(&state, "", |particle| particle.position().abs().max_element() <= 1.0);
}

#[test]
fn a_level_and_a_deflector_are_tested_together() {
    let lid = "{ type = 'Deflector', normal = [0.1, 0, -1], position = [-5, 0, 0], space = 'world' }";
    let level = "position = [0, 0, 0.25]\n[[mesh]]\nshape = 'box'
        size = [1000, 1000, 0.01]\nposition = [0, 0, -0.01]";
    let state = in_level(level, &format!("{BULLETS}, {FLIES}, {lid}"), "restitution = 1", 0.2, "");
    assert_all(&state, "", |p| (0.0..=0.1 * (p.position().x + 5.0)).contains(&p.position().z));
}

#[test]
fn particles_come_to_rest_on_the_level() {
    let far =
        "position = [3000, 0, 1000]\n[[mesh]]\nshape = 'box'\nsize = [40, 40, 1]\nposition = [3000, 0, 999]";
    let funnel = "[[mesh]]\nfile = 'octahedron.obj'\nscale = 2";
    type Gap = fn(DVec3) -> f64;
    let cases: [(&str, &str, Gap); 5] = [
        (FLOOR, "friction = 0.5", |p| p.z),
        (FLOOR, "friction = 0.5, by = 'radius'", |p| p.z - 0.1),
        (RAMP, "friction = 2", |p| 0.8 * p.z - 0.6 * p.y),
        (far, "friction = 0.5", |p| p.z - 1000.0),
        (funnel, "friction = 0.3", |p| (2.0 - p.abs().element_sum()) / 3_f64.sqrt()),
    ];
    for (level, parameters, gap) in cases {
        let features = format!(
            "{{ type = 'SpawnCount', count = 30 }}, {{ type = 'LocationOffset', offset = [0, 0, 1] }},
            {{ type = 'VelocitySpread' }}, {{ type = 'Size', size = 0.2 }}, {FALLS}"
        );
        let at = |time| in_level(level, &features, &format!("restitution = 0.5, {parameters}"), time, "");
        assert_at_rest(&format!("{level} {parameters}"), at, gap);
    }
}

#[test]
fn a_particle_that_is_born_on_the_level_is_outside() {
    let launch = "{ type = 'SpawnCount', count = 2000 }, { type = 'VelocityCone', angle = 180, speed = 3 }";
    let on_floor = format!("{launch}, {{ type = 'LocationCircle' }}, {FLIES}");
    assert_all(&in_level(FLOOR, &on_floor, "mask = 1", 0.1, ""), "floor", |p| p.position().z >= 0.0);
    let on_mesh = format!("{launch}, {{ type = 'LocationMesh', mesh = 'octahedron.obj' }}, {FLIES}");
    let state = in_level("[[mesh]]\nfile = 'octahedron.obj'", &on_mesh, "mask = 1", 0.1, "");
    assert_all(&state, "mesh", |particle| particle.position().abs().element_sum() >= 1.0);
}

#[test]
fn contacts_name_the_mesh_and_its_surface() {
    let level =
        format!("{FLOOR}[[mesh]]\nshape = 'box'\nsize = [2, 9, 9]\nposition = [4, 0, 0]\nsurface = 'brick'");
    let features = format!("{}, {FLIES}", shot([0.0, 1.0, 1.1], [4.0, 0.0, -2.0]));
    let state = in_level(&level, &features, "restitution = 1", 1.0, "--contacts");
    let expected = [
        (0.55, [2.2, 1.0, 0.0], DVec3::Z, -2.0, 0, "default"),
        (0.75, [3.0, 1.0, 0.4], -DVec3::X, 2.0, 1, "brick"),
    ];
    assert_eq!(state.contacts.len(), 2);
    for (contact, (time, point, normal, rise, object, surface)) in state.contacts.iter().zip(expected) {
        assert_near(contact.time, time, 1e-4);
        assert_close(contact.point.into(), point, 2e-4);
        assert_close(contact.normal.into(), normal, 1e-5);
        assert_close(contact.velocity.into(), [4.0, 0.0, rise], 1e-4);
        assert_eq!((contact.feature, contact.object, contact.surface.as_str()), (4, Some(object), surface));
    }
}

//! Imported emitters against what Godot's documentation says that their numbers mean.

use glam::{DQuat, DVec3};

use crate::support::assert_near;
use crate::support::godot::{gpu_node, node, on_gpu, played, process, resource};
use crate::support::particles::{assert_close, assert_uniform};

const BURST: &str = "amount = 2000; one_shot = true; explosiveness = 1.0; lifetime = 9.0";
const ONE: &str = "amount = 1; one_shot = true; lifetime = 9.0";
const WEIGHTLESS: &str = "gravity = Vector3(0, 0, 0)";
const UP_AT_FOUR: &str =
    "direction = Vector3(0, 1, 0); spread = 0.0; initial_velocity_min = 4.0; initial_velocity_max = 4.0";

#[test]
fn amount_is_born_in_each_lifetime_as_explosiveness_and_the_clock_say() {
    for (lines, time, live, spawned) in [
        ("", 3.05, 8, 25),
        ("amount = 100; lifetime = 2.0; emitting = false", 1.01, 51, 51),
        ("amount = 100; amount_ratio = 0.3", 1.01, 30, 31),
        ("amount = 30; explosiveness = 1.0", 2.5, 30, 90),
        ("amount = 30; explosiveness = 0.75", 1.13, 30, 46),
        ("amount = 30; explosiveness = 0.75", 2.9, 30, 90),
        ("amount = 30; one_shot = true", 1.51, 14, 30),
        ("amount = 30; one_shot = true; explosiveness = 1.0", 1.1, 0, 30),
        ("amount = 40; preprocess = 0.51", 0.0, 21, 21),
        ("amount = 40; speed_scale = 2.0", 1.01, 40, 81),
    ] {
        let component = on_gpu(lines, "", time);
        assert_eq!((component.live, component.spawned), (live, spawned), "{lines} at {time}");
    }
    assert_near(on_gpu(BURST, "lifetime_randomness = 0.5", 6.75).live as f64, 1000.0, 90.0);
}

#[test]
fn each_emitter_has_its_own_preprocess() {
    let nodes =
        [gpu_node("A", ".", "m", "amount = 10; preprocess = 0.75"), gpu_node("B", ".", "m", "amount = 10")];
    assert_eq!(
        played(&[process("m", "")], &nodes, 0.12).iter().map(|own| own.live).collect::<Vec<_>>(),
        [9, 2]
    );
}

#[test]
fn particles_start_within_the_spread_and_between_the_speeds() {
    let launch =
        "direction = Vector3(0, 0, 2); spread = 30.0; initial_velocity_min = 2.0; initial_velocity_max = 5.0";
    let cone = on_gpu(BURST, launch, 0.0).particles;
    assert_uniform(&cone, 2.0, 5.0, |particle| particle.velocity().length());
    assert_uniform(&cone, 30_f64.to_radians().cos(), 1.0, |particle| -particle.velocity().normalize().y);

    let fan = on_gpu(BURST, &format!("{launch}; flatness = 1.0"), 0.0).particles;
    fan.iter().for_each(|particle| assert_near(particle.velocity().z, 0.0, 1e-5));
    assert_uniform(&fan, -30.0, 30.0, |particle| {
        particle.velocity().x.atan2(-particle.velocity().y).to_degrees()
    });
}

#[test]
fn shapes_have_their_sizes_along_godots_axes() {
    let born = |lines: &str| on_gpu(BURST, lines, 0.0).particles;
    assert_uniform(&born("emission_shape = 1; emission_sphere_radius = 2.0"), 0.0, 8.0, |own| {
        own.position().length().powi(3)
    });
    born("emission_shape = 2").iter().for_each(|own| assert_near(own.position().length(), 1.0, 1e-5));
    let in_box = born(
        "emission_shape = 3; emission_box_extents = Vector3(1, 2, 3); emission_shape_offset = Vector3(0, 0, 1)",
    );
    for (axis, low, high) in [(0, -1.0, 1.0), (1, -4.0, 2.0), (2, -2.0, 2.0)] {
        assert_uniform(&in_box, low, high, |own| own.position()[axis]);
    }
    let ring = born("emission_shape = 6; emission_ring_radius = 3.0; emission_ring_inner_radius = 2.0");
    assert_uniform(&ring, 4.0, 9.0, |own| own.position().with_y(0.0).length_squared());
    assert_uniform(&ring, -0.5, 0.5, |own| own.position().y);
}

#[test]
fn directed_points_come_from_arrays_and_from_textures() {
    let speed = "direction = Vector3(0, 0, 1); spread = 0.0; initial_velocity_min = 2.0; emission_shape = 5";
    let arrays =
        "emission_points = PackedVector3Array(1, 2, 0); emission_normals = PackedVector3Array(0, 1, 0)";
    // The floats 1, 2 and 0, 1: as bytes, and in Base64.
    let image = |id: &str, bytes: &str| {
        let data = format!(
            "data = {{\"data\": PackedByteArray({bytes}), \"format\": \"RGFloat\", \"height\": 1, \"width\": 1}}"
        );
        resource("Image", "image", &data) + &resource("ImageTexture", id, "image = SubResource(\"image\")")
    };
    let textures = "emission_point_texture = SubResource(\"p\"); emission_normal_texture = SubResource(\"n\"); emission_point_count = 1";
    let resources = [
        image("p", "0, 0, 128, 63, 0, 0, 0, 64"),
        image("n", "\"AAAAAAAAgD8=\""),
        process("m", &format!("{speed}; {textures}")),
    ];
    let cpu = node("B", "CPUParticles3D", ".", &format!("mesh = SubResource(\"quad\"); {speed}; {arrays}"));
    for component in played(&resources, &[gpu_node("A", ".", "m", ""), cpu], 0.0) {
        assert_close(component.particles[0].position(), [1.0, 0.0, 2.0], 1e-5);
        assert_close(component.particles[0].velocity(), [0.0, 0.0, 2.0], 1e-5);
    }
}

#[test]
fn forces_have_godots_units_and_defaults() {
    let aside = "emission_shape_offset = Vector3(100, 0, 0)";
    for (lines, material, position, velocity) in [
        ("", String::new(), [0.0, 0.0, -4.9], [0.0, 0.0, -9.8]),
        ("speed_scale = 2.0", UP_AT_FOUR.to_owned(), [0.0, 0.0, -11.6], [0.0, 0.0, -31.2]),
        ("", format!("{WEIGHTLESS}; {UP_AT_FOUR}; linear_accel_min = 2.0"), [0.0, 0.0, 5.0], [0.0, 0.0, 6.0]),
        ("", format!("{WEIGHTLESS}; {UP_AT_FOUR}; damping_min = 8.0"), [0.0, 0.0, 1.0], [0.0; 3]),
        ("", format!("{WEIGHTLESS}; {aside}; radial_accel_min = 2.0"), [101.0, 0.0, 0.0], [2.0, 0.0, 0.0]),
        ("", format!("{aside}; tangential_accel_min = 2.0"), [100.0, 1.0, -4.9], [0.0, 2.0, -9.8]),
        ("", format!("{WEIGHTLESS}; {aside}; radial_velocity_min = 3.0"), [103.0, 0.0, 0.0], [3.0, 0.0, 0.0]),
    ] {
        let particle = on_gpu(&format!("{ONE}; {lines}"), &material, 1.0).particles.remove(0);
        assert_close(particle.position(), position, 0.02);
        assert_close(particle.velocity(), velocity, 0.02);
    }
}

#[test]
fn transforms_add_up_and_only_local_coordinates_turn_and_scale_gravity() {
    // A quarter turn about Godot's Z, which takes its Y to −X, at twice the size.
    let holder =
        node("Holder", "Node3D", ".", "transform = Transform3D(0, -2, 0, 2, 0, 0, 0, 0, 2, 1, 2, 3)");
    for (is_local, gravity, size) in [(false, DVec3::NEG_Z * 9.8, 1.0), (true, DVec3::X * 19.6, 2.0)] {
        let lines = format!(
            "{ONE}; local_coords = {is_local}; transform = Transform3D(1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0)"
        );
        let particle =
            played(&[process("m", UP_AT_FOUR)], &[holder.clone(), gpu_node("A", "Holder", "m", &lines)], 1.0)
                .remove(0)
                .particles
                .remove(0);
        assert_close(particle.position(), DVec3::new(1.0 - 8.0, -3.0, 4.0) + gravity / 2.0, 1e-3);
        assert_near(particle.size, size, 1e-5);
    }
}

#[test]
fn flat_emitters_lie_in_the_upright_plane_at_a_hundred_pixels_to_the_metre() {
    let place = "position = Vector2(300, 100); rotation = 1.5707964";
    let launch = "spread = 20.0; initial_velocity_min = 200.0; emission_shape = 3; emission_rect_extents = Vector2(50, 10)";
    let nodes = [node("A", "CPUParticles2D", ".", &format!("{BURST}; {place}; {launch}"))];
    let born = played(&[], &nodes, 0.0).remove(0).particles;
    assert_uniform(&born, -1.5, -0.5, |own| own.position().z);
    assert_uniform(&born, 2.9, 3.1, |own| own.position().x);
    assert_uniform(&born, -20.0, 20.0, |own| own.velocity().x.atan2(-own.velocity().z).to_degrees());
    for (before, after) in born.iter().zip(played(&[], &nodes, 1.0).remove(0).particles) {
        assert_near(before.velocity().length(), 2.0, 1e-4);
        assert_close(after.velocity() - before.velocity(), [0.0, 0.0, -9.8], 1e-3);
        assert_near(after.position().y, 0.0, 1e-5);
    }
}

#[test]
fn an_orbit_counts_turns_and_is_anticlockwise_on_the_screen() {
    let lines = "emission_shape = 4; emission_points = PackedVector2Array(100, 0); gravity = Vector2(0, 0); orbit_velocity_min = 0.25";
    let components = played(&[], &[node("A", "CPUParticles2D", ".", &format!("{ONE}; {lines}"))], 0.5);
    assert_close(
        components[0].particles[0].position(),
        DQuat::from_rotation_y(-45_f64.to_radians()) * DVec3::X,
        1e-3,
    );
}

#[test]
fn turbulence_turns_flat_particles_within_their_plane_at_about_their_speed() {
    let material = process(
        "m",
        &format!(
            "{WEIGHTLESS}; initial_velocity_min = 100.0; turbulence_enabled = true; emission_shape = 1; emission_sphere_radius = 900.0"
        ),
    );
    let emitter =
        node("A", "GPUParticles2D", ".", &format!("{BURST}; process_material = SubResource(\"m\")"));
    let particles = played(&[material], &[emitter], 3.0).remove(0).particles;
    particles.iter().for_each(|own| assert_near(own.position().y, 0.0, 1e-6));
    assert_close(particles.iter().map(|own| own.velocity()).sum::<DVec3>() / 2000.0, DVec3::ZERO, 0.2);
    assert_near(particles.iter().map(|own| own.velocity().length()).sum::<f64>() / 2000.0, 0.8, 0.35);
}

#[test]
fn an_attractor_pulls_by_its_strength_and_falloff() {
    let attractor = node(
        "Pull",
        "GPUParticlesAttractorSphere3D",
        ".",
        "position = Vector3(2, 0, 0); radius = 4.0; strength = 6.0",
    );
    for (lines, mask, pull) in [
        ("", "", 3.0),
        ("attractor_interaction_enabled = false", "", 0.0),
        ("", "cull_mask = 4294967294", 0.0),
    ] {
        let components = played(
            &[process("m", &format!("{WEIGHTLESS}; {lines}"))],
            &[gpu_node("A", ".", "m", ONE), attractor.clone() + mask],
            0.05,
        );
        assert_close(components[0].particles[0].velocity(), DVec3::X * pull * 0.05, 1e-3);
    }
}

#[test]
fn colliders_bounce_or_hide_particles() {
    let fall =
        format!("{WEIGHTLESS}; direction = Vector3(0, -1, 0); spread = 0.0; initial_velocity_min = 4.0");
    for (class, lines) in
        [("GPUParticlesCollisionBox3D", "size = Vector3(9, 2, 9)"), ("GPUParticlesCollisionSphere3D", "")]
    {
        let nodes = [
            gpu_node("A", ".", "m", ONE),
            node("Floor", class, ".", &format!("position = Vector3(0, -3, 0); {lines}")),
        ];
        let after = |lines: &str| {
            played(&[process("m", &format!("{fall}; {lines}"))], &nodes, 1.0).remove(0).particles
        };
        assert_close(
            after("collision_mode = 1; collision_bounce = 0.5")[0].position(),
            [0.0, 0.0, -1.0],
            0.02,
        );
        assert_close(after("")[0].position(), [0.0, 0.0, -4.0], 0.02);
        assert_eq!(after("collision_mode = 2"), []);
    }
    let resources = [
        process("m", "gravity = Vector3(0, 900, 0); collision_mode = 1; collision_friction = 1.0"),
        resource("OccluderPolygon2D", "o", "polygon = PackedVector2Array(-100, 80, 100, 120, 0, 300)"),
    ];
    let nodes = [
        node("A", "GPUParticles2D", ".", &format!("{ONE}; process_material = SubResource(\"m\")")),
        node("Slope", "LightOccluder2D", ".", "occluder = SubResource(\"o\")"),
    ];
    assert_close(played(&resources, &nodes, 2.0)[0].particles[0].position(), [0.0, 0.0, -1.0], 0.02);
}

#[test]
fn sub_emitters_start_at_their_parents_particles() {
    let nodes = [
        gpu_node("A", ".", "m", "amount = 1; one_shot = true; sub_emitter = NodePath(\"B\")"),
        gpu_node("B", "A", "n", "lifetime = 5.0"),
    ];
    let child = |lines: &str| {
        let resources =
            [process("m", &format!("{WEIGHTLESS}; {UP_AT_FOUR}; {lines}")), process("n", WEIGHTLESS)];
        played(&resources, &nodes, 1.5)
            .remove(1)
            .particles
            .iter()
            .map(|own| (own.position().z * 100.0).round() / 100.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(child("sub_emitter_mode = 1; sub_emitter_frequency = 2.5"), [0.0, 1.6, 3.2]);
    assert_eq!(child("sub_emitter_mode = 2; sub_emitter_amount_at_end = 2"), [4.0; 2]);
    assert_eq!(child("sub_emitter_mode = 2; sub_emitter_keep_velocity = true"), [6.0]);
    assert_eq!(child("sub_emitter_mode = 4; sub_emitter_amount_at_start = 3"), [0.0; 3]);
}

#[test]
fn friction_goes_by_the_square_of_the_speed() {
    let lines =
        format!("{WEIGHTLESS}; {UP_AT_FOUR}; damping_min = 5.0; particle_flag_damping_as_friction = true");
    // dv/dt = −0.05 · 5 · v² halves a speed of 4 in a second.
    assert_close(on_gpu(ONE, &lines, 1.0).particles[0].velocity(), [0.0, 0.0, 2.0], 0.03);
}

#[test]
fn a_new_material_falls_down_the_screen() {
    let emitter = node("A", "GPUParticles2D", ".", &format!("{ONE}; process_material = SubResource(\"m\")"));
    assert_close(
        played(&[process("m", "")], &[emitter], 1.0)[0].particles[0].velocity(),
        [0.0, 0.0, -0.98],
        1e-4,
    );
}

#[test]
fn an_orbit_turns_about_each_axis_that_has_a_curve() {
    let lines = "emission_shape_offset = Vector3(0, 1, 0); orbit_velocity_min = 0.25; orbit_velocity_curve = SubResource(\"t\")";
    let resources = [
        resource("Curve", "c", "_data = [Vector2(0, 1), 0.0, 0.0, 0, 0]"),
        resource("CurveXYZTexture", "t", "curve_x = SubResource(\"c\")"),
        process("m", &format!("{WEIGHTLESS}; {lines}")),
    ];
    let components = played(&resources, &[gpu_node("A", ".", "m", ONE)], 1.0);
    assert_close(components[0].particles[0].position(), [0.0, -1.0, 0.0], 1e-3);
}

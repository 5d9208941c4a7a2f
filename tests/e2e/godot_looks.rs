//! The sizes, colours and materials of imported emitters.

use crate::support::godot::{gpu_node, node, on_gpu, played, process, resource, scene, section};
use crate::support::particles::assert_uniform;
use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, assert_near};

const BURST: &str = "amount = 1000; one_shot = true; explosiveness = 1.0";
/// One half in sRGB, in linear light.
const HALF: f64 = 0.21404;

/// Red on the left and green on the right, 40 pixels by 20.
fn with_image() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write_image("game/art/two tones.png", [40, 20], |x, _| {
        if x < 20 { [255, 0, 0, 255] } else { [0, 255, 0, 255] }
    });
    (sandbox, section("ext_resource type=\"Texture2D\" path=\"res://art/two tones.png\" id=\"image\"", ""))
}

#[test]
fn scale_follows_its_range_and_the_tangents_of_its_curve() {
    assert_uniform(&on_gpu(BURST, "scale_min = 0.5; scale_max = 3.0", 0.0).particles, 0.5, 3.0, |own| {
        own.size
    });
    // These tangents make it t².
    let resources = [
        resource("Curve", "c", "_data = [Vector2(0, 0), 0.0, 0.0, 0, 0, Vector2(1, 1), 2.0, 0.0, 0, 0]"),
        resource("CurveTexture", "t", "curve = SubResource(\"c\")"),
        process("m", "scale_min = 2.0; scale_max = 2.0; scale_curve = SubResource(\"t\")"),
    ];
    for particle in played(&resources, &[gpu_node("A", ".", "m", "amount = 50")], 1.0).remove(0).particles {
        assert_near(particle.size, 2.0 * particle.age.powi(2), 0.01);
    }
}

#[test]
fn a_ramp_is_mixed_in_srgb_and_multiplies_the_colour() {
    for (mode, red, alpha) in [(0, HALF, 0.5), (1, 1.0, 1.0)] {
        let ramp = resource(
            "Gradient",
            "g",
            &format!("interpolation_mode = {mode}; colors = PackedColorArray(1, 1, 1, 1, 0, 1, 1, 0)"),
        );
        let lines = "amount = 1; mesh = SubResource(\"quad\"); color = Color(1, 0.5, 0, 1); color_ramp = SubResource(\"g\")";
        let color = played(&[ramp], &[node("A", "CPUParticles3D", ".", lines)], 0.5)[0].particles[0].color;
        color
            .into_iter()
            .zip([red, HALF, 0.0, alpha])
            .for_each(|(actual, expected)| assert_near(actual, expected, 0.005));
    }
}

#[test]
fn hue_counts_turns_and_angles_count_degrees() {
    let lines = "color = Color(1, 0, 0, 1); hue_variation_min = 0.333333; angle_min = 10.0; angular_velocity_min = 40.0";
    let particle = played(&[], &[node("A", "CPUParticles2D", ".", lines)], 0.5).remove(0).particles.remove(0);
    particle
        .color
        .into_iter()
        .zip([0.0, 1.0, 0.0, 1.0])
        .for_each(|(actual, expected)| assert_near(actual, expected, 1e-3));
    assert_near(particle.angle, 30.0, 1e-3);

    let lines = "hue_variation_min = 0.25; local_coords = true; rotation = 1.5707964";
    let particle = played(&[], &[node("A", "CPUParticles2D", ".", lines)], 0.5).remove(0).particles.remove(0);
    assert_eq!(particle.color, [1.0, 1.0, 0.0, 1.0]);
    assert_near(particle.angle, -90.0, 1e-3);
}

#[test]
fn a_quad_has_its_size_texture_and_blending_whether_or_not_it_faces_the_viewer() {
    let (sandbox, image) = with_image();
    for (lines, blue, from_the_side) in
        [("billboard_mode = 3; blend_mode = 1", 1.0, 80), ("transparency = 1", 0.0, 0)]
    {
        let material = resource(
            "StandardMaterial3D",
            "s",
            &format!("shading_mode = 0; albedo_texture = ExtResource(\"image\"); {lines}"),
        );
        let mesh = resource("QuadMesh", "quad", "material = SubResource(\"s\"); size = Vector2(4, 1)");
        let resources = [image.clone(), material, mesh, process("m", "")];
        assert_eq!(sandbox.import(&scene(&resources, &[gpu_node("A", ".", "m", "")]), "").stderr, "");
        assert_eq!(lit_bounds(&sandbox.picture(&format!("--time 0 {STRAIGHT_ON}"))), [60, 40, 140, 60]);
        let picture = sandbox.picture(&format!("--time 0 {STRAIGHT_ON} --background #0000ff"));
        assert_light(&picture, (80, 50), [1.0, 0.0, blue]);
        assert_light(&picture, (120, 50), [0.0, 1.0, blue]);
        let [left, _, right, _] =
            lit_bounds(&sandbox.picture("--time 0 --size 200x100 --camera 5,0,0 --look-at 0,0,0 --fov 90"));
        assert_eq!(right.saturating_sub(left), from_the_side);
    }
}

#[test]
fn a_scale_curve_for_each_axis_stretches_quads_and_meshes() {
    let line = |id, from: f32, to: f32| {
        let slope = to - from;
        resource(
            "Curve",
            id,
            &format!(
                "_data = [Vector2(0, {from}), 0.0, {slope}, 0, 0, Vector2(1, {to}), {slope}, 0.0, 0, 0]"
            ),
        )
    };
    let axes = |prefix| {
        ["x", "y", "z"].map(|axis| format!("{prefix}curve_{axis} = SubResource(\"{axis}\")")).join("; ")
    };
    let on_cpu = format!(
        "amount = 1; gravity = Vector3(0, 0, 0); mesh = SubResource(\"quad\"); split_scale = true; {}",
        axes("scale_")
    );
    let sandbox = Sandbox::new();
    for class in ["QuadMesh", "BoxMesh"] {
        let resources = [
            line("x", 1.0, 7.0),
            line("y", 1.0, 3.0),
            line("z", 1.0, 5.0),
            resource("CurveXYZTexture", "t", &axes("")),
            resource(class, "quad", ""),
            process("m", "gravity = Vector3(0, 0, 0); scale_curve = SubResource(\"t\")"),
        ];
        for emitter in [gpu_node("A", ".", "m", "amount = 1"), node("A", "CPUParticles3D", ".", &on_cpu)] {
            assert_eq!(sandbox.import(&scene(&resources, &[emitter]), "").stderr, "");
            let seen_from = |place| {
                lit_bounds(&sandbox.picture(&format!(
                    "--time 0.5 --size 200x100 --orthographic 5 --look-at 0,0,0 --camera {place}"
                )))
            };
            // It is 4 m by 2 m by 3 m by then.
            assert_eq!(seen_from("0,-9,0"), [60, 30, 140, 70]);
            assert!(class == "QuadMesh" || seen_from("9,0,0") == [70, 30, 130, 70]);
        }
    }
}

#[test]
fn a_flipbook_plays_over_the_life_at_the_size_of_a_cell() {
    let (sandbox, image) = with_image();
    let material =
        resource("CanvasItemMaterial", "s", "particles_animation = true; particles_anim_h_frames = 2");
    let lines = "amount = 1; gravity = Vector2(0, 0); scale_amount_min = 10.0; anim_speed_min = 1.0; texture = ExtResource(\"image\"); material = SubResource(\"s\")";
    assert_eq!(
        sandbox.import(&scene(&[image, material], &[node("A", "CPUParticles2D", ".", lines)]), "").stderr,
        ""
    );
    for (time, color) in [(0.4, [1.0, 0.0, 0.0]), (0.6, [0.0, 1.0, 0.0])] {
        let picture = sandbox.picture(&format!("--time {time} {STRAIGHT_ON}"));
        assert_eq!(lit_bounds(&picture), [80, 30, 120, 70]);
        assert_light(&picture, (100, 50), color);
    }
}

#[test]
fn a_mesh_has_its_proportions_and_a_gradient_becomes_an_image() {
    let sandbox = Sandbox::new();
    let resources = [
        resource(
            "Gradient",
            "g",
            "interpolation_mode = 1; offsets = PackedFloat32Array(0, 0.5); colors = PackedColorArray(1, 0, 0, 1, 0, 0, 1, 1)",
        ),
        resource(
            "GradientTexture2D",
            "t",
            "gradient = SubResource(\"g\"); fill = 1; fill_from = Vector2(0.5, 0.5); fill_to = Vector2(1, 0.5)",
        ),
        resource("StandardMaterial3D", "s", "shading_mode = 0; albedo_texture = SubResource(\"t\")"),
        resource("BoxMesh", "quad", "material = SubResource(\"s\"); size = Vector3(4, 2, 0.001)"),
        process("m", ""),
    ];
    assert_eq!(sandbox.import(&scene(&resources, &[gpu_node("A", ".", "m", "")]), "").stderr, "");
    let picture = sandbox.picture(&format!("--time 0 {STRAIGHT_ON}"));
    assert_eq!(lit_bounds(&picture), [60, 30, 140, 70]);
    assert_light(&picture, (100, 50), [1.0, 0.0, 0.0]);
    assert_light(&picture, (130, 50), [0.0, 0.0, 1.0]);
}

#[test]
fn a_trail_is_as_long_as_the_way_in_its_lifetime() {
    let sandbox = Sandbox::new();
    let resources = [
        resource("RibbonTrailMesh", "quad", "size = 0.5"),
        process("m", "gravity = Vector3(0, 0, 0); spread = 0.0; initial_velocity_min = 4.0"),
    ];
    let emitter =
        gpu_node("A", ".", "m", "amount = 1; lifetime = 2.0; trail_enabled = true; trail_lifetime = 0.5");
    assert_eq!(sandbox.import(&scene(&resources, &[emitter]), "").stderr, "");
    let bounds = lit_bounds(&sandbox.picture(&format!("--time 1 {STRAIGHT_ON}")));
    bounds
        .into_iter()
        .zip([141, 45, 180, 55])
        .for_each(|(actual, expected)| assert_near(actual.into(), expected.into(), 2.0));
}

#[test]
fn speed_can_scale_a_particle_and_a_curve_can_brighten_it() {
    let lines = "gravity = Vector3(0, 0, 0); initial_velocity_min = 3.0; scale_over_velocity_min = 2.0; scale_over_velocity_max = 6.0";
    let resources = [
        resource("Curve", "c", "_data = [Vector2(0, 0), 0.0, 1.0, 0, 0, Vector2(1, 1), 1.0, 0.0, 0, 0]"),
        process(
            "m",
            &format!(
                "{lines}; scale_over_velocity_curve = SubResource(\"c\"); emission_curve = SubResource(\"c\")"
            ),
        ),
    ];
    let particle =
        played(&resources, &[gpu_node("A", ".", "m", "amount = 1")], 0.5).remove(0).particles.remove(0);
    assert_near(particle.size, 0.25, 1e-3);
    assert_near(particle.color[0], 1.5, 1e-3);
}

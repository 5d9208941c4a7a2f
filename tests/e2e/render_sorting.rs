//! Blended particles are ordered by depth along the view, on both back ends.

use glam::Vec3;
use mote_plugin_api::math::{hash, unit_float};
use mote_runtime::{Camera, EmitterOptions, OnGpu, Projection, Runtime, Scene};

use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, assert_light};
use crate::support::{Sandbox, effect_text};

const BACK_ENDS: [&str; 2] = ["--backend cpu", "--backend gpu"];

/// An effect that is one square, 4 m wide.
fn card(light: Light, feature: &str) -> String {
    let material = "{ type = 'Material', texture = 'white.png', blend = 'alpha', lit = false }";
    effect_of(&[at(&[[0.0; 3]], &[material, &size(4.0), &color(light), feature])])
}

fn sprite(light: Light) -> String {
    card(light, "{ type = 'Sprites' }")
}

#[test]
fn an_emitter_to_the_side_covers_one_that_is_deeper_but_nearer_the_camera() {
    let emitters = [("position = [3.5, 0, 0]", sprite(RED)), ("position = [1, 0.1, 0]", sprite(BLUE))];
    for back_end in BACK_ENDS {
        for view in [FLAT, STRAIGHT_ON] {
            assert_light(
                &draw_scene("", &emitters, &format!("{view} {back_end}")),
                pixel_at([2.2, 0.0]),
                RED,
            );
        }
    }
}

#[test]
fn another_effect_is_drawn_between_two_instances_of_one() {
    for feature in ["{ type = 'Sprites' }", "{ type = 'Meshes', scale = [1, 0.01, 1] }"] {
        let emitters = [
            ("position = [-2, 20, 0]", card(RED, feature)),
            ("", sprite(BLUE)),
            ("position = [3, -2, 0]", card(RED, feature)),
        ];
        for back_end in BACK_ENDS {
            let expected =
                [(-2.0, RED), (0.0, BLUE), (3.0, RED)].map(|(x, light)| square([x, 0.0], 4.0, light));
            assert_shows(&draw_scene("", &emitters, &format!("{FLAT} {back_end}")), &expected);
        }
    }
}

#[test]
fn meshes_behind_an_orthographic_camera_are_sorted_too() {
    let material = "{ type = 'Material', texture = 'white.png', blend = 'alpha', lit = false }";
    let tint = "{ type = 'Color', color = { over_order = [[0, '#ff0000'], [1, '#0000ff']] } }";
    let effect =
        effect_of(&[at(&[[0.0, -9.0, 0.0], [0.0, -7.0, 0.0]], &[material, tint, "{ type = 'Meshes' }"])]);
    let sandbox = Sandbox::with_images();
    let scene = Scene::of_effect(
        Runtime::builder().start().unwrap().load_effect(sandbox.write("a.effect.toml", effect)).unwrap(),
        None,
    );
    let camera = Camera::new(EYE, Vec3::ZERO, 60.0)
        .unwrap()
        .with_projection(Projection::Orthographic { height: 5.0 })
        .unwrap();
    let mut renderer = scene.renderer([1, 1]).unwrap();
    renderer.cameras = vec![camera.with_clipping(-10.0, None).unwrap()];
    for choice in [OnGpu::AsWritten, OnGpu::All] {
        let mut playback = scene.play(0, Default::default()).unwrap();
        assert!(playback.use_gpu(renderer.compute(), choice).is_empty());
        renderer.render(&mut playback).unwrap();
        assert_eq!(renderer.capture().unwrap().wait().unwrap().to_srgb8(), [255, 0, 0, 255]);
    }
}

/// Emitters come and go, and have particles of many ages, so that the room for each on the device is put to the test.
#[test]
fn many_instances_with_two_components_give_one_picture_on_both_back_ends() {
    let component = |light: &str, lifetime: f32| {
        format!(
            "{{ type = 'SpawnRate', rate = 25 }}, {{ type = 'Lifetime', seconds = {{ value = {lifetime}, spread = 0.2 }} }},
             {{ type = 'LocationSphere', radius = 1 }}, {{ type = 'Size', size = 0.8 }},
             {{ type = 'Color', color = {{ value = {light}, spread = [0.3, 0.3, 0.3, 0] }} }}, {{ type = 'Sprites' }}"
        )
    };
    let sandbox = Sandbox::new();
    let components = [component("[0.7, 0.3, 0.3, 1]", 0.4), component("[0.3, 0.3, 0.7, 1]", 0.7)];
    let path = sandbox.write("a.effect.toml", effect_text("", &[&components[0], &components[1]]));
    let effect = Runtime::builder().start().unwrap().load_effect(path).unwrap();
    let mut renderer = Scene::of_effect(effect.clone(), None).renderer([96, 64]).unwrap();
    renderer.cameras = vec![Camera::new(Vec3::new(1.0, -7.0, 1.0), Vec3::ZERO, 60.0).unwrap().with_layers(1)];

    let mut simulations = [effect.simulation(), effect.simulation()];
    assert!(simulations[1].use_gpu(renderer.compute(), OnGpu::All).is_empty());
    for frame in 0..12_u32 {
        let [on_cpu, on_gpu] = simulations.each_mut().map(|simulation| {
            let place = Vec3::from([0, 1, 2].map(|axis| 4.0 * unit_float(hash(3 * frame + axis)) - 2.0));
            let options = EmitterOptions::at(place).seed(frame.into()).layers(if frame == 4 { 2 } else { 1 });
            simulation.add_emitter(options.time_scale(if frame % 5 == 2 { 0.5 } else { 1.0 })).unwrap();
            if frame % 4 == 3 {
                let oldest = simulation.emitters().next().unwrap();
                simulation.remove_emitter(oldest).unwrap();
            }
            simulation.advance_to(f64::from(frame + 1) * 0.113).unwrap();
            renderer.render(simulation).unwrap();
            renderer.capture().unwrap().wait().unwrap().to_premultiplied_srgb8()
        });
        assert!(on_cpu.iter().any(|&level| level > 100));
        let worst = on_cpu.iter().zip(&on_gpu).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
        assert!(worst <= 3, "frame {frame} differs by {worst}");
    }
}

//! Emitters that are attached to a mesh, which they share.

use std::sync::Arc;

use glam::DVec3;
use mote_runtime::{EmitterOptions, Level, Quality, Vec3};

use super::effect_of;
use crate::running::{RUNTIME, load};
use crate::support::{Sandbox, allocations, assert_contains};

#[test]
fn a_game_brings_its_own_level_and_mesh() {
    let floor = [Vec3::new(-9.0, -9.0, 0.0), Vec3::new(9.0, -9.0, 0.0), Vec3::new(0.0, 9.0, 0.0)];
    let features = "{ type = 'SpawnCount', count = 50 }, { type = 'LocationMesh' }, { type = 'Motion', gravity = [0, 0, -10] },
        { type = 'CollideLevel', response = 'stick' }";
    let mut simulation =
        load(&effect_of(features)).simulation_in(Arc::new(Level::from_triangles(vec![floor])));
    assert_contains(
        &simulation.add_emitter(EmitterOptions::at(Vec3::Z)).unwrap_err().to_string(),
        &["attached to none"],
    );
    simulation
        .add_emitter(EmitterOptions::at(Vec3::Z * 5.0).mesh(&[floor.map(|corner| corner * 0.1)]))
        .unwrap();
    simulation.record_contacts(true);
    simulation.advance_to(2.0).unwrap();
    assert_eq!(simulation.contacts().len(), 50);
    for contact in simulation.contacts() {
        assert!(
            contact.point.abs().cmple(Vec3::new(0.9, 0.9, 1e-4)).all()
                && contact.velocity.abs_diff_eq(Vec3::Z * -10.0, 1e-3)
        );
        assert_eq!((contact.object, &*contact.surface), (Some(0), "default"));
    }
}

const TRIANGLE: &str = "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n";

/// Emitters that stand, turn and scale differently on the mesh `m`.
const POSES: [&str; 3] =
    ["", "position = [3, -1, 2]", "position = [0, 5, 1]\nrotation = [20, 70, 110]\nscale = 2.5"];

/// A sandbox whose scene has an emitter of these features at each of `POSES`. They all have the same seed, and are
/// attached to a triangle with the corners (10, 0, 0), (12, 0, 0) and (10, 0, 1).
fn on_triangle(sandbox: Sandbox, features: &str) -> Sandbox {
    sandbox.write("m.obj", TRIANGLE);
    sandbox.effect(&format!("{{ type = 'SpawnCount', count = 60 }}, {features}"));
    let emitters =
        POSES.map(|pose| format!("[[emitter]]\neffect = 'a.effect.toml'\nattach = 'm'\nseed = 1\n{pose}\n"));
    let mesh = "[[mesh]]\nname = 'm'\nfile = 'm.obj'\nposition = [10, 0, 0]\n";
    sandbox.write("a.scene.toml", format!("format = 1\n{mesh}{}", emitters.concat()));
    sandbox
}

#[test]
fn births_are_on_the_mesh_wherever_an_emitter_stands_on_it() {
    for part in ["surface", "vertices"] {
        let features = format!("{{ type = 'LocationMesh', from = '{part}' }}, {{ type = 'VelocityNormal' }}");
        let sandbox = on_triangle(Sandbox::new(), &features);
        for backend in ["--backend cpu", "--backend gpu"] {
            let components = sandbox.components("a.scene.toml", 0.0, backend);
            assert!(components.iter().map(|component| component.live).eq([60; 3]));
            for (own, plain) in
                components.iter().flat_map(|own| own.particles.iter().zip(&components[0].particles))
            {
                let DVec3 { x, y, z } = own.position();
                assert!(
                    y.abs() < 1e-4 && x.min(z + 10.0) > 9.9999 && 0.5 * (x - 10.0) + z < 1.0001,
                    "{x} {y} {z}"
                );
                assert!(own.position().abs_diff_eq(plain.position(), 1e-4), "{part} {backend}");
                assert!(own.velocity().normalize().abs_diff_eq(DVec3::NEG_Y, 1e-5), "{part} {backend}");
            }
        }
    }
}

#[test]
fn static_bounds_follow_the_mesh_wherever_an_emitter_stands_on_it() {
    let sandbox = on_triangle(Sandbox::new(), "{ type = 'LocationMesh' }, { type = 'Size', size = 0 }");
    let mut playback =
        RUNTIME.load_scene(sandbox.path("a.scene.toml")).unwrap().play(0, Quality::High).unwrap();
    let ids: Vec<_> = playback.emitters().iter().map(|emitter| emitter.id).collect();
    for id in ids {
        let mut emitter = playback.simulations()[0].emitter(id).unwrap();
        let predicted = emitter.static_bounds().unwrap().unwrap();
        assert_eq!(predicted.union(emitter.bounds().unwrap().unwrap()), predicted);
    }
}

#[test]
fn a_feature_that_does_not_bind_the_mesh_frame_gets_the_mesh_in_its_emitters_space() {
    let sandbox = on_triangle(Sandbox::with_plugins(&["corners"]), "{ type = 'corners::FirstCorner' }");
    let components = sandbox.components("a.scene.toml", 0.0, "--plugin-dir plugins");
    assert_eq!(components.len(), 3);
    for component in components {
        assert!(component.particles[0].position().abs_diff_eq(DVec3::X * 10.0, 1e-4));
    }
}

const STREAM: &str = "{ type = 'SpawnRate', rate = 20 }, { type = 'Lifetime' }, { type = 'VelocityCone' }, { type = 'Motion' }";

#[test]
fn a_scenes_emitters_on_one_mesh_take_little_more_memory_than_without_it() {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", format!("{TRIANGLE}{}", "f 1 2 3\n".repeat(999)));
    let emitter =
        |x| format!("[[emitter]]\neffect = 'a.effect.toml'\nattach = 'm'\nposition = [{x}, 0, 0]\n");
    let emitters: String = (0..1000).map(emitter).collect();
    let scene = sandbox
        .write("a.scene.toml", format!("format = 1\n[[mesh]]\nname = 'm'\nfile = 'm.obj'\n{emitters}"));
    let runtime = &*RUNTIME;
    let [without, with] = ["", ", { type = 'LocationMesh' }"].map(|location| {
        sandbox.effect(&format!("{STREAM}{location}"));
        allocations::bytes(|| {
            let mut playback = runtime.load_scene(&scene).unwrap().play(0, Quality::High).unwrap();
            playback.advance_to(0.11).unwrap();
            assert_eq!(playback.simulations()[0].counts(0).unwrap().live, 3000);
        })
    });
    // A copy of the triangles for each emitter would take 36 MB, and a group for each still more.
    assert!(with < without + 1_000_000, "{with} bytes, against {without}");
}

#[test]
fn emitters_that_a_game_gives_equal_triangles_share_a_group_whenever_they_start() {
    let [without, with] = ["", ", { type = 'LocationMesh' }"].map(|location| {
        let mut simulation = load(&effect_of(&format!("{STREAM}{location}"))).simulation();
        for frame in 1..=100 {
            simulation.add_emitter(EmitterOptions::at(Vec3::X * frame as f32).mesh(&[Vec3::AXES])).unwrap();
            simulation.advance_to(f64::from(frame) / 60.0).unwrap();
        }
        simulation.statistics()[0].bytes
    });
    assert_eq!(with, without);
}

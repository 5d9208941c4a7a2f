//! Choosing the GPU, drawing from it, and its limits.

use glam::Vec3;
use mote_runtime::{Camera, EmitterOptions, OnGpu, Runtime, Scene, Simulation};

use crate::support::particles::assert_close;
use crate::support::pictures::STRAIGHT_ON;
use crate::support::{Ran, Sandbox, effect_text};

const FOUNTAIN: &str = "{ type = 'SpawnRate', rate = 300 }, { type = 'Lifetime', seconds = { value = 1, spread = 0.4 } },
    { type = 'VelocityCone', angle = 60, speed = 4 }, { type = 'Motion', gravity = [0, 0, -9.81] },
    { type = 'Size', size = 0.4 }, { type = 'Color', color = { value = [0.5, 0.5, 0.5, 0.8], spread = [0.5, 0.5, 0.5, 0] } }";

fn asking_for_gpu(features: &str) -> String {
    effect_text("", &[features]).replace("features =", "backend = 'gpu'\nfeatures =")
}

#[test]
fn a_third_partys_wgsl_runs_with_its_own_attribute() {
    let sandbox = Sandbox::with_plugins(&["springs"]);
    let features =
        "{ type = 'SpawnCount' }, { type = 'LocationOffset', offset = [5, 0, 0] }, { type = 'Motion' },
        { type = 'VelocityDirectional', speed = 2 }, { type = 'springs::Spring', stiffness = 4 }";
    sandbox.write("a.effect.toml", effect_text("step = 0.001", &[features]));
    let options = "--plugin-dir plugins --backend gpu";
    assert_eq!(sandbox.run(&format!("simulate a.effect.toml --time 0 {options}")).succeeds().stderr, "");
    assert_close(sandbox.simulate(1.0, options).particles[0].position(), [5.0, 0.0, 2.0_f64.sin()], 2e-3);
}

#[test]
fn a_feature_without_wgsl_is_named_and_its_component_runs_on_the_cpu() {
    let sandbox = Sandbox::with_plugins(&["flawed"]);
    for name in ["flawed::Sound", "std::Ribbon", "std::Light", "std::CollideLevel"] {
        let features = format!("{FOUNTAIN}, {{ type = '{name}' }}");
        let simulate = |options: &str| {
            sandbox.run(&format!(
                "simulate a.effect.toml --time 1 --json --particles --plugin-dir plugins {options}"
            ))
        };
        sandbox.effect(&features);
        let expected = simulate("").json();
        assert_eq!(simulate("--backend gpu").says(&["warning", "`c0`", "on the CPU", name]).json(), expected);

        sandbox.write("a.effect.toml", asking_for_gpu(&features));
        assert_eq!(simulate("").says(&["on the CPU", name]).json(), expected);
        sandbox.run("check a.effect.toml --plugin-dir plugins").says(&["warning", "a.effect.toml:", name]);
    }
}

#[test]
fn faulty_wgsl_is_found_by_check_and_blamed_on_its_line() {
    let sandbox = Sandbox::with_plugins(&["flawed"]);
    sandbox.write("a.effect.toml", asking_for_gpu("{ type = 'SpawnCount' }, { type = 'flawed::Misspelt' }"));
    for command in ["check a.effect.toml", "simulate a.effect.toml --time 1"] {
        sandbox.run(&format!("{command} --plugin-dir plugins")).exits(1).says(&["WGSL", "*size = hieght;"]);
    }
}

#[test]
fn without_an_adapter_the_flag_fails_and_the_key_falls_back() {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", asking_for_gpu(FOUNTAIN));
    let simulate = |options: &str| {
        let mut command = sandbox.command(&format!("simulate a.effect.toml --time 1 --json {options}"));
        Ran::of(command.env("VK_DRIVER_FILES", "none.json").env("VK_ICD_FILENAMES", "none.json"))
    };
    simulate("--backend gpu").exits(1).says(&["adapter"]);
    assert_eq!(simulate("").says(&["on the CPU"]).json(), simulate("--backend cpu").json());
}

#[test]
fn more_than_one_binding_holds_is_refused_with_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.effect("{ type = 'SpawnCount', count = 4300000 }");
    let ran = sandbox.run("simulate a.effect.toml --time 0.1 --backend gpu");
    ran.exits(1).says(&["`c0`", "4300000 particles", "room for", "several components"]);
}

#[test]
fn what_is_sorted_and_drawn_on_the_gpu_looks_as_from_the_cpu() {
    let sandbox = Sandbox::with_images();
    let ground = "mesh = [{ shape = 'box', size = [9, 9, 1], position = [0, 0, -1.5] }]";
    sandbox.write("a.scene.toml", format!("format = 1\n{ground}\n[[emitter]]\neffect = 'a.effect.toml'"));
    let mut pictures = Vec::new();
    for feature in [
        "'Sprites', sort = 'back_to_front'",
        "'Sprites', sort = 'front_to_back', flip_u = 'random'",
        "'Sprites', sort = 'old_to_new', facing = 'velocity', stretch = 0.2",
        "'Sprites', sort = 'new_to_old', facing = 'free' }, { type = 'Rotation3D', spin = [90, 50, 0]",
        "'Meshes', mesh = 'builtin:box', cast_shadows = false",
        "'Decals', thickness = 9",
    ] {
        sandbox.effect(&format!(
            "{FOUNTAIN}, {{ type = 'Material', texture = 'quarters.png' }}, {{ type = {feature} }}"
        ));
        let [cpu, gpu] = ["cpu", "gpu"].map(|backend| {
            let view = "--size 160x120 --camera 1,-5,2 --look-at 0,0,0";
            let ran =
                sandbox.run(&format!("render a.scene.toml -o a.png --time 1.51 {view} --backend {backend}"));
            assert_eq!(ran.succeeds().stderr, "");
            sandbox.open("a.png")
        });
        // An edge may fall on the other side of a sample.
        let unlike = cpu.iter().zip(gpu.iter()).filter(|(cpu, gpu)| cpu.abs_diff(**gpu) > 2).count();
        assert!(unlike < cpu.len() / 1000, "{feature}: {unlike}");
        assert!(!pictures.contains(&cpu), "{feature}");
        pictures.push(cpu);
    }
}

#[test]
fn particles_land_on_what_is_drawn_unless_they_are_far_behind_it() {
    let sandbox = Sandbox::with_images();
    // A shelf from x = 0 on, whose top is at z = −1.
    let shelf = "mesh = [{ shape = 'box', size = [4, 2, 0.2], position = [2, 0, -1.2], color = '#000000' }]";
    sandbox.write("a.scene.toml", format!("format = 1\n{shelf}\n[[emitter]]\neffect = 'a.effect.toml'"));
    let is_caught = |x: f64, y: f64, backend: &str| {
        sandbox.effect(&format!(
            "{{ type = 'SpawnCount' }}, {{ type = 'LocationOffset', offset = [{x}, {y}, 0] }},
             {{ type = 'Motion', gravity = [0, 0, -9.81] }}, {{ type = 'CollideDepth', restitution = 0.3 }},
             {{ type = 'Size', size = 0.4 }}, {{ type = 'Color', color = [1, 0, 0, 1] }}, {{ type = 'Sprites' }}"
        ));
        sandbox
            .run(&format!("render a.scene.toml -o a.png --time 3 {STRAIGHT_ON} --backend {backend}"))
            .succeeds();
        let picture = sandbox.open("a.png");
        let red: Vec<_> = picture
            .enumerate_pixels()
            .filter(|(.., pixel)| pixel[0] > pixel[1].saturating_add(100))
            .collect();
        // At rest, its middle is at (100 + 20 x, 70).
        assert!(
            red.iter().all(|&(across, down, _)| across.abs_diff(140) <= 5 && down.abs_diff(70) <= 5),
            "{red:?}"
        );
        !red.is_empty()
    };
    assert!(is_caught(2.0, 0.0, "gpu"));
    assert!(!is_caught(-2.0, 0.0, "gpu") && !is_caught(2.0, 3.0, "gpu") && !is_caught(2.0, 0.0, "cpu"));
}

#[test]
fn frames_read_nothing_back_and_regrouping_loses_nothing() {
    let sandbox = Sandbox::new();
    let file = sandbox.effect(&format!("{FOUNTAIN}, {{ type = 'Sprites' }}"));
    let effect = Runtime::builder().start().unwrap().load_effect(file).unwrap();
    let [mut cpu, mut gpu] = [(); 2].map(|()| effect.simulation());
    let mut renderer = Scene::of_effect(effect, None).renderer([32; 2]).unwrap();
    renderer.cameras.push(Camera::new(Vec3::Y * -5.0, Vec3::ZERO, 90.0).unwrap());
    assert!(gpu.use_gpu(renderer.compute(), OnGpu::All).is_empty());

    for seed in 0..3 {
        for simulation in [&mut cpu, &mut gpu] {
            simulation.add_emitter(EmitterOptions::at(Vec3::X * seed as f32).seed(seed)).unwrap();
        }
        for frame in 1..=20 {
            let time = (seed * 20 + frame) as f64 / 50.0;
            [&mut cpu, &mut gpu].into_iter().for_each(|simulation| simulation.advance_to(time).unwrap());
            assert_eq!(renderer.render(&mut gpu).unwrap().draw_calls, 1);
        }
    }
    assert_eq!(renderer.compute().readbacks(), 0);
    assert!(renderer.capture().unwrap().wait().unwrap().light().any(|pixel| pixel[3] > 0.5));

    let finish = |simulation: &mut Simulation| {
        let emitters: Vec<_> = simulation.emitters().collect();
        simulation.emitter(emitters[0]).unwrap().pause();
        simulation.remove_emitter(emitters[1]).unwrap();
        simulation.advance_to(1.61).unwrap();
        let mut particles = Vec::new();
        simulation.for_each_particle(0, |particle| particles.push(particle)).unwrap();
        particles.sort_by_key(|particle| (particle.emitter, particle.id));
        particles
    };
    let (expected, actual) = (finish(&mut cpu), finish(&mut gpu));
    assert!(expected.len() > 400 && expected.len() == actual.len() && renderer.compute().readbacks() > 0);
    for (expected, actual) in expected.iter().zip(actual) {
        assert!(expected.id == actual.id && expected.position.distance(actual.position) < 1e-4, "{actual:?}");
    }
}

#[test]
fn an_added_feature_without_wgsl_is_refused_and_a_life_of_zero_ends() {
    let sandbox = Sandbox::new();
    sandbox.effect(
        "{ type = 'SpawnCount', count = 9 }, { type = 'Lifetime', seconds = 0 }, { type = 'Motion' }",
    );
    let runtime = Runtime::builder().start().unwrap();
    let effect = runtime.load_effect(sandbox.path("a.effect.toml")).unwrap();
    let mut simulation = effect.simulation();
    assert_eq!(simulation.use_gpu(mote_runtime::Compute::open().unwrap(), OnGpu::All), [""; 0]);
    let id = simulation.add_emitter(EmitterOptions::at(Vec3::ZERO)).unwrap();
    let level = runtime.feature(&effect, "{ type = 'CollideLevel' }").unwrap();
    let refusal = simulation.emitter(id).unwrap().add_feature(0, &level).unwrap_err().to_string();
    assert!(refusal.contains("`std::CollideLevel` has no WGSL"), "{refusal}");
    simulation.advance_to(0.1).unwrap();
    assert_eq!(simulation.budget_used(), 0);
}

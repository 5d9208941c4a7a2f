//! Effects made of other effects, and scenes made of effects.

use glam::DVec3;
use serde_json::{Value, json};

use crate::children::{assert_births, component};
use crate::support::particles::{Component, assert_close, placed};
use crate::support::{Sandbox, assert_near, effect_text};

const ONE: &str = "{ type = 'SpawnCount' }";
const STREAM: &str = "{ type = 'SpawnRate', rate = 10 }";
const SWARM: &str =
    "{ type = 'SpawnRate', rate = 100 }, { type = 'VelocitySpread' }, { type = 'Turbulence' },
    { type = 'Motion', gravity = [0, 0, -10] }, { type = 'Lifetime', seconds = { spread = 0.5 } }";

/// `a.effect.toml` of these components and `inner.effect.toml` of one, each after its top-level lines.
fn including(outer: &str, head: &str, inner: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", format!("format = 1\n{outer}"));
    sandbox.write("inner.effect.toml", effect_text(head, &[inner]));
    sandbox
}

fn boom(lines: &str, features: &str) -> String {
    component("boom", &format!("include = 'inner.effect.toml'\n{lines}"), features)
}

#[track_caller]
fn named(components: Vec<Component>, name: &str) -> Component {
    components.into_iter().find(|component| component.name == name).unwrap()
}

fn emitters(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("simulate --json {arguments}")).json()["emitters"].take()
}

#[test]
fn an_include_sets_parameters_by_expressions_and_leaves_the_rest_at_their_defaults() {
    let outer = "[params]\nsize = 3\nlift = 100\n".to_owned()
        + &boom("params = { size = '2 * size' }\nposition = [1, 0, 0]", "")
        + &component("plain", "include = 'inner.effect.toml'", "");
    let inner = "{ type = 'SpawnCount' }, { type = 'Size', size = 'size + 1' },
        { type = 'LocationOffset', offset = 'lift' }";
    let sandbox = including(&outer, "[params]\nsize = 10\nlift = [0, 0, 2]", inner);
    for (name, options, size, x) in [
        ("boom/c0", "", 7.0, 1.0),
        ("boom/c0", "--param size=4", 9.0, 1.0),
        ("plain/c0", "--param size=1", 11.0, 0.0),
    ] {
        let particle = named(sandbox.components("a.effect.toml", 0.1, options), name).particles.remove(0);
        assert_eq!(particle.size, size);
        assert_close(particle.position(), [x, 0.0, 2.0], 1e-6);
    }
}

#[test]
fn includes_nest_and_each_path_is_relative_to_its_own_file() {
    let sandbox = Sandbox::new();
    let includer = |name, lines: &str| format!("format = 1\n[params]\np = 1\n{}", component(name, lines, ""));
    let top = "include = 'lib/b.effect.toml'\nparams = { p = 'p + 2' }\nrotation = [0, 0, 90]";
    let middle = "include = 'deep/c.effect.toml'\nparams = { p = 'p * 5' }\nposition = [1, 0, 0]";
    let leaf = "{ type = 'SpawnCount' }, { type = 'Size', size = 'p' },
        { type = 'LocationMesh', mesh = 'speck.obj', from = 'vertices' }";
    sandbox.write("a.effect.toml", includer("top", top));
    sandbox.write("lib/b.effect.toml", includer("middle", middle));
    sandbox.write("lib/deep/c.effect.toml", effect_text("[params]\np = 0", &[leaf]));
    sandbox.write("lib/deep/speck.obj", "v 0 4 0\nv 0.01 4 0\nv 0 4 0.01\nf 1 2 3\n");
    let particle = named(sandbox.components("a.effect.toml", 0.0, ""), "top/middle/c0").particles.remove(0);
    assert_eq!(particle.size, 15.0);
    assert_close(particle.position(), [0.0, 1.0, 4.0], 0.011);
}

#[test]
fn each_pulse_starts_the_included_effect_which_keeps_its_own_duration_and_loop() {
    let pulses = "{ type = 'SpawnTiming', delay = 0.11, duration = 0.15, period = 1 }";
    let once = "{ type = 'SpawnTiming', duration = 1 }";
    for (timing, head, inner, births) in [
        (pulses, "", ONE, &[0.11, 1.11][..]),
        (pulses, "", STREAM, &[0.11, 0.21, 1.11, 1.21]),
        (
            "{ type = 'SpawnTiming', period = 1.5 }",
            "duration = 0.25",
            STREAM,
            &[0.0, 0.1, 0.2, 1.5, 1.6, 1.7],
        ),
        ("", "duration = 0.15", STREAM, &[0.0, 0.1]),
        ("", "duration = 0.7\nloop = true", ONE, &[0.0, 0.7, 1.4]),
        (once, "duration = 0.7\nloop = true", ONE, &[0.0, 0.7]),
    ] {
        let state = including(&boom("", timing), head, inner).components("a.effect.toml", 2.0, "");
        assert_births(&named(state, "boom/c0"), 2.0, births);
    }
}

#[test]
fn an_included_effect_that_ends_by_itself_plays_out_unless_its_pulse_has_a_duration() {
    for (timing, births) in [("period = 0.15", &[0.0, 0.1, 0.15, 0.2][..]), ("duration = 0.15", &[0.0, 0.1])]
    {
        let outer = boom("", &format!("{{ type = 'SpawnTiming', {timing} }}"));
        let state = including(&outer, "duration = 0.25", STREAM).components("a.effect.toml", 0.24, "");
        assert_births(&named(state, "boom/c0"), 0.24, births);
    }
}

#[test]
fn an_include_can_be_a_child_and_its_components_can_be_parents() {
    let rises = "{ type = 'SpawnCount', count = 2 }, { type = 'VelocityDirectional' }, { type = 'Motion' },
        { type = 'Lifetime', seconds = 0.31 }";
    let outer = component("ash", "parent = 'boom/c0'", "{ type = 'ChildOnDeath' }, { type = 'SpawnCount' }")
        + &boom("parent = 'rocket'\nrotation = [0, 90, 0]", "{ type = 'ChildOnDeath' }")
        + &component("rocket", "", rises);
    let ash = named(including(&outer, "", rises).components("a.effect.toml", 1.0, ""), "ash");
    assert_births(&ash, 1.0, &[0.62; 4]);
    ash.particles.iter().for_each(|particle| assert_close(particle.position(), [0.31, 0.0, 0.31], 1e-5));
}

#[test]
fn a_scenes_sparks_start_particles_and_included_effects_in_world_space() {
    let launch =
        "{ type = 'VelocityDirectional', speed = 2 }, { type = 'VelocityInherit' }, { type = 'Motion' }";
    let outer = boom("", "{ type = 'SpawnOnDemand' }")
        + &component("own", "", &format!("{{ type = 'SpawnOnDemand' }}, {launch}"));
    let sandbox = including(&outer, "", &format!("{ONE}, {launch}"));
    sandbox.scene(
        "position = [9, 9, 9]\nrotation = [0, 0, 45]\nsparks = [{ time = 0.21, position = [1, 2, 3] },
        { time = 0.5, normal = [5, 0, 0], velocity = [0, 4, 0] }]",
    );
    for name in ["own", "boom/c0"] {
        let state = named(sandbox.components("a.scene.toml", 1.0, ""), name);
        assert_births(&state, 1.0, &[0.21, 0.5]);
        assert_close(state.particles[0].position(), [1.0, 2.0, 4.58], 1e-4);
        assert_close(state.particles[1].position(), [1.0, 2.0, 0.0], 1e-4);
    }
}

#[test]
fn a_component_and_all_below_it_run_only_if_enabled_and_at_its_qualities() {
    for (lines, runs) in [
        ("enabled = true", [1, 1, 1, 1, 1]),
        ("enabled = false", [0, 0, 0, 0, 0]),
        ("min_quality = 'high'", [0, 0, 1, 1, 1]),
        ("max_quality = 'high'", [1, 1, 1, 0, 1]),
        ("min_quality = 'Medium'\nmax_quality = 'medium'", [0, 1, 0, 0, 0]),
    ] {
        let outer =
            component("top", lines, ONE) + &component("child", "parent = 'top'", ONE) + &boom(lines, "");
        let sandbox = including(&outer, "", ONE);
        let options = ["--quality low", "--quality medium", "--quality high", "--quality ultra", ""];
        for (options, runs) in options.into_iter().zip(runs) {
            let state = sandbox.components("a.effect.toml", 0.1, options);
            assert_eq!(state.iter().map(|state| state.live).sum::<usize>(), 3 * runs, "{lines} {options}");
        }
    }
}

#[test]
fn an_emitters_seed_is_its_index_unless_given_and_the_option_adds_to_it() {
    let sandbox = Sandbox::new();
    sandbox.effect(SWARM);
    sandbox.scene("[[emitter]]\neffect = 'a.effect.toml'\n[[emitter]]\neffect = 'a.effect.toml'\nseed = 7");
    let alone = |seed: u32| sandbox.simulate(0.3, &format!("--seed {seed}")).particles;
    assert_ne!(alone(0), alone(1));
    for added in [0, 10] {
        let state = sandbox.components("a.scene.toml", 0.3, &format!("--seed {added}"));
        let particles: Vec<_> = state.into_iter().map(|state| state.particles).collect();
        assert!(particles == [0, 1, 7].map(|seed| alone(seed + added)));
    }
}

#[test]
fn an_emitter_moves_evenly_between_its_keys_and_jumps_and_loops() {
    let keys = "keys = [{ time = 0, position = [1, 0, 0] }, { time = 0.5, position = [3, 0, 0] },
        { time = 0.5, position = [0, 5, 0] }, { time = 1, rotation = [0, 0, 360], scale = 3 }]";
    let features = "{ type = 'SpawnRate', rate = 37 }, { type = 'LocationOffset', offset = [1, 0, 0] }";
    for loops in [false, true] {
        let state = placed(&format!("{keys}\nloop = {loops}"), features, 1.99);
        assert_eq!(state.live, 74);
        for particle in state.particles {
            let birth = particle.id as f64 / 37.0;
            let time = if loops { birth.fract() } else { birth.min(1.0) };
            let ((y, x), scale) = ((720.0 * time).to_radians().sin_cos(), 4.0 * time - 1.0);
            let expected =
                if time < 0.5 { [2.0 + 4.0 * time, 0.0, 0.0] } else { [x * scale, 5.0 + y * scale, 0.0] };
            assert_close(particle.position(), expected, 1e-3);
        }
    }
}

#[test]
fn an_attached_emitter_stands_relative_to_its_mesh_and_gives_birth_on_it() {
    let mesh = "attach = 'crate'\n[[mesh]]\nname = 'crate'\nshape = 'box'\nsize = [4, 2, 2]
        position = [10, 0, 0]\nrotation = [0, 0, 90]";
    let state = placed(&format!("position = [1, 0, 3]\n{mesh}"), ONE, 0.0);
    assert_close(state.particles[0].position(), [10.0, 1.0, 3.0], 1e-5);
    let state = placed(mesh, "{ type = 'SpawnCount', count = 200 }, { type = 'LocationMesh' }", 0.0);
    assert_eq!(state.live, 200);
    for particle in state.particles {
        let local = (particle.position() - DVec3::new(10.0, 0.0, 1.0)) / DVec3::new(1.0, 2.0, 1.0);
        assert_near(local.abs().max_element(), 1.0, 1e-5);
    }
}

#[test]
fn delay_warm_start_and_time_scale_pass_through_the_same_states() {
    for (lines, time, age) in [
        ("delay = 0.5", 1.25, 0.75),
        ("warm_start = 1", 0.25, 1.25),
        ("time_scale = 0.25", 2.02, 0.505),
        ("time_scale = 3\ndelay = 1", 1.5, 1.5),
    ] {
        let (actual, expected) = (placed(lines, SWARM, time), placed("", SWARM, age));
        assert_eq!((actual.spawned, actual.live), (expected.spawned, expected.live), "{lines}");
        for (actual, expected) in actual.particles.iter().zip(&expected.particles) {
            assert_close(actual.position(), expected.position(), 1e-5);
        }
    }
}

#[test]
fn a_delay_may_end_inside_a_step() {
    for (time, births) in [(0.122, &[][..]), (0.124, &[0.123]), (0.4, &[0.123, 0.223, 0.323])] {
        assert_births(&placed("delay = 0.123", STREAM, time), time, births);
    }
}

#[test]
fn keys_are_at_the_scenes_times_whatever_the_emitters_own() {
    let lines = "delay = 1\ntime_scale = 2\nkeys = [{ time = 0 }, { time = 4, position = [4, 0, 0] }]";
    let state = placed(lines, STREAM, 1.99);
    assert_eq!(state.live, 20);
    state
        .particles
        .iter()
        .for_each(|p| assert_close(p.position(), [1.0 + p.id as f64 / 20.0, 0.0, 0.0], 1e-4));
}

#[test]
fn a_scene_names_scales_and_layers_its_emitters_and_sets_their_parameters() {
    let sandbox = Sandbox::new();
    let features = "{ type = 'SpawnCount', count = 4 }, { type = 'Size', size = 'size' }";
    sandbox.write("a.effect.toml", effect_text("[params]\nsize = 1", &[features]));
    sandbox.scene(
        "name = 'big'\nlayers = [63, 2]\nspawn_scale = 2.5\nparams = { size = 'power * 2' }
        [[emitter]]\neffect = 'a.effect.toml'\n[params]\npower = 1",
    );
    let state = sandbox.components("a.scene.toml", 0.0, "--param power=4");
    assert_eq!(
        [0, 1].map(|index| (state[index].live, state[index].particles[0].size)),
        [(10, 8.0), (4, 1.0)]
    );
    let emitters = emitters(&sandbox, "a.scene.toml --time 0");
    let described = [0, 1].map(|index| json!([emitters[index]["name"], emitters[index]["layers"]]));
    assert_eq!(described, [json!(["big", [2, 63]]), json!(["2", [0]])]);
}

#[test]
fn an_emitter_is_finished_when_its_last_particle_is_gone_unless_it_is_immortal() {
    let mortal = |spawner: &str| format!("{spawner}, {{ type = 'Lifetime' }}");
    let root = |head: &str, features: &str| format!("{head}\n{}", component("top", "", features));
    let child = |lines: &str, spawner: &str| {
        root("", &mortal(ONE))
            + &component(
                "child",
                &format!("parent = 'top'\n{lines}"),
                &mortal(&format!("{spawner}, {{ type = 'ChildOnDeath' }}")),
            )
    };
    for (outer, end) in [
        (root("", &mortal(ONE)), Some(1.0)),
        (root("duration = 0.55", &mortal(STREAM)), Some(1.5)),
        (root("", &mortal("{ type = 'SpawnBursts', bursts = 2, interval = 2 }")), Some(3.0)),
        (child("", "{ type = 'SpawnCount' }, { type = 'SpawnTiming', delay = 0.5 }"), Some(2.5)),
        (child("enabled = false", STREAM), Some(1.0)),
        (boom("", "{ type = 'SpawnTiming', duration = 0.25 }"), Some(1.2)),
        (root("", ONE), None),
        (root("", &mortal(STREAM)), None),
        (root("duration = 3\nloop = true", &mortal(ONE)), None),
        (child("", STREAM), None),
        (boom("", ""), None),
    ] {
        let sandbox = including(&outer, "", &mortal(STREAM));
        for (time, finished) in
            [(end.unwrap_or(5.0) - 0.05, false), (end.unwrap_or(5.0) + 0.05, end.is_some())]
        {
            let emitter = emitters(&sandbox, &format!("a.effect.toml --time {time}"))[0].take();
            assert_eq!(
                [&emitter["finished"], &emitter["immortal"]],
                [finished, end.is_none()],
                "{outer} at {time}"
            );
        }
    }
}

#[test]
fn stats_show_bounds_and_what_each_component_and_feature_takes() {
    let features = "{ type = 'SpawnCount', count = 5000 }, { type = 'LocationBox', size = [2, 4, 6] },
        { type = 'Size', size = 0.5 }";
    let sandbox = Sandbox::new();
    let trail =
        component("trail", "parent = 'c0'", "{ type = 'ChildAlongLife' }, { type = 'SpawnRate', rate = 0 }");
    sandbox.write("a.effect.toml", effect_text("", &[features]) + &trail);
    let plain = sandbox.run("simulate a.effect.toml --time 0.1 --json").json();
    assert!(plain.get("stats").is_none() && plain["emitters"][0].get("bounds").is_none());

    let state = sandbox.run("simulate a.effect.toml --time 0.1 --json --stats").json();
    for (corner, sign) in [("min", -1.0), ("max", 1.0)] {
        for (axis, reach) in [1.25, 2.25, 3.25].into_iter().enumerate() {
            let side = |bounds: &str| sign * state["emitters"][0][bounds][corner][axis].as_f64().unwrap();
            assert_near(side("bounds"), reach, 0.02);
            assert!(side("static_bounds") >= reach);
        }
    }
    let stats = &state["stats"];
    assert_eq!(
        json!([stats[0]["component"], stats[0]["live"], stats[1]["sources"]]),
        json!(["c0", 5000, 5000])
    );
    assert!(stats[0]["bytes"].as_u64().unwrap() >= 5000 * 12 && stats[0]["seconds"].is_f64());
    let names: Vec<_> =
        stats[0]["features"].as_array().unwrap().iter().map(|feature| &feature["name"]).collect();
    assert_eq!(names, ["std::SpawnCount", "std::LocationBox", "std::Size"]);
    sandbox
        .run("simulate a.effect.toml --time 0.1 --stats")
        .succeeds()
        .prints(&["static bounds", "LocationBox"]);
}

//! Components that other components start.

use glam::{DVec3, dvec3};

use crate::collision::{FALLS, FLIES, shot};
use crate::support::particles::{Component, assert_close};
use crate::support::{Sandbox, assert_near, effect_text, shared};

const ONE: &str = "{ type = 'SpawnCount' }";
/// Shows a source's +Z as a velocity.
const POINTER: &str = "{ type = 'SpawnCount' }, { type = 'VelocityDirectional' }, { type = 'Motion' }";

/// A component with these other lines.
pub fn component(name: &str, lines: &str, features: &str) -> String {
    format!("[[component]]\nname = '{name}'\n{lines}\nfeatures = [{features}]\n")
}

/// Checks that at `time` there are just the particles of these births.
#[track_caller]
pub fn assert_births(state: &Component, time: f64, births: &[f64]) {
    let mut actual: Vec<_> = state.particles.iter().map(|particle| time - particle.age).collect();
    actual.sort_by(f64::total_cmp);
    let agree = actual.len() == births.len() && actual.iter().zip(births).all(|(a, b)| (a - b).abs() < 1e-4);
    assert!(agree, "{}: the births are at {actual:?}, and not at {births:?}", state.name);
}

fn family(head: &str, parent: &str, child: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.effect.toml", effect_text(head, &[parent]) + &component("child", "parent = 'c0'", child));
    sandbox
}

fn child_at(head: &str, parent: &str, child: &str, time: f64) -> Component {
    family(head, parent, child).components("a.effect.toml", time, "").remove(1)
}

/// A parent that follows [`flight`] until it dies at 0.71 s.
fn rocket() -> String {
    format!("{}, {FALLS}, {{ type = 'Lifetime', seconds = 0.71 }}", shot([1.0, 0.0, 0.0], [3.0, 0.0, 4.0]))
}

/// A position and a velocity.
fn flight(time: f64) -> (DVec3, DVec3) {
    (dvec3(1.0 + 3.0 * time, 0.0, 4.0 * time - 5.0 * time * time), dvec3(3.0, 0.0, 4.0 - 10.0 * time))
}

#[test]
fn an_attached_child_starts_with_the_first_pulse_and_stands_in_its_parents_frame() {
    let sandbox = Sandbox::new();
    let pulses = format!("{ONE}, {{ type = 'SpawnTiming', delay = 0.21, duration = 0.1, period = 0.3 }}");
    let parent =
        effect_text("duration = 1", &[&pulses]) + "position = [1, 0, 0]\nrotation = [0, 0, 90]\nscale = 2\n";
    let child = component("child", "parent = 'c0'\nposition = [1, 0, 0]", "{ type = 'SpawnRate', rate = 4 }");
    sandbox.write("a.effect.toml", parent + &child);
    let child = sandbox.components("a.effect.toml", 2.0, "").remove(1);
    assert_births(&child, 2.0, &[0.21, 0.46, 0.71, 0.96]);
    assert_close(child.particles[3].position(), [1.0, 2.0, 0.0], 1e-5);
}

#[test]
fn a_child_on_pulse_runs_during_each_pulse_unless_it_has_a_duration() {
    let parent = format!("{ONE}, {{ type = 'SpawnTiming', delay = 0.11, duration = 0.25, period = 1 }}");
    let child = "{ type = 'ChildOnPulse' }, { type = 'SpawnRate', rate = 5 }";
    assert_births(&child_at("", &parent, child, 2.0), 2.0, &[0.11, 0.31, 1.11, 1.31]);
    let longer = format!("{child}, {{ type = 'SpawnTiming', duration = 0.5 }}");
    assert_births(&child_at("", &parent, &longer, 2.0), 2.0, &[0.11, 0.31, 0.51, 1.11, 1.31, 1.51]);
}

#[test]
fn a_child_on_birth_starts_at_each_birth_also_between_steps() {
    let parent = "{ type = 'SpawnRate', rate = 130 }, { type = 'LocationSphere' }";
    let sandbox = family("", parent, &format!("{{ type = 'ChildOnBirth' }}, {ONE}"));
    let state = sandbox.components("a.effect.toml", 0.209, "");
    assert_births(&state[1], 0.209, &(0..28).map(|k| f64::from(k) / 130.0).collect::<Vec<_>>());
    for (parent, child) in state[0].particles.iter().zip(&state[1].particles) {
        assert_close(child.position(), parent.position(), 1e-6);
    }
}

#[test]
fn a_child_on_death_starts_at_the_time_and_place_of_the_death() {
    let child =
        format!("{{ type = 'ChildOnDeath' }}, {ONE}, {{ type = 'VelocityInherit', share = 0.5 }}, {FLIES}");
    let (place, velocity) = flight(0.71);
    for head in ["", "step = 0.25"] {
        assert_eq!(child_at(head, &rocket(), &child, 0.709).spawned, 0);
        for time in [0.711, 0.75, 2.0] {
            let state = child_at(head, &rocket(), &child, time);
            assert_births(&state, time, &[0.71]);
            assert_close(state.particles[0].position(), place + 0.5 * velocity * (time - 0.71), 1e-4);
        }
    }
}

#[test]
fn a_source_of_an_event_lasts_for_the_effects_duration_or_its_own() {
    let stream = "{ type = 'ChildOnDeath' }, { type = 'SpawnRate', rate = 10 }";
    assert_births(&child_at("duration = 0.25", &rocket(), stream, 2.0), 2.0, &[0.71, 0.81, 0.91]);
    let timed = format!("{stream}, {{ type = 'SpawnTiming', delay = 0.5, duration = 0.15 }}");
    assert_births(&child_at("", &rocket(), &timed, 2.0), 2.0, &[1.21, 1.31]);
    assert_births(&child_at("duration = 0.25", &rocket(), &timed, 2.0), 2.0, &[1.21, 1.31]);
}

#[test]
fn a_child_along_life_spreads_its_births_along_the_parents_way() {
    let child = "{ type = 'ChildAlongLife' }, { type = 'SpawnRate', rate = 130 }";
    for (time, count) in [(0.409, 54), (2.0, 93)] {
        let state = child_at("", &rocket(), child, time);
        assert_births(&state, time, &(0..count).map(|k| f64::from(k) / 130.0).collect::<Vec<_>>());
        // A chord of one step strays from the parabola by g · step² / 8.
        state.particles.iter().for_each(|p| assert_close(p.position(), flight(time - p.age).0, 4e-4));
    }
}

#[test]
fn a_child_on_collide_starts_at_each_bounce_with_the_rebound() {
    let floor = "{ type = 'Deflector', restitution = 0.5 }";
    let parent = format!("{}, {FALLS}, {floor}", shot([0.0, 0.0, 1.0], [2.0, 0.0, 0.0]));
    let child = format!("{{ type = 'ChildOnCollide' }}, {ONE}, {{ type = 'VelocityInherit' }}, {FLIES}");
    let fall = 0.2_f64.sqrt();
    let state = child_at("", &parent, &child, 1.119);
    assert_births(&state, 1.119, &[fall, 2.0 * fall, 2.5 * fall]);
    for (particle, rise) in state.particles.iter().zip([5.0 * fall, 2.5 * fall, 1.25 * fall]) {
        assert_close(particle.velocity(), [2.0, 0.0, rise], 1e-3);
        assert_close(particle.position(), [2.0 * 1.119, 0.0, rise * particle.age], 1e-3);
    }
    // The fifth impact is at 0.28 m/s, and the sixth is slower than 0.02 s of falling.
    assert_eq!(child_at("", &parent, &child, 5.0).spawned, 5);
}

#[test]
fn a_parent_that_a_deflector_kills_dies_on_its_surface() {
    let parent = format!(
        "{}, {FALLS}, {{ type = 'Deflector', response = 'kill' }}",
        shot([0.0, 0.0, 1.0], [2.0, 0.0, 0.0])
    );
    for cause in ["ChildOnDeath", "ChildOnCollide"] {
        let state = child_at("", &parent, &format!("{{ type = '{cause}' }}, {ONE}"), 1.0);
        assert_births(&state, 1.0, &[0.2_f64.sqrt()]);
        assert_close(state.particles[0].position(), [0.8_f64.sqrt(), 0.0, 0.0], 1e-3);
    }
}

#[test]
fn a_surface_chooses_among_the_collisions_with_deflectors_and_the_level() {
    let parent = shot([0.0, 0.0, 0.5], [0.0, 0.0, 2.0])
        + ", { type = 'Motion' }, { type = 'CollideLevel' },
        { type = 'Deflector', position = [0, 0, 1], surface = 'lid' }";
    for (filter, births) in [
        ("probability = 1", &[0.25, 0.75, 1.25][..]),
        ("surface = 'lid'", &[0.25, 1.25]),
        ("surface = 'grass'", &[0.75]),
        ("surface = 'default'", &[]),
    ] {
        let sandbox = family("", &parent, &format!("{{ type = 'ChildOnCollide', {filter} }}, {ONE}"));
        sandbox.scene("[[mesh]]\nshape = 'box'\nsize = [4, 4, 1]\nposition = [0, 0, -1]\nsurface = 'grass'");
        assert_births(&sandbox.components("a.scene.toml", 1.5, "")[1], 1.5, births);
    }
}

#[test]
fn probability_is_the_share_of_causes_that_start_a_child() {
    let particles = shot([0.0, 0.0, 0.1], [0.0, 0.0, -1.0])
        + ", { type = 'SpawnCount', count = 1999 }, { type = 'Motion' },
        { type = 'Deflector', response = 'kill' }";
    let pulses = format!("{ONE}, {{ type = 'SpawnTiming', duration = 0.001, period = 0.002 }}");
    for cause in ["ChildOnBirth", "ChildAlongLife", "ChildOnDeath", "ChildOnCollide", "ChildOnPulse"] {
        let parent = if cause == "ChildOnPulse" { &pulses } else { &particles };
        for chance in [0.0, 0.3, 1.0_f64] {
            let child = format!("{{ type = '{cause}', probability = {chance} }}, {ONE}");
            let count = child_at("", parent, &child, 3.999).spawned as f64;
            assert_near(count, 2000.0 * chance, 4.0 * (2000.0 * chance * (1.0 - chance)).sqrt());
        }
    }
}

#[test]
fn a_source_is_turned_as_the_emitter_unless_it_aligns() {
    let wall = "{ type = 'Deflector', position = [2, 0, 0], normal = [1, 0, 0] }";
    let turned = |v: DVec3| dvec3(v.x, -v.z, v.y);
    let weightless = rocket().replace(FALLS, FLIES) + ", " + wall;
    for (cause, direction) in [
        ("ChildOnBirth", dvec3(0.6, 0.0, 0.8)),
        ("ChildAlongLife", dvec3(0.6, 0.0, 0.8)),
        ("ChildOnDeath", dvec3(-0.6, 0.0, 0.8)),
        ("ChildOnCollide", -DVec3::X),
    ] {
        for (align, direction) in [(true, direction), (false, DVec3::Z)] {
            let sandbox =
                family("", &weightless, &format!("{{ type = '{cause}', align = {align} }}, {POINTER}"));
            sandbox.scene("rotation = [90, 0, 0]");
            let child = sandbox.components("a.scene.toml", 1.0, "").remove(1);
            assert_close(child.particles[0].velocity(), turned(direction), 1e-4);
        }
    }
}

#[test]
fn a_child_inherits_only_what_it_asks_for() {
    let looks = "{ type = 'Size', size = { value = 2, over_life = [[0, 1], [1, 2]] } },
        { type = 'Color', color = [0.2, 0.4, 3, 0.5] }";
    let own =
        "{ type = 'Size', size = 0.5 }, { type = 'Color', color = [0.5, 1, 1, 0.8] }, { type = 'Motion' }";
    for (inherits, size, color, share) in [
        ("", 0.5, [0.5, 1.0, 1.0, 0.8], 0.0),
        ("{ type = 'SizeInherit' }, { type = 'ColorInherit' }", 2.0, [0.1, 0.4, 3.0, 0.8], 0.0),
        ("{ type = 'SizeInherit', share = 0.5 }", 1.25, [0.5, 1.0, 1.0, 0.8], 0.0),
        ("{ type = 'ColorInherit', share = 0.5, alpha = 1 }", 0.5, [0.3, 0.7, 2.0, 0.4], 0.0),
        ("{ type = 'VelocityInherit', share = -2 }", 0.5, [0.5, 1.0, 1.0, 0.8], -2.0),
    ] {
        let child = format!("{{ type = 'ChildOnDeath' }}, {ONE}, {own}, {inherits}");
        let particle = child_at("", &format!("{}, {looks}", rocket()), &child, 1.0).particles.remove(0);
        assert_near(particle.size, size, 1e-4);
        particle.color.iter().zip(color).for_each(|(&actual, expected)| assert_near(actual, expected, 1e-5));
        assert_close(particle.velocity(), flight(0.71).1 * share, 1e-4);
    }
}

#[test]
fn a_threshold_follows_the_parents_speed_or_that_of_its_impact() {
    // The steps from 14/60 s to 35/60 s begin below 3.5 m/s, which holds the stream up for 0.35 s.
    let trail = "{ type = 'ChildAlongLife' }, { type = 'SpawnRate', rate = 8 },
        { type = 'SpawnThreshold', speed = 3.5 }";
    assert_births(&child_at("", &rocket(), trail, 1.0), 1.0, &[0.0, 0.125, 0.6]);
    // The impacts are at 10, 5 and 2.5 m/s.
    let ball =
        format!("{}, {FALLS}, {{ type = 'Deflector', restitution = 0.5 }}", shot([0.0, 0.0, 5.0], [0.0; 3]));
    let dust = format!("{{ type = 'ChildOnCollide' }}, {ONE}, {{ type = 'SpawnThreshold', speed = 4 }}");
    assert_births(&child_at("", &ball, &dust, 4.0), 4.0, &[1.0, 2.0]);
}

#[test]
fn a_follower_rides_on_its_parent_and_stays_where_that_died() {
    let child = format!("{{ type = 'ChildAlongLife' }}, {POINTER}, {{ type = 'FollowEmitter' }}");
    for time in [0.005, 0.3, 0.409, 0.712, 1.5_f64] {
        let position = child_at("", &rocket(), &child, time).particles[0].position();
        assert_close(position, flight(time.min(0.71)).0 + DVec3::Z * time, 1e-3);
    }
}

#[test]
fn over_emitter_life_spans_the_parents_life_or_the_sources_duration() {
    let stream = "{ type = 'SpawnRate', rate = 20 },
        { type = 'Size', size = { over_emitter_life = [[0, 0], [1, 1]] } }";
    for (head, cause, start, length, count) in [
        ("duration = 5", "{ type = 'ChildAlongLife' }", 0.0, 0.71, 15),
        ("duration = 0.42", "{ type = 'ChildOnDeath' }", 0.71, 0.42, 9),
        ("", "{ type = 'ChildOnDeath' }, { type = 'SpawnTiming', duration = 0.22 }", 0.71, 0.22, 5),
    ] {
        let state = child_at(head, &rocket(), &format!("{cause}, {stream}"), 2.0);
        assert_eq!(state.live, count);
        state.particles.iter().for_each(|p| assert_near(p.size, (2.0 - p.age - start) / length, 1e-3));
    }
}

#[test]
fn five_generations_follow_one_another_even_in_one_step_and_in_any_file_order() {
    for seconds in [0.002, 0.11] {
        let generation = |depth: u32| {
            let features = format!(
                "{{ type = 'SpawnCount', count = 2 }}, {{ type = 'Lifetime', seconds = {seconds} }},
                {{ type = 'VelocityDirectional', speed = 10 }}, {FLIES}"
            );
            let parent = depth.checked_sub(1).map(|above| format!("parent = 'g{above}'"));
            let cause = if depth == 0 { "" } else { ", { type = 'ChildOnDeath' }" };
            component(&format!("g{depth}"), &parent.unwrap_or_default(), &(features + cause))
        };
        let sandbox = Sandbox::new();
        sandbox
            .write("a.effect.toml", format!("format = 1\n{}", [5, 3, 4, 1, 2, 0].map(generation).concat()));
        let state = sandbox.components("a.effect.toml", 5.5 * seconds, "");
        assert_eq!(state.iter().map(|state| state.spawned).collect::<Vec<_>>(), [64, 16, 32, 4, 8, 2]);
        assert_births(&state[0], 5.5 * seconds, &[5.0 * seconds; 64]);
        state[0].particles.iter().for_each(|p| assert_close(p.position(), [0.0, 0.0, 55.0 * seconds], 1e-4));
    }
}

#[test]
fn no_event_is_lost_among_tens_of_thousands_in_one_step() {
    let parent = "{ type = 'SpawnCount', count = 30000 }, { type = 'VelocityDirectional', speed = 100 },
        { type = 'Motion' }, { type = 'Deflector', position = [0, 0, 0.5] },
        { type = 'Lifetime', seconds = 0.01 }";
    for cause in ["ChildOnBirth", "ChildAlongLife", "ChildOnCollide", "ChildOnDeath"] {
        let sandbox =
            family("", parent, &format!("{{ type = '{cause}' }}, {{ type = 'SpawnCount', count = 2 }}"));
        let state = sandbox.run("simulate a.effect.toml --json --time 0.05").json();
        assert_eq!(state["components"][1]["live"], 60_000, "{cause}");
    }
}

#[test]
fn threads_and_frame_rates_change_no_byte_of_a_family() {
    let parent = "{ type = 'SpawnCount', count = 20000 }, { type = 'VelocityCone', angle = 180, speed = 9 },
        { type = 'Motion' }, { type = 'Deflector', shape = 'box', roughness = 0.5 },
        { type = 'Lifetime', seconds = { value = 0.15, spread = 0.05 } }";
    let child = "{ type = 'ChildOnCollide', probability = 0.05 },
        { type = 'ChildOnDeath', probability = 0.05 },
        { type = 'ChildAlongLife', probability = 0.05 }, { type = 'SpawnCount' },
        { type = 'LocationSphere' }";
    let sandbox = family("", parent, child);
    let print = |options| {
        sandbox
            .run(&format!("simulate a.effect.toml --json --particles --time 0.209 {options}"))
            .succeeds()
            .stdout
    };
    let first = print("--threads 1");
    assert!(first.matches("\"id\"").count() > 3000);
    for options in ["--threads 2 --fps 7", "--threads 5 --fps 144"] {
        assert!(print(options) == first, "{options}");
    }
}

#[test]
fn multiplying_children_meet_the_limit_on_particles() {
    let features = "{ type = 'ChildOnBirth' }, { type = 'SpawnCount', count = 100 }";
    let generation = |depth| component(&format!("c{depth}"), &format!("parent = 'c{}'", depth - 1), features);
    let sandbox = Sandbox::new();
    sandbox.write("a.effect.toml", effect_text("", &[ONE]) + &(1..9).map(generation).collect::<String>());
    sandbox
        .run("simulate a.effect.toml --time 1 --max-particles 50000")
        .exits(1)
        .says(&["--max-particles", "`c"]);
}

#[test]
#[cfg_attr(not(shared_assets), ignore = "needs ../shared")]
fn the_firework_example_bursts_where_its_rockets_die() {
    let file = shared("examples/firework.effect.toml");
    let at = |time| Sandbox::new().components(&file, time, "");
    let counts = |time| at(time).iter().map(|state| (state.live, state.spawned)).collect::<Vec<_>>();
    assert_eq!(
        [0.999, 1.0, 2.19, 2.81].map(counts),
        [[(3, 3), (0, 0)], [(0, 3), (600, 600)], [(0, 3), (600, 600)], [(0, 3), (0, 600)]]
    );
    let rockets = at(0.0).remove(0).particles;
    let (stars, way) = (at(1.5).remove(1), (1.0 - (-0.75_f64).exp()) / 1.5);
    for rocket in rockets {
        // Under linear drag, a star's way follows from its velocity.
        let burst = rocket.velocity() - 4.905 * DVec3::Z;
        let sinking = -2.0 / 1.5 * DVec3::Z;
        let origins = stars
            .particles
            .iter()
            .map(|star| star.position() - sinking * 0.5 - (star.velocity() - sinking) * 0.75_f64.exp() * way);
        assert_eq!(origins.filter(|origin| origin.distance(burst) < 1e-3).count(), 200);
    }
}

//! `--loop`: what repeats, how it is rounded, and what is refused.

use image::RgbaImage;

use crate::baking::bake;
use crate::export::{campfire, difference};
use crate::support::drawing::*;
use crate::support::{Sandbox, effect_text};

const SPRITES: &str = "{ type = 'Sprites' }";
const COUNT: &str = "{ type = 'SpawnCount' }";
/// From x = −4 to the right at 2 m/s, for 3.9 s.
const MARCH: &str = "{ type = 'LocationOffset', offset = [-4, 0, 0] }, { type = 'Lifetime', seconds = 3.9 },
    { type = 'VelocityDirectional', direction = [1, 0, 0], speed = 2 }, { type = 'Motion' }";
/// Soft dots that fly apart and fade.
const PUFF: &str = "{ type = 'Lifetime', seconds = { value = 1.2, spread = 0.4 } }, { type = 'LocationSphere', radius = 1 },
    { type = 'VelocityCone', angle = 180, speed = { value = 1, spread = 0.5 } }, { type = 'Motion' },
    { type = 'Color', color.over_life = [[0, '#ffffff00'], [0.3, '#ffffff'], [1, '#ffffff00']] }, { type = 'Sprites' }";

fn rate(rate: &str) -> String {
    format!("{{ type = 'SpawnRate', rate = {rate} }}")
}

/// A component with a parent, to follow an [`effect_text`].
fn child(name: &str, parent: &str, features: &str) -> String {
    format!("[[component]]\nname = '{name}'\nparent = '{parent}'\nfeatures = [{features}]\n")
}

fn with_effect(text: &str) -> Sandbox {
    let sandbox = Sandbox::with_images();
    sandbox.write("a.effect.toml", text);
    sandbox
}

/// The twelve frames of a loop of 2 s, from `start` on.
#[track_caller]
fn lap(sandbox: &Sandbox, file: &str, start: u32) -> Vec<RgbaImage> {
    // No frame is at the very moment of a birth.
    let times = format!("--loop --start {start}.01 --duration 2 --fps 6");
    sandbox.run(&format!("render {file} -o %d.png {times} {FLAT}")).succeeds();
    (0..12).map(|frame| sandbox.open(&format!("{frame}.png"))).collect()
}

/// The step from the last frame to the first must be like the others.
#[track_caller]
fn assert_no_jump(frames: &[RgbaImage]) {
    let step = |index: usize| {
        let pairs = frames[index].iter().zip(frames[(index + 1) % frames.len()].iter());
        pairs.map(|(one, other)| u32::from(one.abs_diff(*other))).sum::<u32>()
    };
    let (seam, largest) = (step(frames.len() - 1), (0..frames.len() - 1).map(step).max().unwrap());
    assert!(
        largest > 1000 && seam <= largest + largest / 10,
        "the seam is {seam}, and the largest step {largest}"
    );
}

/// Later laps must show the same as the first.
#[track_caller]
fn assert_loops(sandbox: &Sandbox, file: &str) {
    let (first, next) = (lap(sandbox, file, 0), lap(sandbox, file, 2));
    for (index, (first, next)) in first.iter().zip(&next).enumerate() {
        assert!(difference(first, next) <= 3, "frame {index} differs by {}", difference(first, next));
    }
    assert_no_jump(&first);
}

#[track_caller]
fn assert_effect_loops(head: &str, features: &str) {
    assert_loops(&with_effect(&effect_text(head, &[features])), "a.effect.toml");
}

/// Checks that marching squares have these ages, 0.1 s into a loop of 2 s.
#[track_caller]
fn assert_ages(effect: &str, ages: impl IntoIterator<Item = f32>) {
    let picture =
        with_effect(effect).picture(&format!("--loop --start 0.1 --duration 2 --frames 0..1 {FLAT}"));
    let squares: Vec<_> = ages.into_iter().map(|age| square([2.0 * age - 4.0, 0.0], 0.3, WHITE)).collect();
    assert_shows(&picture, &squares);
}

fn marching(features: &str) -> String {
    format!("{features}, {MARCH}, {SOLID}, {}, {SPRITES}", size(0.3))
}

#[test]
fn the_baked_campfire_has_no_jump_from_its_last_cell_to_its_first() {
    let sandbox = campfire();
    let options = "--loop --grid 6x4 --size 192x192 --duration 1 --alpha premultiplied --supersample 1";
    let (cells, json) = bake(&sandbox, options);
    assert_eq!((&json["loop"], &json["fps"]), (&true.into(), &24.0.into()));
    assert_no_jump(&cells);
    let (next, _) = bake(&sandbox, &format!("{options} --start 1"));
    assert!(cells.iter().zip(&next).all(|(cell, next)| difference(cell, next) <= 3));
}

#[test]
fn rates_intervals_pulses_and_loops_are_rounded_to_fit() {
    for (head, features, births) in [
        ("", rate("2.3"), 5),
        ("", rate("0.1"), 1),
        ("", "{ type = 'SpawnBursts', count = 1, interval = 0.45 }".to_owned(), 4),
        ("", format!("{COUNT}, {{ type = 'SpawnTiming', period = 0.7 }}"), 3),
        ("duration = 0.9\nloop = true", COUNT.to_owned(), 2),
        ("", COUNT.to_owned(), 1),
    ] {
        let ages = (0..2 * births).map(|index| 0.1 + 2.0 * index as f32 / births as f32);
        assert_ages(&effect_text(head, &[&marching(&features)]), ages);
    }
}

#[test]
fn what_happens_once_happens_in_each_period_even_after_a_long_delay() {
    let delayed = |delay| marching(&format!("{COUNT}, {{ type = 'SpawnTiming', delay = {delay} }}"));
    assert_ages(&effect_text("", &[&delayed(0.5), &delayed(7.0)]), [1.6, 3.6, 1.1, 3.1]);
    // Three births, at 0, 1.25 and 2.5 s.
    assert_ages(&effect_text("duration = 3", &[&marching(&rate("0.8"))]), [0.1, 2.1, 0.85, 2.85, 1.6, 3.6]);
}

#[test]
fn the_warm_up_covers_a_chain_of_lifetimes() {
    let link = |seconds| format!("{COUNT}, {{ type = 'Lifetime', seconds = {seconds} }}");
    let effect = effect_text("", &[&link(5.0)])
        + &child("second", "c0", &format!("{{ type = 'ChildOnDeath' }}, {}", link(4.5)))
        + &child("third", "second", &marching(&format!("{{ type = 'ChildOnDeath' }}, {COUNT}")));
    assert_ages(&effect, [0.6, 2.6]);
}

#[test]
fn a_permanent_particle_is_born_once() {
    let faint = "{ type = 'Color', color = [1, 1, 1, 0.25] }";
    let sandbox =
        with_effect(&effect_of(&[at(&[[0.0; 3]], &["{ type = 'Permanent' }", SOLID, faint, SPRITES])]));
    assert_shows(&lap(&sandbox, "a.effect.toml", 6)[3], &[square([0.0; 2], 1.0, [0.25; 3])]);
}

#[test]
fn random_bursts_and_pulses_loop() {
    let bursts = "{ type = 'SpawnBursts', count = { value = 6, spread = 3 }, interval = { value = 0.3, spread = 0.1 } }";
    assert_effect_loops("", &format!("{bursts}, {PUFF}"));
    let pulses =
        "{ type = 'SpawnTiming', delay = 0.37, duration = 0.3, period = { value = 0.55, spread = 0.2 } }";
    assert_effect_loops("", &format!("{}, {pulses}, {PUFF}", rate("33")));
    assert_effect_loops(
        "duration = 0.7\nloop = true\nwarm_start = 0.4\nstep = 0.03",
        &format!("{}, {PUFF}", rate("17")),
    );
}

#[test]
fn children_and_included_effects_loop() {
    let effect = effect_text("", &[&format!("{}, {PUFF}", rate("3.3"))])
        + &child("trail", "c0", &format!("{{ type = 'ChildAlongLife' }}, {}, {PUFF}", rate("4")))
        + &child("beside", "c0", &format!("{}, {PUFF}", rate("2.2")))
        + &child("boom", "c0", "{ type = 'ChildOnDeath', probability = 0.6 }")
        + "include = 'pop.effect.toml'\n[[component]]\nname = 'steady'\ninclude = 'steady.effect.toml'\n";
    let sandbox = with_effect(&effect);
    sandbox.write("pop.effect.toml", effect_text("duration = 0.2", &[&format!("{}, {PUFF}", rate("12"))]));
    sandbox.write("steady.effect.toml", effect_text("", &[&format!("{}, {PUFF}", rate("4.4"))]));
    assert_loops(&sandbox, "a.effect.toml");
}

#[test]
fn scrolling_turbulence_and_noise_loop() {
    let turbulence = "{ type = 'Turbulence', strength = 4, size = 2, octaves = 2, scroll = [0.7, 0, 1.1] }";
    assert_effect_loops("", &format!("{}, {turbulence}, {PUFF}", rate("20")));
    let flicker = "{ type = 'Size', size = { value = 1, noise = 0.5, noise_frequency = 2.7 } }";
    assert_effect_loops(
        "",
        &format!("{}, {flicker}, {PUFF}", rate("{ value = 20, noise = 15, noise_frequency = 1.3 }")),
    );
}

#[test]
fn a_ribbon_has_no_gap_where_one_period_meets_the_next() {
    let sandbox = with_effect(&effect_text(
        "",
        &[&format!("{}, {MARCH}, {SOLID}, {{ type = 'Ribbon' }}", rate("4.2"))],
    ));
    for frame in lap(&sandbox, "a.effect.toml", 0) {
        // Its ends come and go by half a metre.
        assert!((31..165).all(|x| frame[(x, 50)].0 == [255; 4]));
    }
}

#[test]
fn a_ribbons_image_loops_and_so_does_its_order_if_that_fits() {
    let ribbon = |births, features| format!("{}, {MARCH}, {features}", rate(births));
    assert_effect_loops(
        "",
        &ribbon("3.5", format!("{QUARTERED}, {{ type = 'Ribbon', texture_by = 'spawn', frequency = 3 }}")),
    );
    // Five particles make a bead, and a period has ten or seven.
    let beads = format!(
        "{SOLID}, {{ type = 'Size', size.over_order = [[0, 0.5], [2, 2], [4, 0.5]] }}, {{ type = 'Ribbon' }}"
    );
    let waves = format!(
        "{SOLID}, {{ type = 'Ribbon', offset = {{ value = 1, over_order = [[0, 0], [2, 1], [4, 0]] }} }}"
    );
    for pattern in [beads, waves] {
        assert_effect_loops("", &ribbon("5", pattern.clone()));
        let sandbox = with_effect(&effect_text("", &[&ribbon("3.5", pattern)]));
        sandbox
            .run("render a.effect.toml --loop --duration 2 --size 8x8 -o a.gif")
            .exits(1)
            .says(&["`c0` cannot loop", "`over_order`"]);
    }
}

#[test]
fn a_scene_loops_if_its_emitters_path_fits() {
    let sandbox = with_effect(&effect_text("", &[&format!("{}, {PUFF}", rate("12"))]));
    let path = |seconds: f32| {
        let key = |share: f32, x: f32| format!("{{ time = {}, position = [{x}, 0, 0] }}", share * seconds);
        sandbox.scene(&format!(
            "loop = true\nkeys = [{}, {}, {}]",
            key(0.0, -2.0),
            key(0.5, 2.0),
            key(1.0, -2.0)
        ));
    };
    path(2.0);
    assert_loops(&sandbox, "a.scene.toml");
    path(3.0);
    sandbox
        .run("render a.scene.toml --loop --duration 2 -o a.gif")
        .exits(1)
        .says(&["`c0` cannot loop", "path"]);
}

#[test]
fn what_cannot_repeat_is_refused_by_name() {
    let alone = |features: &str| effect_text("", &[&format!("{COUNT}, {features}, {SPRITES}")]);
    let permanent = |features: &str| alone(&format!("{{ type = 'Permanent' }}, {features}"));
    let endless = alone("{ type = 'Lifetime' }")
        + &child("jet", "c0", &format!("{{ type = 'ChildOnDeath' }}, {}, {PUFF}", rate("5")));
    for (effect, parts) in [
        (alone(SOLID), ["`c0` cannot loop", "immortal"]),
        (endless, ["`jet` cannot loop", "never stops"]),
        (permanent("{ type = 'Motion', gravity = [0, 0, -1] }"), ["`c0` cannot loop", "stand still"]),
        (permanent("{ type = 'Rotation', spin = 50 }"), ["`c0` cannot loop", "stand still"]),
        (
            permanent("{ type = 'SpriteSheet', columns = 7, fps = 2, playback = 'loop' }"),
            ["`c0` cannot loop", "stand still"],
        ),
        (permanent("{ type = 'Sprites', aspect.noise = 0.5 }"), ["`c0` cannot loop", "stand still"]),
        (
            permanent("{ type = 'Material', emission = { value = 2, noise = 1 } }"),
            ["`c0` cannot loop", "stand still"],
        ),
        (alone("{ type = 'Lifetime', seconds = 5000 }"), ["3600 s", "shorten a `Lifetime`"]),
    ] {
        let sandbox = with_effect(&effect);
        sandbox
            .run("bake a.effect.toml --loop --duration 2 --grid 1x1 --size 8x8 -o out/a.png")
            .exits(1)
            .says(&parts);
        assert!(!sandbox.path("out").exists());
    }
    let sandbox = with_effect(&effect_text("", &[&format!("{{ type = 'SpawnOnDemand' }}, {PUFF}")]));
    sandbox.scene("name = 'anvil'\nsparks = [{ time = 0.5, position = [0, 0, 0] }]");
    sandbox.run("render a.scene.toml --loop -o a.gif").exits(1).says(&["`anvil` cannot loop", "`sparks`"]);
}

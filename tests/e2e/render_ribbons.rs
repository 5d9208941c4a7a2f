//! The parameters of `Ribbon`, and what it joins. `render_order` has `sort_bias` and `fill_cost`.

use glam::{Vec2, vec2, vec3};
use image::RgbaImage;

use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, assert_light};
use crate::support::{Sandbox, assert_near, effect_text};

const RIBBON: &str = "{ type = 'Ribbon' }";
const RATE: &str = "{ type = 'SpawnRate', rate = 1 }";
const STRIPED: &str = "{ type = 'Material', texture = 'stripes.png' }";

fn ribbon(parameters: &str) -> String {
    format!("{{ type = 'Ribbon', {parameters} }}")
}

/// Particles at these x, at one height.
fn row(xs: &[f32], z: f32, features: &[&str]) -> String {
    at(&xs.iter().map(|&x| [x, 0.0, z]).collect::<Vec<_>>(), features)
}

/// A level piece of ribbon, half a metre wide.
fn band(xs: [f32; 2], z: f32, light: Light) -> Patch {
    rectangle(xs, [z - 0.25, z + 0.25], light)
}

/// A white ribbon for [`band`].
fn plain(features: &[&str]) -> String {
    format!("{SOLID}, {}, {}", size(0.5), features.join(", "))
}

/// The lines of an emitter that is at x = time − 4.
fn walking(z: f32) -> String {
    format!("keys = [{{ time = 0, position = [-4, 0, {z}] }}, {{ time = 8, position = [4, 0, {z}] }}]")
}

/// The top half of `stripes.png` is red, and the bottom half green.
fn with_stripes() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write_image(
        "stripes.png",
        [4, 256],
        |_, y| if y < 128 { [255, 0, 0, 255] } else { [0, 255, 0, 255] },
    );
    sandbox
}

/// Red and green by turns, between each x and the next.
fn stripes(xs: &[f32], z: f32) -> Vec<Patch> {
    xs.windows(2)
        .zip([RED, GREEN].repeat(xs.len()))
        .map(|(xs, light)| band([xs[0], xs[1]], z, light))
        .collect()
}

#[test]
fn a_ribbon_is_as_wide_as_its_particles_and_one_particle_makes_none() {
    let tapering = "{ type = 'Size', size.over_order = [[0, 2], [2, 0]] }";
    let components = [
        row(&[-4.0, -1.0, 4.0], 2.0, &[&plain(&[RIBBON])]),
        row(&[-4.0, 0.0, 4.0], 0.0, &[SOLID, tapering, RIBBON]),
        row(&[0.0], -2.0, &[SOLID, RIBBON]),
    ];
    let expected = [band([-4.0, 4.0], 2.0, WHITE), polygon(&[[-4.0, 1.0], [-4.0, -1.0], [4.0, 0.0]], WHITE)];
    assert_shows(&draw(&components, FLAT), &expected);
}

#[test]
fn the_outside_of_a_bend_that_is_tighter_than_the_ribbon_is_drawn_once() {
    let hairpin = [[-1.5, 0.0, -6.0], [0.0, 0.0, 2.0], [1.5, 0.0, -6.0]];
    let faint = "{ type = 'Color', color = [1, 1, 1, 0.5] }";
    let picture = draw(&[at(&hairpin, &[SOLID, faint, &size(3.0), &ribbon("segment_pixels = 2")])], FLAT);
    // The spine turns at the origin, and its two arms meet only below that.
    let outside = picture
        .enumerate_pixels()
        .filter(|&(x, y, _)| y < 50 && vec2(x as f32 - 99.5, y as f32 - 49.5).length() < 27.0);
    outside.for_each(|(x, y, _)| assert_light(&picture, (x, y), [0.5; 3]));
}

#[test]
fn colours_blend_from_particle_to_particle_and_no_pixel_is_drawn_twice() {
    let fading = "{ type = 'Color', color.over_order = [[0, [1, 0, 0, 0.5]], [4, [0, 1, 0, 0.5]]] }";
    let picture = draw(&[row(&[-4.0, -2.0, 0.0, 2.0, 4.0], 0.0, &[SOLID, fading, RIBBON])], FLAT);
    for x in 20..180 {
        let share = (f64::from(x) - 19.5) / 160.0;
        assert_light(&picture, (x, 50), [0.5 * (1.0 - share), 0.5 * share, 0.0]);
    }
}

#[test]
fn a_ribbon_turns_about_its_spine_toward_the_camera() {
    // It runs into the picture, below the eye, and so lies flat.
    let picture = draw(&[at(&[[0.0, -2.0, -1.0], [0.0, 4.0, -1.0]], &[SOLID, RIBBON])], STRAIGHT_ON);
    let edges = [vec3(1.0, 0.0, 0.0), vec3(0.0, 6.0, 0.0)];
    assert_shows(&picture, &[in_perspective(vec3(0.0, 1.0, -1.0), edges, WHITE)]);
}

#[test]
fn a_free_ribbon_is_as_wide_as_its_particles_x_axes() {
    let free = |x, angles: &str| {
        let rotation = format!("{{ type = 'Rotation3D', angles = {angles} }}");
        at(&[[x, 0.0, -2.0], [x, 0.0, 2.0]], &[SOLID, &size(2.0), &rotation, &ribbon("facing = 'free'")])
    };
    // The last turns from facing the camera to showing its edge.
    let twisting = "{ value = [0, 0, 90], over_order = [[0, 0], [1, 1]] }";
    let expected = [
        rectangle([-4.0, -2.0], [-2.0, 2.0], WHITE),
        rectangle([-0.5, 0.5], [-2.0, 2.0], WHITE),
        polygon(&[[2.0, -2.0], [4.0, -2.0], [3.0, 2.0]], WHITE),
    ];
    assert_shows(
        &draw(&[free(-3.0, "[0, 0, 0]"), free(0.0, "[0, 0, 60]"), free(3.0, twisting)], FLAT),
        &expected,
    );
}

#[test]
fn the_image_runs_along_by_age() {
    let trail = |features: &[&str]| {
        effect_of(&[format!("{RATE}, {STRIPED}, {}, {}", size(0.5), features.join(", "))])
    };
    let life = "{ type = 'Lifetime', seconds = 8 }";
    let emitters = [
        (&*walking(1.0), trail(&[life, RIBBON])),
        (&*walking(0.0), trail(&[life, &ribbon("frequency = 2")])),
        // Immortal particles count seconds.
        (&*walking(-1.0), trail(&[&ribbon("frequency = 0.2")])),
    ];
    // A particle at x is 2.5 − x seconds old.
    let expected = [
        stripes(&[2.0, -1.5, -4.0], 1.0),
        stripes(&[2.0, 0.5, -1.5, -3.5, -4.0], 0.0),
        stripes(&[2.0, 0.0, -2.5, -4.0], -1.0),
    ];
    let picture = with_stripes().draw_scene("", &emitters, &format!("{FLAT} --time 6.5"));
    assert_shows(&picture, &expected.into_iter().flatten().collect::<Vec<_>>());
}

#[test]
fn the_image_runs_along_by_the_order_of_birth() {
    // The gaps differ, so that length would give other stripes.
    let bolt = |z, frequency: f32| {
        let ribbon = ribbon(&format!("texture_by = 'spawn', smooth = false, frequency = {frequency}"));
        row(&[-4.0, -3.0, -2.0, 1.0, 4.0], z, &[STRIPED, &size(0.5), &ribbon])
    };
    let picture = with_stripes().draw(&[bolt(1.0, 1.0), bolt(-1.0, 2.0)], FLAT);
    let mut expected = stripes(&[-4.0, -2.0, 4.0], 1.0);
    expected.extend(stripes(&[-4.0, -3.0, -2.0, 1.0, 4.0], -1.0));
    assert_shows(&picture, &expected);
}

#[test]
fn connect_to_parent_reaches_the_emitter_while_it_emits() {
    let connected = plain(&[RATE, &ribbon("connect_to_parent = true")]);
    let emitters = [
        (&*walking(1.5), effect_of(&[plain(&[RATE, RIBBON])])),
        (&*walking(0.5), effect_text("", &[&connected])),
        (&*walking(-0.5), effect_text("duration = 2.5", &[&connected])),
        (&*walking(-1.5), effect_text("", &[&connected.replace("rate = 1", "rate = 0.1")])),
    ];
    let expected =
        [(1.5, -1.0), (0.5, -0.25), (-0.5, -2.0), (-1.5, -0.25)].map(|(z, end)| band([-4.0, end], z, WHITE));
    assert_shows(&draw_scene("", &emitters, &format!("{FLAT} --time 3.75")), &expected);
}

#[test]
fn offset_moves_a_ribbon_sideways_in_widths() {
    let moved = |offset: f32, light| {
        row(&[-4.0, 0.0, 4.0], 0.0, &[&plain(&[&color(light), &ribbon(&format!("offset = {offset}"))])])
    };
    assert_shows(
        &draw(&[moved(3.0, RED), moved(-0.5, GREEN)], FLAT),
        &[band([-4.0, 4.0], 1.5, RED), band([-4.0, 4.0], -0.25, GREEN)],
    );
}

/// The height of the middle of what is lit at `x`.
fn height_at(picture: &RgbaImage, x: f32) -> f64 {
    let rows: Vec<_> =
        (0..100).filter(|&y| picture[(pixel_at([x, 0.0]).0, y)][0] > 128).map(f64::from).collect();
    (49.5 - rows.iter().sum::<f64>() / rows.len() as f64) / 20.0
}

#[test]
fn bends_are_rounded_as_finely_as_their_size_on_the_screen_asks() {
    let roof = |x: f32, scale: f32, parameters| {
        let points = [[x - 1.2, -1.0], [x, 1.0], [x + 1.2, -1.0]]
            .map(|[x, z]| [x * scale, 5.0 * scale - 5.0, z * scale]);
        at(&points, &[SOLID, &size(0.2 * scale), &ribbon(parameters)])
    };
    // The bend, between the middles of the two sides, is 47 pixels long: one segment cuts it off at z = 0, and more
    // follow a parabola whose top is half way to the corner. The last is four times as large and as far.
    let components = [
        roof(-3.75, 1.0, "smooth = false"),
        roof(-1.25, 1.0, "segment_pixels = 8"),
        roof(1.25, 1.0, "segment_pixels = 60"),
        roof(3.75, 4.0, "segment_pixels = 60"),
    ];
    let picture = draw(&components, STRAIGHT_ON);
    for (x, top) in [(-3.75, 1.0), (-1.25, 0.5), (1.25, 0.0), (3.75, 0.0)] {
        // The shape of a corner is free within half a width.
        assert_near(height_at(&picture, x), top, 0.12);
    }
    // Twice as near, that one segment becomes two.
    let near = draw(&[roof(0.0, 1.0, "segment_pixels = 60")], &STRAIGHT_ON.replace("0,-5,0", "0,-2.5,0"));
    assert_near(height_at(&near, 0.0), 2.0 * 0.5, 0.08);
}

#[test]
fn each_parent_has_its_own_ribbon() {
    let parents = at(
        &[[-4.0, 0.0, 2.0], [-4.0, 0.0, 0.0], [-4.0, 0.0, -2.0]],
        &[
            &velocity([2.0, 0.0, 0.0]),
            "{ type = 'Motion' }",
            "{ type = 'Lifetime', seconds = { value = 5, over_order = [[1, 1], [2, 0.5]] } }",
        ],
    );
    let trail = plain(&["{ type = 'ChildAlongLife' }", RATE, &ribbon("connect_to_parent = true")]);
    let sandbox = Sandbox::with_images();
    sandbox.write("a.effect.toml", effect_of(&[parents, trail]) + "parent = 'c0'");
    // The last parent died at 2.5 s, so its ribbon ends at the birth before that.
    let expected = [(2.0, 3.0), (0.0, 3.0), (-2.0, 0.0)].map(|(z, end)| band([-4.0, end], z, WHITE));
    assert_shows(&sandbox.picture(&format!("{FLAT} --time 3.5")), &expected);
}

#[test]
fn ribbons_of_two_emitters_are_not_joined() {
    // Opaque things are otherwise gathered across emitters.
    for material in [SOLID, "{ type = 'Material', texture = 'white.png', blend = 'opaque' }"] {
        let effect = effect_of(&[row(&[-2.0, 2.0], 0.0, &[material, &size(0.5), RIBBON])]);
        let emitters = [("position = [0, 0, 1]", effect.clone()), ("position = [0, 0, -1]", effect)];
        assert_shows(&draw_scene("", &emitters, FLAT), &[1.0, -1.0].map(|z| band([-2.0, 2.0], z, WHITE)));
    }
}

#[test]
fn a_pause_in_emission_leaves_a_gap() {
    let (dense, gap) = ("{ type = 'SpawnRate', rate = 50 }", "[[0.25, 1], [0.25, 0], [0.5, 0], [0.5, 1]]");
    let effect = |features: &[&str]| effect_text("duration = 8", &[&plain(&[&features.join(", "), RIBBON])]);
    // It is below the threshold from x = −2 to 0, where the others pause.
    let creeping = "keys = [{ time = 0, position = [-4, 0, -2] }, { time = 1, position = [-2, 0, -2] },
        { time = 5, position = [0, 0, -2] }, { time = 6, position = [2, 0, -2] }]";
    let emitters = [
        (&*walking(2.0), effect(&[dense, "{ type = 'SpawnTiming', duration = 2, period = 4 }"])),
        (
            &*walking(1.0),
            effect(&[&format!(
                "{{ type = 'SpawnRate', rate = {{ value = 50, over_emitter_life = {gap} }} }}"
            )]),
        ),
        (
            &*walking(0.0),
            effect(&[dense, &format!("{{ type = 'SpawnScale', scale.over_emitter_life = {gap} }}")]),
        ),
        (
            &*walking(-1.0),
            effect(&[
                "{ type = 'SpawnDistance', spacing = 0.02 }",
                &format!("{{ type = 'SpawnScale', scale.over_emitter_life = {gap} }}"),
            ]),
        ),
        (creeping, effect(&[dense, "{ type = 'SpawnThreshold', speed = 1 }"])),
    ];
    let expected =
        [2.0, 1.0, 0.0, -1.0, -2.0].map(|z| [band([-4.0, -2.0], z, WHITE), band([0.0, 2.0], z, WHITE)]);
    assert_shows(&draw_scene("", &emitters, &format!("{FLAT} --time 5.995")), expected.as_flattened());
}

#[test]
fn a_new_burst_a_new_loop_or_a_jump_begins_a_new_ribbon() {
    let bursts = "{ type = 'SpawnBursts', count = 2, interval = 4 },
        { type = 'LocationPoints', points = [[0, 0, 0], [2, 0, 0]], pick = 'in_order' }";
    let jumping = "keys = [{ time = 0, position = [-4, 0, -1] }, { time = 2.01, position = [-2, 0, -1] },
        { time = 2.01, position = [0, 0, -1] }, { time = 4, position = [2, 0, -1] }]";
    let emitters = [
        (&*walking(1.0), effect_of(&[plain(&[bursts, RIBBON])])),
        (
            &*walking(0.0),
            effect_text("duration = 4\nloop = true", &[&row(&[0.0, 2.0], 0.0, &[&plain(&[RIBBON])])]),
        ),
        (jumping, effect_of(&[plain(&["{ type = 'SpawnRate', rate = 50 }", RIBBON])])),
    ];
    let expected = [1.0, 0.0, -1.0].map(|z| [band([-4.0, -2.0], z, WHITE), band([0.0, 2.0], z, WHITE)]);
    assert_shows(&draw_scene("", &emitters, &format!("{FLAT} --time 5")), expected.as_flattened());
}

#[test]
fn a_ribbon_closes_over_deaths_in_the_middle() {
    // The second and the fourth are off the line, and die first. A wrong order would overlap, and show brighter.
    let points = [[-4.0, 0.0], [-3.0, 2.0], [-2.0, 0.0], [0.0, -2.0], [1.0, 0.0], [4.0, 0.0]]
        .map(|[x, z]| [x, 0.0, z]);
    let lives =
        "{ type = 'Lifetime', seconds.over_order = [[0, 2], [1, 0.3], [2, 2], [3, 0.6], [4, 2], [5, 2]] }";
    let features = plain(&[lives, "{ type = 'Color', color = [1, 1, 1, 0.5] }", RIBBON]);
    assert_shows(&draw(&[at(&points, &[&features])], FLAT), &[band([-4.0, 4.0], 0.0, [0.5; 3])]);
}

#[test]
fn segments_of_no_length_change_nothing() {
    let xs = [-4.0, -4.0, 0.0, 0.0, 0.0, 4.0, 4.0];
    // Some of these differ by no more than rounding, across the spine.
    let hairs = [[-4.0, -1e-7], [-4.0, 0.0], [0.0, 0.0], [0.0, 1e-7], [4.0, 1e-7], [4.0, 0.0]]
        .map(|[x, z]| [x, 0.0, z]);
    let components = [
        row(&xs, 2.0, &[&plain(&[RIBBON])]),
        row(&xs, 1.0, &[&plain(&[&ribbon("smooth = false")])]),
        at(&hairs, &[&plain(&[RIBBON])]),
        row(&[0.0; 3], -1.0, &[&plain(&[RIBBON])]),
    ];
    assert_shows(&draw(&components, FLAT), &[2.0, 1.0, 0.0].map(|z| band([-4.0, 4.0], z, WHITE)));
}

/// Checks that each segment has its width at its middle, and that nothing strays from the spine.
#[track_caller]
fn assert_survives_sharp_turns(parameters: &str) {
    let spines = [
        [[-4.5, -2.0], [-1.5, -2.0], [-3.0, 1.0], [-4.5, -1.4]], // a triangle
        [[-0.8, -2.0], [-0.2, 2.0], [0.8, -2.0], [1.4, 2.0]],    // a zigzag
        [[3.5, -2.0], [3.5, 2.0], [3.5, -1.0], [3.5, 1.0]],      // straight back
    ];
    let components =
        spines.map(|spine| at(&spine.map(|[x, z]| [x, 0.0, z]), &[&plain(&[&ribbon(parameters)])]));
    let picture = draw(&components, FLAT);
    let segments: Vec<_> = spines
        .iter()
        .flat_map(|spine| spine.windows(2))
        .map(|ends| (Vec2::from(ends[0]), Vec2::from(ends[1])))
        .collect();
    for &(from, to) in &segments {
        for side in [-0.18, 0.0, 0.18] {
            let place = from.midpoint(to) + (to - from).normalize().perp() * side;
            assert_light(&picture, pixel_at(place.into()), WHITE);
        }
    }
    for (x, y, _) in picture.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 0) {
        let place = vec2(x as f32 - 99.5, 49.5 - y as f32) / 20.0;
        let is_near = |&(from, to): &(Vec2, Vec2)| {
            let share = (place - from).dot(to - from) / from.distance_squared(to);
            place.distance(from.lerp(to, share.clamp(0.0, 1.0))) < 0.75
        };
        assert!(segments.iter().any(is_near), "a spike at {place}");
    }
}

#[test]
fn a_smooth_ribbon_keeps_its_width_between_sharp_turns() {
    assert_survives_sharp_turns("smooth = true");
}

#[test]
fn an_angular_ribbon_keeps_its_width_between_sharp_turns() {
    assert_survives_sharp_turns("smooth = false");
}

#[test]
fn a_free_ribbon_that_turns_about_its_middle_is_drawn_on_both_sides() {
    let turning = "{ type = 'Rotation3D', angles = { value = [0, 30, 0], over_order = [[0, 0], [3, 3]] } }";
    let places = [0.0, 0.01, 0.02, 0.03].map(|z| [0.0, 0.0, z]);
    let picture =
        draw(&[at(&places, &[SOLID, turning, &size(4.0), &ribbon("facing = 'free', smooth = false")])], FLAT);
    for (place, light) in [([1.0, -1.0], WHITE), ([-1.0, 1.0], WHITE), ([1.0, 1.0], BLACK)] {
        assert_light(&picture, pixel_at(place), light);
    }
}

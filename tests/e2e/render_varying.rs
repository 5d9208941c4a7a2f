//! Varying values in render features and in `Material`. Other tests hold the constant ones to geometry.

use image::RgbaImage;
use mote_runtime::{EmitterOptions, Vec3};

use crate::running::{load, start};
use crate::support::drawing::*;
use crate::support::pictures::{STRAIGHT_ON, assert_light, lit_bounds};
use crate::support::{Sandbox, assert_near, effect_text};

/// A lit wall just behind the particles, for decals to fall on and soft particles to fade at.
const WALL: &str = "sun = { direction = [0.2, 1, -0.1] }
    mesh = [{ shape = 'box', size = [12, 1, 6], position = [0, 0.7, -3], color = '#808080', roughness = 0.3 }]";
const PLACES: [[f32; 3]; 2] = [[-2.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
const RISING: &str = "{ type = 'VelocityDirectional', speed = 2 }, { type = 'Size', size = 1.2 }";
const UPRIGHT: &str = "{ type = 'Rotation3D', angles = [90, 0, 0] }, { type = 'Size', size = 2 }";

/// Features with `#` for a value, and two values for that.
type Case = (String, [&'static str; 2]);

fn shapes() -> Vec<Case> {
    let sprites = |keys| format!("{QUARTERED}, {RISING}, {{ type = 'Sprites', {keys} }}");
    vec![
        (sprites("aspect = #"), ["0.5", "2"]),
        (sprites("facing = 'velocity', axis_scale = #"), ["0.25", "1"]),
        (sprites("facing = 'velocity', stretch = #"), ["0.25", "1"]),
        (sprites("flattening = #"), ["0.25", "0.75"]),
        (sprites("spherical = #"), ["0.25", "1"]),
        (sprites("camera_offset = #"), ["-0.25", "-1"]),
        (sprites("pivot = #"), ["[0.5, 0, 0.25]", "[0, -0.5, 0.5]"]),
        ("{ type = 'Meshes', scale = # }".to_owned(), ["[2, 1, 0.5]", "[0.5, 1, 2]"]),
        (format!("{QUARTERED}, {UPRIGHT}, {{ type = 'Decals', thickness = # }}"), ["0.125", "1"]),
    ]
}

fn finishes(feature: &str) -> Vec<Case> {
    let material = |keys| {
        format!("{UPRIGHT}, {feature}, {{ type = 'Material', lit = true, texture = 'white.png', {keys} }}")
    };
    let tinted = |keys| format!("{}, {}", material(keys), color([0.5, 0.25, 0.125]));
    vec![
        (tinted("emission = #"), ["0.25", "1"]),
        (tinted("roughness = #"), ["0.375", "1"]),
        (tinted("metalness = #"), ["0.25", "1"]),
    ]
}

fn difference(a: &RgbaImage, b: &RgbaImage) -> u8 {
    a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

/// Checks that two particles of one component, with a value each, look like two components with those constants.
#[track_caller]
fn assert_varies(head: &str, (features, values): &Case, options: &str) {
    let picture = |components: &[String], backend: &str| {
        draw_scene(
            head,
            &[("", effect_of(components))],
            &format!("{STRAIGHT_ON} {options} --backend {backend}"),
        )
    };
    let apart = |values: [&str; 2]| {
        picture(&[0, 1].map(|index| at(&[PLACES[index]], &[&features.replace('#', values[index])])), "cpu")
    };
    let expected = apart(*values);
    assert!(difference(&expected, &apart([values[0]; 2])) > 4, "the value has no effect in {features}");

    let one = if values[0].starts_with('[') { "[1, 1, 1]" } else { "1" };
    let varying = format!("{{ value = {one}, over_order = [[0, {}], [1, {}]] }}", values[0], values[1]);
    for backend in ["cpu", "gpu"] {
        let together = picture(&[at(&PLACES, &[&features.replace('#', &varying)])], backend);
        assert!(difference(&together, &expected) <= 1, "on the {backend}: {features}");
    }
}

#[test]
fn each_particle_has_its_own_shape() {
    for case in shapes() {
        assert_varies(if case.0.contains("Decals") { WALL } else { "" }, &case, "");
    }
}

#[test]
fn each_sprite_has_its_own_finish() {
    let sprites =
        |keys| format!("{{ type = 'Sprites' }}, {{ type = 'Material', texture = 'white.png', {keys} }}");
    finishes("{ type = 'Sprites' }").iter().for_each(|case| assert_varies(WALL, case, ""));
    assert_varies(WALL, &(sprites("softness = #"), ["0.25", "1"]), "");
    let backlit = "sun = { direction = [0, -1, 0] }";
    assert_varies(backlit, &(sprites("lit = true, translucency = #"), ["0.25", "1"]), "");
}

#[test]
fn each_mesh_and_decal_has_its_own_finish() {
    for feature in ["{ type = 'Meshes', mesh = 'builtin:sphere' }", "{ type = 'Decals' }"] {
        finishes(feature).iter().for_each(|case| assert_varies(WALL, case, ""));
        let translucent = format!("{UPRIGHT}, {feature}, {{ type = 'Material', translucency = # }}");
        assert_varies(WALL, &(translucent, ["0.25", "1"]), "--debug translucency");
    }
}

#[test]
fn all_numbers_can_vary_at_once_and_stay_with_their_particles_when_those_are_sorted() {
    let by_order =
        |first: f32, second: f32| format!("{{ value = 1, over_order = [[0, {first}], [1, {second}]] }}");
    let still = by_order(0.0, 0.0);
    let sprites = format!(
        "{{ type = 'Sprites', sort = 'new_to_old', facing = 'velocity', aspect = {}, axis_scale = {still}, stretch = {still},
            flattening = {still}, spherical = {still}, camera_offset = {still},
            pivot = {{ value = [0, 0.5, 0], over_order = [[0, 1], [1, -1]] }} }}",
        by_order(2.0, 0.5)
    );
    let material = format!(
        "{{ type = 'Material', texture = 'white.png', softness = {still}, roughness = {still}, metalness = {still},
            translucency = {still}, emission = {} }}",
        by_order(1.0, 3.0)
    );
    let components = [at(&PLACES, &[&sprites, &material, &color([0.2; 3])])];
    for backend in ["cpu", "gpu"] {
        let expected =
            [rectangle([-3.0, -1.0], [-1.0, 0.0], [0.4; 3]), rectangle([1.75, 2.25], [0.0, 1.0], [0.8; 3])];
        assert_shows(&draw(&components, &format!("{FLAT} --backend {backend}")), &expected);
    }
}

/// A ribbon from x = −4 to 4, through three particles.
fn ribbon(keys: &str, more: &[&str]) -> String {
    let ribbon = format!("{{ type = 'Ribbon', {keys} }}");
    at(&[[-4.0, 0.0, 0.0], [0.0; 3], [4.0, 0.0, 0.0]], &[&[ribbon.as_str()], more].concat())
}

#[test]
fn a_ribbons_finish_blends_from_particle_to_particle() {
    let material = "{ type = 'Material', texture = 'white.png', emission = { value = 1, over_order = [[0, 0], [2, 8]] } }";
    for smooth in [false, true] {
        let picture = draw(&[ribbon(&format!("smooth = {smooth}"), &[material, &color([0.1; 3])])], FLAT);
        for x in [-3.525, -1.025, 0.025, 2.025, 3.525] {
            assert_light(&picture, pixel_at([x, 0.0]), [0.1 * (1.0 + f64::from(x) + 4.0); 3]);
        }
    }
}

#[test]
fn a_ribbons_offset_and_frequency_follow_its_particles() {
    let keys = "smooth = false, offset = { value = 1, over_order = [[0, -1], [2, 1]] }";
    let slanted = polygon(&[[-4.0, -1.5], [4.0, 0.5], [4.0, 1.5], [-4.0, -0.5]], WHITE);
    assert_shows(&draw(&[ribbon(keys, &[SOLID])], FLAT), &[slanted]);

    // The particles are at 0, ½ and 1 of the ribbon, and so at 0, ¼ and 1 of the image.
    let keys = "smooth = false, texture_by = 'spawn', frequency = { over_order = [[0, 0], [2, 1]] }";
    let picture = draw(&[ribbon(keys, &[QUARTERED])], FLAT);
    let is_top_half = |x| picture[pixel_at([x, 0.25])].0[2] == 0;
    assert_eq!([-2.0, 1.1, 1.6, 3.0].map(is_top_half), [true, true, false, false]);
}

#[test]
fn each_bend_of_a_ribbon_has_its_own_segments() {
    let zigzag = |pixels: &str| {
        let points = [[-5.0, 0.0, -1.0], [-2.0, 0.0, 1.0], [2.0, 0.0, -1.0], [5.0, 0.0, 1.0]];
        let ribbon = format!("{{ type = 'Ribbon', segment_pixels = {pixels} }}");
        draw(&[at(&points, &[&ribbon, SOLID, &size(0.2)])], FLAT)
    };
    let half = |picture: &RgbaImage, left| image::imageops::crop_imm(picture, left, 0, 90, 100).to_image();
    let (mixed, fine, coarse) =
        (zigzag("{ value = 1, over_order = [[1, 4], [2, 500], [3, 500]] }"), zigzag("4"), zigzag("500"));
    assert!(half(&mixed, 0) == half(&fine, 0) && half(&mixed, 110) == half(&coarse, 110));
    assert!(half(&fine, 110) != half(&coarse, 110));
}

#[test]
fn each_particle_has_its_own_fill_cost() {
    // There is room for the sprite that costs 0.02, and for half of the one that costs 0.2.
    let sprites = "{ type = 'Sprites', fill_cost.over_order = [[0, 1], [1, 10]] }";
    let picture = draw(&[at(&PLACES, &[sprites, SOLID])], &format!("{FLAT} --fill-limit 0.12"));
    assert_shows(&picture, &[square([-2.0, 0.0], 1.0, WHITE), square([2.0, 0.0], 1.0, [0.5; 3])]);
}

#[test]
fn a_sort_bias_follows_its_emitters_parameters_and_life() {
    let sprite = |light, bias| {
        at(&[[0.0; 3]], &[SOLID, &color(light), &format!("{{ type = 'Sprites', sort_bias = {bias} }}")])
    };
    let red = sprite(RED, "{ value = 'bias', over_emitter_life = [[0, 1], [1, -1]] }");
    let effect = effect_text("duration = 2\nparams = { bias = 1 }", &[&red, &sprite(GREEN, "0")]);
    let emitters =
        [("position = [-2, 0, 0]", effect.clone()), ("position = [2, 0, 0]\nparams.bias = -1", effect)];
    for (time, [left, right]) in [(0.5, [GREEN, RED]), (1.5, [RED, GREEN])] {
        let picture = draw_scene("", &emitters, &format!("{FLAT} --time {time}"));
        assert_shows(&picture, &[square([-2.0, 0.0], 1.0, left), square([2.0, 0.0], 1.0, right)]);
    }
}

#[test]
fn a_sprite_that_a_parameter_or_a_curve_widens_into_the_picture_is_not_culled() {
    let sprites = "{ type = 'Sprites', aspect = { value = 'width', over_life = [[0, 1], [1, 3]] } }";
    let features = at(&[[0.0; 3]], &[SOLID, sprites, "{ type = 'Lifetime', seconds = 2 }"]);
    let effect = effect_text("params = { width = 1 }", &[&features]);
    let emitters =
        [("position = [0, 0, 1]", effect.clone()), ("position = [14, 0, -1]\nparams.width = 10", effect)];
    for backend in ["cpu", "gpu"] {
        assert_shows(
            &draw_scene("", &emitters, &format!("{FLAT} --time 1 --backend {backend}")),
            &[rectangle([-1.0, 1.0], [0.5, 1.5], WHITE), rectangle([4.0, 24.0], [-1.5, -0.5], WHITE)],
        );
    }
}

#[test]
fn bounds_follow_a_parameter_that_is_set_while_an_emitter_runs() {
    let features =
        "{ type = 'SpawnCount' }, { type = 'Size', size = 2 }, { type = 'Sprites', aspect = 'width' }";
    let effect = load(&effect_text("params = { width = 0.75 }", &[features]).replace("format = 1", ""));
    let (mut simulation, id) = start(&effect, EmitterOptions::at(Vec3::ZERO));
    // Half the diagonals of sprites that are 2 high.
    for (width, radius) in [(0.75, 1.25), (2.4, 2.6)] {
        simulation.emitter(id).unwrap().set_parameter("width", width).unwrap();
        assert_near(simulation.bounds().unwrap().unwrap().max.x.into(), radius, 1e-5);
    }
}

#[test]
fn framing_takes_in_each_sprite_as_it_is_drawn_now() {
    let frame = |keys: &str| {
        let sprites = format!("{{ type = 'Sprites', {keys} }}");
        let features = at(
            &[[0.0; 3]],
            &[SOLID, &sprites, "{ type = 'Lifetime', seconds = 2 }", &velocity([0.0, 0.0, 2.0])],
        );
        lit_bounds(&draw(&[features], "--size 100x100 --time 1"))
    };
    assert_eq!(frame("aspect = { value = 20, over_life = [[0.9, 0.05], [1, 1]] }"), frame("aspect = 1"));
    for keys in
        ["camera_offset = -1", "facing = 'velocity', stretch = 2", "facing = 'velocity', axis_scale = 2"]
    {
        let [_, top, _, bottom] = frame(keys);
        assert!(top > 0 && bottom < 100 && bottom > top + 35, "{keys}: from {top} to {bottom}");
    }
}

#[test]
fn what_cannot_have_its_effect_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("a.material.toml", "format = 1");
    let (rising, ending) = ("[[0, 1], [1, 2]]", "{ type = 'SpawnTiming', duration = 1 }");
    for (features, warning) in [
        (format!("'Sprites', aspect.over_life = {rising}"), "these particles are immortal"),
        (
            format!("'Material', emission = {{ value = 1, over_life = {rising} }}"),
            "these particles are immortal",
        ),
        (format!("'Material', emission.pick = {rising}"), "zero by default"),
        (
            format!("'Sprites', sort_bias = {{ value = 1, over_emitter_life = {rising} }}"),
            "the whole effect's life",
        ),
        ("'Decals' }, { type = 'Material', softness = 1".to_owned(), "`softness` has no effect"),
        (
            "'Decals', material = 'a.material.toml' }, { type = 'Material', emission = 1".to_owned(),
            "`emission` has no effect",
        ),
    ] {
        sandbox.effect(&format!("{{ type = 'SpawnCount' }}, {ending}, {{ type = {features} }}"));
        sandbox.run("check a.effect.toml").succeeds().says(&[warning]);
    }
}
